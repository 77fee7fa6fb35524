import * as batch from 'eigenworks/batch';
import { describe, expect, test } from 'vitest';
import { diagonal, identity, scaled } from '../support/dense.mjs';
import { gaussian, sequence, withEigenvalues } from '../support/generate.mjs';
import { expectFactors, expectFloats, expectNear, floats, SINGLE } from './support.mjs';

const functions = { ...batch };
const SPECTRA = [(i) => 1 + i, () => 1, (i) => i % 2, (i) => 1e-3 ** i, (i) => (-1) ** i, (i) => 1 + 1e-7 * i];

function stackOf(items) {
  const [{ rows, cols }] = items;
  return {
    data: Float32Array.from(items.flatMap(({ data }) => [...data])),
    count: items.length,
    rows,
    cols,
    order: 'col',
  };
}

describe.each([1, 2, 3, 4, 8, 12, 20])('order %i', (n) => {
  const items = [1, 1e-35, 1e33, 1e-16, 1e16].flatMap((scale, seed) =>
    SPECTRA.map((term) => floats(withEigenvalues(sequence(n, term), 'float64', seed + 1), scale)),
  );

  test('every item of a mixed stack meets the bounds, whatever its neighbours', async () => {
    const stack = stackOf(items);
    const [pairs, triplets] = [await batch.eigh(stack, SINGLE), batch.svdSync(stack, SINGLE)];
    const [values, singular] = [batch.eigvalshSync(stack).values, batch.svdvalsSync(stack).values];
    for (const [k, a] of items.entries()) {
      const own = (numbers) => numbers.slice(k * n, (k + 1) * n);
      expectFactors(a, pairs.vectors.at(k), own(pairs.values), pairs.vectors.at(k));
      expectFactors(a, triplets.u.at(k), own(triplets.s), triplets.v.at(k));
      expectNear(own(pairs.values), own(values));
      expectNear(own(triplets.s), own(singular));
      expect(batch.eighSync([a], SINGLE).vectors.at(0).packed('col')).toEqual(pairs.vectors.at(k).data);
    }
  });

  test.each([
    ['solve', 'x'],
    ['lstsq', 'x'],
    ['matmul', 'product'],
    ['inv', 'x'],
    ['det', 'values'],
    ['cholesky', 'l'],
    ['qr', 'r'],
  ])('%s agrees with double precision', (name, part) => {
    const definite = Array.from({ length: 19 }, (_, k) =>
      floats(
        withEigenvalues(
          sequence(n, (i) => 1 + i / n),
          'float64',
          k + 1,
        ),
      ),
    );
    const operands = [stackOf(definite), ...(/solve|lstsq|matmul/.test(name) ? [floats(gaussian(n, 2))] : [])];
    const [found, truth] = [SINGLE, {}].map((options) => functions[`${name}Sync`](...operands, options)[part]);
    expectFloats(found.data ?? found);
    expectNear(found.data ?? found, truth.data ?? truth);
  });
});

test('bad items fail by their index', () => {
  const stack = stackOf([
    identity(3),
    diagonal([1, 0, 1]),
    scaled(identity(3), 1e-42),
    scaled(identity(3), Number.NaN),
  ]);
  const { x, failed } = batch.invSync(stack, { ...SINGLE, onFailure: 'nan' });
  expect([failed, x.at(0).get(1, 1), x.at(1).get(0, 0)]).toEqual([[1, 2, 3], 1, Number.NaN]);
  expect(() => batch.eigSync(stack, SINGLE)).toThrow(/eig.*no single-precision form/);
  expect(() => batch.detSync([gaussian(2, 2, 'complex128')], SINGLE)).toThrow(/real data/);
});

test('an item of doubles that floats would flush to zero is refused, and one that overflows fails alone', () => {
  const items = (scale) => [identity(3), scaled(identity(3), scale)];
  expect(() => batch.eighSync(items(1e-50), SINGLE)).toThrow(/item 1 of a.*beyond the range of single precision/);
  expect(batch.eighSync(items(1e50), { ...SINGLE, onFailure: 'nan' }).failed).toEqual([1]);
});
