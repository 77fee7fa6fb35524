// The library's promise: residual ≤ 30·n·ε·‖A‖₁ and ‖QᴴQ − I‖₁ ≤ 30·n·ε. Written with `<=`, so that NaN fails.
import assert from 'node:assert/strict';
import {
  adjoint,
  columns,
  identity,
  isComplex,
  multiply,
  norm1,
  packed,
  scaleColumns,
  scaled,
  subtract,
} from './dense.mjs';

export const EPS = Number.EPSILON;

export function assertSmall(what, error, n, size, factor = 30) {
  const unit = n * EPS * size;
  assert.ok(
    error <= factor * unit,
    `${what} is ${error}, which is ${error / unit} units of nε; the bound is ${factor}`,
  );
}

/** ‖QᴴQ − I‖₁, from the lower triangle, a strip of columns at a time. */
function drift(vectors) {
  const q = packed(vectors);
  const sums = new Float64Array(q.cols);
  const complex = isComplex(q);
  for (let first = 0; first < q.cols; first += 400) {
    const { data, rows, cols } = multiply(
      adjoint(columns(q, first, q.cols)),
      columns(q, first, Math.min(q.cols, first + 400)),
    );
    for (let j = 0; j < cols; j++) {
      for (let i = j, k = j + j * rows; i < rows; i++, k++) {
        const one = i === j ? 1 : 0;
        const size = complex ? Math.hypot(data[2 * k] - one, data[2 * k + 1]) : Math.abs(data[k] - one);
        sums[first + j] += size;
        if (i !== j) sums[first + i] += size;
      }
    }
  }
  return Math.max(0, ...sums);
}

export function assertOrthonormal(q, n = q.rows, factor = 30) {
  assertSmall('‖QᴴQ − I‖₁', drift(q), n, 1, factor);
}

/** Bisection and MRRR are allowed 500 units where the others have 30. */
export const factorFor = (method) => (method === 'mrrr' || method === 'bisection' ? 500 : 30);

export function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  for (let k = 0; k < actual.length; k++) {
    assert.ok(
      Math.abs(actual[k] - expected[k]) <= tolerance,
      `entry ${k} is ${actual[k]}, not ${expected[k]} ± ${tolerance}`,
    );
  }
}

/** A matrix is within `factor` units of nε of the true one, in the 1-norm and beside the true one's. */
export function assertNear(found, truth, factor = 30) {
  const gap = norm1(subtract({ ...found }, truth));
  assertSmall('the error', gap, Math.max(truth.rows, truth.cols), norm1(truth), factor);
}

/** The first of each column's largest entries is real and positive. */
export function assertPhasesFixed(vectors) {
  const { data, rows, cols } = packed(vectors);
  const complex = isComplex(vectors);
  const square = (k) => (complex ? data[2 * k] * data[2 * k] + data[2 * k + 1] * data[2 * k + 1] : data[k] * data[k]);
  for (let j = 0; j < cols; j++) {
    let largest = 0;
    for (let k = j * rows; k < (j + 1) * rows; k++) largest = Math.max(largest, square(k));
    let lead = j * rows;
    while (square(lead) < largest * (1 - 2e-10)) lead++;
    assert.ok(
      complex ? data[2 * lead] > 0 && data[2 * lead + 1] === 0 : data[lead] > 0,
      `column ${j} has the wrong phase`,
    );
  }
}

/** A power of two that brings the entries near 1, so that the checks themselves neither overflow nor underflow. */
export function unitScale(data) {
  let largest = 0;
  for (let k = 0; k < data.length; k++) largest = Math.max(largest, Math.abs(data[k]));
  return largest === 0 ? 1 : 2 ** Math.min(1023, -Math.ceil(Math.log2(largest)));
}

export function assertAscending(values) {
  for (let k = 1; k < values.length; k++) assert.ok(values[k - 1] <= values[k], `value ${k} is out of order`);
}

export function assertEigenpairs(a, { values, vectors, method }, { factor = factorFor(method), phases = true } = {}) {
  assert.deepEqual([vectors.rows, vectors.cols], [a.rows, values.length]);
  const unit = unitScale(a.data);
  const small = scaled(a, unit);
  const w = values.map((x) => x * unit);
  assertSmall(
    '‖AV − VΛ‖₁',
    norm1(subtract(multiply(small, vectors), scaleColumns(vectors, w))),
    a.rows,
    norm1(small),
    factor,
  );
  assertOrthonormal(vectors, a.rows, factor);
  assertAscending(values);
  if (phases) assertPhasesFixed(vectors);
}

/** Checks A·V = U·Σ and Aᴴ·U = V·Σ, which also holds for a subset, and for the extra columns of a full SVD. */
export function assertTriplets(a, { u, s, v, method }, { factor = factorFor(method), phases = true } = {}) {
  const n = Math.max(a.rows, a.cols);
  assert.deepEqual([u.rows, v.rows, Math.min(u.cols, v.cols)], [a.rows, a.cols, s.length]);
  const unit = unitScale(a.data);
  const w = s.map((x) => x * unit);
  for (const [m, x, y] of [
    [scaled(a, unit), v, u],
    [adjoint(scaled(a, unit)), u, v],
  ]) {
    const image = multiply(m, x);
    const gap = norm1(subtract(columns(image, 0, s.length), scaleColumns(columns(y, 0, s.length), w)));
    assertSmall('‖AV − UΣ‖₁', Math.max(gap, norm1(columns(image, s.length, x.cols))), n, norm1(m), factor);
    assertOrthonormal(x, n, factor);
  }
  assertAscending(Float64Array.of(0, ...s.toReversed()));
  if (phases) assertPhasesFixed(v);
}

