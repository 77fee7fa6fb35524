import { polar, polarSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { assertNear } from '../support/accuracy.mjs';
import { adjoint, DTYPES, identity, multiply, norm1, scaleColumns, subtract } from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { orthonormal, sequence, withEigenvalues } from '../support/generate.mjs';

const SHAPES = [
  [1, 1],
  [3, 3],
  [40, 7],
  [7, 40],
  [150, 150],
];

test.each(DTYPES.flatMap((dtype) => SHAPES.map((shape) => [dtype, ...shape])))(
  'both factors of %s, %d × %d',
  async (dtype, m, n) => {
    const values = sequence(Math.min(m, n), (k) => 1 + (k % 5));
    const [w, v] = [orthonormal(m, values.length, dtype, 1), orthonormal(n, values.length, dtype, 2)];
    const { u, p } = await polar(multiply(scaleColumns(w, values), adjoint(v)));
    assertNear(u, multiply(w, adjoint(v)));
    assertNear(p, multiply(scaleColumns(v, values), adjoint(v)));
  },
);

test.each(DTYPES)('a Hermitian %s matrix gives its sign and its absolute value', (dtype) => {
  const values = sequence(30, (k) => k - 10.5);
  const { u, p } = polarSync(withEigenvalues(values, dtype));
  assertNear(u, withEigenvalues(values.map(Math.sign), dtype));
  assertNear(p, withEigenvalues(values.map(Math.abs), dtype));
  const semidefinite = withEigenvalues(
    values.map((x) => Math.max(x, 0)),
    dtype,
  );
  expect(norm1(subtract({ ...polarSync(semidefinite).u }, identity(30)))).toBe(0);
});

test('empty and unfit matrices', async () => {
  const { u, p } = polarSync({ data: new Float64Array(0), rows: 0, cols: 2 });
  expect([u.rows, u.cols, ...p.data]).toEqual([0, 2, 0, 0, 0, 0]);
  await expectFailure([polar, polarSync], [[[Number.NaN]]], coded('ERR_NON_FINITE'));
  await expectFailure([polar, polarSync], [[[1.5e308], [1.5e308]]], coded('ERR_NON_FINITE', /overflows/));
});
