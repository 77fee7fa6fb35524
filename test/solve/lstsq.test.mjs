import { readFileSync } from 'node:fs';
import { lstsq, lstsqSync, pinvSync, readMatrix } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { dataPath, describeWithData } from '../support/data.mjs';
import {
  adjoint,
  build,
  columns,
  DTYPES,
  multiply,
  norm1,
  packed,
  re,
  rowMajor,
  scaleColumns,
  scaled,
  subtract,
} from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { gaussian, sequence, withSingularValues } from '../support/generate.mjs';
import { readNist } from '../support/nist.mjs';

const length = (a) => Math.sqrt(packed(a).data.reduce((sum, x) => sum + x * x, 0));

describe.each(DTYPES)('lstsq of %s', (dtype) => {
  describe.each([false, true])('with refine: %s', (refine) => {
    test.each([
      [0, 2, 0],
      [3, 0, 0],
      [1, 1, 1],
      [9, 4, 4],
      [4, 9, 4],
      [60, 60, 60],
      [90, 50, 31],
      [50, 90, 31],
      [40, 40, 0],
      [6000, 12, 12],
      [6000, 12, 5],
    ])('%i × %i of rank %i', async (rows, cols, rank) => {
      const a = scaleColumns(
        withSingularValues(
          rows,
          cols,
          sequence(rank, (k) => 1 + k / rank),
          dtype,
        ),
        sequence(cols, (j) => 1 + (j % 5)),
      );
      for (const b of [gaussian(rows, 1, dtype, 7), gaussian(rows, 6, dtype, 7)]) {
        const result = await lstsq(rowMajor(a), b, { refine });
        expect(result.rank).toBe(rank);
        expect(norm1(subtract(result.x, multiply(pinvSync(a), b)))).toBeLessThan(1e-11);
        const residual = subtract(b, multiply(a, result.x));
        assertClose(
          result.residualNorms,
          sequence(b.cols, (j) => length(columns(residual, j, j + 1))),
          1e-11,
        );
      }
    });

    test.each([1e300, 1e-300])('entries near %d', (size) => {
      const [a, b] = [gaussian(20, 5, dtype), gaussian(20, 2, dtype, 2)];
      assertClose(lstsqSync(scaled(a, size), scaled(b, size), { refine }).x.data, lstsqSync(a, b).x.data, 1e-14);
    });
  });
});

test('a change of units never drops a variable', () => {
  const [a, b] = [gaussian(30, 4), gaussian(30, 1, 'float64', 2).data];
  const units = [1e-200, 1, 1e30, 1e200];
  const { x, rank } = lstsqSync(scaleColumns(a, units), b);
  expect(rank).toBe(4);
  assertClose(
    x.map((value, j) => value * units[j]),
    lstsqSync(a, b).x,
    1e-14,
  );
});

test('nor does it disturb the shortest solution of the variables that repeat', () => {
  const [a, b] = [gaussian(30, 2), gaussian(30, 1, 'float64', 2).data];
  const [p, q] = lstsqSync(a, b).x;
  const { x, rank } = lstsqSync(
    build(30, 3, 'float64', (i, j) => [1e-20 * re(a, i, 0), re(a, i, 1), 2 * re(a, i, 1)][j]),
    b,
  );
  assertClose([rank, x[0] * 1e-20, x[1], x[2]], [2, p, q / 5, (2 * q) / 5], 1e-14);
});

test('rcond sets the rank', () => {
  const a = [
    [1, 1],
    [1, 1 + 1e-8],
  ];
  expect([lstsqSync(a, [1, 2]).rank, lstsqSync(a, [1, 2], { rcond: 1e-6 }).rank]).toEqual([2, 1]);
});

test('the case reported against NumPy', () => {
  const { x, rank } = lstsqSync(
    [
      [0, 0, 1, 0],
      [1, 2, 0, 0],
      [0, 0, 1, 0],
      [1, 0, 0, 2],
      [2, 1, 0, 3],
      [0, 0, 4, 0],
    ],
    [1, 0, 0, 0, 0, 0],
  );
  assertClose([rank, ...x], [3, 0, 0, 1 / 18, 0], 1e-15);
});

