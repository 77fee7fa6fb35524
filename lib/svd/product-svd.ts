import { LinAlgError, requireInteger, wrongType } from '../errors.js';
import { type MatrixLike, type RealMatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type ComplexMatrix, type Matrix } from '../matrix/matrix.js';
import { allocate, type Dense, doubles, formatShape, parts, requireMemory, widen } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type CallOptions, flag, integerFrom, type Schema } from '../runtime/options.js';

/** A factor of a product: a matrix, or `{ inverse: matrix }` for the inverse of a square one. */
export type ProductFactor<M = MatrixLike> = M | { readonly inverse: M };

/** The options of {@link productSvd}. */
export interface ProductSvdOptions extends CallOptions {
  /** Finds only the largest `k` triplets, and stops as soon as they have converged. */
  k?: number | undefined;
  /**
   * Improves the result by carrying the vectors through the factors once more, and ends with a Kogbetliantz sweep. The
   * reduction then never stops early.
   */
  refine?: boolean | undefined;
}

/** The result of {@link productSvd}. */
export interface ProductSvdResult<M extends AnyMatrix = Matrix> {
  /** The left singular vectors, as columns. */
  u: M;
  /** The singular values, descending. They overflow to `Infinity` or underflow to 0 where the product does. */
  s: Float64Array;
  /** The right singular vectors, as columns. */
  v: M;
  /** The natural logarithms of the values, which are right at any size. */
  logS: Float64Array;
  /** The reduction that ran: `'givens'` if any factor is inverted. */
  method: 'householder' | 'givens';
  /** How many columns were reduced. With `k`, that can be fewer than all. */
  stages: number;
}

interface Factor {
  matrix: Dense;
  inverse: boolean;
  name: string;
}

const SCHEMA: Schema<ProductSvdOptions> = { k: integerFrom(1), refine: flag };

function readFactors(given: unknown): Factor[] {
  if (!Array.isArray(given) || given.length === 0)
    throw wrongType('factors', 'an array of one or more matrices or { inverse: matrix }', given);
  const factors: Factor[] = [];
  for (let factor = 0, count = given.length; factor < count; factor++) {
    const entry: unknown = given[factor];
    // The matrices of other libraries have a method of this name.
    const inner = (entry as { inverse?: unknown } | undefined)?.inverse;
    const inverse = typeof inner === 'object';
    const name = `factors[${factor}]${inverse ? '.inverse' : ''}`;
    const matrix = toDense(inverse ? inner : entry, name);
    const before = factors.at(-1);
    if (inverse && matrix.rows !== matrix.cols)
      throw new LinAlgError('ERR_SHAPE', `${name} must be square, but is ${formatShape(matrix)}.`, { factor });
    if (before && before.matrix.cols !== matrix.rows) {
      const message = `${name} is ${formatShape(matrix)}, but must have a row for each of the ${before.matrix.cols} columns of ${before.name}.`;
      throw new LinAlgError('ERR_SHAPE', message, { factor });
    }
    factors.push({ matrix, inverse, name });
  }
  return factors;
}

/** Checked copies of all the factors, by columns and end to end. */
function packFactors(call: Call, factors: Factor[], dtype: Dense['dtype']): Float64Array {
  const total = factors.reduce((sum, { matrix }) => sum + doubles({ ...matrix, dtype }), 0);
  requireMemory(2 * total, 'The chain of factors');
  const packed = allocate(total);
  let start = 0;
  for (const { matrix, name } of factors) {
    const source = call.settled(widen(matrix, dtype));
    call.checkFinite(source, name);
    call.pass(source, 'copy', { dtype, from: source, to: packed.subarray(start, start + doubles(source)) });
    start += doubles(source);
  }
  return packed;
}

function* planProductSvd(call: Call, given: unknown, options: ProductSvdOptions): Plan<ProductSvdResult<AnyMatrix>> {
  let factors = readFactors(given);
  const dtype = factors.some(({ matrix }) => matrix.dtype === 'complex128') ? 'complex128' : 'float64';
  const [rows, cols] = [factors[0].matrix.rows, factors[factors.length - 1].matrix.cols];
  const k =
    options.k === undefined ? Math.min(rows, cols) : requireInteger(options.k, 'options.k', 1, Math.min(rows, cols));
  let packed = packFactors(call, factors, dtype);
  if (k > 0 && factors.some(({ matrix }) => matrix.rows === 0)) {
    // A product through no dimensions at all is zero.
    packed = allocate(parts(dtype) * (rows + cols));
    factors = [
      { rows, cols: 1 },
      { rows: 1, cols },
    ].map((shape) => ({ matrix: { ...factors[0].matrix, ...shape }, inverse: false, name: '' }));
  }
  const sizes = Int32Array.from([rows, ...factors.map(({ matrix }) => matrix.cols)]);
  const inverted = Int32Array.from(factors, ({ inverse }) => Number(inverse));
  const flops = packed.length * parts(dtype) * (30 * Math.min(rows, cols) + 500);
  const none = new Float64Array(0);
  const { u, v, s, logS, method, stages } =
    k === 0
      ? { u: none, v: none, s: none, logS: none, method: 'householder', stages: 0 }
      : yield* job('productSvd', flops, { dtype, sizes, inverted, packed, k, refine: options.refine ?? false });
  const vectors = (data: Float64Array, height: number): AnyMatrix =>
    adopt({ data, rows: height, cols: k, order: 'col', dtype });
  return { u: vectors(u, rows), s, v: vectors(v, cols), logS, method: method as ProductSvdResult['method'], stages };
}

/**
 * The SVD of a product of matrices and inverses, in the order written, without forming the product or any inverse.
 * Small singular values keep the accuracy that multiplying out would destroy. The time is linear in the factors.
 *
 * @param factors - Matrices, or `{ inverse: matrix }` for a square one that enters inverted.
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_SINGULAR` or `ERR_NON_FINITE`, naming the factor.
 * @example
 * ```ts
 * const { s } = await productSvd([[[6, 0], [0, 1]], { inverse: [[2, 0], [0, 4]] }]); // s ≈ [3, 0.25]
 * ```
 */
export function productSvd(
  factors: readonly ProductFactor<RealMatrixLike>[],
  options?: ProductSvdOptions,
): Promise<ProductSvdResult>;
export function productSvd(
  factors: readonly ProductFactor[],
  options?: ProductSvdOptions,
): Promise<ProductSvdResult<ComplexMatrix>>;
export function productSvd(factors: unknown, options?: ProductSvdOptions): Promise<ProductSvdResult<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planProductSvd(call, factors, checked));
}

/** The blocking form of {@link productSvd}. */
export function productSvdSync(
  factors: readonly ProductFactor<RealMatrixLike>[],
  options?: ProductSvdOptions,
): ProductSvdResult;
export function productSvdSync(
  factors: readonly ProductFactor[],
  options?: ProductSvdOptions,
): ProductSvdResult<ComplexMatrix>;
export function productSvdSync(factors: unknown, options?: ProductSvdOptions): ProductSvdResult<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planProductSvd(call, factors, checked));
}
