import { eig, eigSync, eigvals, eigvalsSync, qz, qzSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, EPS } from '../support/accuracy.mjs';
import {
  adjoint,
  build,
  clone,
  columns,
  DTYPES,
  diagonal,
  fromRows,
  identity,
  multiply,
  norm1,
  scaled,
} from '../support/dense.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { gaussian, sequence } from '../support/generate.mjs';
import { assertPencilVectors, assertQz, assertSpectrum, BLOCKS, hiddenPencil } from '../support/pencils.mjs';

const INFINITE = Number.POSITIVE_INFINITY;

/** Values on a spiral, so that all are distinct. */
function spiral(count, dtype) {
  return Array.from({ length: count }, (_, k) => {
    const [x, y] = [Math.cos, Math.sin].map((part) => (0.5 + k / count) * part(1 + 2.4 * k));
    if (dtype === 'complex128') return BLOCKS.value(x, y);
    return k % 3 ? BLOCKS.pair(x, y) : BLOCKS.value(x);
  });
}

function assertSolved({ a, b, values }, options = {}) {
  const [form, pairs] = [qzSync(a, b, options), eigSync(a, { ...options, b, left: true })];
  assertQz(a, b, form);
  assertPencilVectors(a, b, pairs);
  assertPencilVectors(a, b, pairs, { left: true });
  for (const found of [form.values, pairs.values, eigvalsSync(a, { ...options, b })])
    assertSpectrum(found, values, 30 * a.rows * EPS);
  return form;
}

describe.each(DTYPES)('a %s pencil', (dtype) => {
  test.each([0, 1, 2, 3, 17, 101, 130, 190])('with %d known blocks', (count) => {
    const { method, statistics } = assertSolved(hiddenPencil(spiral(count, dtype), dtype));
    expect(method).toBe('multishift');
    if (count > 150) expect(statistics.earlyDeflations).toBeGreaterThan(0);
  });

  test.each([{ method: 'lapack' }, { earlyDeflation: false }, { threads: 1 }, { threads: 5 }])('with %o', (options) => {
    const { method, statistics } = assertSolved(
      hiddenPencil([...spiral(110, dtype), BLOCKS.infinite(2)], dtype),
      options,
    );
    expect(method).toBe(options.method ?? 'multishift');
    expect(statistics.earlyDeflations > 0).toBe('threads' in options);
  });

  test.each([
    ['one infinite value', [1], 40],
    ['chains of two and three, as in a constrained mechanism', [2, 2, 3, 3], 12],
    ['many algebraic equations', sequence(60, () => 1), 40],
    ['a chain that is deflated one value at a time', [4], 90],
    ['one chain and nothing else', [70], 0],
    ['b = 0', [1, 1, 1], 0],
  ])('with %s', (_, chains, finite) => {
    assertSolved(hiddenPencil([...spiral(finite, dtype), ...Array.from(chains, BLOCKS.infinite)], dtype));
  });

  test('keeps the vectors of a repeated infinite value apart', () => {
    const { a, b } = hiddenPencil([...spiral(5, dtype), ...[1, 1, 1].map(BLOCKS.infinite)], dtype);
    const nullSpace = columns({ ...eigSync(a, { b }).vectors }, 0, 3);
    expect(norm1(multiply(b, nullSpace))).toBeLessThan(1e-14);
    expect(norm1(multiply(adjoint(nullSpace), nullSpace))).toBeLessThan(1.001);
  });

  test.each([
    ['lhp', (x) => x < 0],
    ['rhp', (x) => x >= 0 && x < INFINITE],
    ['iuc', (x, y) => Math.hypot(x, y) <= 1],
    ['ouc', (x, y) => Math.hypot(x, y) > 1],
    [(x) => x > 0.3, (x) => x > 0.3],
  ])('sorted by %s', (sort, selects) => {
    const { a, b, values } = hiddenPencil([...spiral(95, dtype), BLOCKS.infinite(2), BLOCKS.infinite(1)], dtype);
    const form = qzSync(a, b, { sort });
    assertQz(a, b, form);
    assertSpectrum(form.values, values, 30 * a.rows * EPS);
    expect(form.selected).toBe(values.filter(([x, y]) => selects(x, y)).length);
    expect(form.values.re.every((x, k) => selects(x, form.values.im[k]) === k < form.selected)).toBe(true);
  });

  test.each([
    [0, 0],
    [1, 0],
    [3, 5],
    [30, 30],
  ])('is refused if singular, with Kronecker indices %d and %d', async (k, l) => {
    const { a, b } = hiddenPencil([...spiral(6, dtype), BLOCKS.singular(k, l)], dtype);
    await expectFailure([qz, qzSync], [a, b], coded('ERR_SINGULAR', /pencil is singular/));
    await expectFailure([eig, eigSync], [a, { b }], coded('ERR_SINGULAR'));
    await expectFailure([eigvals, eigvalsSync], [a, { b, balance: false }], coded('ERR_SINGULAR'));
  });

  test('at the ends of the range', () => {
    const { a, b, values } = hiddenPencil(spiral(9, dtype), dtype);
    for (const [p, q] of [
      [1e300, 1e300],
      [1e-300, 1e-300],
      [1e150, 1e-150],
    ]) {
      const form = qzSync(scaled(a, p), scaled(b, q));
      assertQz(scaled(a, p), scaled(b, q), form);
      assertSpectrum(form.values, values, 30 * a.rows * EPS, p / q);
    }
  });
});

