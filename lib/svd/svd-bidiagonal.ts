import { toDiagonalPair } from '../matrix/band.js';
import type { VectorLike } from '../matrix/sequence.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import {
  BIDIAGONAL_SCHEMA,
  publish,
  type ScaledSvd,
  type SvdBidiagonalOptions,
  type SvdResult,
  TripletRequest,
  trueValues,
} from './triplets.js';

function* plan(
  call: Call,
  diagonal: unknown,
  above: unknown,
  options: SvdBidiagonalOptions,
  vectors: boolean,
): Plan<ScaledSvd> {
  const given = toDiagonalPair(diagonal, above);
  const n = given[0].rows;
  const request = new TripletRequest({ rows: n, cols: n, dtype: 'float64' }, options, vectors, 'bidiagonal');
  const [d, e] = call.workingCopies(given, ['d', 'e']);
  return request.result(
    yield* job('svdBidiagonal', request.flops, {
      d: d.work.data,
      e: e.work.data,
      settings: request.settings,
      room: request.room(),
    }),
  );
}

/**
 * {@link svd} for a real upper bidiagonal matrix.
 *
 * @param d - The n diagonal entries.
 * @param e - The n − 1 entries above the diagonal.
 */
export async function svdBidiagonal(d: VectorLike, e: VectorLike, options?: SvdBidiagonalOptions): Promise<SvdResult> {
  return publish(
    await runAsync(options, BIDIAGONAL_SCHEMA, (call, checked) => plan(call, d, e, checked, true)),
  ) as SvdResult;
}

/** The blocking form of {@link svdBidiagonal}. */
export function svdBidiagonalSync(d: VectorLike, e: VectorLike, options?: SvdBidiagonalOptions): SvdResult {
  return publish(runSync(options, BIDIAGONAL_SCHEMA, (call, checked) => plan(call, d, e, checked, true))) as SvdResult;
}

/**
 * The singular values alone of a bidiagonal matrix. `'auto'`, `'qr'` and `'bisection'` give each to high relative
 * accuracy, down to 1e-290 of the largest. See {@link svdBidiagonal}.
 */
export async function svdvalsBidiagonal(
  d: VectorLike,
  e: VectorLike,
  options?: SvdBidiagonalOptions,
): Promise<Float64Array> {
  return trueValues(await runAsync(options, BIDIAGONAL_SCHEMA, (call, checked) => plan(call, d, e, checked, false)));
}

/** The blocking form of {@link svdvalsBidiagonal}. */
export function svdvalsBidiagonalSync(d: VectorLike, e: VectorLike, options?: SvdBidiagonalOptions): Float64Array {
  return trueValues(runSync(options, BIDIAGONAL_SCHEMA, (call, checked) => plan(call, d, e, checked, false)));
}
