import { LinAlgError, misuse, requireInteger, wrongType } from '../errors.js';
import { type MatrixLike, type RealMatrixLike, toColumn, toDense, toVector } from './convert.js';
import { isCsr, toCsr } from './csr.js';
import type { ComplexMatrix, Matrix } from './matrix.js';
import { roundingOf } from './rounding.js';
import { isSequence, type VectorLike } from './sequence.js';
import { SparseBand } from './sparse-band.js';
import { allocate, type Dense, type DType, parts, requireSquare, widen } from './storage.js';

/** A band matrix by its diagonals. */
export interface Diagonals<Diagonal> {
  /** The diagonals. In a matrix of order n, the one at offset k has n − |k| entries. */
  readonly diagonals: readonly Diagonal[];
  /** 0 is the main diagonal, 1 the one above it and −1 the one below. The default is 0, −1, −2, …. */
  readonly offsets?: readonly number[] | undefined;
}

/** A band matrix: its diagonals, each real or `{ re, im }`, or a square matrix, dense or sparse, whose zeros show the band. */
export type BandLike = Diagonals<VectorLike | { re: VectorLike; im: VectorLike }> | MatrixLike;

/** The class of a result: real for a real band, complex for a complex one. */
export type MatrixForBand<B> = B extends RealMatrixLike | Diagonals<VectorLike> ? Matrix : ComplexMatrix;

export interface Band {
  readonly n: number;
  readonly dtype: DType;
  /** By offset; complex entries are interleaved. */
  readonly diagonals: ReadonlyMap<number, Float64Array>;
  /** The epsilon of the numbers that it was given in. */
  readonly rounding: number;
}

/** A band whose size can be judged before any memory is spent on it. */
export interface BandOutline {
  readonly n: number;
  readonly dtype: DType;
  readonly offsets: readonly number[];
  /** Its entries are not checked, and may be the caller's own. */
  build(): Band;
}

/** How far from the main diagonal the offsets go. */
export function bandwidthOf(offsets: readonly number[]): number {
  return offsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), 0);
}

function fromDiagonals({ diagonals, offsets }: { diagonals: unknown; offsets?: unknown }, name: string): BandOutline {
  if (!Array.isArray(diagonals) || diagonals.length === 0)
    throw wrongType(`${name}.diagonals`, 'an array of diagonals', diagonals);
  if (offsets !== undefined && !(isSequence(offsets) && offsets.length === diagonals.length)) {
    throw wrongType(`${name}.offsets`, 'an array with an offset for each diagonal', offsets);
  }
  const given = new Map<number, Dense>();
  let n: number | undefined;
  for (let k = 0, count = diagonals.length; k < count; k++) {
    const offset = requireInteger(offsets ? offsets[k] : -k, `${name}.offsets[${k}]`, -(2 ** 31), 2 ** 31);
    const diagonal = toVector(diagonals[k], `${name}.diagonals[${k}]`);
    n ??= diagonal.rows + Math.abs(offset);
    const length = Math.max(0, n - Math.abs(offset));
    if (diagonal.rows !== length) {
      const expected = `at offset ${offset} in a matrix of order ${n} it must have ${length}`;
      throw new LinAlgError('ERR_SHAPE', `${name}.diagonals[${k}] has ${diagonal.rows} entries, but ${expected}.`);
    }
    if (given.has(offset)) throw misuse(`${name}.offsets holds ${offset} twice.`, RangeError);
    if (length > 0) given.set(offset, diagonal);
  }
  const dtype = [...given.values()].some((diagonal) => diagonal.dtype === 'complex128') ? 'complex128' : 'float64';
  const band: Band = {
    n: n ?? 0,
    dtype,
    diagonals: new Map([...given].map(([offset, diagonal]) => [offset, widen(diagonal, dtype).data])),
    rounding: [...given.values()].reduce((most, { data }) => Math.max(most, roundingOf(data)), Number.EPSILON),
  };
  return { n: band.n, dtype, offsets: [...given.keys()], build: () => band };
}

/** The distance of the farthest nonzero from the diagonal. Each line is searched from its ends to the band so far. */
function bandwidthOfDense({ data, rows: n, dtype }: Dense): number {
  const step = parts(dtype);
  let bandwidth = 0;
  for (let line = 0; line < n; line++) {
    const start = step * n * line;
    let [first, last] = [0, step * n - 1];
    const [bandStart, bandEnd] = [step * (line - bandwidth), step * (line + bandwidth + 1)];
    while (first < bandStart && data[start + first] === 0) first++;
    while (last >= bandEnd && data[start + last] === 0) last--;
    bandwidth = Math.max(bandwidth, line - Math.floor(first / step), Math.floor(last / step) - line);
  }
  return bandwidth;
}

