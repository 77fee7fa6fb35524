import { misuse, requireInteger, requireOneOf, wrongType } from '../errors.js';
import { addDense, diagonalMatrix, identityMatrix, joinColumns, scaleDense, toComplex } from './arithmetic.js';
import {
  type Complex,
  type ComplexVectorLike,
  type FlatMatrix,
  type MatrixLike,
  type RealMatrixLike,
  toColumn,
  toDense,
  toVector,
  type UntypedMatrix,
} from './convert.js';
import { isCsr } from './csr.js';
import { rounded, toFloats } from './floats.js';
import { formatComplex, formatGrid, formatNumber } from './format.js';
import { namesOf } from './names.js';
import { toNumber, type VectorLike } from './sequence.js';
import {
  adjoint,
  type Dense,
  type DType,
  formatShape,
  MAX_ENTRIES,
  type Numbers,
  type Order,
  parts,
  placeOf,
  real,
  type Scalar,
  type Shape,
  transpose,
  widen,
  zeros,
} from './storage.js';
import { blockOf, repack } from './submatrix.js';

/** A complex vector as its real and imaginary parts. */
export interface ComplexVector {
  /** The real parts. */
  re: Float64Array;
  /** The imaginary parts. */
  im: Float64Array;
}

/** The JSON form of a matrix, which is itself valid input. */
export interface MatrixJson<D extends Scalar> {
  data: number[];
  rows: number;
  cols: number;
  order: Order;
  dtype: D;
}

/** The class of a result: real for real input, complex for complex. */
export type MatrixFor<A> = A extends RealMatrixLike ? Matrix : A extends UntypedMatrix ? AnyMatrix : ComplexMatrix;

/** The class of a result that depends on two matrices: real if both are. */
export type CommonMatrix<A, B> = A extends RealMatrixLike ? MatrixFor<B> : MatrixFor<A> | ComplexMatrix;

type Same<D> = D extends 'float64' ? Matrix : D extends 'float32' ? Float32Matrix : ComplexMatrix;
type Sum<D, B> = D extends 'float64' ? MatrixFor<B> : D extends 'float32' ? FloatIfReal<MatrixFor<B>> : ComplexMatrix;
type FloatIfReal<M> = M extends Matrix ? Float32Matrix : M;
/** The class for a type of entry. */
export type MatrixWith<T extends Scalar> = T extends 'float32' ? Float32Matrix : AnyMatrix;

/** Marks storage that needs no second check. */
const TRUSTED = Symbol('trusted');

/** The storage of a matrix in doubles, after a check that its buffer is still there. */
function storageOf(value: unknown, name: string): Dense {
  if (value instanceof PackedMatrix && value.dtype !== 'float32') {
    const { data, rows, cols, order, dtype } = value as AnyMatrix;
    if (data.length === rows * cols * parts(dtype)) return { data, rows, cols, order, dtype, owned: false };
  }
  return toDense(value, name);
}

function shapeOf(rows: unknown, cols: unknown, dtype: DType): Shape {
  return { rows: requireInteger(rows, 'rows', 0), cols: requireInteger(cols, 'cols', 0), dtype };
}

function columnsOf(columns: unknown, read: (value: unknown, name: string) => Dense): Dense[] {
  if (!Array.isArray(columns)) throw wrongType('columns', 'an array of vectors', columns);
  return Array.from(columns, (column, j) => read(column, `columns[${j}]`));
}

const toOffset = (offset: unknown): number => requireInteger(offset, 'offset', -MAX_ENTRIES, MAX_ENTRIES);

/**
 * The members that `Matrix`, `Float32Matrix` and `ComplexMatrix` share. An `Entry` is a number, or `{ re, im }` in a
 * complex matrix. A `Line` is a typed array, or `{ re, im }` of two.
 */
abstract class PackedMatrix<D extends Scalar, Entry, Line> {
  /** The entries, packed in `order`. */
  readonly data: Numbers<D>;
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly cols: number;
  /** Whether rows (`'row'`) or columns (`'col'`) are contiguous in `data`. A result may have either order. */
  readonly order: Order;
  /** The type of the entries: `'float64'`, `'float32'` or `'complex128'`. */
  readonly dtype: D;

  protected constructor(storage: Dense<Scalar>, dtype: D) {
    this.data = storage.data as Numbers<D>;
    this.rows = storage.rows;
    this.cols = storage.cols;
    this.order = storage.order;
    this.dtype = dtype;
  }

