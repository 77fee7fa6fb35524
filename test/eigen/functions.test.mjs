import { expm, expmSync, logm, logmSync, sqrtm, sqrtmSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertNear, EPS } from '../support/accuracy.mjs';
import {
  add,
  adjoint,
  build,
  DTYPES,
  diagonal,
  fromRows,
  identity,
  multiply,
  norm1,
  packed,
  rescaled,
  scaled,
  subtract,
} from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { preciseExponential } from '../support/exponential.mjs';
import { gaussian, orthonormal, sequence, withEigenvalues } from '../support/generate.mjs';

const complex = (a) => packed(a, 'complex128');
const square = (a) => multiply({ ...a }, { ...a });

function hidden(a, dtype = a.dtype) {
  const q = orthonormal(a.rows, a.rows, dtype);
  return multiply(multiply(q, a), adjoint(q));
}

/** The upper triangular Toeplitz matrix with these diagonals. A function of a Jordan block has its Taylor coefficients. */
const toeplitz = (n, term, dtype = 'float64') => build(n, n, dtype, (i, j) => (j >= i ? term(j - i) : 0));
const jordan = (n, value) => toeplitz(n, (k) => [value, 1][k] ?? 0);
const product = (k, factor) => sequence(k, factor).reduce((total, x) => total * x, 1);

function assertEachEntry(found, truth, units) {
  const { data } = packed({ ...found });
  truth.data.forEach((x, k) => {
    expect(Math.abs(data[k] - x), `entry ${k}, ${x}`).toBeLessThanOrEqual(units * EPS * Math.abs(x));
  });
}

const FUNCTIONS = {
  expm: [expmSync, (x) => (k) => Math.exp(x) / product(k, (j) => j + 1), Math.exp],
  sqrtm: [sqrtmSync, (x) => (k) => Math.sqrt(x) * product(k, (j) => (0.5 - j) / (j + 1) / x), Math.sqrt],
  logm: [logmSync, (x) => (k) => (k === 0 ? Math.log(x) : -((-x) ** -k) / k), Math.log],
};

describe.each(Object.entries(FUNCTIONS))('%s', (_, [run, taylor, scalar]) => {
  test.each([1, 2, 5, 30, 130])('of a Jordan block of order %d, plain and hidden', (n) => {
    const [a, truth] = [jordan(n, 3), toeplitz(n, taylor(3))];
    assertNear(run(a), truth, 2);
    assertNear(run(adjoint(a)), adjoint(truth), 2);
    for (const dtype of DTYPES) assertNear(run(hidden(a, dtype)), hidden(truth, dtype));
  });

  test.each(DTYPES)('of a Hermitian %s matrix is exactly Hermitian', (dtype) => {
    const values = sequence(70, (k) => 0.5 + (k % 7));
    const result = { ...run(withEigenvalues(values, dtype)) };
    assertNear(result, withEigenvalues(values.map(scalar), dtype));
    expect(norm1(subtract(result, adjoint(result)))).toBe(0);
  });

  test('of a diagonal matrix is taken entry by entry', () => {
    const values = [1e-300, 1e-20, 0.75, 600];
    assertEachEntry(run(diagonal(values)), diagonal(values.map(scalar)), 2);
  });

  test('keeps the digits of every entry under a change of units', () => {
    const units = [1, 2 ** 100, 2 ** -60];
    const change = (m) =>
      rescaled(
        { ...m },
        units,
        units.map((x) => 1 / x),
      );
    const a = fromRows([
      [4, 1, 2],
      [2, 5, 1],
      [1, 1, 3],
    ]);
    assertEachEntry(run(change(a)), change(run(a)), 200);
  });

  test('of nothing', () => expect(run([]).data).toHaveLength(0));
});

