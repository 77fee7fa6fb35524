import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as batch from 'eigenworks/batch';
import { expect, onTestFinished, test } from 'vitest';
import { DTYPES, diagonal, identity, scaled } from '../support/dense.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { gaussian, sequence } from '../support/generate.mjs';

const functions = { ...batch };
const forms = (name) => [functions[name], functions[`${name}Sync`]];

test.each(
  [3, 20].flatMap((n) => [
    ['eigh', 'ERR_NON_FINITE', n, scaled(identity(n), Number.NaN)],
    ['svd', 'ERR_NON_FINITE', n, diagonal(sequence(n, () => Number.POSITIVE_INFINITY))],
    ['eigh', 'ERR_NOT_SYMMETRIC', n, gaussian(n, n)],
    ['inv', 'ERR_SINGULAR', n, diagonal(sequence(n, (i) => i))],
    ['cholesky', 'ERR_NOT_POSITIVE_DEFINITE', n, scaled(identity(n), -1)],
  ]),
)('%s fails with %s by the index, at order %i, and spoils no other item', async (name, code, n, bad) => {
  const good = Array.from({ length: 21 }, (_, k) => scaled(identity(n), k + 1));
  const mixed = good.with(5, bad).with(18, bad);
  await expectFailure(forms(name), [mixed], { code, index: 5 });
  const [found, expected] = [await functions[name](mixed, { onFailure: 'nan' }), await functions[name](good)];
  expect([found.failed, expected.failed]).toEqual([[5, 18], []]);
  const item = ({ vectors, u, x, l }, k) => (vectors ?? u ?? x ?? l).at(k).data;
  for (const k of good.keys()) {
    expect(item(found, k)).toEqual(mixed[k] === bad ? item(expected, k).fill(Number.NaN) : item(expected, k));
  }
});

test('either operand may be a single matrix, and the second a vector', () => {
  const [two, four] = [2, 4].map((factor) => scaled(identity(2), factor));
  expect(Array.from(batch.solveSync([two, four], [4, 8]).x.data)).toEqual([2, 4, 1, 2]);
  expect(Array.from(batch.solveSync(two, [two, four]).x.data)).toEqual([1, 0, 0, 1, 2, 0, 0, 2]);
  expect(Array.from(batch.lstsqSync([two, four], four).x.data)).toEqual([2, 0, 0, 2, 1, 0, 0, 1]);
  expect(Array.from(batch.matmulSync(two, [two, four]).product.data)).toEqual([4, 0, 0, 4, 8, 0, 0, 8]);
});

test('a flat stack is by rows unless it says otherwise, and stays as it was', async () => {
  const stack = { data: Float64Array.of(1, 2, 0, 1), count: 1, rows: 2, cols: 2 };
  expect((await batch.inv(stack)).x.at(0).get(0, 1)).toBe(-2);
  expect((await batch.inv({ ...stack, order: 'col' })).x.at(0).get(1, 0)).toBe(-2);
  expect(Array.from(stack.data)).toEqual([1, 2, 0, 1]);
});

test('an empty stack has an empty result', () => {
  expect(batch.eighSync([])).toMatchObject({ values: new Float64Array(0), vectors: { count: 0 }, failed: [] });
});

test.each([4, 24])('a stack of order %i stops when it is aborted', async (n) => {
  const count = Math.ceil(4e6 / n ** 2);
  const stack = { data: gaussian(n * n, count).data, count, rows: n, cols: n };
  const controller = new AbortController();
  const pending = batch.svd(stack, { signal: controller.signal });
  controller.abort(new Error('enough'));
  await expect(pending).rejects.toThrow('enough');
  const onProgress = () => {
    throw new Error('seen');
  };
  expect(() => batch.svdSync(stack, { onProgress })).toThrow('seen');
});

test('shapes that do not fit are refused', async () => {
  const [a, b] = [identity(2), identity(3)];
  await expectFailure(forms('eigh'), [[a, b]], coded('ERR_SHAPE'));
  await expectFailure(forms('inv'), [[gaussian(2, 3)]], coded('ERR_SHAPE'));
  await expectFailure(forms('solve'), [[a], [b]], coded('ERR_SHAPE'));
  await expectFailure(forms('matmul'), [Array(2).fill(a), Array(3).fill(a)], coded('ERR_SHAPE'));
  await expectFailure(forms('det'), [{ data: [1, 2, 3], count: 1, rows: 2, cols: 2 }], coded('ERR_SHAPE'));
  await expectFailure(forms('det'), [a], misuse('TypeError', /stack/));
});

test.each(DTYPES.flatMap((dtype) => ['a.npy', 'a.npy.gz'].map((name) => [dtype, name])))(
  'a %s stack comes back from %s',
  async (dtype, name) => {
    const folder = mkdtempSync(join(tmpdir(), 'stack-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const stack = [1, 2, 3, 4].map((seed) => gaussian(2, 3, dtype, seed));
    await batch.writeStack(join(folder, name), stack);
    const read = batch.readStackSync(join(folder, name));
    expect(read).toMatchObject({ count: 4, rows: 2, cols: 3, dtype });
    for (const [k, a] of stack.entries()) expect(read.at(k).packed('col')).toEqual(a.data);
  },
);
