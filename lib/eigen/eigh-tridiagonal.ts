import { toDiagonalPair } from '../matrix/band.js';
import type { VectorLike } from '../matrix/sequence.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type EighResult, SPECTRUM_SCHEMA, type SpectrumOptions, SpectrumRequest } from './spectrum.js';

function* planTridiagonal(
  call: Call,
  diagonal: unknown,
  offDiagonal: unknown,
  options: SpectrumOptions,
  vectors: boolean,
): Plan<EighResult> {
  const given = toDiagonalPair(diagonal, offDiagonal);
  const n = given[0].rows;
  const request = new SpectrumRequest(n, 'float64', options, vectors);
  request.requireMemory('tridiagonal');
  const storage = request.storage();
  const [d, e] = call.workingCopies(given, ['d', 'e']).map(({ work }) => work);
  const report = yield* job('eighTridiagonal', request.flops, {
    d: d.data,
    e: e.data,
    settings: request.settings,
    vectors: storage,
  });
  return request.result(report, d.data, storage) as EighResult;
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
export function eighTridiagonal(d: VectorLike, e: VectorLike, options?: SpectrumOptions): Promise<EighResult> {
  return runAsync(options, SPECTRUM_SCHEMA, (call, checked) => planTridiagonal(call, d, e, checked, true));
}

/** The blocking form of {@link eighTridiagonal}. */
export function eighTridiagonalSync(d: VectorLike, e: VectorLike, options?: SpectrumOptions): EighResult {
  return runSync(options, SPECTRUM_SCHEMA, (call, checked) => planTridiagonal(call, d, e, checked, true));
}

/**
 * The eigenvalues alone of a tridiagonal matrix. Every method but `'jacobi'` takes O(n²) time and O(n) memory. See
 * {@link eighTridiagonal}.
 */
export async function eigvalshTridiagonal(
  d: VectorLike,
  e: VectorLike,
  options?: SpectrumOptions,
): Promise<Float64Array> {
  return (await runAsync(options, SPECTRUM_SCHEMA, (call, checked) => planTridiagonal(call, d, e, checked, false)))
    .values;
}

/** The blocking form of {@link eigvalshTridiagonal}. */
export function eigvalshTridiagonalSync(d: VectorLike, e: VectorLike, options?: SpectrumOptions): Float64Array {
  return runSync(options, SPECTRUM_SCHEMA, (call, checked) => planTridiagonal(call, d, e, checked, false)).values;
}
