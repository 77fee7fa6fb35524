// The suite's own matrix arithmetic, on { data, rows, cols, order: 'col', dtype }, which is also valid input.
import assert from 'node:assert/strict';
import { matmulSync } from 'eigenworks';

export const DTYPES = ['float64', 'complex128'];
export const isComplex = (a) => a.dtype === 'complex128';

/** The matrix whose entry (i, j) is entry(i, j): a number, or [re, im]. */
export function build(rows, cols, dtype, entry) {
  const step = dtype === 'complex128' ? 2 : 1;
  const data = new Float64Array(step * rows * cols);
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, k += step) {
      const value = entry(i, j);
      if (typeof value === 'number') data[k] = value;
      else for (let part = 0; part < step; part++) data[k + part] = value[part];
    }
  }
  return { data, rows, cols, order: 'col', dtype };
}

const offset = (a, i, j) => (a.order === 'col' ? i + j * a.rows : i * a.cols + j);
export const re = (a, i, j) => a.data[(isComplex(a) ? 2 : 1) * offset(a, i, j)];
export const im = (a, i, j) => (isComplex(a) ? a.data[2 * offset(a, i, j) + 1] : 0);
export const entry = (a, i, j) => (isComplex(a) ? [re(a, i, j), im(a, i, j)] : re(a, i, j));

export const fromRows = (rows) => build(rows.length, rows[0]?.length ?? 0, 'float64', (i, j) => rows[i][j]);
export const identity = (n, dtype = 'float64') => build(n, n, dtype, (i, j) => Number(i === j));
export const diagonal = (w, dtype = 'float64') => build(w.length, w.length, dtype, (i, j) => (i === j ? w[i] : 0));
export const clone = (a) => ({ ...a, data: a.data.slice() });
export const scaled = (a, factor) => ({ ...a, data: a.data.map((x) => x * factor) });
export const transposed = (a) => ({ ...a, rows: a.cols, cols: a.rows, order: a.order === 'col' ? 'row' : 'col' });

/** `a`, stored by columns with the given type. */
export function packed(a, dtype = a.dtype) {
  return a.order === 'col' && a.dtype === dtype ? a : build(a.rows, a.cols, dtype, (i, j) => entry(a, i, j));
}

export function columns(a, from, to) {
  const { data, rows, dtype } = packed(a);
  const height = isComplex(a) ? 2 * rows : rows;
  return { data: data.subarray(from * height, to * height), rows, cols: to - from, order: 'col', dtype };
}

export const rowMajor = (a) => transposed(packed(transposed(a)));

export function adjoint(a) {
  return transposed(isComplex(a) ? { ...a, data: a.data.map((x, k) => (k % 2 ? -x : x)) } : a);
}

const commonType = (a, b) => (isComplex(a) ? a.dtype : b.dtype);

export function subtract(a, b) {
  assert.deepEqual([a.rows, a.cols], [b.rows, b.cols]);
  const x = clone(packed(a, commonType(a, b)));
  const y = packed(b, x.dtype).data;
  for (let k = 0; k < y.length; k++) x.data[k] -= y[k];
  return x;
}

export const add = (a, b) => subtract(a, scaled(b, -1));

/** Row i times rows[i], and column j times cols[j]. */
export function rescaled(a, rows, cols) {
  return build(a.rows, a.cols, a.dtype, (i, j) => [re(a, i, j), im(a, i, j)].map((x) => x * rows[i] * cols[j]));
}

export function scaleColumns(a, w) {
  const result = clone(packed(a));
  const height = result.data.length / a.cols;
  for (let j = 0; j < a.cols; j++) for (let k = j * height; k < (j + 1) * height; k++) result.data[k] *= w[j];
  return result;
}

/** The largest column sum; NaN if there is one. */
export function norm1(a) {
  const { data, rows, cols } = packed(a);
  const complex = isComplex(a);
  let largest = 0;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let k = j * rows; k < (j + 1) * rows; k++)
      sum += complex ? Math.hypot(data[2 * k], data[2 * k + 1]) : Math.abs(data[k]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

export function plainProduct(a, b) {
  assert.equal(a.cols, b.rows);
  const dtype = commonType(a, b);
  const [x, y] = [packed(a, dtype).data, packed(b, dtype).data];
  const [m, inner] = [a.rows, a.cols];
  const c = build(m, b.cols, dtype, () => 0);
  const z = c.data;
  for (let j = 0; j < b.cols; j++) {
    for (let k = 0; k < inner; k++) {
      if (dtype === 'float64') {
        const factor = y[k + j * inner];
        for (let i = 0; i < m; i++) z[i + j * m] += x[i + k * m] * factor;
        continue;
      }
      const [p, q] = [y[2 * (k + j * inner)], y[2 * (k + j * inner) + 1]];
      for (let i = 0, from = 2 * k * m, to = 2 * j * m; i < m; i++, from += 2, to += 2) {
        z[to] += x[from] * p - x[from + 1] * q;
        z[to + 1] += x[from] * q + x[from + 1] * p;
      }
    }
  }
  return c;
}

/** A real matrix stored by rows, times a vector. */
function byRows({ data, rows, cols }, x) {
  const step = isComplex(x) ? 2 : 1;
  const y = build(rows, 1, x.dtype, () => 0);
  for (let k = 0, from = x.data; k < step * rows; k++) {
    let sum = 0;
    for (let j = 0, start = Math.floor(k / step) * cols, part = k % step; j < cols; j++)
      sum += data[start + j] * from[step * j + part];
    y.data[k] = sum;
  }
  return y;
}

/** A·B. A large one is left to `matmul`, and then confirmed on a probe vector by plain loops (Freivalds's check). */
export function multiply(a, b) {
  if (a.rows * a.cols * b.cols < 4e6) return plainProduct(a, b);
  const c = { ...matmulSync(a, b) };
  const probe = build(b.cols, 1, 'float64', (i) => Math.sin(1 + i * i));
  const apply = (m, x) => (m.order === 'col' || isComplex(m) ? plainProduct(m, x) : byRows(m, x));
  const half = apply(b, probe);
  const doubt = norm1(subtract(apply(c, probe), apply(a, half)));
  const size = norm1(a.order === 'col' ? a : transposed(a)) * norm1(half);
  assert.ok(doubt <= 10 * (a.cols + b.cols) * Number.EPSILON * size, `matmul is off by ${doubt / size}`);
  return c;
}
