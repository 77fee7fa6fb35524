import { Float32Matrix } from 'eigenworks';
import { expect } from 'vitest';
import { adjoint, identity, multiply, norm1, scaleColumns, subtract } from '../support/dense.mjs';

export const EPS = 2 ** -23;
export const SINGLE = { precision: 'single' };

export const floats = (a, scale = 1) => ({ ...a, data: Float32Array.from(a.data, (x) => x * scale) });
export const doubles = ({ data, rows, cols, order }) => ({
  data: Float64Array.from(data),
  rows,
  cols,
  order,
  dtype: 'float64',
});

export function expectFloats(...parts) {
  for (const part of parts) expect(part instanceof Float32Matrix ? part.data : part).toBeInstanceOf(Float32Array);
}

/** A·V = U·diag(values) with orthonormal U and V, to the bounds of single precision. */
export function expectFactors(given, u, values, v) {
  expectFloats(u, values, v);
  const [a, left, right] = [given, u, v].map(doubles);
  const bound = 30 * Math.max(a.rows, a.cols) * EPS;
  expect(norm1(subtract(multiply(a, right), scaleColumns(left, values)))).toBeLessThanOrEqual(bound * norm1(a));
  for (const q of [left, right])
    expect(norm1(subtract(multiply(adjoint(q), q), identity(q.cols)))).toBeLessThanOrEqual(bound);
}

/** Within `units` of float's rounding of the largest true value. */
export function expectNear(found, truth, units = 30) {
  expect(found).toHaveLength(truth.length);
  let [size, error] = [0, 0];
  for (const [k, x] of truth.entries())
    [size, error] = [Math.max(size, Math.abs(x)), Math.max(error, Math.abs(found[k] - x))];
  expect(error).toBeLessThanOrEqual(units * EPS * size);
}
