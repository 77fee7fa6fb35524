// Functions of a square matrix.
import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type MatrixFor } from '../matrix/matrix.js';
import { doubles, parts, requireMemory, requireSquare, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { Choice } from '../runtime/operations.js';
import type { CallOptions } from '../runtime/options.js';

function* planFunction(call: Call, which: Choice<'MatrixFunction'>, input: unknown): Plan<AnyMatrix> {
  const given = toDense(input, 'a');
  const [n, { dtype }] = [requireSquare(given, 'a'), given];
  requireMemory(8 * doubles(given), `${which} of order ${n}`);
  const [{ work }] = call.workingCopies([given], ['a']);
  const result = zeros(work, 'the result');
  yield* job('matrixFunction', 25 * parts(dtype) ** 2 * n ** 3, { dtype, which, a: work, out: result.data });
  return adopt(result);
}

/**
 * The matrix exponential e^A = I + A + A²/2 + …, off the main thread, in O(n³) time. The solution of x′ = A·x is
 * x(t) = e^(A·t)·x(0). A may be defective or badly scaled.
 *
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if the result overflows.
 * @example
 * ```ts
 * const e = await expm([[0, 1], [0, 0]]); // [[1, 1], [0, 1]]
 * ```
 */
export function expm<A extends MatrixLike>(a: A, options?: CallOptions): Promise<MatrixFor<A>>;
export function expm(a: MatrixLike, options?: CallOptions): Promise<AnyMatrix> {
  return runAsync(options, {}, (call) => planFunction(call, 'expm', a));
}

/** The blocking form of {@link expm}. */
export function expmSync<A extends MatrixLike>(a: A, options?: CallOptions): MatrixFor<A>;
export function expmSync(a: MatrixLike, options?: CallOptions): AnyMatrix {
  return runSync(options, {}, (call) => planFunction(call, 'expm', a));
}

/**
 * The principal square root, off the main thread: the X with X·X = A whose eigenvalues lie in the right half-plane.
 * A negative eigenvalue of a complex matrix gets the root above the real axis.
 *
 * @throws {@link LinAlgError} `ERR_NOT_POSITIVE_DEFINITE` if `a` is real and has a negative eigenvalue. Its root is then
 * not real: pass `a` as a complex matrix.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if there is no principal root, because the eigenvalue 0 is defective.
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if the computation overflows.
 * @example
 * ```ts
 * const x = await sqrtm([[4, 5], [0, 9]]); // [[2, 1], [0, 3]]
 * ```
 */
export function sqrtm<A extends MatrixLike>(a: A, options?: CallOptions): Promise<MatrixFor<A>>;
export function sqrtm(a: MatrixLike, options?: CallOptions): Promise<AnyMatrix> {
  return runAsync(options, {}, (call) => planFunction(call, 'sqrtm', a));
}

/** The blocking form of {@link sqrtm}. */
export function sqrtmSync<A extends MatrixLike>(a: A, options?: CallOptions): MatrixFor<A>;
export function sqrtmSync(a: MatrixLike, options?: CallOptions): AnyMatrix {
  return runSync(options, {}, (call) => planFunction(call, 'sqrtm', a));
}

/**
 * The principal logarithm, off the main thread: the X with e^X = A whose eigenvalues have imaginary parts in (−π, π].
 *
 * @throws {@link LinAlgError} `ERR_NOT_POSITIVE_DEFINITE` if `a` is real and has a negative eigenvalue. Its logarithm is
 * then not real: pass `a` as a complex matrix.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if `a` is singular to working precision.
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if the computation overflows.
 * @example
 * ```ts
 * const x = await logm([[1, 1], [0, 1]]); // [[0, 1], [0, 0]]
 * ```
 */
export function logm<A extends MatrixLike>(a: A, options?: CallOptions): Promise<MatrixFor<A>>;
export function logm(a: MatrixLike, options?: CallOptions): Promise<AnyMatrix> {
  return runAsync(options, {}, (call) => planFunction(call, 'logm', a));
}

/** The blocking form of {@link logm}. */
export function logmSync<A extends MatrixLike>(a: A, options?: CallOptions): MatrixFor<A>;
export function logmSync(a: MatrixLike, options?: CallOptions): AnyMatrix {
  return runSync(options, {}, (call) => planFunction(call, 'logm', a));
}
