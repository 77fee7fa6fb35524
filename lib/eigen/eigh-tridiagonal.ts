import { LinAlgError } from '../errors.js';
import { toColumn, type VectorLike } from '../matrix/convert.js';
import { adopt, type Matrix } from '../matrix/matrix.js';
import { zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { oneOf, type Schema } from '../runtime/options.js';
import { EIGH_METHODS, type EighOptions, type EighResult } from './eigh.js';

export type EighTridiagonalOptions = Omit<EighOptions, 'triangle'>;

const SCHEMA: Schema<EighTridiagonalOptions> = { method: oneOf(EIGH_METHODS) };

function* planTridiagonal(call: Call, diagonal: unknown, offDiagonal: unknown): Plan<EighResult> {
  const givenD = call.settled(toColumn(diagonal, 'd'));
  const givenE = call.settled(toColumn(offDiagonal, 'e'));
  const n = givenD.rows;
  if (givenE.rows !== Math.max(0, n - 1)) {
    throw new LinAlgError(
      'ERR_SHAPE',
      `d has ${n} entries, so e must have ${Math.max(0, n - 1)}, but it has ${givenE.rows}.`,
    );
  }
  const vectors = zeros({ rows: n, cols: n, dtype: 'float64' }, 'the matrix of eigenvectors');
  call.checkFinite(givenD, 'd');
  call.checkFinite(givenE, 'e');
  const [d, e] = call.writable(givenD, givenE);
  yield* job('eighTridiagonal', 4 * n ** 3, n, d.data, e.data, vectors.data);
  return { values: d.data, vectors: adopt(vectors) as Matrix, method: 'qr' };
}

/**
 * {@link eigh} for a real symmetric tridiagonal matrix.
 *
 * @param d - The n diagonal entries.
 * @param e - The n − 1 entries beside the diagonal.
 * @example
 * ```ts
 * const { values } = await eighTridiagonal([2, 2], [-1]); // values ≈ [1, 3]
 * ```
 */
export function eighTridiagonal(d: VectorLike, e: VectorLike, options?: EighTridiagonalOptions): Promise<EighResult> {
  return runAsync(options, SCHEMA, (call) => planTridiagonal(call, d, e));
}

/** The blocking form of {@link eighTridiagonal}. */
export function eighTridiagonalSync(d: VectorLike, e: VectorLike, options?: EighTridiagonalOptions): EighResult {
  return runSync(options, SCHEMA, (call) => planTridiagonal(call, d, e));
}
