// The true values are those of the same floats in double precision, which the other tests hold to closed forms.
import {
  eigh,
  eighSync,
  eigvalshSync,
  Float32Matrix,
  Matrix,
  matmul,
  matmulSync,
  SparseMatrix,
  solveSync,
  svd,
  svdSync,
  svdvalsSync,
} from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { build, multiply, rowMajor } from '../support/dense.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import {
  gaussian,
  hermitian,
  SINGULAR_SPECTRA,
  SPECTRA,
  sequence,
  withEigenvalues,
  withSingularValues,
} from '../support/generate.mjs';
import { doubles, EPS, expectFactors, expectFloats, expectNear, floats, SINGLE } from './support.mjs';

const unit = (values) => {
  const largest = Math.max(...values.map(Math.abs)) || 1;
  return values.map((x) => x / largest);
};
const SCALES = [1, 1e-35, 1e35];

describe.each(Object.entries(SPECTRA))('eigh of the spectrum %s', (_, spectrum) => {
  test.each([1, 5, 40, 130])('n = %i', (n) => {
    for (const scale of SCALES) {
      const a = floats(withEigenvalues(unit(spectrum(n))), scale);
      const truth = eigvalshSync(a);
      for (const reduction of ['one-stage', 'two-stage']) {
        for (const method of ['auto', 'qr', 'dc', 'mrrr', 'bisection']) {
          const { values, vectors } = eighSync(a, { ...SINGLE, method, reduction });
          expectFactors(a, vectors, values, vectors);
          expectNear(values, truth);
        }
        expectNear(eigvalshSync(a, { ...SINGLE, reduction }), truth);
      }
    }
  });
});

describe.each(Object.entries(SINGULAR_SPECTRA))('svd of the spectrum %s', (_, spectrum) => {
  test.each([
    [1, 1],
    [7, 5],
    [30, 90],
    [120, 110],
    [900, 20],
  ])('%i × %i', (rows, cols) => {
    for (const scale of SCALES) {
      const a = floats(
        withSingularValues(rows, cols, unit(rows * cols > 1 ? spectrum(Math.min(rows, cols), 1e7) : [1])),
        scale,
      );
      const truth = svdvalsSync(a);
      for (const reduction of ['one-stage', 'two-stage', 'one-sided']) {
        for (const method of ['auto', 'qr', 'dc', 'mrrr']) {
          const { u, s, v } = svdSync(a, { ...SINGLE, method, reduction });
          expectFactors(a, u, s, v);
          expectNear(s, truth);
        }
        expectNear(svdvalsSync(a, { ...SINGLE, reduction }), truth);
      }
    }
  });
});

test('orders that reach the far-field sums and the threads have their closed forms', async () => {
  const n = 700;
  const a = floats(build(n, n, 'float64', (i, j) => Math.min(i, j) + 1));
  const truth = sequence(n, (k) => 1 / (2 - 2 * Math.cos(((2 * k + 1) * Math.PI) / (2 * n + 1))));
  expectNear((await svd(a, SINGLE)).s, truth);
  expectNear((await eigh(a, SINGLE)).values, truth.toReversed());
  const [symmetric, general] = [floats(hermitian(n)), floats(gaussian(n, n))];
  const { values, vectors } = await eigh(symmetric, SINGLE);
  expectFactors(symmetric, vectors, values, vectors);
  const { u, s, v } = await svd(general, SINGLE);
  expectFactors(general, u, s, v);
});

test('subsets, triangles, full factors and empty matrices', () => {
  const a = floats(hermitian(90));
  const some = eighSync(a, { ...SINGLE, subset: { index: [3, 9] }, triangle: 'upper' });
  expectFactors(a, some.vectors, some.values, some.vectors);
  expectNear(some.values, eigvalshSync(a).slice(3, 9));
  const top = svdSync(a, { ...SINGLE, subset: { index: [0, 4] } });
  expectFactors(a, top.u, top.s, top.v);
  expect(svdSync(gaussian(9, 4), { ...SINGLE, full: true }).u).toMatchObject({ rows: 9, cols: 9, dtype: 'float32' });
  expectFloats(eighSync([], SINGLE).vectors, eighSync([], SINGLE).values, svdSync([], SINGLE).u);
});

