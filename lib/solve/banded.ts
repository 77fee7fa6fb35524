import { LinAlgError } from '../errors.js';
import {
  type Band,
  type BandLike,
  type BandOutline,
  type Diagonals,
  largestFinitePart,
  type MatrixForBand,
  requireHermitian,
  toBand,
} from '../matrix/band.js';
import type { ComplexVectorLike } from '../matrix/convert.js';
import type { Matrix } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import { SparseBand } from '../matrix/sparse-band.js';
import { type Dense, type DType, parts, widen } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type BandInput, CHOICES, type Choice } from '../runtime/operations.js';
import { type CallOptions, integerFrom, oneOf, type Schema } from '../runtime/options.js';
import { requireWorkspace } from '../runtime/workspace.js';
import { solveInPlace } from './in-place.js';
import { type AnySolution, type Sides, type SidesLike, type Solution, toSides, toSolution } from './sides.js';
import { planSpread } from './spread-band.js';

/** The options of {@link solveBanded}, {@link solveTridiagonal} and {@link factorBanded}. */
export interface BandedOptions extends CallOptions {
  /**
   * `'general'` (the default) pivots, and is safe for any nonsingular band. `'unpivoted'` is for bands known to need no
   * pivoting, such as diagonally dominant ones, and can give a wrong answer for others. `'positive-definite'` needs the
   * diagonals of one side only.
   */
  structure?: Choice<'BandStructure'> | undefined;
  /**
   * The number of chunks that are eliminated independently, whatever `threads` is. The default is 2, or 1 on one
   * thread. A short band gets fewer.
   */
  partitions?: number | undefined;
}

type DiagonalLike = VectorLike | ComplexVectorLike;

export const checkStructure = oneOf(CHOICES.BandStructure);
const SCHEMA: Schema<BandedOptions> = {
  structure: checkStructure,
  partitions: integerFrom(1, 2 ** 20),
};
/** A band this wide is better solved as a dense matrix. */
const MAX_DIAGONALS = 2 ** 15;

/** Checks the entries, and keeps the diagonals readable until the job ends. */
function holdDiagonals(call: Call, band: Band, dtype: DType, hermitian: boolean): Band['diagonals'] {
  const offsets = [...band.diagonals.keys()];
  const given = [...band.diagonals.values()].map((data) =>
    call.settled({
      data,
      rows: data.length / parts(band.dtype),
      cols: 1,
      order: 'col',
      dtype: band.dtype,
      owned: false,
    }),
  );
  let largest: number;
  try {
    largest = given.reduce((most, diagonal) => Math.max(most, call.checkFinite(diagonal, 'band')), 0);
  } catch (error) {
    largestFinitePart(band); // names the entry by its place in the matrix
    throw error;
  }
  if (hermitian) requireHermitian(band, largest);
  return new Map(
    call.readable(...given.map((diagonal) => widen(diagonal, dtype))).map(({ data }, k) => [offsets[k], data]),
  );
}

function* planSettings(
  call: Call,
  band: BandOutline | SparseBand,
  dtype: DType,
  { structure = 'general', partitions = 0 }: BandedOptions,
): Plan<{ settings: BandInput; flops: number }> {
  const bandwidth = (sign: number): number => band.offsets.reduce((most, offset) => Math.max(most, sign * offset), 0);
  const hermitian = structure === 'positive-definite';
  const [below, above] = [-1, 1].map((sign) => (hermitian ? Math.max(bandwidth(-1), bandwidth(1)) : bandwidth(sign)));
  const width = below + above + 1;
  if (width > MAX_DIAGONALS)
    throw new LinAlgError(
      'ERR_TOO_LARGE',
      `band spans ${width} diagonals, but the limit is ${MAX_DIAGONALS}. Number the unknowns so that neighbours are close, or use solve.`,
    );
  requireWorkspace(
    'bandWorkspace',
    { dtype, n: band.n, below, above },
    { side: band.n, dtype, title: () => 'The band factorization', matrix: 'the band' },
  );

  const held =
    band instanceof SparseBand
      ? (yield* planSpread(band, dtype, hermitian)).diagonals
      : holdDiagonals(call, band.build(), dtype, hermitian);
  const diagonals = Array.from({ length: width }, (_, k) => held.get(k - below));
  return {
    settings: { n: band.n, below, above, structure, partitions, diagonals },
    flops: band.n * (100 + 2 * width * width),
  };
}

function takeSides(call: Call, b: Sides, dtype: DType): Dense {
  const x = call.copy(widen(b, dtype), 'col');
  call.checkFinite(x, 'b');
  return x;
}

function* planSolve(call: Call, input: unknown, right: unknown, options: BandedOptions): Plan<AnySolution> {
  const band = toBand(input, 'band');
  const b = toSides(right, band.n);
  const dtype = band.dtype === 'complex128' ? band.dtype : b.dtype;
  const x = takeSides(call, b, dtype);
  const { settings, flops } = yield* planSettings(call, band, dtype, options);
  yield* job('solveBanded', flops + 50 * x.data.length, { dtype, band: settings, b: x });
  return toSolution(x, b.vector);
}

