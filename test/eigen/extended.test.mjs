// The extended QR iteration at orders where its steps travel in trains.
import { eigvalsSync, schurSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertSimilar, EPS } from '../support/accuracy.mjs';
import { adjoint, build, entry, multiply, scaled } from '../support/dense.mjs';
import { gaussian, orthonormal, sequence, withEigenvalues } from '../support/generate.mjs';

const VARIANTS = ['hessenberg', 'inverse-hessenberg', 'mixed', 'adaptive'].flatMap((pattern) =>
  [true, false].map((earlyDeflation) => ({ method: 'extended', pattern, earlyDeflation })),
);
const SPECTRA = {
  linear: (i) => i + 1,
  graded: (i) => 0.7 ** i,
  'half zero': (i) => (i % 2) * i,
  'three values': (i) => (i % 3) - 1,
};

describe.each(VARIANTS)('%o', (options) => {
  test.each(Object.keys(SPECTRA).flatMap((name) => [48, 49, 129, 171].map((n) => [name, n])))(
    'finds the %s spectrum, n = %i',
    (name, n) => {
      const truth = sequence(n, SPECTRA[name]).sort();
      const a = withEigenvalues(truth, 'complex128', n);
      const { t, z, values } = schurSync(a, options);
      assertSimilar(a, { ...z }, { ...t }, 0);
      for (const { re, im } of [values, eigvalsSync(a, options)]) {
        const tolerance = 30 * n * EPS * truth.at(-1);
        assertClose(re.toSorted(), truth, tolerance);
        assertClose(im, new Float64Array(n), tolerance);
      }
    },
  );

  test.each([1, 1e-290, 1e290])('finds the roots of unity, times %d', (size) => {
    const n = 150;
    const q = orthonormal(n, n, 'complex128');
    const cyclic = build(n, n, 'complex128', (i, j) => Number(i === (j + 1) % n));
    for (const a of [cyclic, multiply(multiply(q, cyclic), adjoint(q))]) {
      const { re, im } = schurSync(scaled(a, size), options).values;
      const turns = re.map((x, k) => ((Math.atan2(im[k], x) / (2 * Math.PI)) * n + n + 0.5) % n);
      assertClose(
        turns.sort(),
        sequence(n, (k) => k + 0.5),
        30 * n * n * EPS,
      );
    }
  });
});

// Imposing another pattern passes rotators up through the triangle, against its grading.
test.each(VARIANTS.filter(({ pattern }) => pattern === 'hessenberg' || pattern === 'adaptive'))(
  '%o keeps the determinant of a graded matrix, in which the tiniest value counts as much as any',
  (options) => {
    // Rotators of fixed angles times a graded triangle.
    const n = 140;
    const random = gaussian(n, n);
    const size = (i) => 0.5 ** i;
    const a = build(n, n, 'float64', (i, j) => (i > j ? 0 : i === j ? size(j) : 0.1 * size(j) * entry(random, i, j)));
    for (let i = n - 2; i >= 0; i--) {
      for (let k = i; k < n * n; k += n) {
        const [x, y] = a.data.subarray(k, k + 2);
        a.data.set([0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y], k);
      }
    }
    const { re, im } = schurSync(a, options).values;
    const exponents = re.reduce((sum, x, k) => sum + Math.log2(Math.hypot(x, im[k])), 0);
    assertClose([exponents], [(-n * (n - 1)) / 2], 30 * n * n * EPS);
  },
);

test('early deflation saves most of the shifts, where middle deflation does not stand in for it', () => {
  const a = gaussian(250, 250, 'complex128');
  const shifts = (earlyDeflation) =>
    schurSync(a, { method: 'extended', earlyDeflation, middleDeflation: false }).statistics.shifts;
  expect(shifts(true)).toBeLessThan(0.6 * shifts(false));
});

test("'adaptive' saves shifts on evenly spaced values, and adds none on their inverses", () => {
  const plain = { method: 'extended', earlyDeflation: false, middleDeflation: false, rotatorDeflation: false };
  const gain = (value) => {
    const a = withEigenvalues(sequence(200, value), 'complex128');
    const shifts = (pattern) => schurSync(a, { ...plain, pattern }).statistics.shifts;
    return shifts('adaptive') / shifts('hessenberg');
  };
  expect(gain((i) => i + 1)).toBeLessThan(0.9);
  expect(gain((i) => 1 / (i + 1))).toBeLessThan(1.03);
});
