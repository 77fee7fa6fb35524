// Floats: input that is read without a copy in doubles, and the rounding of doubles to them.
import { types } from 'node:util';
import { LinAlgError, misuse } from '../errors.js';
import { isFlat, layoutOfFlat, toDense, toVector } from './convert.js';
import { hasLength } from './sequence.js';
import { type Dense, type Scalar, type Shape, toBeFilled, zeros } from './storage.js';

export type Floats = Dense<'float32'>;

function fromRows(rows: readonly unknown[], name: string): Floats | undefined {
  const first = rows[0];
  if (!types.isFloat32Array(first)) return undefined;
  const cols = first.length;
  const all = zeros({ rows: rows.length, cols, dtype: 'float32' }, name, 'row');
  toBeFilled(all.data);
  for (let i = 0; i < all.rows; i++) {
    const row = rows[i];
    if (!types.isFloat32Array(row) || !hasLength(row, cols)) return undefined;
    all.data.set(row, i * cols);
  }
  return all;
}

/** Rows that are all `Float32Array`s, or a real matrix on one, which is not copied. Undefined for any other input. */
export function asFloats(given: unknown, name: string): Floats | undefined {
  if (Array.isArray(given)) return fromRows(given, name);
  if (!isFlat(given)) return undefined;
  const { data } = given;
  if (!types.isFloat32Array(data)) return undefined;
  const layout = layoutOfFlat(given, data, name);
  return layout.dtype === 'complex128' ? undefined : { ...layout, data, dtype: 'float32', owned: false };
}

const LEAST_NORMAL_FLOAT = 2 ** -126;

function largestFinite(data: Float64Array, from: number, to: number): number {
  let largest = 0;
  for (let k = from; k < to; k++) {
    const size = Math.abs(data[k]);
    if (size > largest && size < Number.POSITIVE_INFINITY) largest = size;
  }
  return largest;
}

/** Refuses a matrix whose `largest` entry floats cannot hold. */
export function requireFloatRange(largest: number, name: string): void {
  const overflows = Math.fround(largest) === Number.POSITIVE_INFINITY;
  if (!overflows && !(largest > 0 && largest < LEAST_NORMAL_FLOAT)) return;
  const beyond = `The largest entry of ${name}, ${largest}, is beyond the range of single precision. Scale it, or leave out options.precision.`;
  throw overflows ? new LinAlgError('ERR_NON_FINITE', beyond) : misuse(beyond, RangeError);
}

export function requireRealForSingle({ dtype }: Pick<Shape<Scalar>, 'dtype'>, name: string): void {
  if (dtype === 'complex128') throw misuse(`options.precision 'single' is for real data, but ${name} is complex.`);
}

/** Each entry of a real matrix as the nearest float. */
export function rounded(a: Omit<Dense, 'owned'>): Floats {
  const floats = zeros({ rows: a.rows, cols: a.cols, dtype: 'float32' }, 'the matrix of floats', a.order);
  toBeFilled(floats.data).set(a.data);
  return floats;
}

/** The same for input, which must be real and in range. What is not finite is left for the caller to judge. */
export function narrow(a: Dense, name: string): Floats {
  requireRealForSingle(a, name);
  requireFloatRange(largestFinite(a.data, 0, a.data.length), name);
  return rounded(a);
}

/** Refuses a stack if an item, of `length` numbers, would underflow as floats. One that overflows fails by itself. */
export function requireItemsAboveUnderflow(data: Float64Array, length: number, name: string): void {
  for (let from = 0; from < data.length; from += length) {
    const largest = largestFinite(data, from, from + length);
    if (largest > 0 && largest < LEAST_NORMAL_FLOAT) requireFloatRange(largest, `item ${from / length} of ${name}`);
  }
}

/** Any real matrix as floats, which are not copied if it has them already. */
export function toFloats(given: unknown, name: string): Floats {
  return asFloats(given, name) ?? narrow(toDense(given, name), name);
}

/** The same for a vector, which becomes one column. */
export function toFloatColumn(given: unknown, name: string): Floats {
  if (!types.isFloat32Array(given)) return narrow(toVector(given, name), name);
  return toFloats({ data: given, rows: given.length, cols: 1, order: 'col' }, name);
}