/** A factored band matrix, for many solves. Its memory is freed when it is garbage-collected. */
export interface BandFactor<M = Matrix> {
  /** The number of chunks that the band was cut into. */
  readonly partitions: number;
  /** Solves `A·x = b` for a vector, or for a matrix with a column for each system. */
  solve<B extends SidesLike>(b: B, options?: CallOptions): Promise<Solution<M, B>>;
  /** The blocking form of {@link BandFactor.solve}. */
  solveSync<B extends SidesLike>(b: B, options?: CallOptions): Solution<M, B>;
}

function* planFactor(call: Call, input: unknown, options: BandedOptions): Plan<BandFactor<never>> {
  const band = toBand(input, 'band');
  const { n, dtype } = band;
  const { settings, flops } = yield* planSettings(call, band, dtype, options);
  const { handle, partitions } = yield* job('factorBanded', flops, { dtype, band: settings });
  return factorFor(handle, partitions, { rows: n, cols: settings.diagonals.length, dtype });
}

/** `shape` is the order by the number of diagonals. */
function factorFor(
  handle: object,
  partitions: number,
  shape: { rows: number; cols: number; dtype: DType },
): BandFactor<never> {
  const plan = (call: Call, right: unknown): Plan<never> =>
    solveInPlace(call, toSides(right, shape.rows), shape.dtype, (x) =>
      job('solveFactored', x.data.length * (50 + 8 * shape.cols), { dtype: shape.dtype, handle, b: x }),
    ) as Plan<never>;
  return {
    partitions,
    solve: (b, options) => runAsync(options, {}, (call) => plan(call, b)),
    solveSync: (b, options) => runSync(options, {}, (call) => plan(call, b)),
  };
}

/**
 * Solves `A·x = b` for a band matrix, off the main thread, in time proportional to its order. No condition number is
 * estimated: `ERR_SINGULAR` means a zero pivot, or a solution that overflows.
 *
 * @param band - `{ diagonals, offsets }`, or a square matrix whose zeros show the band.
 * @throws {@link LinAlgError} `ERR_SINGULAR` or `ERR_NOT_POSITIVE_DEFINITE`.
 * @example
 * ```ts
 * const x = await solveBanded({ diagonals: [[2, 2], [1]], offsets: [0, 1] }, [3, 2]); // [1, 1]
 * ```
 */
export function solveBanded<A extends BandLike, B extends SidesLike>(
  band: A,
  b: B,
  options?: BandedOptions,
): Promise<Solution<MatrixForBand<A>, B>>;
export function solveBanded(band: BandLike, b: SidesLike, options?: BandedOptions): Promise<AnySolution> {
  return runAsync(options, SCHEMA, (call, checked) => planSolve(call, band, b, checked));
}

/** The blocking form of {@link solveBanded}. */
export function solveBandedSync<A extends BandLike, B extends SidesLike>(
  band: A,
  b: B,
  options?: BandedOptions,
): Solution<MatrixForBand<A>, B>;
export function solveBandedSync(band: BandLike, b: SidesLike, options?: BandedOptions): AnySolution {
  return runSync(options, SCHEMA, (call, checked) => planSolve(call, band, b, checked));
}

/** {@link solveBanded} for a tridiagonal matrix. `lower` and `upper` have one entry fewer than `diagonal`. */
export function solveTridiagonal<D extends DiagonalLike, B extends SidesLike>(
  lower: D,
  diagonal: D,
  upper: D,
  b: B,
  options?: BandedOptions,
): Promise<Solution<MatrixForBand<Diagonals<D>>, B>> {
  return solveBanded({ diagonals: [diagonal, lower, upper], offsets: [0, -1, 1] }, b, options) as never;
}

/** The blocking form of {@link solveTridiagonal}. */
export function solveTridiagonalSync<D extends DiagonalLike, B extends SidesLike>(
  lower: D,
  diagonal: D,
  upper: D,
  b: B,
  options?: BandedOptions,
): Solution<MatrixForBand<Diagonals<D>>, B> {
  return solveBandedSync({ diagonals: [diagonal, lower, upper], offsets: [0, -1, 1] }, b, options) as never;
}

/** Factors a band matrix once, to solve with it many times. See {@link solveBanded}. */
export function factorBanded<A extends BandLike>(
  band: A,
  options?: BandedOptions,
): Promise<BandFactor<MatrixForBand<A>>> {
  return runAsync(options, SCHEMA, (call, checked) => planFactor(call, band, checked)) as never;
}

/** The blocking form of {@link factorBanded}. */
export function factorBandedSync<A extends BandLike>(band: A, options?: BandedOptions): BandFactor<MatrixForBand<A>> {
  return runSync(options, SCHEMA, (call, checked) => planFactor(call, band, checked)) as never;
}
