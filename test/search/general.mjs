// Nonsymmetric eigenproblems.
import assert from 'node:assert/strict';
import { eigSync, eigvalsSync, hessenbergSync, pseudospectrumSync, schurSync } from 'eigenworks';
import { assertClose, assertGeneralEigenpairs, assertSimilar, assertSmall, EPS } from '../support/accuracy.mjs';
import { adjoint, build, DTYPES, im, multiply, norm1, re, scaled } from '../support/dense.mjs';
import { orthonormal, sequence } from '../support/generate.mjs';
import { dice } from './dice.mjs';
import { largestOf, pickMagnitudes, pickScale, withSigns } from './spectra.mjs';

const sum = (values) => values.reduce((total, x) => total + x, 0);

function pickIteration(d) {
  const options = {
    method: d.pick(['auto', 'multishift', 'extended', 'extended', 'lapack']),
    earlyDeflation: d.chance(0.8),
  };
  if (options.method !== 'extended') return options;
  const pattern = d.pick(['hessenberg', 'inverse-hessenberg', 'cmv', 'mixed', 'adaptive']);
  return { ...options, pattern, rotatorDeflation: d.chance(0.8), middleDeflation: d.chance(0.8) };
}

/** Its eigenvalues are perfectly conditioned, so each must be found to rounding. */
function normalMatrix(d, n) {
  const dtype = d.pick(DTYPES);
  const values = { re: withSigns(d, pickMagnitudes(d, n)), im: sequence(n, () => 0) };
  for (let j = 0; j + 1 < n; j += 2) {
    if (d.chance(0.4)) continue;
    values.im[j] = d.pick([values.re[j], values.re[j + 1], d.random()]);
    if (dtype === 'float64') [values.re[j + 1], values.im[j + 1]] = [values.re[j], -values.im[j]];
  }
  const block = (i, j) => (i === j ? values.re[i] : (i ^ 1) === j ? values.im[i] : 0);
  const t = build(n, n, dtype, dtype === 'float64' ? block : (i, j) => (i === j ? [values.re[i], values.im[i]] : 0));
  const q = orthonormal(n, n, dtype, d.seed());
  return { a: multiply(multiply(q, t), adjoint(q)), values };
}

/** Their eigenvalues are defective, or too sensitive to be known one by one. */
export const SENSITIVE = {
  'small integers': (d) => {
    const density = d.between(0.1, 0.7);
    return () => (d.chance(density) ? d.pick([-1, 1]) : 0);
  },
  frank: (_, n) => (i, j) => (j >= i - 1 ? n - Math.max(i, j) : 0),
  grcar: () => (i, j) => (j === i - 1 ? -1 : Number(j >= i && j <= i + 3)),
  cycle: (d, n) => {
    const corner = d.pick([0, 1, 1e-10]);
    return (i, j) => (i === j + 1 ? 1 : i === 0 && j === n - 1 ? corner : 0);
  },
  graded: (d) => (i, j) => (d.random() - 0.5) * 10 ** (-(i + j) / 4),
};

function assertSameValues(found, values, scale, error) {
  const left = new Set(found.re.keys());
  values.re.forEach((x, j) => {
    const gap = (k) => Math.hypot(found.re[k] / scale - x, found.im[k] / scale - values.im[j]);
    const nearest = [...left].reduce((best, k) => (gap(k) < gap(best) ? k : best));
    assert.ok(gap(nearest) <= error, `the value ${x} + ${values.im[j]}i is missed by ${gap(nearest)}`);
    left.delete(nearest);
  });
}

function assertTrace(a, found) {
  const [real, imaginary] = [re, im].map((part) => sum(sequence(a.rows, (i) => part(a, i, i))));
  assertSmall(
    'the error of the trace',
    Math.hypot(sum(found.re) - real, sum(found.im) - imaginary),
    a.rows,
    4 * norm1(a),
  );
}

export const REGIONS = {
  lhp: (x) => x < 0,
  rhp: (x) => x >= 0,
  iuc: (x, y) => Math.hypot(x, y) <= 1,
  ouc: (x, y) => Math.hypot(x, y) > 1,
};

export const searches = {
  eig(random, note) {
    const d = dice(random);
    const [n, scale, options] = [d.size(d.chance(0.1) ? 150 : 50), pickScale(d), pickIteration(d)];
    const { a: unit, values } = normalMatrix(d, n);
    const [a, balance] = [scaled(unit, scale), d.pick([true, false, 'permute'])];
    note({ n, dtype: a.dtype, scale, balance, ...options });
    const size = Math.max(largestOf(values.re), largestOf(values.im));
    const result = eigSync(a, { ...options, balance, left: true });
    const form = schurSync(a, options);
    for (const found of [result.values, eigvalsSync(a, { ...options, balance }), form.values])
      assertSameValues(found, values, scale, 100 * n * EPS * size);
    assertGeneralEigenpairs(a, result.values, result.vectors);
    assertGeneralEigenpairs(a, result.values, result.left, { left: true });
    assertSimilar(a, form.z, form.t, 1);
    const { h, q } = hessenbergSync(a);
    assertSimilar(a, q, h, 1);
  },

  'sensitive-eigenvalues'(random, note) {
    const d = dice(random);
    const [[family, entries], n, options] = [d.entry(SENSITIVE), d.size(45), pickIteration(d)];
    const [a, [sort, selects]] = [build(n, n, d.pick(['float64', ...DTYPES]), entries(d, n)), d.entry(REGIONS)];
    const balance = d.pick([true, false, 'permute']);
    note({ family, n, dtype: a.dtype, balance, sort, ...options });
    const result = eigSync(a, { ...options, balance, left: true });
    assertTrace(a, result.values);
    assertTrace(a, eigvalsSync(a, { ...options, balance }));
    assertGeneralEigenpairs(a, result.values, result.vectors);
    assertGeneralEigenpairs(a, result.values, result.left, { left: true });
    try {
      const { t, z, values, selected } = schurSync(a, { ...options, sort });
      assertSimilar(a, z, t, 1);
      assert.ok(
        values.re.every((x, k) => selects(x, values.im[k]) === k < selected),
        'a value is on the wrong side',
      );
    } catch (error) {
      if (error.code !== 'ERR_NO_CONVERGENCE' || !/sort/.test(error.message)) throw error;
    }
  },

  /** For a normal matrix, σ_min(A − z) is the distance from z to the spectrum. */
  pseudospectrum(random, note) {
    const d = dice(random);
    const { a, values } = normalMatrix(d, d.size(30));
    note({ n: a.rows, dtype: a.dtype });
    const grid = pseudospectrumSync(a, { re: [-d.random(), 1], im: [-1, d.random()], points: 3 });
    const distances = (y) =>
      grid.re.map((x) => Math.min(...values.re.map((p, j) => Math.hypot(p - x, values.im[j] - y))));
    for (const [i, y] of grid.im.entries()) assertClose(grid.sigma.row(i), distances(y), 1e-6);
  },
};
