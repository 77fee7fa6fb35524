// Which arrays of doubles were widened from floats, and so are symmetric to float's rounding at best.
import { types } from 'node:util';

export const FLOAT_EPSILON = 2 ** -23;
const widenedFloats = new WeakSet<object>();

/** The relative spacing of the numbers that `data` was made from. */
export function roundingOf(data: object): number {
  return types.isFloat32Array(data) || widenedFloats.has(data) ? FLOAT_EPSILON : Number.EPSILON;
}

export function markAsFloats(data: Float64Array | Float32Array): void {
  widenedFloats.add(data);
}

/** Records that `data` holds numbers of `source`. */
export function inheritRounding(data: Float64Array | Float32Array, source: object): void {
  if (types.isFloat32Array(source) || widenedFloats.has(source)) markAsFloats(data);
}
