// The one-sided reduction across its panels and strips, on shapes that the other reductions factor first.
import { svd, svdSync, svdvalsSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertTriplets, EPS } from '../support/accuracy.mjs';
import { build, DTYPES, entry, scaled } from '../support/dense.mjs';
import { gaussian, SINGULAR_SPECTRA, sequence, withSingularValues } from '../support/generate.mjs';

const reduction = 'one-sided';

function check(a, values, options = {}) {
  const result = svdSync(a, { reduction, ...options });
  assertTriplets(a, result);
  for (const s of [result.s, svdvalsSync(a, { reduction, threads: options.threads })])
    assertClose(s, values, 30 * Math.max(a.rows, a.cols) * EPS * values[0]);
}

describe.each(DTYPES)('of %s', (dtype) => {
  test.each([
    [44, 33],
    [57, 34],
    [130, 65],
    [66, 110],
    [300, 180],
    [4097, 9],
    [9000, 35],
  ])('%i × %i, on one and three threads', (rows, cols) => {
    // The drift of U runs from none, through what a Cholesky factor removes, to complete.
    for (const kappa of [10, 1e8, 1e13, 1e15, 1e18]) {
      const values = SINGULAR_SPECTRA.geometric(Math.min(rows, cols), kappa);
      const a = withSingularValues(rows, cols, values, dtype);
      for (const threads of [1, 3]) check(a, values, { threads });
    }
  });

  test.each([1, 1e-300, 1e-29, 1e29, 1e300])('a matrix of rank 40 times %d, thin and full', (size) => {
    const values = sequence(100, (i) => Math.max(0, 40 - i) / 40);
    const a = scaled(withSingularValues(170, 100, values, dtype), size);
    for (const full of [false, true])
      check(
        a,
        values.map((value) => value * size),
        { full },
      );
  });

  test('zero columns, and columns whose squares underflow, at the ends of panels', () => {
    const random = gaussian(200, 100, dtype);
    for (const tiny of [0, 1e-160, 1e-310]) {
      const weight = (j) => (j % 32 < 2 || j > 60 ? tiny : 1);
      const a = build(200, 100, dtype, (i, j) => [entry(random, i, j)].flat().map((x) => x * weight(j)));
      check(a, svdvalsSync(a, { method: 'jacobi' }));
    }
    check(
      build(200, 100, dtype, () => 1),
      sequence(100, (i) => (i === 0 ? Math.sqrt(20000) : 0)),
    );
  });
});

test('floats keep their digits down a long column', () => {
  const rows = 400000;
  const a = build(rows, 3, 'float64', (i, j) => (j === 0 ? 1 : j === 1 ? 0.7 : i % 2 ? 0.5 : -0.5));
  const s = svdvalsSync(a, { reduction, precision: 'single' });
  const truth = [Math.hypot(1, 0.7), 0.5, 0].map((value) => value * Math.sqrt(rows));
  assertClose(s, truth, 5e-6 * truth[0]);
});

test('no QR factorization comes first, however tall the matrix', async () => {
  const stagesOf = async (options) => {
    const stages = new Set();
    await svd(gaussian(3000, 300), { ...options, onProgress: ({ stage }) => stages.add(stage) });
    return [...stages];
  };
  expect(await stagesOf({})).toContain('qr factorization');
  expect(await stagesOf({ reduction })).not.toContain('qr factorization');
});
