import {
  cholesky,
  choleskySync,
  det,
  detSync,
  inv,
  invSync,
  lu,
  luSync,
  pinvSync,
  slogdet,
  slogdetSync,
  solve,
  solveSync,
} from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertSmall, assertSolves } from '../support/accuracy.mjs';
import {
  adjoint,
  build,
  DTYPES,
  diagonal,
  entry,
  identity,
  im,
  multiply,
  norm1,
  re,
  rowMajor,
  scaled,
  subtract,
} from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { gaussian, sequence, uniform, withEigenvalues, withSingularValues } from '../support/generate.mjs';

const SIZES = [0, 1, 2, 17, 32, 33, 48, 49, 97, 200];
const outside = (a, isInside) =>
  norm1(build(a.rows, a.cols, 'float64', (i, j) => (isInside(i, j) ? 0 : Math.hypot(re(a, i, j), im(a, i, j)))));

describe.each(DTYPES)('%s', (dtype) => {
  test.each([...SIZES, 610])('solve and inv at order %i', async (n) => {
    const a = gaussian(n, n, dtype, n);
    for (const b of [gaussian(n, 1, dtype), rowMajor(gaussian(n, 11, dtype)), gaussian(n, 0, dtype)])
      assertSolves(a, await solve(rowMajor(a), b), b);
    assertSolves(a, await inv(a), identity(n, dtype));
  });

  test.each([
    [0, 2],
    [1, 1],
    [5, 3],
    [3, 5],
    [49, 49],
    [130, 50],
    [50, 130],
    [200, 200],
  ])('lu of %i × %i, also when singular', async (rows, cols) => {
    for (const a of [
      gaussian(rows, cols, dtype),
      scaled(gaussian(rows, cols, dtype), 1e300),
      build(rows, cols, dtype, (i, j) => i * j),
    ]) {
      const { l, u, permutation } = await lu(a);
      const permuted = build(rows, cols, dtype, (i, j) => entry(a, permutation[i], j));
      assertSmall('‖PA − LU‖₁', norm1(subtract(multiply(l, u), permuted)), Math.max(rows, cols), norm1(a));
      expect([
        outside(u, (i, j) => i <= j),
        outside(
          subtract(
            l,
            build(rows, l.cols, dtype, (i, j) => Number(i === j)),
          ),
          (i, j) => i > j,
        ),
      ]).toEqual([0, 0]);
    }
  });

  test.each(SIZES)('cholesky at order %i', async (n) => {
    for (const size of [1, 1e300, 1e-300]) {
      const a = scaled(
        withEigenvalues(
          sequence(n, (k) => 1 + k),
          dtype,
        ),
        size,
      );
      const l = { ...(await cholesky(rowMajor(a))) };
      assertSmall('‖A − LLᴴ‖₁', norm1(subtract(multiply(l, adjoint(l)), a)), n, norm1(a));
      expect(outside(l, (i, j) => i >= j)).toBe(0);
    }
  });

  test.each([5, 24, 25, 199, 200, 431])('the inverse of a definite matrix of order %i, in any units', async (n) => {
    // D·tridiag(−1, 2, −1)·Dᴴ, for a D of powers of two that also turn by quarters if the matrix is complex.
    const size = (k) => 2 ** (40 * ((7 * k) % 11) - 200);
    const turned = (x, quarters) =>
      dtype === 'float64' ? x : [x * [1, 0, -1, 0][quarters & 3], x * [0, 1, 0, -1][quarters & 3]];
    const a = build(n, n, dtype, (i, j) => turned(([2, -1][Math.abs(i - j)] ?? 0) * size(i) * size(j), i - j));
    const x = await inv(a);
    const unscaled = build(n, n, dtype, (i, j) => [re, im].map((part) => part(x, i, j) * size(i) * size(j)));
    const exact = build(n, n, dtype, (i, j) => turned(((Math.min(i, j) + 1) * (n - Math.max(i, j))) / (n + 1), i - j));
    assertClose(unscaled.data, exact.data, n ** 3 * Number.EPSILON);
    expect(norm1(subtract({ ...x }, adjoint(x)))).toBe(0);
  });

  test.each([20, 150, 431])('order %i with one negative pivot has an inverse, and no Cholesky factor', async (n) => {
    for (const pivot of [1, n >> 1, n - 1]) {
      // The pivots of min(i, j) + 1 are all 1.
      const a = build(n, n, dtype, (i, j) => Math.min(i, j) + (i === pivot && j === pivot ? -0.5 : 1));
      await expectFailure([cholesky, choleskySync], [a], { code: 'ERR_NOT_POSITIVE_DEFINITE', pivot });
      assertSolves(a, invSync(a), identity(n, dtype));
    }
  });

  test('slogdet is the sum of the logarithms of the singular values, where det overflows', async () => {
    const values = sequence(150, (k) => 1000 + k);
    const a = withSingularValues(150, 150, values, dtype);
    const { sign, logAbsDet } = await slogdet(a);
    assertClose(
      [logAbsDet, Math.hypot(sign.re ?? sign, sign.im ?? 0)],
      [values.reduce((sum, x) => sum + Math.log(x), 0), 1],
      1e-11,
    );
    expect(Math.abs(detSync(a).re ?? detSync(a))).toBe(Number.POSITIVE_INFINITY);
  });

  test('a matrix on which partial pivoting doubles at every step', () => {
    const n = 100;
    const a = build(n, n, dtype, (i, j) => (i === j || j === n - 1 ? 1 : -Number(i > j)));
    const b = gaussian(n, 1, dtype);
    assertSolves(a, solveSync(a, b), b);
    const { sign, logAbsDet } = slogdetSync(a);
    assertClose([sign.re ?? sign, logAbsDet], [1, (n - 1) * Math.LN2], 1e-12);
  });

  test.each([
    ['rows', 280, 0],
    ['columns', 0, 280],
    ['both', 140, 140],
  ])('badly scaled %s are not singularity', (_, rowOrders, columnOrders) => {
    const n = 40;
    const next = uniform(3);
    const [r, c] = [rowOrders, columnOrders].map((orders) =>
      sequence(n, () => 2 ** Math.round(3.3 * orders * (2 * next() - 1))),
    );
    const tridiagonal = build(n, n, dtype, (i, j) => (i === j ? 4 : Number(Math.abs(i - j) === 1)));
    for (const plain of rowOrders * columnOrders > 0 ? [gaussian(n, n, dtype)] : [gaussian(n, n, dtype), tridiagonal]) {
      const weigh = (m, weight) =>
        build(m.rows, m.cols, dtype, (i, j) => [re(m, i, j) * weight(i, j), im(m, i, j) * weight(i, j)]);
      const b = gaussian(n, 1, dtype);
      const x = solveSync(
        weigh(plain, (i, j) => r[i] * c[j]),
        weigh(b, (i) => r[i]),
      );
      assertSolves(
        plain,
        weigh(x, (i) => c[i]),
        b,
      );
    }
  });
});