  protected abstract entryAt(offset: number): Entry;
  protected abstract putAt(offset: number, value: unknown): void;
  protected abstract lineAt(offset: number, step: number, length: number): Line;
  protected abstract format(entry: Entry): string;

  /** The transpose, as a view of the same `data`. It does not conjugate. */
  get T(): this {
    const { data, rows, cols, order, dtype } = this;
    return adopt(transpose<Scalar>({ data, rows, cols, order, dtype, owned: false })) as unknown as this;
  }

  /** The entry in row `i` and column `j`, counted from 0. */
  get(i: number, j: number): Entry {
    return this.entryAt(
      this.offset(requireInteger(i, 'i', 0, this.rows - 1), requireInteger(j, 'j', 0, this.cols - 1)),
    );
  }

  /** Changes one entry, in this matrix and in any that shares its `data`. */
  set(i: number, j: number, value: Entry | number): this {
    this.putAt(this.offset(requireInteger(i, 'i', 0, this.rows - 1), requireInteger(j, 'j', 0, this.cols - 1)), value);
    return this;
  }

  /** The sum, as a new matrix. It is complex if either is. */
  add<B extends MatrixLike>(other: B): Sum<D, B> {
    return this.inOwnPrecision(addDense(storageOf(this, 'The matrix'), storageOf(other, 'other'), 1)) as Sum<D, B>;
  }

  /** The difference, as a new matrix. */
  sub<B extends MatrixLike>(other: B): Sum<D, B> {
    return this.inOwnPrecision(addDense(storageOf(this, 'The matrix'), storageOf(other, 'other'), -1)) as Sum<D, B>;
  }

  /** A multiple, as a new matrix. */
  scale(factor: number): Same<D>;
  scale(factor: Complex): ComplexMatrix;
  scale(factor: number | Complex): unknown {
    return this.inOwnPrecision(scaleDense(storageOf(this, 'The matrix'), factor));
  }

  /** A new matrix of what `change` makes of each entry, which it is given row after row. */
  map(change: (value: Entry, i: number, j: number) => Entry | number): Same<D> {
    if (typeof change !== 'function') throw wrongType('change', 'a function', change);
    const result = adopt(repack(this.ownStorage(), this.order)) as unknown as this;
    for (let i = 0; i < result.rows && result.cols > 0; i++) {
      for (let j = 0; j < result.cols; j++)
        result.putAt(result.offset(i, j), change(result.entryAt(result.offset(i, j)), i, j));
    }
    return result as unknown as Same<D>;
  }

  /** A copy of the block with top ≤ i < bottom and left ≤ j < right. */
  slice(top = 0, bottom: number = this.rows, left = 0, right: number = this.cols): Same<D> {
    const rows = [requireInteger(top, 'top', 0, this.rows), requireInteger(bottom, 'bottom', top, this.rows)];
    const cols = [requireInteger(left, 'left', 0, this.cols), requireInteger(right, 'right', left, this.cols)];
    return adopt(blockOf(this.ownStorage(), rows, cols, this.order)) as Same<D>;
  }

  /** A copy of the main diagonal, or of the one `offset` places above it. */
  diagonal(offset = 0): Line {
    const [i, j] = [Math.max(0, -toOffset(offset)), Math.max(0, offset)];
    return this.lineAt(this.offset(i, j), this.offset(1, 1), Math.max(0, Math.min(this.rows - i, this.cols - j)));
  }

  /** The sum of the main diagonal. */
  trace(): Entry {
    const a = storageOf(this, 'The matrix');
    const sum = zeros({ rows: 1, cols: 1, dtype: a.dtype }, 'the trace');
    for (let k = 0; k < Math.min(a.rows, a.cols); k++)
      for (let part = 0; part < sum.data.length; part++) sum.data[part] += a.data[placeOf(a, k, k) + part];
    return adopt(sum).get(0, 0) as Entry;
  }

  /** A copy of the entries, row after row or column after column, whatever this matrix's own `order`. */
  packed(order: Order): Numbers<D> {
    return repack(this.ownStorage(), requireOneOf(order, 'order', ['row', 'col'] as const)).data as Numbers<D>;
  }

  /** A copy of row `i`. */
  row(i: number): Line {
    return this.lineAt(this.offset(requireInteger(i, 'i', 0, this.rows - 1), 0), this.offset(0, 1), this.cols);
  }

