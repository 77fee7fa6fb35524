import { eigh, eighSync, LinAlgError } from 'eigenworks';
import { expect, test } from 'vitest';
import { rowMajor } from './support/dense.mjs';
import { coded, expectFailure, misuse } from './support/errors.mjs';
import { hermitian } from './support/generate.mjs';

const forms = [eigh, eighSync];
const flat = (length, rows, cols, rest) => ({ data: new Float64Array(length), rows, cols, ...rest });

test.each([
  ['ragged rows', [[1, 2], [3]], coded('ERR_SHAPE', /row 1 has 1 entries/)],
  ['a rectangle', [[1, 2]], coded('ERR_SHAPE', /square.*1 × 2/)],
  ['a short buffer', flat(3, 2, 2), coded('ERR_SHAPE', /has 3 numbers/)],
  ['a long buffer', flat(5, 2, 2), coded('ERR_SHAPE')],
  ['a real buffer called complex', flat(4, 2, 2, { dtype: 'complex128' }), coded('ERR_SHAPE')],
  ['an impossible size', flat(4, 1e5, 1e5), coded('ERR_TOO_LARGE')],
  ['impossibly many rows', new Array(5e4).fill(new Array(5e4)), coded('ERR_TOO_LARGE')],
  [
    'NaN',
    [
      [1, 2],
      [Number.NaN, 1],
    ],
    { ...coded('ERR_NON_FINITE', /NaN at row 1, column 0/), row: 1, column: 0 },
  ],
  [
    'Infinity',
    [
      [1, 2],
      [2, Number.NEGATIVE_INFINITY],
    ],
    coded('ERR_NON_FINITE', /-Infinity at row 1, column 1/),
  ],
  [
    'asymmetry',
    [
      [1, 2],
      [3, 1],
    ],
    { ...coded('ERR_NOT_SYMMETRIC', /has 2 at .* but 3 at .*triangle/), row: 0, column: 1 },
  ],
  [
    'tiny asymmetry',
    [
      [1e-300, 2e-300],
      [3e-300, 0],
    ],
    coded('ERR_NOT_SYMMETRIC'),
  ],
  ['a complex diagonal', [[{ re: 1, im: 1 }]], coded('ERR_NOT_SYMMETRIC', /not real/)],
  [
    'a complex symmetric matrix',
    [
      [0, { re: 0, im: 1 }],
      [{ re: 0, im: 1 }, 0],
    ],
    coded('ERR_NOT_SYMMETRIC', /Hermitian/),
  ],
  ['text', [['1']], misuse('TypeError', /a\[0\]\[0\] must be a number/)],
  ['a hole', [[null]], misuse('TypeError')],
  ['a vector', [1, 2], misuse('TypeError', /a\[0\] must be a row/)],
  ['nothing', undefined, misuse('TypeError')],
  ['a negative size', flat(1, -1, -1), misuse('RangeError', /a\.rows/)],
  ['a fractional size', flat(1, 0.5, 2), misuse('RangeError')],
  ['an unknown order', flat(1, 1, 1, { order: 'F' }), misuse('RangeError', /'row', 'col'/)],
])('%s is refused', (_, a, error) => expectFailure(forms, [a], error));

test.each([
  [{ metod: 'qr' }, misuse('TypeError', /options\.metod.*method, .*signal/)],
  [{ method: 'fast' }, misuse('RangeError', /'auto', 'qr'/)],
  [{ constructor: 1 }, misuse('TypeError')],
  [{ reduction: 'three-stage' }, misuse('RangeError')],
  [{ subset: [0, 1] }, misuse('TypeError', /index.*value/)],
  [{ subset: { index: [0, 1], value: [0, 1] } }, misuse('TypeError')],
  [{ subset: { index: [0, 2] } }, misuse('RangeError', /from 0 to 1/)],
  [{ subset: { index: [1, 0] } }, misuse('RangeError')],
  [{ subset: { value: [Number.NaN, 0] } }, misuse('RangeError')],
  [
    {
      b: [
        [1, 0],
        [0, 1],
      ],
    },
    coded('ERR_SHAPE', /options\.b/),
  ],
  [{ b: [[Number.NaN]] }, coded('ERR_NON_FINITE', /options\.b/)],
  [{ threads: 0 }, misuse('RangeError')],
  [{ threads: '2' }, misuse('TypeError')],
  [{ signal: {} }, misuse('TypeError')],
  [{ onProgress: 1 }, misuse('TypeError')],
  [{ overwrite: 1 }, misuse('TypeError')],
  ['qr', misuse('TypeError')],
])('the options %o are refused', (options, error) => expectFailure(forms, [[[1]], options], error));

test('errors are LinAlgErrors', () => {
  expect(() => eighSync([[Number.NaN]])).toThrow(LinAlgError);
});

test('asymmetry at the level of rounding is accepted', () => {
  expect(
    eighSync([
      [1, 0.1 + 0.2],
      [0.3, 1],
    ]).values[1],
  ).toBeCloseTo(1.3, 14);
});

test.each([
  ['ERR_NON_FINITE', Number.NaN],
  ['ERR_NOT_SYMMETRIC', 100],
])('%s names the place in a large matrix, and leaves the data whole even with overwrite', async (code, value) => {
  const byColumns = hermitian(700);
  byColumns.data[123 + 700 * 654] = value;
  for (const a of [byColumns, rowMajor(byColumns)]) {
    const before = a.data.slice();
    await expectFailure(forms, [a, { overwrite: true }], { code, row: 123, column: 654 });
    expect(before.every((x, k) => Object.is(x, a.data[k]))).toBe(true);
  }
});

test('an array that lies about its length is refused', async () => {
  const data = Object.defineProperty(new Float64Array(1), 'length', { value: 1e6 });
  await expectFailure(forms, [{ data, rows: 1000, cols: 1000 }], coded('ERR_SHAPE'));
});
