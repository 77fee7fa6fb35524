import { LinAlgError } from '../errors.js';
import { memoryLimit } from '../limits.js';
import { inheritRounding } from './rounding.js';

/** Whether rows or columns are contiguous. */
export type Order = 'row' | 'col';
/** `'complex128'` means interleaved real and imaginary parts. */
export type DType = 'float64' | 'complex128';

export const DTYPES = ['float64', 'complex128'] as const;
/** The same, or floats. */
export type Scalar = DType | 'float32';
export type Numbers<T extends Scalar> = T extends 'float32' ? Float32Array : Float64Array;

export interface Shape<T extends Scalar = DType> {
  readonly rows: number;
  readonly cols: number;
  readonly dtype: T;
}

/** A packed matrix whose fields have been checked and cannot change under us. */
export interface Dense<T extends Scalar = DType> extends Shape<T> {
  readonly data: Numbers<T>;
  readonly order: Order;
  /** Whether we made `data`, so that nobody else can see or change it. */
  readonly owned: boolean;
}

export const MAX_ENTRIES = 2 ** 31;
const HUGE_PAGE_BYTES = 2 ** 21;
const ALWAYS_AVAILABLE_BYTES = 2 ** 24;

/** Real numbers per entry. */
export function parts(dtype: Scalar): 1 | 2 {
  return dtype === 'complex128' ? 2 : 1;
}

export function doubles({ rows, cols, dtype }: Shape<Scalar>): number {
  return rows * cols * parts(dtype);
}

/** Where entry (i, j) starts in `data`. */
export function placeOf(a: Omit<Dense<Scalar>, 'data' | 'owned'>, i: number, j: number): number {
  return parts(a.dtype) * (a.order === 'row' ? i * a.cols + j : i + j * a.rows);
}

export function formatShape({ rows, cols }: Pick<Shape, 'rows' | 'cols'>): string {
  return `${rows} × ${cols}`;
}

function gibibytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toPrecision(3)} GiB`;
}

/** A running total of the arrays that the library has allocated or taken over. */
export const bytesTaken = { total: 0 };

/** Refuses work that needs more doubles than there is memory for. */
export function requireMemory(count: number, what: string): void {
  const bytes = 8 * count;
  if (bytes < ALWAYS_AVAILABLE_BYTES) return;
  const limit = memoryLimit();
  if (bytes <= limit) return;
  throw new LinAlgError(
    'ERR_TOO_LARGE',
    `${what} needs ${gibibytes(bytes)}, but this process can have only ${gibibytes(limit)}. Use a smaller problem or more memory.`,
  );
}

export function requirePossible(shape: Shape<Scalar>, name: string): void {
  if (Math.max(shape.rows * shape.cols, shape.rows, shape.cols) >= MAX_ENTRIES) {
    throw new LinAlgError(
      'ERR_TOO_LARGE',
      `${name} is ${formatShape(shape)}, but a matrix must have fewer than 2^31 entries.`,
    );
  }
  requireMemory(doubles(shape) / (shape.dtype === 'float32' ? 2 : 1), name);
}

/** Zeros. Until they are written, the system lends no memory for them. */
export function allocate<T extends Scalar = DType>(count: number, dtype?: T): Numbers<T> {
  const Reals = dtype === 'float32' ? Float32Array : Float64Array;
  const bytes = Reals.BYTES_PER_ELEMENT * count;
  try {
    const array = new Reals(count);
    bytesTaken.total += bytes;
    return array as Numbers<T>;
  } catch (cause) {
    const message = `${gibibytes(bytes)} could not be allocated. Use a smaller problem or more memory.`;
    throw new LinAlgError('ERR_TOO_LARGE', message, { cause });
  }
}

/** Values that were found in double, as a result of this type holds them. */
export function inPrecisionOf<T extends Scalar>(dtype: T, values: Float64Array): Numbers<T> {
  return (dtype === 'float32' ? new Float32Array(values) : values) as Numbers<T>;
}

/** Passes over large arrays that the addon makes faster. It puts its own here as it loads; nothing here needs them. */
export const shortCuts = {
  /** Asks the system for huge pages. */
  expectWrites(_bytes: Uint8Array): void {},
  /** Whether the indices have been copied, are all from 0 to `max` and, if asked, in order. */
  copyIndices: (_from: Int32Array, _to: Int32Array, _max: number, _ascending: boolean): boolean => false,
};

/** Prepares a new array that is about to be filled. Faulting its pages in one by one takes longer than the filling. */
export function toBeFilled<View extends ArrayBufferView>(array: View): View {
  const { byteLength } = array;
  // Node 20 has no longer views of bytes.
  if (byteLength >= HUGE_PAGE_BYTES)
    shortCuts.expectWrites(new Uint8Array(array.buffer, array.byteOffset, Math.min(byteLength, 2 ** 32 - 1)));
  return array;
}

export function zeros<T extends Scalar>(shape: Shape<T>, name: string, order: Order = 'col'): Dense<T> {
  requirePossible(shape, name);
  const { rows, cols, dtype } = shape;
  return { data: allocate(doubles(shape), dtype), rows, cols, order, dtype, owned: true };
}

/** A real matrix, stored by columns in memory that we made. */
export function real(data: Float64Array, rows: number, cols: number): Dense {
  return { data, rows, cols, order: 'col', dtype: 'float64', owned: true };
}

/** The same memory, read as the transpose. */
export function transpose<T extends Scalar>(a: Dense<T>): Dense<T> {
  const { data, rows, cols, order, dtype, owned } = a;
  return { data, rows: cols, cols: rows, order: order === 'row' ? 'col' : 'row', dtype, owned };
}

/** `a` itself if it has that type; otherwise the real `a` as a complex matrix. */
export function widen(a: Dense, dtype: DType): Dense {
  if (a.dtype === dtype) return a;
  const result = zeros({ rows: a.rows, cols: a.cols, dtype }, 'the complex form of a matrix', a.order);
  for (let k = 0; k < a.rows * a.cols; k++) result.data[2 * k] = a.data[k];
  inheritRounding(result.data, a.data);
  return result;
}

/** The conjugate transpose: a view of a real matrix, and a copy of a complex one. */
export function adjoint(a: Dense): Dense {
  if (a.dtype !== 'complex128') return transpose(a);
  const data = a.data.slice();
  for (let k = 1; k < data.length; k += 2) data[k] = -data[k];
  return transpose({ ...a, data, owned: true });
}

/** Some columns of a matrix that is stored by columns, as a view. */
export function columnRange<T extends Scalar>(a: Dense<T>, from: number, to: number): Dense<T> {
  const height = parts(a.dtype) * a.rows;
  return { ...a, data: a.data.subarray(from * height, to * height) as Numbers<T>, cols: to - from };
}

/** The largest magnitude. It is infinite or NaN if any number is. */
export function largestOf(data: Numbers<Scalar>): number {
  let largest = 0;
  for (let k = 0; k < data.length; k++) largest = Math.max(largest, Math.abs(data[k]));
  return largest;
}

/** x ← x·2^exponent, exactly unless it overflows or underflows. */
export function scaleByPowerOfTwo(x: Float64Array, exponent: number): void {
  if (exponent === 0) return;
  const [first, second] = [2 ** Math.trunc(exponent / 2), 2 ** (exponent - Math.trunc(exponent / 2))];
  for (let k = 0; k < x.length; k++) x[k] = x[k] * first * second;
}

export function commonType(a: Shape, b: Shape | undefined): DType {
  return b?.dtype === 'complex128' ? b.dtype : a.dtype;
}

export function requireSquare(a: Pick<Shape, 'rows' | 'cols'>, name: string): number {
  if (a.rows !== a.cols) throw new LinAlgError('ERR_SHAPE', `${name} must be square, but is ${formatShape(a)}.`);
  return a.rows;
}
