import { misuse, requireInteger, wrongType } from '../errors.js';
import { type Complex, type ComplexVectorLike, isVector, toColumn, toVector } from './convert.js';
import {
  type AnyCsrLike,
  assemble,
  type Csr,
  isCsr,
  MAX_INDEX,
  type RealCsrLike,
  type Triplets,
  toCsr,
  transposeCsr,
  widenCsr,
} from './csr.js';
import { diagonalOf, fromDiagonal, multiple, sum } from './csr-arithmetic.js';
import { adopt, type ComplexVector } from './matrix.js';
import { isSequence, type VectorLike } from './sequence.js';
import { type Dense, type DType, formatShape, parts, widen, zeros } from './storage.js';

/** The JSON form of a sparse matrix, which is itself valid input. */
export interface SparseJson {
  rows: number;
  cols: number;
  indptr: number[];
  indices: number[];
  data: number[];
}

/** Triplets whose `values` are `{ re, im }`, or interleaved parts, or real. */
export type ComplexTriplets = Omit<Triplets, 'values'> & { readonly values: ComplexVectorLike | VectorLike };

/** Marks storage that needs no second check. */
const TRUSTED = Symbol('trusted');

function toTerm(other: unknown): Csr {
  if (!isCsr(other)) throw wrongType('other', 'a sparse matrix', other);
  return toCsr(other, 'other');
}

function onDiagonal(values: Dense, offset: unknown): Csr {
  const widest = MAX_INDEX - values.rows;
  return fromDiagonal(values, requireInteger(offset, 'offset', -widest, widest));
}

function identityOf(n: unknown): Csr {
  const ones = zeros({ rows: requireInteger(n, 'n', 0, MAX_INDEX), cols: 1, dtype: 'float64' }, 'the identity');
  ones.data.fill(1);
  return fromDiagonal(ones, 0);
}

/**
 * The members that `SparseMatrix` and `ComplexSparseMatrix` share. An `Entry` is a number, or `{ re, im }` in a complex
 * matrix. A `Line` is a `Float64Array`, or `{ re, im }` of two.
 */
abstract class CompressedMatrix<D extends DType, Entry, Line, Self> implements Csr {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly cols: number;
  /** Row i holds the entries from `indptr[i]` up to `indptr[i + 1]`. */
  readonly indptr: Int32Array;
  /** The column of each entry. */
  readonly indices: Int32Array;
  /** The value of each entry. A complex one takes two numbers. */
  readonly data: Float64Array;
  /** The type of the entries: `'float64'` or `'complex128'`. */
  readonly dtype: D;

  protected constructor(storage: Csr, dtype: D) {
    this.rows = storage.rows;
    this.cols = storage.cols;
    this.indptr = storage.indptr;
    this.indices = storage.indices;
    this.data = storage.data;
    this.dtype = dtype;
  }

  /** The transpose, as a new matrix. It does not conjugate. */
  get T(): Self {
    return adoptSparse(transposeCsr(toCsr(this, 'this'))) as Self;
  }

  /** The entry in row `i` and column `j`, counted from 0. */
  get(i: number, j: number): Entry {
    const [row, col] = [requireInteger(i, 'i', 0, this.rows - 1), requireInteger(j, 'j', 0, this.cols - 1)];
    const [first, step] = [this.indptr[row], parts(this.dtype)];
    const columns = this.indices.subarray(first, this.indptr[row + 1]);
    const total = (part: number): number =>
      columns.reduce((sum, column, k) => (column === col ? sum + this.data[step * (first + k) + part] : sum), 0);
    return (step === 1 ? total(0) : { re: total(0), im: total(1) }) as Entry;
  }

  /** A copy of the main diagonal, or of the one `offset` places to its right. */
  diagonal(offset = 0): Line {
    return adopt(diagonalOf(toCsr(this, 'this'), requireInteger(offset, 'offset', -MAX_INDEX, MAX_INDEX))).col(
      0,
    ) as Line;
  }

  /** The sum, with sorted rows. It has an entry wherever either term has one, even if the two cancel. */
  add(other: RealCsrLike): Self;
  add(other: AnyCsrLike & { readonly dtype: 'complex128' }): ComplexSparseMatrix;
  add(other: AnyCsrLike): Self | ComplexSparseMatrix;
  add(other: AnyCsrLike): unknown {
    return adoptSparse(sum(toCsr(this, 'this'), 1, toTerm(other)));
  }

  /** The difference, in the same way. So `k.sub(m.scale(sigma))` has one pattern for every `sigma`. */
  sub(other: RealCsrLike): Self;
  sub(other: AnyCsrLike & { readonly dtype: 'complex128' }): ComplexSparseMatrix;
  sub(other: AnyCsrLike): Self | ComplexSparseMatrix;
  sub(other: AnyCsrLike): unknown {
    return adoptSparse(sum(toCsr(this, 'this'), -1, toTerm(other)));
  }

  /** A multiple, with sorted rows. It keeps every entry, even for a factor of 0. */
  scale(factor: number): Self;
  scale(factor: Complex): ComplexSparseMatrix;
  scale(factor: number | Complex): Self | ComplexSparseMatrix;
  scale(factor: number | Complex): unknown {
    return adoptSparse(multiple(toCsr(this, 'this'), factor));
  }

  /** The fields as plain arrays. Every function takes that as input. */
  toJSON(): SparseJson {
    const { rows, cols, indptr, indices, data } = this;
    return { rows, cols, indptr: Array.from(indptr), indices: Array.from(indices), data: Array.from(data) };
  }

