// Compressed sparse rows: checking, assembly and expansion.
import { types } from 'node:util';
import { LinAlgError, outOfRange, requireInteger, wrongType } from '../errors.js';
import { inheritRounding } from './rounding.js';
import { hasLength, requireSequence, toFloat64, type VectorLike } from './sequence.js';
import {
  bytesTaken,
  type Dense,
  type DType,
  parts,
  requireMemory,
  type Scalar,
  shortCuts,
  widen,
  zeros,
} from './storage.js';

/**
 * A sparse matrix in compressed rows, as in SciPy's `csr_array`. Row i holds `data[k]` in column `indices[k]`, for k
 * from `indptr[i]` up to `indptr[i + 1]`.
 */
export interface CsrLike {
  readonly rows: number;
  readonly cols: number;
  readonly indptr: VectorLike;
  readonly indices: VectorLike;
  readonly data: VectorLike;
}

export type RealCsrLike = CsrLike & { readonly dtype?: 'float64' };
/** Compressed rows, real or complex. With the `dtype` `'complex128'`, `data` interleaves real and imaginary parts. */
export type AnyCsrLike = CsrLike & { readonly dtype?: DType };

/** Entry k is `values[k]`, at `rowIndices[k]` and `colIndices[k]`, counted from 0. */
export interface Triplets {
  readonly rows: number;
  readonly cols: number;
  readonly rowIndices: VectorLike;
  readonly colIndices: VectorLike;
  readonly values: VectorLike;
}

/** Its indices are private copies, all in range. A row's entries may be in any order, and repeated ones add up. */
export interface Csr extends CsrLike {
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  /** A complex entry takes two numbers, so `indices.length` is the count of entries. */
  readonly data: Float64Array;
  readonly dtype: DType;
}

export const MAX_INDEX = 2 ** 31 - 2;

function fieldsOf(
  value: unknown,
  name: string,
  form: string,
): Record<string, unknown> & { rows: number; cols: number } {
  if (typeof value !== 'object' || value === null) throw wrongType(name, `{ rows, cols, ${form} }`, value);
  const fields = value as Record<string, unknown>;
  const [rows, cols] = ['rows', 'cols'].map((side) => requireInteger(fields[side], `${name}.${side}`, 0, MAX_INDEX));
  requireMemory(rows, name);
  return Object.assign(Object.fromEntries(form.split(', ').map((key) => [key, fields[key]])), { rows, cols });
}

function toValues(value: unknown, name: string): Float64Array {
  const values = requireSequence(value, name);
  const count = requireInteger(values.length, `${name}.length`, 0, MAX_INDEX);
  requireMemory(2 * count, name);
  return toFloat64(values, count, name);
}

/** The number of entries that `values` holds. */
function countIn(values: Float64Array, dtype: DType, name: string): number {
  if (values.length % parts(dtype) === 0) return values.length / parts(dtype);
  const message = `${name} has ${values.length} numbers, but must hold a real and an imaginary part for each entry.`;
  throw new LinAlgError('ERR_SHAPE', message);
}

/** Whether every index is from 0 to `max`. With no branch in it, the loop keeps up with memory. */
function areWithin(indices: Int32Array, max: number): boolean {
  let signs = 0;
  for (let k = 0; k < indices.length; k++) signs |= indices[k] | (max - indices[k]);
  return signs >= 0;
}

/** Fewer indices are copied before the addon has been reached. */
const MANY_INDICES = 4096;

/** A checked copy of a long `Int32Array`, at the speed of memory. Undefined for anything else, fit or not. */
function indicesAtOnce(given: unknown, count: number, max: number, ascending: boolean): Int32Array | undefined {
  if (count < MANY_INDICES || max < 0 || !types.isInt32Array(given) || !hasLength(given, count)) return undefined;
  const copy = new Int32Array(count);
  if (!shortCuts.copyIndices(given, copy, max, ascending)) return undefined;
  bytesTaken.total += copy.byteLength;
  return copy;
}

/** A copy of `count` integers from 0 to `max`. */
function toIndices(value: unknown, count: number, max: number, name: string): Int32Array {
  const given = requireSequence(value, name);
  if (given.length !== count)
    throw new LinAlgError('ERR_SHAPE', `${name} has ${given.length} entries, but needs ${count}.`);
  const atOnce = indicesAtOnce(given, count, max, false);
  if (atOnce) return atOnce;
  bytesTaken.total += Int32Array.BYTES_PER_ELEMENT * count;
  const indices = new Int32Array(count);
  if (types.isInt32Array(given) && hasLength(given, count)) {
    indices.set(given);
    if (areWithin(indices, max)) return indices;
  }
  for (let k = 0; k < count; k++) {
    const entry = given[k];
    const index = typeof entry === 'bigint' ? Number(entry) : (entry as number);
    indices[k] =
      Number.isInteger(index) && index >= 0 && index <= max ? index : requireInteger(index, `${name}[${k}]`, 0, max);
  }
  return indices;
}

export function isCsr(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'indptr' in value;
}

