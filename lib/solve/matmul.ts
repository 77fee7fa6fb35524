import { LinAlgError, misuse } from '../errors.js';
import {
  type ComplexVectorLike,
  type DataLike,
  isVector,
  type MatrixLike,
  toStorage,
  toVector,
} from '../matrix/convert.js';
import { asDense, type Csr, compress, isCsr } from '../matrix/csr.js';
import { requireRealForSingle, rounded, toFloatColumn, toFloats } from '../matrix/floats.js';
import { adopt, type CommonMatrix, type Matrix } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import {
  type AnySparseMatrix,
  adoptSparse,
  type ComplexSparseMatrix,
  type SparseMatrix,
} from '../matrix/sparse-matrix.js';
import {
  adjoint,
  commonType,
  type Dense,
  doubles,
  formatShape,
  parts,
  type Scalar,
  type Shape,
  transpose,
  widen,
  zeros,
} from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { checkEntries, isSparse } from '../runtime/held.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type CallOptions, flag, type Schema } from '../runtime/options.js';
import {
  checkPrecision,
  isSingle,
  type MatrixIn,
  type NumbersIn,
  noSingleForm,
  type Precision,
  type PrecisionOption,
  type WithPrecision,
} from '../runtime/precision.js';
import { routineCode, small, solveSmall, takeLikeSecond } from '../runtime/small.js';
import { type AnySolution, type Solution, toSolution } from './sides.js';
import { planDenseProductOfSparse, planSparseProduct, planSparseTimesDense } from './sparse-products.js';

/** The options with which {@link matmul} gives a sparse product. */
export interface MatmulOptions<S extends boolean = boolean> extends CallOptions {
  /** Gives a sparse matrix with sorted rows. Entries whose terms cancel stay in it. */
  sparse: S;
}

type SparseForm<M> = M extends Matrix ? SparseMatrix : ComplexSparseMatrix;
type Product<A, B, S> = S extends true ? SparseForm<CommonMatrix<A, B>> : CommonMatrix<A, B>;
type AnyVector = VectorLike | ComplexVectorLike;
type AnyProduct = AnySolution | AnySparseMatrix | MatrixIn<'single'> | Float32Array;
type Options = Partial<MatmulOptions> & PrecisionOption<Precision>;

const SCHEMA: Schema<Options> = { sparse: flag, precision: checkPrecision };
/** Terms up to this size can be summed along any dimension. */
const LARGEST_SUMMAND = 2 ** 990;

const MATMUL = routineCode('matmul');

function smallProduct(a: unknown, b: unknown, options: unknown): AnyProduct | undefined {
  return solveSmall(MATMUL, options, a, b) ? takeLikeSecond(small.rows) : undefined;
}

function requireConformable(a: Shape<Scalar>, b: Shape<Scalar>): void {
  if (a.cols === b.rows) return;
  const shapes = `a is ${formatShape(a)} and b is ${formatShape(b)}`;
  throw new LinAlgError('ERR_SHAPE', `${shapes}, but a must have as many columns as b has rows.`);
}

function* planTimes<T extends Scalar>(call: Call, givenA: Dense<T>, givenB: Dense<T>): Plan<Dense<T>> {
  requireConformable(givenA, givenB);
  const { dtype } = givenA;
  const c = zeros({ rows: givenA.rows, cols: givenB.cols, dtype }, 'the product');
  const largestA = call.checkFinite(givenA, 'a');
  const largestB = call.checkFinite(givenB, 'b');
  const [a, b] = call.readable(givenA, givenB);
  const flops = 2 * doubles(c) * a.cols * parts(dtype);
  yield* job('matmul', flops, { dtype, a, b, largestA, largestB, c: c.data });
  return c;
}

export function planProduct(call: Call, a: Dense, b: Dense): Plan<Dense> {
  const dtype = commonType(a, b);
  return planTimes(call, widen(a, dtype), widen(b, dtype));
}

function* planDenseResult(call: Call, a: Dense | Csr, b: Dense | Csr): Plan<Dense> {
  if (!isSparse(a) && !isSparse(b)) return yield* planProduct(call, a, b);
  requireConformable(a, b);
  const inRange = checkEntries(call, a, 'a') * checkEntries(call, b, 'b') < LARGEST_SUMMAND;
  if (isSparse(a) && isSparse(b)) return yield* planDenseProductOfSparse(call, a, b);
  // Unlike a sparse matrix times a dense one, the dense product copes with sums that overflow on the way.
  if (!inRange) return yield* planProduct(call, asDense(a, 'a'), asDense(b, 'b'));
  if (isSparse(a)) return yield* planSparseTimesDense(call, a, false, b as Dense);
  return adjoint(yield* planSparseTimesDense(call, b as Csr, true, adjoint(a)));
}