test('a cyclic shift, on which the usual shifts stall', () => {
  for (const n of [3, 4, 12, 120]) {
    const values = Array.from({ length: n }, (_, k) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * k) / n)));
    const a = build(n, n, 'float64', (i, j) => Number(i === (j + 1) % n));
    assertSolved({ a, b: identity(n), values }, { method: 'multishift' });
  }
});

test.each([
  [1e14, 1e-6],
  [1e-9, 1e6],
])('a damped chain of springs of %d and masses of %d has its frequencies to all digits', (stiffness, mass) => {
  const [m, unit] = [20, Math.sqrt(stiffness / mass)];
  const k = (i, j) => stiffness * (i === j ? 2 : -Number(Math.abs(i - j) === 1));
  const c = (i, j) => (0.01 / unit) * k(i, j);
  const blocks = (rows) => build(2 * m, 2 * m, 'float64', (i, j) => rows[Number(i >= m)][Number(j >= m)](i % m, j % m));
  const [zero, masses] = [() => 0, (i, j) => mass * Number(i === j)];
  const a = blocks([
    [(i, j) => -k(i, j), zero],
    [zero, masses],
  ]);
  const b = blocks([
    [c, masses],
    [masses, zero],
  ]);
  const values = [...sequence(m, (j) => 2 * Math.sin(((j + 1) * Math.PI) / (2 * m + 2)))].flatMap((w) =>
    [1, -1].map((sign) => [-0.005 * w * w, sign * w * Math.sqrt(1 - (0.005 * w) ** 2)]),
  );
  const result = eigSync(a, { b });
  assertPencilVectors(a, b, result);
  for (const found of [result.values, eigvalsSync(a, { b })]) assertSpectrum(found, values, 1e-13, unit);
});

test('values that zeros isolate are exact, however small their entries', () => {
  const { values, alpha, beta } = qzSync(diagonal([1, 3e-200, 5]), diagonal([2, 1e-200, 0]));
  assertClose(values.re.subarray(0, 2), [0.5, 3], 3 * EPS);
  expect([values.re[2], alpha.re[2], beta[2]]).toEqual([INFINITE, 5, 0]);
});

test('a b that is only badly scaled has no infinite values', () => {
  const a = fromRows([
    [2, 1],
    [1e-20, 2e-20],
  ]);
  const b = diagonal([1, 1e-20]);
  for (const { re } of [eigvalsSync(a, { b }), qzSync(a, b).values]) assertClose(re.toSorted(), [1, 3], 1e-14);
});

test('eigvals gives the quotients too, and only for a pencil', async () => {
  const { re, im, alpha, beta } = await eigvals([[6]], { b: [[-2]] });
  expect([re[0], im[0] + 0, alpha.re[0], beta[0]]).toEqual([-3, 0, -6, 2]);
  expect(Object.keys(await eigvals([[6]]))).toEqual(['re', 'im']);
  expect(await eig([[6]])).not.toHaveProperty('alpha');
});

test('one complex matrix makes the form complex, and the inputs stay whole', async () => {
  const [a, b] = [gaussian(9, 9), gaussian(9, 9, 'complex128', 2)];
  const before = [clone(a), clone(b)];
  const form = await qz(a, b);
  expect(form.s.dtype).toBe('complex128');
  assertQz(a, b, form);
  expect([a, b]).toEqual(before);
  assertQz(a, a, qzSync(before[0], before[0], { overwrite: true }));
});

test('bad input', async () => {
  const one = [[1]];
  await expectFailure([qz, qzSync], [one, identity(2)], coded('ERR_SHAPE', /^b must be 1 × 1/));
  await expectFailure([eig, eigSync], [one, { b: [[1, 2]] }], coded('ERR_SHAPE', /options.b must be square/));
  await expectFailure([eig, eigSync], [one, { b: [[Number.NaN]] }], coded('ERR_NON_FINITE', /options.b/));
  await expectFailure([qz, qzSync], [[[0]], [[0]]], coded('ERR_SINGULAR'));
  await expectFailure([qz, qzSync], [one, one, { method: 'extended' }], misuse('RangeError'));
  for (const option of [{ method: 'extended' }, { pattern: 'cmv' }, { conditionNumbers: true }])
    await expectFailure([eig, eigSync], [one, { b: one, ...option }], misuse('TypeError', /not offered/));
});
