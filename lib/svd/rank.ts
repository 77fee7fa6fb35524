// What follows from the SVD once small singular values count as zero.
import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type MatrixFor } from '../matrix/matrix.js';
import { adjoint, columnRange, type Dense, parts, scaleByPowerOfTwo } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { isHermitian, makeHermitian } from '../runtime/hermitian.js';
import { type Plan, runAsync, runSync, within } from '../runtime/job.js';
import { type CallOptions, defaultRcond, nonNegative, type Schema } from '../runtime/options.js';
import { planProduct } from '../solve/matmul.js';
import { planSvd } from './svd.js';
import type { ScaledSvd } from './triplets.js';

/** The options of {@link pinv}, {@link matrixRank} and {@link nullSpace}. */
export interface RankOptions extends CallOptions {
  /** Singular values up to `rcond` times the largest count as zero. The default is ε·max(m, n), or 0 if `tol` is given. */
  rcond?: number | undefined;
  /** Singular values up to `tol` count as zero. */
  tol?: number | undefined;
}

const SCHEMA: Schema<RankOptions> = { rcond: nonNegative, tol: nonNegative };

function rankOf({ u, s, v, exponent }: ScaledSvd, { rcond, tol }: RankOptions): number {
  const relative = rcond ?? (tol === undefined ? defaultRcond(u.rows, v.rows) : 0);
  const absolute = Float64Array.of(tol ?? 0);
  scaleByPowerOfTwo(absolute, exponent);
  const threshold = Math.max(relative * s[0], absolute[0]);
  return s.filter((value) => value > threshold).length;
}

/** V·diag(1/s)·Uᴴ over the leading `rank` triplets, which it spends. */
export function* planInverse(call: Call, { u, s, v, exponent }: ScaledSvd, rank: number): Plan<Dense> {
  // Dividing by the smallest value last lets only the result overflow, and so never gives NaN.
  const smallest = rank > 0 ? s[rank - 1] : 1;
  const height = parts(v.dtype) * v.rows;
  for (let j = 0; j < rank; j++) {
    for (let k = j * height, weight = smallest / s[j]; k < (j + 1) * height; k++) v.data[k] *= weight;
  }
  const inverse = yield* planProduct(call, columnRange(v, 0, rank), adjoint(columnRange(u, 0, rank)));
  for (let k = 0; k < inverse.data.length; k++) inverse.data[k] /= smallest;
  scaleByPowerOfTwo(inverse.data, exponent);
  return inverse;
}

function* planPinv(call: Call, input: unknown, options: RankOptions): Plan<AnyMatrix> {
  const a = toDense(input, 'a');
  const hermitian = isHermitian(call, a);
  const factors = yield* within(0, 0.85, planSvd(call, a, {}, true));
  const inverse = yield* within(0.85, 1, planInverse(call, factors, rankOf(factors, options)));
  if (hermitian) makeHermitian(call, inverse);
  return adopt(inverse);
}

function* planRank(call: Call, a: unknown, options: RankOptions): Plan<number> {
  return rankOf(yield* planSvd(call, toDense(a, 'a'), {}, false), options);
}

function* planNullSpace(call: Call, input: unknown, options: RankOptions): Plan<AnyMatrix> {
  const a = toDense(input, 'a');
  const factors = yield* planSvd(call, a, { full: a.rows < a.cols }, true);
  const basis = columnRange(factors.v, rankOf(factors, options), a.cols);
  return adopt({ ...basis, data: basis.data.slice() });
}

/**
 * The Moore-Penrose pseudoinverse, n × m for an m × n matrix.
 *
 * @example
 * ```ts
 * const x = await pinv([[1], [1]]); // [[0.5, 0.5]]
 * ```
 */
export function pinv<A extends MatrixLike>(a: A, options?: RankOptions): Promise<MatrixFor<A>>;
export function pinv(a: MatrixLike, options?: RankOptions): Promise<AnyMatrix> {
  return runAsync(options, SCHEMA, (call, checked) => planPinv(call, a, checked));
}

/** The blocking form of {@link pinv}. */
export function pinvSync<A extends MatrixLike>(a: A, options?: RankOptions): MatrixFor<A>;
export function pinvSync(a: MatrixLike, options?: RankOptions): AnyMatrix {
  return runSync(options, SCHEMA, (call, checked) => planPinv(call, a, checked));
}

/** The number of singular values that do not count as zero. */
export function matrixRank(a: MatrixLike, options?: RankOptions): Promise<number> {
  return runAsync(options, SCHEMA, (call, checked) => planRank(call, a, checked));
}

/** The blocking form of {@link matrixRank}. */
export function matrixRankSync(a: MatrixLike, options?: RankOptions): number {
  return runSync(options, SCHEMA, (call, checked) => planRank(call, a, checked));
}

/** Orthonormal columns that span the solutions of `A·x = 0`: n × (n − rank) for an m × n matrix. */
export function nullSpace<A extends MatrixLike>(a: A, options?: RankOptions): Promise<MatrixFor<A>>;
export function nullSpace(a: MatrixLike, options?: RankOptions): Promise<AnyMatrix> {
  return runAsync(options, SCHEMA, (call, checked) => planNullSpace(call, a, checked));
}

/** The blocking form of {@link nullSpace}. */
export function nullSpaceSync<A extends MatrixLike>(a: A, options?: RankOptions): MatrixFor<A>;
export function nullSpaceSync(a: MatrixLike, options?: RankOptions): AnyMatrix {
  return runSync(options, SCHEMA, (call, checked) => planNullSpace(call, a, checked));
}