function* planMatmul(call: Call, left: unknown, right: unknown, options: Options): Plan<AnyProduct> {
  const { sparse } = options;
  // An empty array is a matrix without rows.
  const [isRow, isColumn] = [left, right].map((each) => isVector(each) && !(Array.isArray(each) && each.length === 0));
  if (isRow && isColumn)
    throw misuse('a and b are both vectors. For their dot product, pass [a] as a matrix of one row.');
  if (sparse && (isRow || isColumn)) throw misuse('options.sparse needs two matrices, but one is a vector.');
  const single = isSingle(options);
  if (single && sparse) throw noSingleForm('options.sparse');
  const publish = (c: Dense<'float32'>): AnyProduct => (isRow || isColumn ? c.data : adopt(c));
  if (single && !isCsr(left) && !isCsr(right)) {
    const floatsA = isRow ? transpose(toFloatColumn(left, 'a')) : toFloats(left, 'a');
    return publish(yield* planTimes(call, floatsA, isColumn ? toFloatColumn(right, 'b') : toFloats(right, 'b')));
  }
  const a = isRow ? transpose(toVector(left, 'a')) : toStorage(left, 'a');
  const b = isColumn ? toVector(right, 'b') : toStorage(right, 'b');
  if (single) {
    // Sparse matrices hold doubles.
    requireRealForSingle(a, 'a');
    requireRealForSingle(b, 'b');
    return publish(rounded(yield* planDenseResult(call, a, b)));
  }
  if (!sparse) {
    const c = yield* planDenseResult(call, a, b);
    return toSolution(isRow ? transpose(c) : c, isRow || isColumn);
  }
  requireConformable(a, b);
  const compressed = (factor: Dense | Csr, name: string): Csr => {
    checkEntries(call, factor, name);
    return isSparse(factor) ? factor : compress(factor, name);
  };
  return adoptSparse(yield* planSparseProduct(call, compressed(a, 'a'), compressed(b, 'b')));
}

/**
 * The matrix product `A·B`, off the main thread. Transposed views such as `a.T` cost nothing. One factor may be a
 * vector, and the product is then a vector too.
 *
 * The product is dense, even of two sparse factors, unless `sparse` is set. A sparse factor is not expanded, unless the
 * other is dense and their largest entries multiply to 2⁹⁹⁰ or more.
 *
 * @param a - An m × k matrix.
 * @param b - A k × n matrix.
 * @returns The m × n product, complex if either factor is.
 * @throws {@link LinAlgError} `ERR_SHAPE` or `ERR_NON_FINITE` if a factor is unfit, or `ERR_TOO_LARGE`.
 * @example
 * ```ts
 * const c = await matmul([[1, 2]], [[3], [4]]); // [[11]]
 * ```
 */
export function matmul<P extends Precision = 'double'>(
  a: DataLike,
  b: DataLike,
  options: WithPrecision<CallOptions, P>,
): Promise<MatrixIn<P>>;
export function matmul<P extends Precision = 'double'>(
  a: DataLike,
  b: VectorLike,
  options: WithPrecision<CallOptions, P>,
): Promise<NumbersIn<P>>;
export function matmul<P extends Precision = 'double'>(
  a: VectorLike,
  b: DataLike,
  options: WithPrecision<CallOptions, P>,
): Promise<NumbersIn<P>>;
export function matmul<A extends MatrixLike, B extends MatrixLike, S extends boolean>(
  a: A,
  b: B,
  options: MatmulOptions<S>,
): Promise<Product<A, B, S>>;
export function matmul<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: CallOptions,
): Promise<CommonMatrix<A, B>>;
export function matmul<A extends MatrixLike, V extends AnyVector>(
  a: A,
  b: V,
  options?: CallOptions,
): Promise<Solution<A, V>>;
export function matmul<V extends AnyVector, B extends MatrixLike>(
  a: V,
  b: B,
  options?: CallOptions,
): Promise<Solution<B, V>>;
export function matmul(a: unknown, b: unknown, options?: Options): Promise<AnyProduct> {
  return (
    ifSolved(smallProduct(a, b, options)) ??
    runAsync(options, SCHEMA, (call, checked) => planMatmul(call, a, b, checked))
  );
}

/** The blocking form of {@link matmul}. */
export function matmulSync<P extends Precision = 'double'>(
  a: DataLike,
  b: DataLike,
  options: WithPrecision<CallOptions, P>,
): MatrixIn<P>;
export function matmulSync<P extends Precision = 'double'>(
  a: DataLike,
  b: VectorLike,
  options: WithPrecision<CallOptions, P>,
): NumbersIn<P>;
export function matmulSync<P extends Precision = 'double'>(
  a: VectorLike,
  b: DataLike,
  options: WithPrecision<CallOptions, P>,
): NumbersIn<P>;
export function matmulSync<A extends MatrixLike, B extends MatrixLike, S extends boolean>(
  a: A,
  b: B,
  options: MatmulOptions<S>,
): Product<A, B, S>;
export function matmulSync<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: CallOptions,
): CommonMatrix<A, B>;
export function matmulSync<A extends MatrixLike, V extends AnyVector>(
  a: A,
  b: V,
  options?: CallOptions,
): Solution<A, V>;
export function matmulSync<V extends AnyVector, B extends MatrixLike>(
  a: V,
  b: B,
  options?: CallOptions,
): Solution<B, V>;
export function matmulSync(a: unknown, b: unknown, options?: Options): AnyProduct {
  return smallProduct(a, b, options) ?? runSync(options, SCHEMA, (call, checked) => planMatmul(call, a, b, checked));
}
