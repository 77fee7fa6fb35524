import { solveLyapunov, solveLyapunovSync, solveSylvester, solveSylvesterSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertNear } from '../support/accuracy.mjs';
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
  scaled,
  subtract,
} from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { gaussian, hermitian, orthonormal, sequence } from '../support/generate.mjs';

const SYLVESTER = [solveSylvester, solveSylvesterSync];
const LYAPUNOV = [solveLyapunov, solveLyapunovSync];

/** Its eigenvalues lie in a disc of radius about 0.6, around 0 or around −1. */
function stable(a, discrete) {
  const small = scaled(a, 0.3 / Math.sqrt(a.rows || 1));
  return discrete ? small : subtract(small, identity(a.rows));
}

const rightSide = (a, b, x, discrete) =>
  discrete ? subtract(x, multiply(multiply(a, x), b)) : add(multiply(a, x), multiply(x, b));

describe.each(DTYPES.flatMap((dtype) => [false, true].map((discrete) => [dtype, discrete])))(
  '%s, discrete: %s',
  (dtype, discrete) => {
    test.each([
      [0, 3],
      [3, 0],
      [1, 1],
      [2, 1],
      [24, 25],
      [1, 130],
      [130, 7],
      [210, 200],
    ])('Sylvester’s equation of %d × %d', (m, n) => {
      const [a, b] = [stable(gaussian(m, m, dtype, 1), discrete), stable(gaussian(n, n, dtype, 2), discrete)];
      const x = gaussian(m, n, dtype, 3);
      assertNear(solveSylvesterSync(a, b, rightSide(a, b, x, discrete), { discrete }), x);
    });

    test.each([1, 2, 26, 200])('Lyapunov’s equation of order %d', (n) => {
      for (const a of [gaussian(n, n, dtype), scaled(hermitian(n, dtype), 0.5)].map((each) => stable(each, discrete))) {
        const x = gaussian(n, n, dtype, 3);
        assertNear(solveLyapunovSync(a, rightSide(a, adjoint(a), x, discrete), { discrete }), x);
        const gramian = { ...solveLyapunovSync(a, hermitian(n, dtype, 4), { discrete }) };
        expect(norm1(subtract(gramian, adjoint(gramian)))).toBe(0);
      }
    });

    test.each([1, 2, 3, 5])('a hidden Jordan block of order %d on the boundary has no solution', async (n) => {
      const q = orthonormal(n, n, dtype);
      const block = build(n, n, dtype, (i, j) => Number(j === i + 1 || (discrete && i === j)));
      const a = multiply(multiply(q, block), adjoint(q));
      await expectFailure(LYAPUNOV, [a, identity(n), { discrete }], coded('ERR_SINGULAR', /no unique solution/));
      const b = [[Number(discrete)]];
      await expectFailure(
        SYLVESTER,
        [a, b, gaussian(n, 1, dtype, 2), { discrete }],
        coded('ERR_SINGULAR', /no unique solution/),
      );
    });
  },
);

test('an undamped oscillator has no Gramian', () =>
  expectFailure(
    LYAPUNOV,
    [
      [
        [0, 1],
        [-4, 0],
      ],
      identity(2),
    ],
    coded('ERR_SINGULAR', /imaginary axis/),
  ));

test('a stiff or very nonnormal triangle is solved, although its equation is ill-conditioned in norm', () => {
  const stiff = solveLyapunovSync(diagonal([-1e-10, -1e10]), identity(2));
  expect([...stiff.diagonal()]).toEqual([-0.5 / 1e-10, -0.5 / 1e10]);
  const b = 2 ** 40;
  const truth = fromRows([
    [0.5 + (b * b) / 4, b / 4],
    [b / 4, 0.5],
  ]);
  assertNear(
    solveLyapunovSync(
      [
        [-1, b],
        [0, -1],
      ],
      scaled(identity(2), -1),
    ),
    truth,
    1,
  );
});

test.each([1e-10, 1e-40])('a delay line with a feedback of %d, which balancing harms', (gain) => {
  const a = build(10, 10, 'float64', (i, j) => (j === i + 1 ? 1 : i === 9 && j === 0 ? gain : 0));
  assertNear(solveLyapunovSync(a, identity(10), { discrete: true }), diagonal(sequence(10, (i) => 10 - i)));
});

test('one complex matrix makes the solution complex', async () => {
  const x = await solveSylvester([[1]], [[{ re: 0, im: 1 }]], [[2]]);
  expect(x.get(0, 0)).toEqual({ re: 1, im: -1 });
});

test('bad input', async () => {
  await expectFailure(SYLVESTER, [[[1]], identity(2), [[1]]], coded('ERR_SHAPE', /c must be 1 × 2/));
  await expectFailure(SYLVESTER, [[[1]], [[Number.NaN]], [[1]]], coded('ERR_NON_FINITE', /^b/));
  await expectFailure(LYAPUNOV, [[[1]], identity(2)], coded('ERR_SHAPE', /q must be 1 × 1/));
  await expectFailure(LYAPUNOV, [[[1e-200]], [[1e200]]], coded('ERR_NON_FINITE', /overflows/));
});