describe('expm', () => {
  test.each([
    [
      'Moler and Van Loan’s example',
      [
        [-49, 24],
        [-64, 31],
      ],
      300,
    ],
    [
      'Ward’s third example',
      [
        [-131, 19, 18],
        [-390, 56, 54],
        [-387, 57, 52],
      ],
      1000,
    ],
    [
      'a matrix that the norm would overscale',
      [
        [1, 1e17],
        [0, 1],
      ],
      1,
    ],
    [
      'the same with a corner',
      [
        [1, 1e8],
        [1e-16, -1],
      ],
      4,
    ],
  ])('of %s', (_, rows, units) => assertNear(expmSync(rows), preciseExponential(fromRows(rows)), units));

  test.each([1e-3, 0.1, 0.5, 1.5, 4, 40])('of a matrix of norm %d, for each degree of approximant', (size) => {
    for (const dtype of DTYPES) {
      const a = gaussian(6, 6, dtype);
      const given = scaled(a, size / norm1(a));
      assertNear(expmSync(given), preciseExponential(given), 4);
    }
  });

  test('of a long chain with a tiny corner, which balancing would shrink', () => {
    const a = build(12, 12, 'float64', (i, j) => (j === i + 1 ? 10 : i === 11 && j === 0 ? 1e-60 : 0));
    assertNear(expmSync(a), preciseExponential(a), 4);
  });

  test('keeps the slow modes of a stiff system', () => {
    for (const rows of [
      [
        [-1e-3, 1, 0],
        [0, -1, 1],
        [0, 0, -1e9],
      ],
      [
        [-0.04, 1, 0],
        [0.04, -1e9, 0.5],
        [0.3, 2, -0.5],
      ],
    ]) {
      assertNear(expmSync(rows), preciseExponential(fromRows(rows)));
    }
  });

  test('of large rotations', () => {
    const angles = sequence(120, (k) => 0.3 * k);
    const blocks = (same, other) =>
      build(240, 240, 'float64', (i, j) =>
        i === j ? same(angles[i >> 1]) : (i ^ 1) === j ? (i - j) * other(angles[i >> 1]) : 0,
      );
    assertNear(
      expmSync(
        hidden(
          blocks(
            () => 0,
            (x) => x,
          ),
        ),
      ),
      hidden(blocks(Math.cos, Math.sin)),
    );
  });

  test('keeps the digits of a tiny symmetric matrix', () => {
    expect(
      expmSync([
        [0, 1e-30],
        [1e-30, 0],
      ]).get(0, 1) / 1e-30,
    ).toBeCloseTo(1, 14);
  });

  test('underflows to zero, and refuses to overflow', async () => {
    expect(
      norm1(
        expmSync([
          [-2e300, 1e300],
          [-1e300, -3e300],
        ]),
      ),
    ).toBe(0);
    for (const a of [
      [[800]],
      [
        [800, 1],
        [2, 800],
      ],
      [
        [700, 1e300],
        [0, 700],
      ],
    ])
      await expectFailure([expm, expmSync], [a], coded('ERR_NON_FINITE', /exponential of a overflows/));
  });
});

