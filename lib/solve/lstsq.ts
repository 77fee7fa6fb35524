import { misuse } from '../errors.js';
import { type MatrixLike, toStorage } from '../matrix/convert.js';
import { widenCsr } from '../matrix/csr.js';
import type { ComplexMatrix, Matrix, MatrixFor } from '../matrix/matrix.js';
import { allocate, commonType, doubles, parts, requireMemory, widen, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { isSparse } from '../runtime/held.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { ComplexOperator, Operator } from '../runtime/operator.js';
import { type CallOptions, defaultRcond, flag, nonNegative, oneOf, type Schema } from '../runtime/options.js';
import {
  ITERATIVE_SCHEMA,
  type IterativeOptions,
  type IterativeResult,
  planIterative,
  requireDirect,
} from './iterative.js';
import { type AnySolution, type SidesLike, type Solution, toSides, toSolution } from './sides.js';
import { sparseSystem } from './sparse.js';

/** The options of every least-squares solve that judges a rank. */
export interface FitOptions extends CallOptions {
  /**
   * With every column scaled to unit length, singular values up to `rcond` times the largest count as zero.
   * The default is ε·max(m, n).
   */
  rcond?: number | undefined;
}

/** The options of {@link lstsq}, when it factors the matrix. */
export interface LstsqOptions extends FitOptions {
  /** The default factors the matrix. For `'lsmr'`, see {@link LsmrOptions}. */
  method?: 'auto' | undefined;
  /**
   * Refines the solution and the residual together, against residuals in doubled precision, at several times the cost.
   */
  refine?: boolean | undefined;
  /**
   * With `false`, the rank is judged on the columns as they are, as NumPy does. A column of mere rounding errors is then
   * dropped, but so is a true one whose units make it tiny.
   */
  scale?: boolean | undefined;
}

/** The result of {@link lstsq}, when it factors the matrix. */
export interface LstsqResult<X = Float64Array> {
  /** The minimizer, in the form of `b`. If the rank is below the number of columns, it is the shortest one. */
  x: X;
  /** The numerical rank of the matrix. */
  rank: number;
  /** ‖A·x − b‖₂ for each right-hand side. */
  residualNorms: Float64Array;
  /** The factorization that gave the solution. */
  method: 'qr' | 'svd';
}

/**
 * The options of {@link lstsq}, when it iterates. LSMR also stops when r = b − A·x is orthogonal to the columns of A to
 * within `tol`. Below full rank it gives the shortest solution, unless it has a preconditioner.
 */
export interface LsmrOptions<M = Matrix> extends IterativeOptions<M> {
  /** Chooses the iterative method. It does not take `rcond`, `scale` or `refine`. */
  method: 'lsmr';
}

/** The result of {@link lstsq} by `'lsmr'`. It has no `rank`, which an iterative method does not learn. */
export interface LsmrResult<X = Float64Array> extends IterativeResult<X> {
  /** The algorithm that ran. */
  method: 'lsmr';
}

type AnyOptions = Omit<LstsqOptions, 'method'> & IterativeOptions<never> & { method?: 'auto' | 'lsmr' | undefined };
type AnyResult = LstsqResult<AnySolution> | LsmrResult<AnySolution>;

export const LSTSQ_METHODS = ['auto', 'lsmr'] as const;
export const FIT_SCHEMA: Schema<FitOptions> = { rcond: nonNegative };
const SCHEMA: Schema<AnyOptions> = {
  ...FIT_SCHEMA,
  refine: flag,
  scale: flag,
  method: oneOf(LSTSQ_METHODS),
  ...ITERATIVE_SCHEMA,
};

export function rcondFor({ rcond }: FitOptions, rows: number, cols: number): number {
  return rcond ?? defaultRcond(rows, cols);
}

function* planDirect(
  call: Call,
  input: unknown,
  right: unknown,
  options: LstsqOptions,
): Plan<LstsqResult<AnySolution>> {
  const given = toStorage(input, 'a');
  const sides = toSides(right, given.rows);
  const { rows, cols } = given;
  const { refine = false, scale = true } = options;
  const dtype = commonType(given, sides);
  const x = zeros({ rows: cols, cols: sides.cols, dtype }, 'x');
  const residualNorms = allocate(sides.cols);
  const fit = { dtype, rcond: rcondFor(options, rows, cols), scale, refine, x: x.data, residualNorms };
  const finish = (rank: number, isDense: boolean): LstsqResult<AnySolution> => ({
    x: toSolution(x, sides.vector),
    rank,
    residualNorms,
    method: isDense && rank < cols ? 'svd' : 'qr',
  });
  if (isSparse(given)) {
    const b = call.copy(widen(sides, dtype), 'col');
    call.checkFinite(b, 'b');
    const { a, flops, memory } = sparseSystem(call, widenCsr(given, dtype), b.cols);
    const { rank, expanded } = yield* job('sparseLstsq', flops, { ...fit, a, b, memory });
    return finish(rank, expanded);
  }
  requireMemory((refine ? 2 : 1) * parts(dtype) * rows * (cols + sides.cols) + doubles(x), 'lstsq');
  const [a, b] = call.workingCopies([widen(given, dtype), widen(sides, dtype)], ['a', 'b']).map(({ work }) => work);
  const flops = 2 * parts(dtype) * doubles(a) * (Math.min(rows, cols) + (refine ? 200 : 8) * b.cols);
  return finish((yield* job('lstsq', flops, { a, b, ...fit })).rank, true);
}

function* planLstsq(call: Call, a: unknown, b: unknown, { method, ...options }: AnyOptions): Plan<AnyResult> {
  if (method !== 'lsmr') {
    requireDirect(a, options, "'lsmr'");
    return yield* planDirect(call, a, b, options);
  }
  const misplaced = (['rcond', 'refine', 'scale'] as const).find((key) => key in options);
  if (misplaced) throw misuse(`options.${misplaced} does not apply to the method 'lsmr'. Leave one of them out.`);
  return { ...(yield* planIterative(call, a, b, method, options)), method };
}

/**
 * The x that minimizes `‖A·x − b‖₂`, for a matrix of any shape and rank, off the main thread. A sparse matrix stays
 * sparse, unless its rank is in doubt.
 *
 * @param a - A matrix, or for the `method` `'lsmr'` also an operator with `applyAdjoint`.
 * @param b - A vector, or a matrix with a column for each problem.
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE`, with the last iterate in `partial`, if `'lsmr'` misses `tol`.
 * @example
 * ```ts
 * const { x } = await lstsq([[1, 0], [1, 1], [1, 2]], [1, 3, 5]); // intercept 1, slope 2
 * ```
 */
export function lstsq<B extends SidesLike>(
  a: Operator,
  b: B,
  options: LsmrOptions,
): Promise<LsmrResult<Solution<Matrix, B>>>;
export function lstsq<B extends SidesLike>(
  a: ComplexOperator,
  b: B,
  options: LsmrOptions<ComplexMatrix>,
): Promise<LsmrResult<Solution<ComplexMatrix, B>>>;
export function lstsq<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options: LsmrOptions<MatrixFor<A>>,
): Promise<LsmrResult<Solution<A, B>>>;
export function lstsq<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options?: LstsqOptions,
): Promise<LstsqResult<Solution<A, B>>>;
export function lstsq(a: unknown, b: SidesLike, options?: CallOptions): Promise<AnyResult> {
  return runAsync(options, SCHEMA, (call, checked) => planLstsq(call, a, b, checked));
}

/** The blocking form of {@link lstsq}. */
export function lstsqSync<B extends SidesLike>(
  a: Operator,
  b: B,
  options: LsmrOptions,
): LsmrResult<Solution<Matrix, B>>;
export function lstsqSync<B extends SidesLike>(
  a: ComplexOperator,
  b: B,
  options: LsmrOptions<ComplexMatrix>,
): LsmrResult<Solution<ComplexMatrix, B>>;
export function lstsqSync<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options: LsmrOptions<MatrixFor<A>>,
): LsmrResult<Solution<A, B>>;
export function lstsqSync<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options?: LstsqOptions,
): LstsqResult<Solution<A, B>>;
export function lstsqSync(a: unknown, b: SidesLike, options?: CallOptions): AnyResult {
  return runSync(options, SCHEMA, (call, checked) => planLstsq(call, a, b, checked));
}