test('products in every order, with vectors and with a sparse factor', async () => {
  const [a, b] = [floats(gaussian(150, 170)), floats(gaussian(170, 130))];
  const truth = multiply(doubles(a), doubles(b));
  for (const left of [a, floats(rowMajor(doubles(a)))]) {
    for (const right of [b, floats(rowMajor(doubles(b)))])
      expectNear((await matmul(left, right, SINGLE)).data, truth.data);
  }
  const x = Float32Array.of(1, 2);
  expect(
    matmulSync(
      [
        [1, 2],
        [3, 4],
      ],
      x,
      SINGLE,
    ),
  ).toEqual(Float32Array.of(5, 11));
  expect(
    matmulSync(
      [1, 2],
      [
        [1, 2],
        [3, 4],
      ],
      SINGLE,
    ),
  ).toEqual(Float32Array.of(7, 10));
  expect(matmulSync(SparseMatrix.diag([2, 3]), x, SINGLE)).toEqual(Float32Array.of(2, 6));
});

test('a million rows lose no more than a few roundings', () => {
  const rows = 1_000_000;
  const x = new Float32Matrix({ data: new Float32Array(2 * rows).fill(0.1), rows, cols: 2 });
  const square = Math.fround(0.1) ** 2 * rows;
  expect(Math.abs(matmulSync(x.T, x, SINGLE).get(0, 1) / square - 1)).toBeLessThan(32 * EPS);
  expect(Math.abs(svdvalsSync(x, SINGLE)[0] / Math.sqrt(2 * square) - 1)).toBeLessThan(32 * EPS);
});

test('floats follow the rules of memory, and stay doubles without the option', async () => {
  const a = floats(hermitian(60));
  const [before, expected] = [a.data.slice(), eighSync(a, SINGLE).values];
  expect(a.data).toEqual(before);
  expect(eighSync(a).vectors).toBeInstanceOf(Matrix);
  const pending = eigh(a, SINGLE);
  a.data.fill(0);
  expect((await pending).values).toEqual(expected);
  expect((await eigh({ ...a, data: before }, { ...SINGLE, overwrite: true })).values).toEqual(expected);
  expect(before).toHaveLength(0);
});

test('a Float32Matrix has the members of a Matrix, and is input to any function', () => {
  const a = new Float32Matrix([
    [2, 0],
    [1, 4],
  ]);
  expectFloats(
    a.T,
    a.row(0),
    a.col(1),
    a.diagonal(),
    a.packed('col'),
    a.add(a),
    a.scale(2),
    a.slice(1),
    a.map((x) => x),
  );
  expect([a.trace(), a.T.get(0, 1), a.sub(a.T).toArray()]).toEqual([
    6,
    1,
    [
      [0, -1],
      [1, 0],
    ],
  ]);
  for (const copy of [a, structuredClone(a), JSON.parse(JSON.stringify(a))])
    expect(solveSync(copy, [2, 5])).toEqual(Float64Array.of(1, 1));
});

test.each([
  [[eigh, eighSync], { b: [[1]] }, /options\.b has no single/],
  [[eigh, eighSync], { method: 'jacobi' }, /'jacobi' has no single/],
  [[eigh, eighSync], { device: 'cuda' }, /'cuda' has no single/],
  [[svd, svdSync], { method: 'lapack' }, /'lapack' has no single/],
  [[svd, svdSync], { precision: 'half' }, /'double', 'single'/],
])('%# refuses %o by name', (forms, options, message) =>
  expectFailure(forms, [[[1]], { ...SINGLE, ...options }], misuse('RangeError', message)),
);

test('input that floats cannot hold is refused', async () => {
  await expectFailure([svd, svdSync], [[[{ re: 1, im: 1 }]], SINGLE], misuse('TypeError', /real data/));
  await expectFailure([svd, svdSync], [[[1e39]], SINGLE], coded('ERR_NON_FINITE', /range of single/));
  await expectFailure([svd, svdSync], [[[1e-50]], SINGLE], misuse('RangeError', /range of single/));
  await expectFailure([eigh, eighSync], [[Float32Array.of(Number.NaN)], SINGLE], coded('ERR_NON_FINITE', /NaN/));
  await expectFailure([eigh, eighSync], [floats(gaussian(3, 3)), SINGLE], coded('ERR_NOT_SYMMETRIC'));
});