function diagonalOf(a: Dense, offset: number): Float64Array {
  const [n, step] = [a.rows, parts(a.dtype)];
  const diagonal = allocate(step * (n - Math.abs(offset)));
  const first = Math.abs(offset) * (offset > 0 === (a.order === 'col') ? n : 1);
  for (let k = 0; k < diagonal.length; k++)
    diagonal[k] = a.data[step * (first + Math.floor(k / step) * (n + 1)) + (k % step)];
  return diagonal;
}

function fromDense(a: Dense, name: string): BandOutline {
  const n = requireSquare(a, name);
  const bandwidth = bandwidthOfDense(a);
  const offsets = Array.from({ length: 2 * bandwidth + 1 }, (_, k) => k - bandwidth);
  const build = (): Band => ({
    n,
    dtype: a.dtype,
    diagonals: new Map(offsets.map((offset) => [offset, diagonalOf(a, offset)])),
    rounding: roundingOf(a.data),
  });
  return { n, dtype: a.dtype, offsets, build };
}

/** The diagonal `d` and the one beside it, `e`, as columns. */
export function toDiagonalPair(diagonal: unknown, beside: unknown): [Dense, Dense] {
  const [d, e] = [toColumn(diagonal, 'd'), toColumn(beside, 'e')];
  const expected = Math.max(0, d.rows - 1);
  if (e.rows !== expected)
    throw new LinAlgError('ERR_SHAPE', `d has ${d.rows} entries, so e must have ${expected}, but it has ${e.rows}.`);
  return [d, e];
}

/** Checks the form of what a user passed as a band. */
export function toBand(value: unknown, name: string): BandOutline | SparseBand {
  if (typeof value === 'object' && value !== null && 'diagonals' in value) return fromDiagonals(value, name);
  return isCsr(value) ? new SparseBand(toCsr(value, name), name) : fromDense(toDense(value, name), name);
}

export function notFinite(row: number, column: number, value: number): LinAlgError {
  const message = `The entry of band at row ${row}, column ${column} holds ${value}. Every entry must be finite.`;
  return new LinAlgError('ERR_NON_FINITE', message, { row, column });
}

export function notHermitian(row: number, column: number): LinAlgError {
  const message = `The entry of band at row ${row}, column ${column} is not the conjugate of its mirror image. Give the diagonals of one side only.`;
  return new LinAlgError('ERR_NOT_SYMMETRIC', message, { row, column });
}

/** Whether an entry and its mirror image differ by more than rounding. */
export function isAsymmetric(
  difference: number,
  { n, rounding }: Pick<Band, 'n' | 'rounding'>,
  largest: number,
): boolean {
  return Math.abs(difference) > 30 * Math.max(n * Number.EPSILON, Math.sqrt(n) * rounding) * largest;
}

/** The row and column of entry k of a diagonal. */
function placeOn(offset: number, k: number): [number, number] {
  return [k + Math.max(0, -offset), k + Math.max(0, offset)];
}

/** Throws `ERR_NON_FINITE`, or returns the largest real or imaginary part. */
export function largestFinitePart({ diagonals, dtype }: Band): number {
  let largest = 0;
  for (const [offset, diagonal] of diagonals) {
    for (let k = 0; k < diagonal.length; k++) {
      largest = Math.max(largest, Math.abs(diagonal[k]));
      if (!Number.isFinite(largest)) throw notFinite(...placeOn(offset, Math.floor(k / parts(dtype))), diagonal[k]);
    }
  }
  return largest;
}

/** A diagonal may be given on either side, or on both if they agree. */
export function requireHermitian(band: Band, largest: number): void {
  const { dtype, diagonals } = band;
  const step = parts(dtype);
  for (const [offset, diagonal] of diagonals) {
    const mirror = diagonals.get(0 - offset);
    if (!mirror || offset < 0 || (offset === 0 && step === 1)) continue;
    const k = diagonal.findIndex((x, at) => isAsymmetric((at % step === 1 ? -x : x) - mirror[at], band, largest));
    if (k >= 0) throw notHermitian(...placeOn(offset, Math.floor(k / step)));
  }
}
