import { LinAlgError, misuse, requireInteger, wrongType } from '../errors.js';
import { type MatrixLike, type RealMatrixLike, toColumn, toDense, toVector } from './convert.js';
import { type Csr, forEachEntry, isCsr, toCsr } from './csr.js';
import type { ComplexMatrix, Matrix } from './matrix.js';
import { isSequence, type VectorLike } from './sequence.js';
import { allocate, type Dense, type DType, parts, requireMemory, requireSquare, widen } from './storage.js';

/** A band matrix by its diagonals. */
export interface Diagonals<Diagonal> {
  /** In a matrix of order n, the diagonal at offset k has n − |k| entries. */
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
}

function fromDiagonals({ diagonals, offsets }: { diagonals: unknown; offsets?: unknown }, name: string): Band {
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
  return {
    n: n ?? 0,
    dtype,
    diagonals: new Map([...given].map(([offset, diagonal]) => [offset, widen(diagonal, dtype).data])),
  };
}

function fromDense(a: Dense, name: string): Band {
  const n = requireSquare(a, name);
  const step = parts(a.dtype);
  // The farthest nonzero on either side of the diagonal, in the order of storage.
  let reach = 0;
  for (let line = 0; line < n; line++) {
    for (let k = 0; k < step * n; k++) {
      if (a.data[step * n * line + k] !== 0) reach = Math.max(reach, Math.abs(Math.floor(k / step) - line));
    }
  }
  const diagonals = new Map<number, Float64Array>();
  for (let offset = 0 - reach; offset <= reach; offset++) {
    const diagonal = allocate(step * (n - Math.abs(offset)));
    const first = Math.abs(offset) * (offset > 0 === (a.order === 'col') ? n : 1);
    for (let k = 0; k < diagonal.length; k++)
      diagonal[k] = a.data[step * (first + Math.floor(k / step) * (n + 1)) + (k % step)];
    diagonals.set(offset, diagonal);
  }
  return { n, dtype: a.dtype, diagonals };
}

function fromSparse(a: Csr, name: string): Band {
  const n = requireSquare(a, name);
  const diagonals = new Map([[0, allocate(n)]]);
  forEachEntry(a, (i, j, value) => {
    if (value === 0) return;
    if (!diagonals.has(j - i)) {
      requireMemory(n * (diagonals.size + 2), `The band of ${name}`);
      // Both sides, since a Hermitian solver would take a missing one for the mirror image of the other.
      for (const offset of [j - i, i - j]) diagonals.set(offset, allocate(n - Math.abs(offset)));
    }
    (diagonals.get(j - i) as Float64Array)[Math.min(i, j)] += value;
  });
  return { n, dtype: 'float64', diagonals };
}

/** The diagonal `d` and the one beside it, `e`, as columns. */
export function toDiagonalPair(diagonal: unknown, beside: unknown): [Dense, Dense] {
  const [d, e] = [toColumn(diagonal, 'd'), toColumn(beside, 'e')];
  const expected = Math.max(0, d.rows - 1);
  if (e.rows !== expected)
    throw new LinAlgError('ERR_SHAPE', `d has ${d.rows} entries, so e must have ${expected}, but it has ${e.rows}.`);
  return [d, e];
}

/** Checks the form of what a user passed as a band. Its entries are not checked, and may be shared. */
export function toBand(value: unknown, name: string): Band {
  if (typeof value === 'object' && value !== null && 'diagonals' in value) return fromDiagonals(value, name);
  return isCsr(value) ? fromSparse(toCsr(value, name), name) : fromDense(toDense(value, name), name);
}

function entryError(
  code: 'ERR_NON_FINITE' | 'ERR_NOT_SYMMETRIC',
  offset: number,
  k: number,
  fault: string,
): LinAlgError {
  const [row, column] = [k + Math.max(0, -offset), k + Math.max(0, offset)];
  return new LinAlgError(code, `The entry of band at row ${row}, column ${column} ${fault}`, { row, column });
}

/** Throws `ERR_NON_FINITE`, or returns the largest real or imaginary part. */
export function largestFinitePart({ diagonals, dtype }: Band): number {
  let largest = 0;
  for (const [offset, diagonal] of diagonals) {
    for (let k = 0; k < diagonal.length; k++) {
      largest = Math.max(largest, Math.abs(diagonal[k]));
      if (Number.isFinite(largest)) continue;
      throw entryError(
        'ERR_NON_FINITE',
        offset,
        Math.floor(k / parts(dtype)),
        `holds ${diagonal[k]}. Every entry must be finite.`,
      );
    }
  }
  return largest;
}

/** A diagonal may be given on either side, or on both if they agree. */
export function requireHermitian({ n, dtype, diagonals }: Band, largest: number): void {
  const step = parts(dtype);
  for (const [offset, diagonal] of diagonals) {
    const mirror = diagonals.get(0 - offset);
    if (!mirror || offset < 0 || (offset === 0 && step === 1)) continue;
    const k = diagonal.findIndex(
      (x, at) => Math.abs((at % step === 1 ? -x : x) - mirror[at]) > 30 * n * Number.EPSILON * largest,
    );
    if (k >= 0)
      throw entryError(
        'ERR_NOT_SYMMETRIC',
        offset,
        Math.floor(k / step),
        'is not the conjugate of its mirror image. Give the diagonals of one side only.',
      );
  }
}