  /** The class, the shape and the number of entries. */
  toString(): string {
    const name = this.dtype === 'float64' ? 'SparseMatrix' : 'ComplexSparseMatrix';
    return `${name} ${formatShape(this)}, entries: ${this.data.length / parts(this.dtype)}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

function realRows(source: unknown): Csr {
  const storage = toCsr(source, 'source');
  if (storage.dtype !== 'float64') throw misuse('source is complex. Use ComplexSparseMatrix for it.');
  return storage;
}

/** A real sparse matrix in compressed rows (CSR). Entries at the same place add up. */
export class SparseMatrix extends CompressedMatrix<'float64', number, Float64Array, SparseMatrix> {
  /** Makes a matrix from compressed rows. The indices are copied and checked. A `Float64Array` of values is shared. */
  constructor(source: RealCsrLike);
  constructor(source: unknown, mark?: symbol) {
    super(mark === TRUSTED ? (source as Csr) : realRows(source), 'float64');
  }

  /**
   * Makes a matrix from entries in any order.
   *
   * @example
   * ```ts
   * const a = SparseMatrix.fromTriplets({ rows: 2, cols: 2, rowIndices: [1, 0], colIndices: [1, 0], values: [4, 2] });
   * solveBandedSync(a, [2, 4]); // [1, 1]
   * ```
   */
  static fromTriplets(triplets: Triplets): SparseMatrix {
    return adoptSparse(assemble(triplets, 'triplets')) as SparseMatrix;
  }

  /** The n × n identity. */
  static identity(n: number): SparseMatrix {
    return adoptSparse(identityOf(n)) as SparseMatrix;
  }

  /**
   * The square matrix with `values` on its main diagonal, or on the one `offset` places to its right.
   *
   * @example
   * ```ts
   * const above = SparseMatrix.diag([1, 1], 1);
   * SparseMatrix.identity(3).scale(2).sub(above).sub(above.T); // tridiag(−1, 2, −1)
   * ```
   */
  static diag(values: VectorLike, offset = 0): SparseMatrix {
    return adoptSparse(onDiagonal(toColumn(values, 'values'), offset)) as SparseMatrix;
  }
}

/** Values whose type is not stated are real if there is one for each index, and otherwise interleaved. */
function impliedType(values: unknown, indices: unknown): DType {
  return isSequence(values) && isSequence(indices) && values.length === indices.length ? 'float64' : 'complex128';
}

function complexRows(source: AnyCsrLike): Csr {
  if (!isCsr(source)) throw wrongType('source', '{ rows, cols, indptr, indices, data }', source);
  const { rows, cols, indptr, indices, data, dtype = impliedType(data, indices) } = source;
  return widenCsr(toCsr({ rows, cols, indptr, indices, data, dtype }, 'source'), 'complex128');
}

/** A complex sparse matrix in compressed rows (CSR); `data` interleaves real and imaginary parts. */
export class ComplexSparseMatrix extends CompressedMatrix<'complex128', Complex, ComplexVector, ComplexSparseMatrix> {
  /**
   * Makes a complex matrix from compressed rows.
   *
   * @param source - A real sparse matrix, or `{ rows, cols, indptr, indices, data }` with interleaved `data`. The
   * indices are copied and checked. An interleaved `Float64Array` is shared.
   */
  constructor(source: AnyCsrLike);
  constructor(source: AnyCsrLike, mark?: symbol) {
    super(mark === TRUSTED ? (source as Csr) : complexRows(source), 'complex128');
  }

  /** Makes a matrix from entries in any order. */
  static fromTriplets(triplets: ComplexTriplets): ComplexSparseMatrix {
    if (typeof triplets !== 'object' || triplets === null)
      throw wrongType('triplets', '{ rows, cols, rowIndices, colIndices, values }', triplets);
    const { rows, cols, rowIndices, colIndices, values: given } = triplets;
    const values = isVector(given) && 're' in given ? toVector(given, 'triplets.values').data : given;
    const storage = assemble(
      { rows, cols, rowIndices, colIndices, values },
      'triplets',
      impliedType(values, rowIndices),
    );
    return adoptSparse(widenCsr(storage, 'complex128')) as ComplexSparseMatrix;
  }

  /** The n × n identity. */
  static identity(n: number): ComplexSparseMatrix {
    return adoptSparse(widenCsr(identityOf(n), 'complex128')) as ComplexSparseMatrix;
  }

  /** The square matrix with `values`, real or `{ re, im }`, on its main diagonal or on the one `offset` places to its right. */
  static diag(values: ComplexVectorLike | VectorLike, offset = 0): ComplexSparseMatrix {
    return adoptSparse(onDiagonal(widen(toVector(values, 'values'), 'complex128'), offset)) as ComplexSparseMatrix;
  }

  /** The conjugate transpose, as a new matrix. */
  get H(): ComplexSparseMatrix {
    const { T: result } = this;
    for (let k = 1; k < result.data.length; k += 2) result.data[k] = 0 - result.data[k];
    return result;
  }

  /** The fields as plain arrays, with the `dtype`. Every function takes that as input. */
  override toJSON(): SparseJson & { dtype: 'complex128' } {
    return { ...super.toJSON(), dtype: this.dtype };
  }
}

export type AnySparseMatrix = SparseMatrix | ComplexSparseMatrix;

/** Wraps storage that the library has made. */
export function adoptSparse(storage: Csr): AnySparseMatrix {
  const Class = storage.dtype === 'float64' ? SparseMatrix : ComplexSparseMatrix;
  return new (Class as new (source: unknown, mark: symbol) => AnySparseMatrix)(storage, TRUSTED);
}
