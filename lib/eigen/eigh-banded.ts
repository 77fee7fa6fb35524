import {
  type Band,
  type BandLike,
  bandwidthOf,
  largestFinitePart,
  type MatrixForBand,
  requireHermitian,
  toBand,
} from '../matrix/band.js';
import { addAt } from '../matrix/csr.js';
import type { AnyMatrix } from '../matrix/matrix.js';
import { SparseBand } from '../matrix/sparse-band.js';
import { allocate, type Dense, parts, zeros } from '../matrix/storage.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { planEntries, planSpread } from '../solve/spread-band.js';
import { type EighResult, SPECTRUM_SCHEMA, type SpectrumOptions, SpectrumRequest } from './spectrum.js';

/** Column j gets entries (j, j), (j + 1, j), …. */
function lowerStorage(band: Band, width: number): Dense {
  const { n, dtype, diagonals } = band;
  const step = parts(dtype);
  requireHermitian(band, largestFinitePart(band));
  const lower = zeros({ rows: width + 1, cols: n, dtype }, 'the band');
  for (const [offset, diagonal] of diagonals) {
    if (offset > 0 && diagonals.has(-offset)) continue;
    for (let k = 0; k < diagonal.length; k++) {
      const part = k % step;
      lower.data[step * Math.abs(offset) + (k - part) * lower.rows + part] =
        offset > 0 && part === 1 ? -diagonal[k] : diagonal[k];
    }
  }
  return lower;
}

/** The same for a sparse matrix, whose band is mostly zeros that need no visit. */
function* planLowerStorage(band: SparseBand, width: number): Plan<Dense> {
  const lower = zeros({ rows: width + 1, cols: band.n, dtype: band.dtype }, 'the band');
  // The check of symmetry needs both halves.
  yield* planSpread(band, band.dtype, true);
  yield* planEntries(band, (i, j, re, im) => {
    if (i >= j) addAt(lower.data, parts(band.dtype) * (i - j + j * lower.rows), re, im);
  });
  return lower;
}

function* planBanded(input: unknown, options: SpectrumOptions, vectors: boolean): Plan<EighResult<AnyMatrix>> {
  const band = toBand(input, 'band');
  const { n, dtype } = band;
  const width = bandwidthOf(band.offsets);
  const request = new SpectrumRequest(n, dtype, options, vectors);
  request.requireMemory('band', width);
  const lower = band instanceof SparseBand ? yield* planLowerStorage(band, width) : lowerStorage(band.build(), width);
  const values = allocate(n);
  const storage = request.storage();
  const flops = parts(dtype) ** 2 * (20 * n * n * width + request.flops);
  const report = yield* job('eighBanded', flops, {
    dtype,
    lower,
    settings: request.settings,
    values,
    vectors: storage,
  });
  return request.result(report, values, storage);
}

/**
 * {@link eigh} for a symmetric or Hermitian band matrix.
 *
 * @param band - `{ diagonals, offsets? }`, with each off-diagonal on either side, or a square matrix.
 * @example
 * ```ts
 * const { values } = await eighBanded({ diagonals: [[6, 6, 6, 6], [-4, -4, -4], [1, 1]] });
 * ```
 */
export function eighBanded<B extends BandLike>(
  band: B,
  options?: SpectrumOptions,
): Promise<EighResult<MatrixForBand<B>>>;
export function eighBanded(band: BandLike, options?: SpectrumOptions): Promise<EighResult<AnyMatrix>> {
  return runAsync(options, SPECTRUM_SCHEMA, (_, checked) => planBanded(band, checked, true));
}

/** The blocking form of {@link eighBanded}. */
export function eighBandedSync<B extends BandLike>(band: B, options?: SpectrumOptions): EighResult<MatrixForBand<B>>;
export function eighBandedSync(band: BandLike, options?: SpectrumOptions): EighResult<AnyMatrix> {
  return runSync(options, SPECTRUM_SCHEMA, (_, checked) => planBanded(band, checked, true));
}

/**
 * The eigenvalues alone of a band matrix. Every method but `'jacobi'` works in memory proportional to the band. See
 * {@link eighBanded}.
 */
export async function eigvalshBanded(band: BandLike, options?: SpectrumOptions): Promise<Float64Array> {
  return (await runAsync(options, SPECTRUM_SCHEMA, (_, checked) => planBanded(band, checked, false))).values;
}

/** The blocking form of {@link eigvalshBanded}. */
export function eigvalshBandedSync(band: BandLike, options?: SpectrumOptions): Float64Array {
  return runSync(options, SPECTRUM_SCHEMA, (_, checked) => planBanded(band, checked, false)).values;
}
