// svds and eigsh on spectra where a small residual does not make the right answer.
import assert from 'node:assert/strict';
import { eigshSync, eigvalshBandedSync, svdsSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { sparse } from '../search/spectra.mjs';
import { assertClose, assertOrthonormal } from '../support/accuracy.mjs';
import { DTYPES, diagonal as denseDiagonal, rowMajor } from '../support/dense.mjs';
import { randomSparse, sequence, withEigenvalues, withSingularValues } from '../support/generate.mjs';
import { bendingBeam, penalizedChain } from '../support/models.mjs';

const diagonal = (values) =>
  sparse(
    values.length,
    values.length,
    Array.from(values, (x, i) => [i, i, x]),
  );
const assertDigits = (found, truth) =>
  assertClose(
    found.map((x, j) => x / truth[j]),
    truth.map(() => 1),
    1e-5,
  );

const BOTH_ENDS = [
  ...['lanczos', 'block-lanczos', 'subspace'].map((method) => ({ method })),
  ...['none', 'chebyshev', 'ritz-shifts', 'both'].map((acceleration) => ({ method: 'trace-min', acceleration })),
  ...['diagonal', 'jacobi-davidson', 'incomplete'].map((correction) => ({ method: 'davidson', correction })),
];
const NAMED = [...BOTH_ENDS, { method: 'randomized' }, { method: 'block-krylov' }];

describe('by products alone, the low end of an ill-conditioned matrix is right, or an error', () => {
  const lowest = (a) => eigvalshBandedSync(a, { subset: { index: [0, 3] } });
  test.each([
    [
      'a chain with a penalty',
      penalizedChain(2000, 1e12),
      () => sequence(3, (j) => 4 * Math.sin(((2 * j + 1) * Math.PI) / 7998) ** 2),
    ],
    ['a beam', bendingBeam(600).k, lowest],
    ['a beam at a loose tolerance', bendingBeam(500).k, lowest, 1e-4],
  ])('%s', (_, a, truthOf, tol) => {
    let values;
    try {
      ({ values } = eigshSync(a, { k: 3, which: 'smallest', invert: false, tol }));
    } catch (error) {
      expect(error).toMatchObject({ code: 'ERR_NO_CONVERGENCE', partial: { values: expect.any(Float64Array) } });
      expect(error.message).not.toMatch(/larger (options\.)?tol/);
      return;
    }
    const truth = truthOf(a);
    assertClose(
      values.map((x, j) => x / truth[j]),
      [1, 1, 1],
      1e-2,
    );
  });
});

describe.each([{}, ...NAMED])('by %o', (options) => {
  test.each([
    [-100, 10000],
    [-3, 1000],
  ])('%d stands out from %d ones', (outlier, n) => {
    const values = sequence(n, (i) => (i === 0 ? outlier : 1));
    for (const sign of [1, -1])
      assertDigits(eigshSync(diagonal(values.map((x) => sign * x)), { ...options, k: 1 }).values, [sign * outlier]);
    assertDigits(svdsSync(diagonal(values), { ...options, k: 1 }).s, [-outlier]);
  });

  test('every copy of a triple is found', () => {
    const values = sequence(400, (i) => (i < 60 ? 1 - Math.floor(i / 3) / 600 : (0.8 * (400 - i)) / 400));
    assertDigits(svdsSync(diagonal(values), { ...options, k: 15 }).s, values.slice(0, 15));
    assertDigits(eigshSync(diagonal(values), { ...options, k: 20 }).values, values.slice(0, 20).reverse());
  });

  test.each([3, 25])('%d values of two tight clusters', (k) => {
    const values = sequence(36, (i) => (i < 18 ? -1.2 : 1.15) + 1e-6 * i);
    const sizes = values.map(Math.abs).sort().reverse();
    const find = (which) => eigshSync(diagonal(values), { ...options, k, which }).values;
    assertClose(find('smallest'), values.slice(0, k), 1e-8);
    assertClose(find('largest'), values.slice(-k), 1e-8);
    assertClose(find('magnitude').map(Math.abs).sort().reverse(), sizes.slice(0, k), 1e-8);
    assertClose(svdsSync(diagonal(values), { ...options, k }).s, sizes.slice(0, k), 1e-8);
  });

  test('powers of ten', () => {
    const values = sequence(49, (i) => 10 ** -i);
    const { s } = svdsSync(diagonal(values), { ...options, k: 25 });
    assertClose(s, values.slice(0, 25), 1e-13);
    assertDigits(s.slice(0, 12), values.slice(0, 12));
    assertDigits(eigshSync(diagonal(values), { ...options, k: 25 }).values.slice(-12), values.slice(0, 12).reverse());
  });
});

test('each named method and correction does its own arithmetic, and is reported', () => {
  const a = randomSparse(500, 300, 4000);
  const countDistinct = (methods, more) => {
    const results = methods.map((options) => svdsSync(a, { ...options, ...more, k: 3 }));
    assert.deepEqual(
      results.map(({ method }) => method),
      methods.map(({ method }) => method),
    );
    return new Set(results.map(({ residuals }) => residuals.join())).size;
  };
  expect(countDistinct(NAMED)).toBe(NAMED.length);
  const corrections = BOTH_ENDS.filter(({ correction }) => correction);
  expect(countDistinct(corrections, { which: 'smallest', invert: true })).toBe(corrections.length);
});

describe.each(DTYPES)('a small dense %s matrix', (dtype) => {
  test.each([
    ['largest', [57, 57, 57]],
    ['smallest', [-60, -3, -2]],
    ['magnitude', [-60, 57, 57]],
  ])('gives its %s values with all their copies, in two passes', (which, truth) => {
    const a = withEigenvalues([-60, -3, -2, ...sequence(50, (k) => k + 1), 57, 57, 57], dtype);
    for (const given of [a, rowMajor(a)]) {
      const { values, vectors, residuals, passes } = eigshSync(given, { k: 3, which });
      assertClose(values, truth, 1e-12);
      assertOrthonormal(vectors);
      expect([passes, Math.max(...residuals) < 1e-11]).toEqual([2, true]);
    }
  });

  test('gives its largest triplets in three passes, tall or wide', () => {
    const values = sequence(40, (k) => 50 - Math.max(k, 1));
    for (const a of [withSingularValues(90, 40, values, dtype), withSingularValues(40, 90, values, dtype)]) {
      const { s, residuals, passes } = svdsSync(a, { k: 3 });
      assertClose(s, [49, 49, 48], 1e-12);
      expect([passes, Math.max(...residuals) < 1e-11]).toEqual([3, true]);
    }
  });
});

test('small values beside a huge entry of a dense matrix keep their digits', () => {
  const a = denseDiagonal(sequence(60, (k) => (k === 30 ? 1e20 : 2)));
  for (let k = 1; k < 60; k++) a.data[61 * k - 1] = a.data[61 * k - 60] = -1;
  // The penalty cuts the chain into two, of 30 and 29 links.
  const truth = [31, 30].map((m) => 4 * Math.sin(Math.PI / (2 * m)) ** 2);
  assertDigits(eigshSync(a, { k: 2, which: 'smallest' }).values, truth);
});