test('refinement recovers an exact solution that a large residual hides', () => {
  // The residual is a sixth difference, which is orthogonal to every quintic.
  const a = build(21, 6, 'float64', (i, j) => i ** j);
  const b = sequence(
    21,
    (i) => 1 + i + i ** 2 + i ** 3 + i ** 4 + i ** 5 + 1e7 * ([1, -6, 15, -20, 15, -6, 1][i - 5] ?? 0),
  );
  const error = (refine) => Math.max(...lstsqSync(a, b, { refine }).x.map((value) => Math.abs(value - 1)));
  expect(error(true)).toBeLessThan(1e-14);
  expect(error(false)).toBeGreaterThan(1e-11);
});

describeWithData('published least-squares problems', () => {
  test.each([
    ['Norris', 12.5],
    ['Longley', 12.5],
    ['Wampler1', 12.5],
    ['Wampler3', 12.5],
    ['Filip', 7],
  ])('%s to %d digits', (name, digits) => {
    const { x: predictors, y, estimates: certified } = readNist(readFileSync(dataPath('nist', `${name}.dat`), 'utf8'));
    const { x } = lstsqSync(
      predictors.map((row) => [1, ...row]),
      y,
      { refine: true },
    );
    assertClose(
      x.map((value, j) => value / certified[j]),
      certified.map(() => 1),
      10 ** -digits,
    );
  });

  test('illc1033 has a residual orthogonal to its columns', async () => {
    const [a, b] = await Promise.all(
      ['illc1033', 'illc1033_rhs1'].map(async (name) => ({
        ...(await readMatrix(dataPath('matrix-market', `${name}.mtx`))),
      })),
    );
    const { x, rank, residualNorms } = await lstsq(a, b);
    const residual = subtract(b, multiply(a, x));
    assertClose([rank, residualNorms[0], length(multiply(adjoint(a), residual))], [320, length(residual), 0], 1e-10);
  });
});

test('bad input is refused', async () => {
  await expectFailure([lstsq, lstsqSync], [[[1], [2]], [1]], coded('ERR_SHAPE'));
  await expectFailure([lstsq, lstsqSync], [[[1]], [Number.POSITIVE_INFINITY]], coded('ERR_NON_FINITE'));
});

test.each([60, 500])('copies of a column that are 2^%d times smaller get their tiny share', (exponent) => {
  const s = 2 ** -exponent;
  const { x } = lstsqSync(
    [1, 2, 3].map((t) => [t, s * t, s * t]),
    [1, 2, 3],
  );
  assertClose([x[0], x[1] / s, x[2] / s], [1, 1, 1], 1e-14);
});

test('zero columns get nothing, however large the others', () => {
  const rows = [
    [0, 0, 1, 1],
    [0, 0, 1, 0],
    [0, 0, 3, 0],
    [0, 0, 1, 1],
  ];
  const huge = (row) => row.map((x) => 1e40 * x);
  assertClose(lstsqSync(rows.map(huge), huge([3, 3, 3, 2])).x, [0, 0, 1.2, 1.3], 1e-14);
});

test('scale: false drops a column of rounding errors', () => {
  // The last harmonic of a year of twelve months is sin(πt).
  const a = build(48, 13, 'float64', (t, j) =>
    j === 0 ? 1 : (j % 2 ? Math.cos : Math.sin)((Math.ceil(j / 2) * Math.PI * t) / 6),
  );
  const b = sequence(48, (t) => 3 + 2 * Math.cos((Math.PI * t) / 6) + 1e-3 * Math.sin(t * t));
  const { x, rank } = lstsqSync(a, b, { scale: false });
  expect([rank, lstsqSync(a, b).rank]).toEqual([12, 13]);
  assertClose(x.slice(0, 2), [3, 2], 1e-3);
  assertClose(x.slice(12), [0], 1e-14);
});
