// Matrix equations.
import { LinAlgError } from '../errors.js';
import { type MatrixLike, type RealMatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type CommonMatrix } from '../matrix/matrix.js';
import { type Dense, doubles, formatShape, parts, requireMemory, requireSquare, widen } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type CallOptions, flag, type Schema } from '../runtime/options.js';
import { toSquarePair } from './square-pair.js';

/** The options of {@link solveSylvester} and {@link solveLyapunov}. */
export interface MatrixEquationOptions extends CallOptions {
  /** Solves the equation of a discrete-time system instead: X − A·X·B = C, or X − A·X·Aᴴ = Q. */
  discrete?: boolean | undefined;
}

/** A `Matrix` if all three matrices are real, and otherwise a `ComplexMatrix`. */
type SylvesterSolution<A, B, C> = A extends RealMatrixLike ? CommonMatrix<B, C> : CommonMatrix<A, C>;

const SCHEMA: Schema<MatrixEquationOptions> = { discrete: flag };

/** `given` is A, the right-hand side, and B if there is one. */
function* planEquation(
  call: Call,
  given: Dense[],
  names: string[],
  { discrete = false }: MatrixEquationOptions,
): Plan<AnyMatrix> {
  const { rows, cols, dtype } = given[1];
  requireMemory(4 * given.reduce((total, each) => total + doubles(each), 0), `An equation of ${formatShape(given[1])}`);
  const [a, c, b] = call.workingCopies(given, names).map(({ work }) => work);
  const flops = 20 * parts(dtype) ** 2 * (rows ** 3 + cols ** 3);
  yield* job('solveSylvester', flops, { dtype, a, c, b: b?.data, discrete });
  return adopt(c);
}

function planSylvester(call: Call, inputs: unknown[], options: MatrixEquationOptions): Plan<AnyMatrix> {
  const [a, b, c] = ['a', 'b', 'c'].map((name, k) => toDense(inputs[k], name));
  const shape = { rows: requireSquare(a, 'a'), cols: requireSquare(b, 'b') };
  if (c.rows !== shape.rows || c.cols !== shape.cols) {
    throw new LinAlgError(
      'ERR_SHAPE',
      `c must be ${formatShape(shape)}, with the rows of a and the columns of b, but is ${formatShape(c)}.`,
    );
  }
  const dtype = [a, b, c].some((each) => each.dtype === 'complex128') ? 'complex128' : 'float64';
  return planEquation(
    call,
    [a, c, b].map((each) => widen(each, dtype)),
    ['a', 'c', 'b'],
    options,
  );
}

/**
 * Solves Sylvester's equation `A·X + X·B = C`, off the main thread, in O(m³ + n³) time.
 *
 * @param a - An m × m matrix.
 * @param b - An n × n matrix.
 * @param c - An m × n matrix. X has the same shape.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if there is no unique solution: an eigenvalue of A is the negative of one of
 * B or, with `discrete`, its reciprocal.
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if the solution overflows.
 * @example
 * ```ts
 * const x = await solveSylvester([[1, 1], [0, 2]], [[3]], [[5], [5]]); // [[1], [1]]
 * ```
 */
export function solveSylvester<A extends MatrixLike, B extends MatrixLike, C extends MatrixLike>(
  a: A,
  b: B,
  c: C,
  options?: MatrixEquationOptions,
): Promise<SylvesterSolution<A, B, C>>;
export function solveSylvester(
  a: MatrixLike,
  b: MatrixLike,
  c: MatrixLike,
  options?: MatrixEquationOptions,
): Promise<AnyMatrix> {
  return runAsync(options, SCHEMA, (call, checked) => planSylvester(call, [a, b, c], checked));
}

/** The blocking form of {@link solveSylvester}. */
export function solveSylvesterSync<A extends MatrixLike, B extends MatrixLike, C extends MatrixLike>(
  a: A,
  b: B,
  c: C,
  options?: MatrixEquationOptions,
): SylvesterSolution<A, B, C>;
export function solveSylvesterSync(
  a: MatrixLike,
  b: MatrixLike,
  c: MatrixLike,
  options?: MatrixEquationOptions,
): AnyMatrix {
  return runSync(options, SCHEMA, (call, checked) => planSylvester(call, [a, b, c], checked));
}

/**
 * Solves Lyapunov's equation `A·X + X·Aᴴ = Q`, off the main thread, in O(n³) time. X is exactly Hermitian if Q is.
 * Mind the sign: the controllability Gramian of x′ = A·x + B·u takes Q = −B·Bᴴ, and with `discrete` Q = B·Bᴴ.
 *
 * @throws {@link LinAlgError} `ERR_SINGULAR` if there is no unique solution, as when an eigenvalue of A lies on the
 * imaginary axis or, with `discrete`, on the unit circle.
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if the solution overflows.
 * @example
 * ```ts
 * const x = await solveLyapunov([[-1, 0], [0, -2]], [[-2, -3], [-3, -4]]); // [[1, 1], [1, 1]]
 * ```
 */
export function solveLyapunov<A extends MatrixLike, Q extends MatrixLike>(
  a: A,
  q: Q,
  options?: MatrixEquationOptions,
): Promise<CommonMatrix<A, Q>>;
export function solveLyapunov(a: MatrixLike, q: MatrixLike, options?: MatrixEquationOptions): Promise<AnyMatrix> {
  return runAsync(options, SCHEMA, (call, checked) => planEquation(call, toSquarePair(a, q, 'q'), ['a', 'q'], checked));
}

/** The blocking form of {@link solveLyapunov}. */
export function solveLyapunovSync<A extends MatrixLike, Q extends MatrixLike>(
  a: A,
  q: Q,
  options?: MatrixEquationOptions,
): CommonMatrix<A, Q>;
export function solveLyapunovSync(a: MatrixLike, q: MatrixLike, options?: MatrixEquationOptions): AnyMatrix {
  return runSync(options, SCHEMA, (call, checked) => planEquation(call, toSquarePair(a, q, 'q'), ['a', 'q'], checked));
}
