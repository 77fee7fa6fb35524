// Pencils with a known structure, and the checks of what qz and eig give for them.
import assert from 'node:assert/strict';
import { assertOrthonormal, assertPhasesFixed, assertSmall, EPS, unitScale } from './accuracy.mjs';
import { adjoint, build, im, isComplex, multiply, norm1, packed, re, scaled, subtract } from './dense.mjs';
import { orthonormal } from './generate.mjs';

/** The parts of a Kronecker form. Each has its two matrices as rows, and its eigenvalues as [re, im]. */
export const BLOCKS = {
  value: (x, y = 0, beta = 1) => ({ a: [[[x * beta, y * beta]]], b: [[beta]], values: [[x, y]] }),
  pair: (x, y, beta = 1) => ({
    a: [
      [x * beta, y * beta],
      [-y * beta, x * beta],
    ],
    b: [
      [beta, 0],
      [0, beta],
    ],
    values: [
      [x, y],
      [x, -y],
    ],
  }),
  /** A chain of k infinite values. */
  infinite: (k) => ({
    a: band(k, k, 0),
    b: band(k, k, 1),
    values: Array.from({ length: k }, () => [Number.POSITIVE_INFINITY, 0]),
  }),
  /** Singular blocks of k × (k + 1) and (l + 1) × l, as one square. */
  singular(k, l) {
    const square = (shift) =>
      band(k + l + 1, k + l + 1, 0).map((row, i) =>
        row.map((_, j) => Number(i < k ? j === i + shift : j > k && j === i + 1 - shift)),
      );
    return { a: square(0), b: square(1), values: [] };
  },
};

function band(rows, cols, offset) {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => Number(j === i + offset)));
}

/** The blocks down the diagonal, hidden by unitary matrices on both sides. */
export function hiddenPencil(blocks, dtype = 'float64', seed = 1) {
  const owners = blocks.flatMap((block) => block.a.map((_, row) => ({ block, row })));
  const n = owners.length;
  const [q, z] = [orthonormal(n, n, dtype, seed), orthonormal(n, n, dtype, seed + 1)];
  const [a, b] = ['a', 'b'].map((key) => {
    const form = build(n, n, dtype, (i, j) => owners[i].block[key][owners[i].row][j - i + owners[i].row] ?? 0);
    return multiply(multiply(q, form), adjoint(z));
  });
  return { a, b, values: blocks.flatMap((block) => block.values) };
}

/** Each true value has a computed one of its own within this chordal distance, and infinite ones are exactly so. */
export function assertSpectrum(found, values, tolerance, unit = 1) {
  const isInfinite = (x) => x === Number.POSITIVE_INFINITY;
  const finite = values.filter(([x]) => !isInfinite(x));
  const left = new Set([...found.re.keys()].filter((k) => !isInfinite(found.re[k])));
  assert.equal(found.re.length, values.length);
  assert.equal(left.size, finite.length, 'the number of finite values');
  for (const [x, y] of finite) {
    const gap = (k) => {
      const [p, q] = [found.re[k] / unit, found.im[k] / unit];
      return Math.hypot(p - x, q - y) / Math.hypot(1, p, q) / Math.hypot(1, x, y);
    };
    const nearest = [...left].reduce((best, k) => (gap(k) < gap(best) ? k : best));
    assert.ok(gap(nearest) <= tolerance, `the value ${x} + ${y}i is missed by ${gap(nearest)}`);
    left.delete(nearest);
  }
}

function assertQuotients({ values, alpha, beta }, real) {
  for (const [j, denominator] of beta.entries()) {
    assert.ok(denominator >= 0);
    if (denominator === 0) {
      assert.deepEqual([values.re[j], values.im[j]], [Number.POSITIVE_INFINITY, 0]);
      continue;
    }
    const gap = Math.hypot(values.re[j] - alpha.re[j] / denominator, values.im[j] - alpha.im[j] / denominator);
    const size = Math.hypot(values.re[j], values.im[j]);
    assert.ok(size === Number.POSITIVE_INFINITY || gap <= 4 * EPS * size + 1e-300, `value ${j} is not α/β`);
    if (real && values.im[j] > 0) assert.deepEqual([values.re[j + 1], values.im[j + 1]], [values.re[j], -values.im[j]]);
  }
}

/** Both reconstructions, each against its own norm. */
export function assertEquivalent(a, b, { s, t, q, z }) {
  const n = a.rows;
  for (const [given, form] of [
    [a, s],
    [b, t],
  ]) {
    const unit = unitScale(given.data);
    const small = scaled(given, unit);
    const gap = subtract(multiply(small, z), multiply(q, scaled({ ...form }, unit)));
    assertSmall('‖AZ − QS‖₁', norm1(gap), n, norm1(small));
  }
  assertOrthonormal(q);
  assertOrthonormal(z);
}

/** The same, and the shapes that the result promises. */
export function assertQz(a, b, result) {
  const { s, t, alpha, beta } = result;
  const n = a.rows;
  assertEquivalent(a, b, result);
  assertQuotients(result, !isComplex(s));
  const isZero = (m, i, j) => re(m, i, j) === 0 && im(m, i, j) === 0;
  for (let j = 0; j < n; j++) {
    const startsPair = !isComplex(s) && alpha.im[j] > 0;
    for (let i = j + 1; i < n; i++) {
      assert.ok(isZero(t, i, j), `T is not zero at ${i}, ${j}`);
      assert.equal(isZero(s, i, j), !(startsPair && i === j + 1), `S at ${i}, ${j}`);
    }
    if (startsPair) assert.ok(isZero(t, j, j + 1));
    assert.ok(re(t, j, j) >= 0 && im(t, j, j) === 0);
    if (!isComplex(s) && alpha.im[j] !== 0) continue;
    assert.ok(alpha.re[j] === re(s, j, j) && alpha.im[j] === im(s, j, j) && beta[j] === re(t, j, j));
  }
}

/** β·A·x = α·B·x for unit columns; for the left vectors, β·Aᴴ·y = ᾱ·Bᴴ·y. */
export function assertPencilVectors(a, b, result, { left = false, phases = true } = {}) {
  const n = a.rows;
  const { alpha, beta } = result;
  const vectors = packed({ ...(left ? result.left : result.vectors) }, 'complex128');
  const units = [a, b].map((m) => unitScale(m.data));
  const small = [a, b].map((m, k) => packed(left ? adjoint(scaled(m, units[k])) : scaled(m, units[k])));
  const [ax, bx] = small.map((m) => multiply(m, vectors).data);
  const [normA, normB] = small.map(norm1);
  for (let j = 0; j < n; j++) {
    const weights = [alpha.re[j] * units[0], (left ? -1 : 1) * alpha.im[j] * units[0], beta[j] * units[1]];
    const [p, q, r] = weights.map((x) => x / Math.hypot(...weights));
    let [sum, squares] = [0, 0];
    for (let k = 2 * j * n; k < 2 * (j + 1) * n; k += 2) {
      sum += Math.hypot(r * ax[k] - p * bx[k] + q * bx[k + 1], r * ax[k + 1] - p * bx[k + 1] - q * bx[k]);
      squares += vectors.data[k] ** 2 + vectors.data[k + 1] ** 2;
    }
    assertSmall(`the length of column ${j}`, Math.abs(squares - 1), n, 1);
    assertSmall(`‖βAx − αBx‖₁ of column ${j}`, sum, n, r * normA + Math.hypot(p, q) * normB);
  }
  if (!phases) return;
  assertPhasesFixed(vectors);
  assertQuotients(result, !isComplex(a) && !isComplex(b));
}
