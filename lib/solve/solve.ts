import { type MatrixLike, toDense, toStorage } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type ComplexMatrix, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import {
  commonType,
  type Dense,
  doubles,
  parts,
  requireMemory,
  requireSquare,
  widen,
  zeros,
} from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { isSparse } from '../runtime/held.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES } from '../runtime/operations.js';
import type { ComplexOperator, Operator } from '../runtime/operator.js';
import { type CallOptions, oneOf, type Schema } from '../runtime/options.js';
import { routineCode, small, solveSmall, takeLikeSecond, takeMatrix } from '../runtime/small.js';
import {
  checkRestart,
  ITERATIVE_SCHEMA,
  type IterativeOptions,
  type LinearMethod,
  planIterative,
  requireDirect,
} from './iterative.js';
import { type AnySolution, type SidesLike, type Solution, toSides, toSolution } from './sides.js';
import { planSparseSolve } from './sparse.js';

/** An iterative method of {@link solve}. */
export type SolveMethod = Exclude<LinearMethod, 'lsmr'>;

/** The options of {@link solve}. All but `method` and those of every call are for the iterative methods. */
export interface SolveOptions<M = Matrix> extends IterativeOptions<M> {
  /**
   * The default, `'auto'`, factors the matrix. `'cg'` iterates on a positive definite one, `'minres'` on a symmetric or
   * Hermitian one, and `'gmres'` on any.
   */
  method?: SolveMethod | 'auto' | undefined;
  /** The directions that `'gmres'` keeps before it starts again. The default is 30. */
  restart?: number | undefined;
}

type ForOperator<M> = SolveOptions<M> & { method: SolveMethod };

export const SOLVE_METHODS = ['auto', ...CHOICES.LinearMethod.filter((method) => method !== 'lsmr')] as const;
const SCHEMA: Schema<SolveOptions<never>> = {
  method: oneOf(SOLVE_METHODS),
  ...ITERATIVE_SCHEMA,
  restart: checkRestart,
};

/** A checked square matrix that stays readable: the addon returns to it if LU turns out to be unstable. */
export function squareSystem(call: Call, given: Dense, sides: number): { a: Dense; flops: number } {
  const n = requireSquare(given, 'a');
  requireMemory(2 * doubles(given) + parts(given.dtype) * n * sides, `A system of order ${n}`);
  const settled = call.settled(given);
  call.checkFinite(settled, 'a');
  return { a: call.readable(settled)[0], flops: parts(given.dtype) ** 2 * n * n * (n + 2 * sides) };
}

const [SOLVE, INV] = [routineCode('solve'), routineCode('inv')];

function smallSolve(a: unknown, b: unknown, options: unknown): AnySolution | undefined {
  return solveSmall(SOLVE, options, a, b) ? takeLikeSecond(small.rows) : undefined;
}

function smallInverse(a: unknown, options: unknown): Matrix | undefined {
  return solveSmall(INV, options, a) ? takeMatrix(small.rows, small.rows) : undefined;
}

function* planDirect(call: Call, input: unknown, right: unknown): Plan<AnySolution> {
  const given = toStorage(input, 'a');
  const b = toSides(right, requireSquare(given, 'a'));
  if (isSparse(given)) return yield* planSparseSolve(call, given, b);
  const dtype = commonType(given, b);
  const x = call.copy(widen(b, dtype), 'col');
  call.checkFinite(x, 'b');
  const { a, flops } = squareSystem(call, widen(given, dtype), b.cols);
  yield* job('solve', flops, { dtype, a, b: x });
  return toSolution(x, b.vector);
}

function* planSolve(call: Call, a: unknown, b: unknown, options: SolveOptions<never>): Plan<AnySolution> {
  const { method = 'auto' } = options;
  if (method !== 'auto') return (yield* planIterative(call, a, b, method, options)).x;
  requireDirect(a, options, "'cg', 'minres' or 'gmres'");
  return yield* planDirect(call, a, b);
}

function* planInverse(call: Call, input: unknown): Plan<AnyMatrix> {
  const given = toDense(input, 'a');
  const { a, flops } = squareSystem(call, given, given.cols);
  const x = zeros(a, 'the inverse');
  yield* job('invert', flops, { dtype: a.dtype, a, x: x.data });
  return adopt(x);
}

/**
 * Solves `A·x = b` for a square matrix, off the main thread. Rows and columns may be scaled in any way. A sparse
 * matrix stays sparse.
 *
 * @param a - A matrix, or for an iterative `method` also an operator.
 * @param b - A vector, or a matrix with a column for each system. The result has the same form.
 * @throws {@link LinAlgError} `ERR_SINGULAR`, with a `condition` estimate, if `a` is singular to working precision.
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE`, with the last iterate in `partial`, if an iterative method misses `tol`.
 * @example
 * ```ts
 * const x = await solve([[2, 1], [1, 3]], [3, 4]); // [1, 1]
 * ```
 */
export function solve<B extends SidesLike>(
  a: Operator,
  b: B,
  options: ForOperator<Matrix>,
): Promise<Solution<Matrix, B>>;
export function solve<B extends SidesLike>(
  a: ComplexOperator,
  b: B,
  options: ForOperator<ComplexMatrix>,
): Promise<Solution<ComplexMatrix, B>>;
export function solve<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options?: SolveOptions<MatrixFor<A>>,
): Promise<Solution<A, B>>;
export function solve(a: unknown, b: SidesLike, options?: CallOptions): Promise<AnySolution> {
  return (
    ifSolved(smallSolve(a, b, options)) ?? runAsync(options, SCHEMA, (call, checked) => planSolve(call, a, b, checked))
  );
}

/** The blocking form of {@link solve}. */
export function solveSync<B extends SidesLike>(a: Operator, b: B, options: ForOperator<Matrix>): Solution<Matrix, B>;
export function solveSync<B extends SidesLike>(
  a: ComplexOperator,
  b: B,
  options: ForOperator<ComplexMatrix>,
): Solution<ComplexMatrix, B>;
export function solveSync<A extends MatrixLike, B extends SidesLike>(
  a: A,
  b: B,
  options?: SolveOptions<MatrixFor<A>>,
): Solution<A, B>;
export function solveSync(a: unknown, b: SidesLike, options?: CallOptions): AnySolution {
  return smallSolve(a, b, options) ?? runSync(options, SCHEMA, (call, checked) => planSolve(call, a, b, checked));
}

/**
 * The inverse of a square matrix, which is exactly Hermitian if the matrix is. To apply it, {@link solve} is faster and
 * more accurate. The errors are the same.
 */
export function inv<A extends MatrixLike>(a: A, options?: CallOptions): Promise<MatrixFor<A>>;
export function inv(a: MatrixLike, options?: CallOptions): Promise<AnyMatrix> {
  return ifSolved(smallInverse(a, options)) ?? runAsync(options, {}, (call) => planInverse(call, a));
}

/** The blocking form of {@link inv}. */
export function invSync<A extends MatrixLike>(a: A, options?: CallOptions): MatrixFor<A>;
export function invSync(a: MatrixLike, options?: CallOptions): AnyMatrix {
  return smallInverse(a, options) ?? runSync(options, {}, (call) => planInverse(call, a));
}
