import { types } from 'node:util';
import { wrongType } from '../errors.js';
import { inheritRounding } from './rounding.js';
import { allocate } from './storage.js';

/** An array of numbers or any typed array. Types other than `Float64Array` are widened. */
export type VectorLike = ArrayLike<number> | BigInt64Array | BigUint64Array;

const LEAST_AT_ONCE = 16;

export function isSequence(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || types.isTypedArray(value);
}

export function requireSequence(value: unknown, name: string): ArrayLike<unknown> {
  if (isSequence(value)) return value;
  throw wrongType(name, 'a typed array or an array of numbers', value);
}

export function toNumber(entry: unknown, name: string): number {
  if (typeof entry === 'number' || typeof entry === 'bigint') return Number(entry);
  throw wrongType(name, 'a number', entry);
}

/** Whether this is the true length of a typed array, whatever a getter says. */
export function hasLength(values: ArrayLike<unknown>, length: number): boolean {
  return values[length] === undefined && (length === 0 || values[length - 1] !== undefined);
}

/** Copies a typed array of `length` numbers to `data[at]` on, at the speed of memory. False for any other sequence. */
export function copiesAtOnce(values: ArrayLike<unknown>, data: Float64Array, at: number, length: number): boolean {
  if (length < LEAST_AT_ONCE || !types.isTypedArray(values) || typeof values[0] !== 'number') return false;
  if (!hasLength(values, length)) return false;
  data.set(values as Float32Array, at);
  return true;
}

/** Shares a `Float64Array`, and copies anything else. */
export function toFloat64(values: ArrayLike<unknown>, length: number, name: string): Float64Array {
  if (types.isFloat64Array(values)) return values;
  const data = allocate(length);
  if (!copiesAtOnce(values, data, 0, length)) {
    for (let k = 0; k < length; k++) {
      const entry = values[k];
      data[k] = typeof entry === 'number' ? entry : toNumber(entry, `${name}[${k}]`);
    }
  }
  inheritRounding(data, values);
  return data;
}