describe('roots and logarithms', () => {
  test.each(DTYPES)('of a large %s matrix with conjugate pairs', (dtype) => {
    const x = scaled(gaussian(300, 300, dtype), 0.05);
    assertNear(logmSync(expmSync(x)), x);
    const root = add(x, scaled(identity(300), 2));
    assertNear(sqrtmSync(square(root)), root);
  });

  test('of a rotation by nearly π are real', () => {
    const rotation = (x) =>
      fromRows([
        [Math.cos(x), -Math.sin(x)],
        [Math.sin(x), Math.cos(x)],
      ]);
    const angle = Math.PI - 1e-9;
    assertNear(sqrtmSync(rotation(angle)), rotation(angle / 2));
    assertNear(
      logmSync(rotation(angle)),
      fromRows([
        [0, -angle],
        [angle, 0],
      ]),
    );
  });

  test('of a very nonnormal triangle', () => {
    const log = build(4, 4, 'float64', (i, j) => (i === j ? -1.125 - i / 64 : j > i ? 1e5 : 0));
    assertEachEntry(
      logmSync(preciseExponential(log)).slice(0, 2, 0, 2),
      build(2, 2, 'float64', (i, j) => log.data[i + 4 * j]),
      10,
    );
    const root = build(4, 4, 'float64', (i, j) => (i === j ? 1 + i / 1024 : j > i ? -(2 ** (10 * (j - i))) : 0));
    assertEachEntry(sqrtmSync(square(root)), root, 10);
  });

  test('of a graded definite matrix keep its small eigenvalues', () => {
    const units = [1e-9, 1e9, 1];
    const a = rescaled(
      build(3, 3, 'float64', (i, j) => (i === j ? 2 : 1)),
      units,
      units,
    );
    // The trace of the logarithm is the logarithm of the determinant, which is 4.
    expect(logmSync(a).trace()).toBeCloseTo(Math.log(4), 12);
    assertEachEntry(square(sqrtmSync(a)), a, 100);
  });

  const NEGATIVE = [
    ['a negative value', diagonal([4, -1])],
    [
      'a repeated one',
      hidden(
        fromRows([
          [-1, 0, 1],
          [0, -1, 1],
          [0, 0, 2],
        ]),
      ),
    ],
    ...[2, 3, 4, 6].map((n) => [`a hidden Jordan block of order ${n}`, hidden(jordan(n, -2))]),
  ];

  test.each(NEGATIVE)('of a real matrix with %s ask for complex input', async (_, a) => {
    for (const forms of [
      [sqrtm, sqrtmSync],
      [logm, logmSync],
    ])
      await expectFailure(forms, [a], coded('ERR_NOT_POSITIVE_DEFINITE', /Pass a as a complex matrix/));
  });

  test.each([1, 2, 3, 6])('of a negative Jordan block of order %d stay above the cut', (n) => {
    // Above the cut, √x = i·√(−x) and log x = log(−x) + i·π.
    const mirrored = (name) => (k) => (-1) ** k * FUNCTIONS[name][1](2)(k);
    const root = toeplitz(n, (k) => [0, mirrored('sqrtm')(k)], 'complex128');
    const log = toeplitz(n, (k) => [mirrored('logm')(k), k === 0 ? Math.PI : 0], 'complex128');
    for (const dtype of DTYPES) {
      assertNear(sqrtmSync(complex(hidden(jordan(n, -2), dtype))), hidden(root, dtype));
      assertNear(logmSync(complex(hidden(jordan(n, -2), dtype))), hidden(log, dtype));
    }
  });

  test('of a value just below the cut stay below it', () => {
    const a = build(2, 2, 'complex128', (i, j) => (i === j ? [-1, -0.001 * i] : Number(i < j)));
    expect(sqrtmSync(hidden(a)).trace().im).toBeCloseTo(0, 5);
  });

  test.each([
    [
      'a zero matrix',
      [
        [0, 0],
        [0, 0],
      ],
    ],
    [
      'a semidefinite matrix',
      [
        [1, 1, 1],
        [1, 1, 1],
        [1, 1, 1],
      ],
    ],
    [
      'a matrix of rank one',
      [
        [1, 3],
        [2, 6],
      ],
    ],
    [
      'a triangle with zeros apart',
      [
        [0, 1, 1],
        [0, 1, 1],
        [0, 0, 0],
      ],
    ],
    [
      'zeros on both sides of a pair',
      [
        [0, 2, 1, 2],
        [0, 2, 1, 2],
        [0, -1, 2, -1],
        [0, 0, 0, 0],
      ],
    ],
  ])('%s is the root of its square, but has no logarithm', async (_, rows) => {
    for (const root of [fromRows(rows), hidden(fromRows(rows)), hidden(fromRows(rows), 'complex128')]) {
      assertNear(sqrtmSync(square(root)), root);
      await expectFailure([logm, logmSync], [square(root)], coded('ERR_SINGULAR', /no logarithm/));
    }
  });

  test.each([
    jordan(2, 0),
    fromRows([
      [1, -1],
      [1, -1],
    ]),
    hidden(jordan(5, 0)),
    hidden(
      fromRows([
        [0, 1, 2],
        [0, 0, 1],
        [0, 0, 3],
      ]),
      'complex128',
    ),
    fromRows([
      [0, 1, 2],
      [0, 1, 1],
      [0, 0, 0],
    ]),
  ])('a defective zero has no root, case %#', (a) =>
    expectFailure([sqrtm, sqrtmSync], [a], coded('ERR_SINGULAR', /no principal square root/)),
  );
});

test('bad input', async () => {
  await expectFailure([expm, expmSync], [[[1, 2]]], coded('ERR_SHAPE'));
  await expectFailure([logm, logmSync], [[[Number.NaN]]], coded('ERR_NON_FINITE'));
});