  /** A copy of column `j`. */
  col(j: number): Line {
    return this.lineAt(this.offset(0, requireInteger(j, 'j', 0, this.cols - 1)), this.offset(1, 0), this.rows);
  }

  /** The entries as an array of rows. */
  toArray(): Entry[][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.cols }, (_, j) => this.entryAt(this.offset(i, j))),
    );
  }

  /** The fields with `data` as a plain array. Every function takes that as input. */
  toJSON(): MatrixJson<D> {
    return { data: Array.from(this.data), rows: this.rows, cols: this.cols, order: this.order, dtype: this.dtype };
  }

  /** The entries as a readable table. */
  toString(): string {
    return this.describe();
  }

  /** A table that was read from a file shows its names. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.describe(namesOf(this, 'rowNames', this.rows), namesOf(this, 'columnNames', this.cols));
  }

  private ownStorage(): Dense<Scalar> {
    return this.dtype === 'float32' ? toFloats(this, 'The matrix') : storageOf(this, 'The matrix');
  }

  private inOwnPrecision(result: Dense): AnyMatrix | Float32Matrix {
    return this.dtype === 'float32' && result.dtype === 'float64' ? adopt(rounded(result)) : adopt(result);
  }

  private describe(rowNames?: string[], columnNames?: string[]): string {
    const title = `${this.constructor.name} ${formatShape(this)}`;
    if (this.rows === 0 || this.cols === 0) return `${title} []`;
    if (this.data.length === 0) return `${title} (detached)`;
    const lines = formatGrid(this.rows, this.cols, (i, j) => this.format(this.get(i, j)), rowNames, columnNames);
    return `${title} [\n${lines.map((line) => `  ${line}\n`).join('')}]`;
  }

  private offset(i: number, j: number): number {
    return placeOf(this, i, j);
  }
}

function gather(data: Numbers<Scalar>, offset: number, step: number, length: number): Float64Array {
  const line = new Float64Array(length);
  for (let k = 0; k < length; k++) line[k] = data[offset + k * step];
  return line;
}

function realStorage(source: unknown): Dense {
  const storage = toDense(source, 'source');
  if (storage.dtype !== 'float64') throw misuse('source is complex. Use ComplexMatrix for it.');
  return storage;
}

/** A dense real matrix. */
export class Matrix extends PackedMatrix<'float64', number, Float64Array> {
  /**
   * Makes a matrix from any form of real matrix.
   *
   * @param source - An array of rows, or `{ data, rows, cols, order? }`. A `Float64Array` is shared, not copied.
   * @example
   * ```ts
   * const a = new Matrix([[1, 2], [3, 4]]);
   * a.T.get(0, 1); // 3
   * ```
   */
  constructor(source: RealMatrixLike | UntypedMatrix);
  constructor(source: unknown, mark?: symbol) {
    super(mark === TRUSTED ? (source as Dense) : realStorage(source), 'float64');
  }

  /** A matrix of zeros, which is square unless `cols` is given. */
  static zeros(rows: number, cols: number = rows): Matrix {
    return adopt(zeros(shapeOf(rows, cols, 'float64'), 'the matrix')) as Matrix;
  }

  /** The n × n identity. */
  static identity(n: number): Matrix {
    return adopt(identityMatrix(requireInteger(n, 'n', 0), 'float64')) as Matrix;
  }

  /** A square matrix with `values` on its main diagonal, or on the one `offset` places above it. */
  static diag(values: VectorLike, offset = 0): Matrix {
    return adopt(diagonalMatrix(toColumn(values, 'values'), toOffset(offset))) as Matrix;
  }

  /** A matrix with copies of these vectors as its columns. */
  static fromColumns(columns: readonly VectorLike[]): Matrix {
    return adopt(joinColumns(columnsOf(columns, toColumn), 'float64')) as Matrix;
  }

  protected putAt(offset: number, value: unknown): void {
    this.data[offset] = toNumber(value, 'An entry of a real matrix');
  }

  protected entryAt(offset: number): number {
    return this.data[offset];
  }

  protected lineAt(offset: number, step: number, length: number): Float64Array {
    return gather(this.data, offset, step, length);
  }

  protected format(entry: number): string {
    return formatNumber(entry);
  }
}

/** A dense real matrix of floats, as calls with `precision: 'single'` give. Every function takes one as input. */
export class Float32Matrix extends PackedMatrix<'float32', number, Float32Array> {
  /**
   * Makes a matrix of floats.
   *
   * @param source - Any real matrix, whose entries are rounded. A `Float32Array` is shared, not copied.
   */
  constructor(source: RealMatrixLike | UntypedMatrix);
  constructor(source: unknown, mark?: symbol) {
    super(mark === TRUSTED ? (source as Dense<'float32'>) : toFloats(source, 'source'), 'float32');
  }