/** Checks what a user passed as a sparse matrix. Its values are not checked, and may be shared. */
export function toCsr(value: unknown, name: string): Csr {
  const { rows, cols, ...given } = fieldsOf(value, name, 'indptr, indices, data');
  // Other libraries put words of their own here, such as 'float32'.
  const dtype = (value as { dtype?: unknown }).dtype === 'complex128' ? 'complex128' : 'float64';
  const data = toValues(given.data, `${name}.data`);
  const count = countIn(data, dtype, `${name}.data`);
  const ascending = indicesAtOnce(given.indptr, rows + 1, count, true);
  const indptr = ascending ?? toIndices(given.indptr, rows + 1, count, `${name}.indptr`);
  if (indptr[0] !== 0) throw outOfRange(`${name}.indptr[0]`, '0', indptr[0]);
  if (indptr[rows] !== count)
    throw outOfRange(`${name}.indptr[${rows}]`, `the number of entries, ${count}`, indptr[rows]);
  for (let i = 1; i <= rows && !ascending; i++) {
    if (indptr[i] < indptr[i - 1])
      throw outOfRange(`${name}.indptr[${i}]`, `at least the entry before it, ${indptr[i - 1]}`, indptr[i]);
  }
  return { rows, cols, indptr, indices: toIndices(given.indices, count, cols - 1, `${name}.indices`), data, dtype };
}

/** A counting sort by rows, which keeps the given order within each. Complex values are interleaved. */
export function assemble(triplets: unknown, name: string, dtype: DType = 'float64'): Csr {
  const { rows, cols, ...given } = fieldsOf(triplets, name, 'rowIndices, colIndices, values');
  const values = toValues(given.values, `${name}.values`);
  const [count, step] = [countIn(values, dtype, `${name}.values`), parts(dtype)];
  const rowOf = toIndices(given.rowIndices, count, rows - 1, `${name}.rowIndices`);
  const colOf = toIndices(given.colIndices, count, cols - 1, `${name}.colIndices`);
  const [indptr, indices, data] = [new Int32Array(rows + 1), new Int32Array(count), new Float64Array(step * count)];
  for (let k = 0; k < count; k++) indptr[rowOf[k] + 1]++;
  for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
  const next = indptr.slice();
  for (let k = 0; k < count; k++) {
    const place = next[rowOf[k]]++;
    indices[place] = colOf[k];
    for (let part = 0; part < step; part++) data[step * place + part] = values[step * k + part];
  }
  inheritRounding(data, values);
  return { rows, cols, indptr, indices, data, dtype };
}

export type EntryVisitor = (i: number, j: number, re: number, im: number) => void;

export function forEachEntry({ rows, indptr, indices, data, dtype }: Csr, visit: EntryVisitor): void {
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      if (dtype === 'float64') visit(i, indices[k], data[k], 0);
      else visit(i, indices[k], data[2 * k], data[2 * k + 1]);
    }
  }
}

/** Adds to the entry that starts at `place`. `data` may be real if `im` is zero. */
export function addAt(data: Float64Array, place: number, re: number, im: number): void {
  data[place] += re;
  if (im !== 0) data[place + 1] += im;
}

/** The values as one column, in the same memory. */
export function valuesOf({ indices, data, dtype }: Csr): Dense {
  return { data, rows: indices.length, cols: 1, order: 'col', dtype, owned: false };
}

/** `a` itself if it has that type; otherwise the real `a` as a complex matrix, which shares its indices. */
export function widenCsr(a: Csr, dtype: DType): Csr {
  return a.dtype === dtype ? a : { ...a, data: widen(valuesOf(a), dtype).data, dtype };
}

export function expand(a: Csr, name: string): Dense {
  const { rows, cols, dtype } = a;
  const dense = zeros({ rows, cols, dtype }, `the dense form of ${name}`);
  forEachEntry(a, (i, j, re, im) => addAt(dense.data, parts(dtype) * (i + j * rows), re, im));
  inheritRounding(dense.data, a.data);
  return dense;
}

/** Each of its rows is sorted by column. */
export function transposeCsr({ rows, cols, indptr, indices, data, dtype }: Csr): Csr {
  const colIndices = new Int32Array(indices.length);
  for (let i = 0; i < rows; i++) colIndices.fill(i, indptr[i], indptr[i + 1]);
  return assemble({ rows: cols, cols: rows, rowIndices: indices, colIndices, values: data }, 'the transpose', dtype);
}

/** The nonzero entries of a dense matrix. */
export function compress({ rows, cols, order, dtype, data }: Dense, name: string): Csr {
  const step = parts(dtype);
  const isZero = (k: number): boolean => data[step * k] === 0 && data[step * k + step - 1] === 0;
  let count = 0;
  for (let k = 0; k < rows * cols; k++) if (!isZero(k)) count++;
  const [inner, outer, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(step * count)];
  const length = order === 'row' ? cols : rows;
  for (let k = 0, place = 0; k < rows * cols; k++) {
    if (isZero(k)) continue;
    for (let part = 0; part < step; part++) values[step * place + part] = data[step * k + part];
    inner[place] = k % length;
    outer[place++] = Math.floor(k / length);
  }
  const [rowIndices, colIndices] = order === 'row' ? [outer, inner] : [inner, outer];
  return assemble({ rows, cols, rowIndices, colIndices, values }, name, dtype);
}

export function asDense<T extends Scalar = DType>(a: Dense<T> | Csr, name: string): Dense<T> | Dense {
  return 'indptr' in a ? expand(a, name) : a;
}
