import { eighTridiagonal, eighTridiagonalSync, eigvalshTridiagonal, eigvalshTridiagonalSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertTridiagonalEigenpairs, EPS } from '../support/accuracy.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { normal, sequence, uniform } from '../support/generate.mjs';

const METHODS = ['qr', 'dc', 'mrrr', 'bisection', 'jacobi', 'lapack'];
const tridiagonal = (n, d, e) => ({ d: sequence(n, d), e: sequence(Math.max(0, n - 1), e) });

async function check(t, method) {
  const result = await eighTridiagonal(t.d, t.e, { method });
  assertTridiagonalEigenpairs(t, result);
  expect(result.method).toBe(method);

  const n = t.d.length;
  const tolerance = 30 * n * EPS * Math.max(0, ...result.values.map(Math.abs));
  assertClose(await eigvalshTridiagonal(t.d, t.e, { method }), result.values, tolerance);
  if (n < 500 || method === 'mrrr' || method === 'bisection') {
    const index = [Math.floor(0.3 * n), Math.ceil(0.45 * n)];
    const some = eighTridiagonalSync(t.d, t.e, { method, subset: { index } });
    assertTridiagonalEigenpairs(t, some);
    assertClose(some.values, result.values.subarray(...index), tolerance);
  }
  return result;
}

for (const method of METHODS) {
  describe(`eighTridiagonal (${method})`, () => {
    test.each([0, 1, 2, 3, 17, 300])('tridiag(−1, 2, −1) of order %i', async (n) => {
      const { values } = await check(
        tridiagonal(
          n,
          () => 2,
          () => -1,
        ),
        method,
      );
      assertClose(
        values,
        sequence(n, (k) => 4 * Math.sin(((k + 1) * Math.PI) / (2 * n + 2)) ** 2),
        30 * n * EPS,
      );
    });

    test.each([
      [
        'Wilkinson',
        tridiagonal(
          101,
          (i) => Math.abs(i - 50),
          () => 1,
        ),
      ],
      [
        'glued Wilkinson',
        tridiagonal(
          210,
          (i) => Math.abs((i % 21) - 10),
          (i) => (i % 21 === 20 ? 1e-10 : 1),
        ),
      ],
      [
        'Clement',
        tridiagonal(
          120,
          () => 0,
          (i) => Math.sqrt((i + 1) * (119 - i)),
        ),
      ],
      [
        'nearly identity',
        tridiagonal(
          120,
          () => 1,
          () => 1e-15,
        ),
      ],
      [
        'valley',
        tridiagonal(
          61,
          (i) => 10 ** (-10 * (30 - Math.abs(i - 30))),
          (i) => 10 ** (-10 * (30 - Math.abs(i - 29.5))),
        ),
      ],
      [
        'huge',
        tridiagonal(
          50,
          (i) => 1e300 * Math.sin(i),
          () => 1e300,
        ),
      ],
      [
        'tiny',
        tridiagonal(
          50,
          (i) => 1e-300 * Math.sin(i),
          () => 1e-300,
        ),
      ],
    ])('the %s matrix', (_, t) => check(t, method));

    test.each([3, 20, 300])('entries scattered over %i orders of magnitude', async (orders) => {
      for (let seed = 0; seed < 40; seed++) {
        const [size, sign] = [uniform(seed), normal(seed + 100)];
        const scattered = () => sign() * 10 ** (-orders * size());
        await check(tridiagonal(3 + 2 * seed, seed % 3 ? scattered : () => 0, scattered), method);
      }
    });
  });
}

test.each([16, 17, 49, 97, 800, 801])(
  'the values alone of order %i, spread out, in close pairs and in clusters',
  (n) => {
    const clement = tridiagonal(
      n,
      () => 0,
      (k) => Math.sqrt((k + 1) * (n - 1 - k)),
    );
    assertClose(
      eigvalshTridiagonalSync(clement.d, clement.e),
      sequence(n, (k) => 2 * k - (n - 1)),
      8 * n * EPS,
    );
    const wilkinson = tridiagonal(
      n,
      (k) => Math.abs(k - (n >> 1)),
      () => 1,
    );
    const glued = tridiagonal(
      n,
      (k) => 1 + (k % 5),
      (k) => (k % 5 === 4 ? 1e-13 : 1),
    );
    for (const { d, e } of [wilkinson, glued])
      assertClose(
        eigvalshTridiagonalSync(d, e),
        eigvalshTridiagonalSync(d, e, { method: 'lapack' }),
        n * EPS * (2 + Math.max(...d)),
      );
  },
);

test('the values alone of a graded matrix keep their own digits', () => {
  // Their product is the determinant, which is that of tridiag(−1, 4, −1) times the squares of the scales.
  const n = 60;
  const { d, e } = tridiagonal(
    n,
    (k) => 4 * 16 ** -k,
    (k) => -(16 ** -k) / 4,
  );
  const logarithm = eigvalshTridiagonalSync(d, e).reduce((sum, value, k) => sum + Math.log(value * 16 ** k), 0);
  assertClose([logarithm], [(n + 1) * Math.log(2 + Math.sqrt(3)) - Math.log(2 * Math.sqrt(3))], 1e-11);
});

test('a few pairs of a very long matrix need no square of memory', () => {
  const t = tridiagonal(
    60000,
    (i) => i,
    () => 1,
  );
  const result = eighTridiagonalSync(t.d, t.e, { subset: { value: [30000.5, 30003.5] } });
  assertTridiagonalEigenpairs(t, result);
  assertClose(result.values, [30001, 30002, 30003], 1e-9);
  assertClose(eigvalshTridiagonalSync(t.d, t.e, { subset: { index: [30001, 30004] } }), result.values, 1e-9);
});

test('unfit diagonals are refused', async () => {
  const forms = [eighTridiagonal, eighTridiagonalSync];
  await expectFailure(
    forms,
    [
      [1, 2],
      [1, 2],
    ],
    coded('ERR_SHAPE', /e must have 1/),
  );
  await expectFailure(forms, [[1, 2], [Number.NaN]], coded('ERR_NON_FINITE', /^e has NaN/));
  await expectFailure(forms, [new Float64Array(5e4), new Float64Array(5e4 - 1)], coded('ERR_TOO_LARGE'));
});

test('the diagonals are left unchanged', () => {
  const [d, e] = [Float64Array.of(2, 2), Float64Array.of(-1)];
  eighTridiagonalSync(d, e);
  expect([...d, ...e]).toEqual([2, 2, -1]);
});
