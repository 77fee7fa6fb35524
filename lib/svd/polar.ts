import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { doubles, formatShape, parts, requireMemory, requirePossible, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { CallOptions } from '../runtime/options.js';

/** The result of {@link polar}. */
export interface PolarResult<M extends AnyMatrix = Matrix> {
  /** m × n, with orthonormal columns, or rows if it is wide. No such matrix is nearer to A. */
  u: M;
  /** n × n, Hermitian and positive semidefinite. It is the square root of Aᴴ·A. */
  p: M;
}

function* planPolar(call: Call, input: unknown): Plan<PolarResult<AnyMatrix>> {
  const given = toDense(input, 'a');
  const { rows, cols, dtype } = given;
  const square = { rows: cols, cols, dtype };
  requirePossible(square, 'p');
  requireMemory(6 * doubles(given) + doubles(square), `The polar decomposition of ${formatShape(given)}`);
  const [{ work }] = call.workingCopies([given], ['a']);
  const [u, p] = [zeros(work, 'u'), zeros(square, 'p')];
  const flops = parts(dtype) * (12 * doubles(given) + doubles(square)) * Math.min(rows, cols);
  yield* job('polar', flops, { dtype, a: work, u: u.data, p: p.data });
  return { u: adopt(u), p: adopt(p) };
}

/**
 * Factors any m × n matrix as `A = U·P`, a rotation or reflection after a stretch, off the main thread. P is always
 * unique, and U is if A has full rank.
 *
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if P overflows.
 * @example
 * ```ts
 * const { u, p } = await polar([[0, -3], [2, 0]]); // u = [[0, -1], [1, 0]], p = [[2, 0], [0, 3]]
 * ```
 */
export function polar<A extends MatrixLike>(a: A, options?: CallOptions): Promise<PolarResult<MatrixFor<A>>>;
export function polar(a: MatrixLike, options?: CallOptions): Promise<PolarResult<AnyMatrix>> {
  return runAsync(options, {}, (call) => planPolar(call, a));
}

/** The blocking form of {@link polar}. */
export function polarSync<A extends MatrixLike>(a: A, options?: CallOptions): PolarResult<MatrixFor<A>>;
export function polarSync(a: MatrixLike, options?: CallOptions): PolarResult<AnyMatrix> {
  return runSync(options, {}, (call) => planPolar(call, a));
}