/** A·V = V·Λ for unit columns and complex values { re, im }; for the left vectors, Aᴴ·V = V·Λ̄. */
export function assertGeneralEigenpairs(a, { re, im }, vectors, { left = false, phases = true } = {}) {
  const n = a.rows;
  const unit = unitScale(a.data);
  const small = packed(left ? adjoint(scaled(a, unit)) : scaled(a, unit));
  const { data } = packed(vectors, 'complex128');
  const image = multiply(small, packed(vectors, 'complex128')).data;
  let worst = 0;
  for (let j = 0; j < n; j++) {
    const [p, q] = [re[j] * unit, (left ? -im[j] : im[j]) * unit];
    let [sum, squares] = [0, 0];
    for (let k = 2 * j * n; k < 2 * (j + 1) * n; k += 2) {
      sum += Math.sqrt(
        (image[k] - p * data[k] + q * data[k + 1]) ** 2 + (image[k + 1] - p * data[k + 1] - q * data[k]) ** 2,
      );
      squares += data[k] ** 2 + data[k + 1] ** 2;
    }
    assertSmall(`the length of column ${j}`, Math.abs(squares - 1), n, 1);
    worst = Math.max(worst, sum);
  }
  assertSmall('‖AV − VΛ‖₁', worst, n, norm1(small));
  if (phases) assertPhasesFixed(vectors);
}

/** A·Q = Q·H for a unitary Q, where H is zero below its first `subdiagonals`. */
export function assertSimilar(a, q, h, subdiagonals) {
  const unit = unitScale(a.data);
  const small = scaled(a, unit);
  assertSmall('‖AQ − QH‖₁', norm1(subtract(multiply(small, q), multiply(q, scaled(h, unit)))), a.rows, norm1(small));
  assertOrthonormal(q);
  for (let j = 0; j < h.cols; j++) {
    const below = columns(h, j, j + 1).data.subarray((isComplex(h) ? 2 : 1) * (j + subdiagonals + 1));
    assert.ok(
      below.every((x) => x === 0),
      `column ${j} is not zero below its band`,
    );
  }
}

/** Both reconstructions, each against its own norm, and all that the result promises of its parts. */
export function assertGsvd(a, b, { u, v, x, c, s, alpha, beta, values, rank, rankB }) {
  const n = Math.max(a.rows, b.rows, a.cols);
  for (const [m, q, d] of [
    [a, u, c],
    [b, v, s],
  ]) {
    const unit = unitScale(m.data);
    const gap = subtract(multiply(q, scaled(multiply(d, adjoint(x)), unit)), scaled(m, unit));
    assertSmall('‖A − UCXᴴ‖₁', norm1(gap), n, norm1(scaled(m, unit)));
    assertOrthonormal(q, n);
  }
  const sum = subtract(multiply(adjoint(c), c), scaled(multiply(adjoint(s), s), -1));
  assertSmall('‖CᴴC + SᴴS − I‖₁', norm1(subtract(sum, identity(rank))), n, 1);
  assertAscending(values.toReversed());
  assert.ok(values.subarray(0, rank - rankB).every((value) => value === Number.POSITIVE_INFINITY));
  assert.ok(values.every((value, j) => beta[j] === 0 || Math.abs(value * beta[j] - alpha[j]) <= 8 * EPS * alpha[j]));
  assertPhasesFixed(scaled(x, unitScale(x.data)));
}

/** X solves A·X = B with a small backward error. */
export function assertSolves(a, x, b) {
  assertSmall('‖AX − B‖₁', norm1(subtract(multiply(a, x), b)), a.rows, norm1(a) * norm1(x));
}

/** `assertEigenpairs` for tridiag(e, d, e), in O(n²) for the residual. */
export function assertTridiagonalEigenpairs(
  { d, e },
  { values, vectors, method },
  { factor = factorFor(method), phases = true } = {},
) {
  const n = d.length;
  assert.deepEqual([vectors.rows, vectors.cols], [n, values.length]);
  const unit = unitScale([...d, ...e]);
  const main = Float64Array.from(d, (x) => x * unit);
  const side = Float64Array.from([0, ...e, 0], (x) => x * unit);
  const z = new Float64Array(n + 2);
  const { data } = packed(vectors);
  let residual = 0;
  for (let j = 0; j < values.length; j++) {
    z.set(data.subarray(j * n, (j + 1) * n), 1);
    const w = values[j] * unit;
    let sum = 0;
    for (let i = 0; i < n; i++) sum += Math.abs(side[i] * z[i] + (main[i] - w) * z[i + 1] + side[i + 1] * z[i + 2]);
    residual = Math.max(residual, sum);
  }
  const size = main.reduce(
    (largest, x, i) => Math.max(largest, Math.abs(x) + Math.abs(side[i]) + Math.abs(side[i + 1])),
    0,
  );
  assertSmall('‖TZ − ZΛ‖₁', residual, n, size, factor);
  assertOrthonormal(vectors, n, factor);
  assertAscending(values);
  if (phases) assertPhasesFixed(vectors);
}