  protected putAt(offset: number, value: unknown): void {
    this.data[offset] = toNumber(value, 'An entry of a real matrix');
  }

  protected entryAt(offset: number): number {
    return this.data[offset];
  }

  protected lineAt(offset: number, step: number, length: number): Float32Array {
    return new Float32Array(gather(this.data, offset, step, length));
  }

  protected format(entry: number): string {
    return formatNumber(entry);
  }
}

function complexStorage(source: MatrixLike): Dense {
  const flat = typeof source === 'object' && source !== null && Object.hasOwn(source, 'cols') && !isCsr(source);
  return widen(toDense(flat ? { dtype: 'complex128', ...source } : source, 'source'), 'complex128');
}

/** A dense complex matrix; `data` interleaves real and imaginary parts. */
export class ComplexMatrix extends PackedMatrix<'complex128', Complex, ComplexVector> {
  /**
   * Makes a complex matrix from any form of matrix.
   *
   * @param source - Rows of numbers or `{ re, im }`, a real `Matrix`, or `{ data, rows, cols, order? }` with
   * interleaved `data`. An interleaved `Float64Array` is shared, not copied.
   */
  constructor(source: MatrixLike | FlatMatrix);
  constructor(source: MatrixLike, mark?: symbol) {
    super(mark === TRUSTED ? (source as Dense) : complexStorage(source), 'complex128');
  }

  /** A matrix of zeros, which is square unless `cols` is given. */
  static zeros(rows: number, cols: number = rows): ComplexMatrix {
    return adopt(zeros(shapeOf(rows, cols, 'complex128'), 'the matrix')) as ComplexMatrix;
  }

  /** The n × n identity. */
  static identity(n: number): ComplexMatrix {
    return adopt(identityMatrix(requireInteger(n, 'n', 0), 'complex128')) as ComplexMatrix;
  }

  /** A square matrix with `values` on its main diagonal, or on the one `offset` places above it. */
  static diag(values: ComplexVectorLike | VectorLike, offset = 0): ComplexMatrix {
    return adopt(diagonalMatrix(widen(toVector(values, 'values'), 'complex128'), toOffset(offset))) as ComplexMatrix;
  }

  /** A matrix with copies of these vectors as its columns. */
  static fromColumns(columns: readonly (ComplexVectorLike | VectorLike)[]): ComplexMatrix {
    return adopt(joinColumns(columnsOf(columns, toVector), 'complex128')) as ComplexMatrix;
  }

  /** The conjugate transpose, as a copy. */
  get H(): ComplexMatrix {
    return adopt(adjoint(storageOf(this, 'The matrix'))) as ComplexMatrix;
  }

  protected putAt(offset: number, value: unknown): void {
    const { re, im } = toComplex(value, 'An entry');
    this.data[offset] = re;
    this.data[offset + 1] = im;
  }

  protected entryAt(offset: number): Complex {
    return { re: this.data[offset], im: this.data[offset + 1] };
  }

  protected lineAt(offset: number, step: number, length: number): ComplexVector {
    return { re: gather(this.data, offset, step, length), im: gather(this.data, offset + 1, step, length) };
  }

  protected format({ re, im }: Complex): string {
    return formatComplex(re, im);
  }
}

/** A dense matrix of doubles, real or complex. */
export type AnyMatrix = Matrix | ComplexMatrix;

/** Wraps storage that the library has made. */
export function adopt<T extends Scalar = DType>(storage: Omit<Dense<T>, 'owned'>): MatrixWith<T> {
  const { dtype } = storage;
  const Class = dtype === 'float64' ? Matrix : dtype === 'float32' ? Float32Matrix : ComplexMatrix;
  return new (Class as new (source: unknown, mark: symbol) => unknown)(storage, TRUSTED) as MatrixWith<T>;
}

/** A copy of interleaved real and imaginary parts, apart. */
export function toComplexVector(data: Float64Array): ComplexVector {
  return { re: gather(data, 0, 2, data.length / 2), im: gather(data, 1, 2, data.length / 2) };
}

export function adoptReal(data: Float64Array, rows: number, cols: number): Matrix {
  return adopt(real(data, rows, cols)) as Matrix;
}