test('worked examples', async () => {
  assertClose(
    solveSync(
      [
        [2, 1],
        [1, 3],
      ],
      [3, 4],
    ),
    [1, 1],
    1e-15,
  );
  expect(solveSync([[2]], { re: [4], im: [6] })).toEqual({ re: Float64Array.of(2), im: Float64Array.of(3) });
  assertClose(
    [
      await det([
        [1, 2],
        [3, 4],
      ]),
      detSync([]),
      detSync([
        [1, 2],
        [2, 4],
      ]),
      detSync(diagonal([1e300, 1e300, 1e-300, 1e-300])),
    ],
    [-2, 1, 0, 1],
    1e-15,
  );
  expect(
    detSync([
      [0, { re: 0, im: 2 }],
      [3, 0],
    ]),
  ).toEqual({ re: expect.closeTo(0), im: -6 });
  expect(slogdetSync([[0]])).toEqual({ sign: 0, logAbsDet: Number.NEGATIVE_INFINITY });
  expect(
    Array.from(
      luSync([
        [0, 1],
        [1, 0],
      ]).permutation,
    ),
  ).toEqual([1, 0]);
  expect(
    choleskySync(
      [
        [4, Number.NaN],
        [2, 10],
      ],
      { triangle: 'lower' },
    ).toArray(),
  ).toEqual([
    [2, 0],
    [1, 3],
  ]);
});

test.each([
  ['zero', [[0]]],
  [
    'counting',
    [
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ],
  ],
  ['Hilbert', build(14, 14, 'float64', (i, j) => 1 / (i + j + 1))],
  [
    'rank 99',
    withSingularValues(
      100,
      100,
      sequence(99, () => 1),
    ),
  ],
  ['unit triangular', build(70, 70, 'float64', (i, j) => (i === j ? 1 : -Number(i < j)))],
])('the %s matrix is singular to working precision', async (_, a) => {
  const error = { ...coded('ERR_SINGULAR', /lstsq/), condition: expect.toSatisfy((value) => value > 1e15) };
  await expectFailure([inv, invSync], [a], error);
  await expectFailure([solve, solveSync], [a, new Float64Array(a.rows ?? a.length)], error);
});

test('bad input is refused', async () => {
  await expectFailure([solve, solveSync], [[[1, 2]], [1]], coded('ERR_SHAPE', /square/));
  await expectFailure([solve, solveSync], [[[1]], [1, 2]], coded('ERR_SHAPE', /b has 2 entries/));
  await expectFailure([solve, solveSync], [[[1]], [Number.NaN]], coded('ERR_NON_FINITE', /^b /));
  await expectFailure(
    [cholesky, choleskySync],
    [
      [
        [1, 2],
        [2, 1],
      ],
    ],
    { code: 'ERR_NOT_POSITIVE_DEFINITE', pivot: 1 },
  );
});

test('the inverse of a symmetric matrix can be factored', () => {
  const q = [30, 50, 70];
  const a = q.map((x, i) => q.map((y, j) => Number(i === j) + x * y));
  for (const invert of [invSync, pinvSync])
    assertClose([choleskySync(invert(a)).get(0, 0)], [Math.sqrt(7401 / 8301)], 1e-11);
});

test('a triangle with a tiny corner is not taken for symmetric', () => {
  expect(
    invSync([
      [1, 1e-30],
      [0, 1],
    ]).get(0, 1),
  ).toBe(-1e-30);
});
