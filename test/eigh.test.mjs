import { ComplexMatrix, eigh, eighSync, eigvalsh, eigvalshSync, Matrix, readMatrix } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertEigenpairs, EPS } from './support/accuracy.mjs';
import { dataPath, describeWithData, SYMMETRIC_FILES } from './support/data.mjs';
import { build, DTYPES, diagonal, entry, norm1, rowMajor, scaled } from './support/dense.mjs';
import { hermitian, SPECTRA, sequence, withEigenvalues } from './support/generate.mjs';

// Both sides of the vector widths, panels, blocks and thresholds for threads.
const SIZES = [
  0, 1, 2, 3, 4, 5, 7, 8, 9, 11, 12, 13, 15, 16, 17, 31, 32, 33, 40, 41, 42, 63, 64, 65, 66, 97, 128, 129, 201, 385,
];
const VARIANTS = [{ method: 'qr' }];

async function check(a, options) {
  const result = await eigh(a, options);
  assertEigenpairs(a, result);
  if (options.method !== 'auto') expect(result.method).toBe(options.method);
  assertClose(eigvalshSync(a, options), result.values, 30 * a.rows * EPS * norm1(a));
  return result;
}

for (const options of VARIANTS) {
  const title = Object.values(options).join(', ');
  describe.each(DTYPES)(`eigh (${title}) of %s`, (dtype) => {
    test.each(SIZES)('a random matrix of order %i', (n) => check(hermitian(n, dtype, n), options));

    test.each(Object.keys(SPECTRA))('the %s spectrum', async (name) => {
      const spectrum = SPECTRA[name](160);
      const a = withEigenvalues(spectrum, dtype);
      assertClose((await check(a, options)).values, spectrum.sort(), 30 * 160 * EPS * norm1(a));
    });

    test.each([1e300, 1e-300, 1e154, 1e-154])('entries near %d', (size) =>
      check(scaled(hermitian(70, dtype), size), options),
    );

    const random = hermitian(90, dtype);
    const weighted = (weight) =>
      build(90, 90, dtype, (i, j) => [entry(random, i, j)].flat().map((x) => x * weight(i, j)));
    test.each([
      ['zero', weighted(() => 0)],
      [
        'identity',
        diagonal(
          sequence(90, () => 1),
          dtype,
        ),
      ],
      ['diagonal', weighted((i, j) => Number(i === j))],
      ['all-ones', build(90, 90, dtype, () => 1)],
      ['block diagonal', weighted((i, j) => Number(Math.floor(i / 30) === Math.floor(j / 30)))],
      ['arrow', weighted((i, j) => Number(i === j || i * j === 0))],
      ['graded', weighted((i, j) => 10 ** (-2 * (i + j)))],
      ['reverse graded', weighted((i, j) => 10 ** (3 * (i + j) - 300))],
      ['exchange', build(90, 90, dtype, (i, j) => Number(i + j === 89))],
    ])('the %s matrix', (_, a) => check(a, options));
  });

  describeWithData(`eigh (${title}) of Matrix Market files`, () => {
    test.each(SYMMETRIC_FILES)('%s', async (name) =>
      check({ ...(await readMatrix(dataPath('matrix-market', `${name}.mtx`))) }, options),
    );
  });
}

test('a worked example', async () => {
  const { values, vectors } = await eigh([
    [5, 2],
    [2, 2],
  ]);
  assertClose(values, [1, 6], 1e-15);
  assertClose(
    vectors.toArray().flat(),
    [-1, 2, 2, 1].map((x) => x / Math.sqrt(5)),
    1e-15,
  );
  expect(vectors).toBeInstanceOf(Matrix);
});

test('a complex worked example', async () => {
  const pauli = [
    [0, { re: 0, im: -1 }],
    [{ re: 0, im: 1 }, 0],
  ];
  const { vectors } = eighSync(pauli);
  assertClose(await eigvalsh(pauli), [-1, 1], 1e-15);
  assertClose(vectors.col(1).im, [0, Math.SQRT1_2], 1e-15);
  expect(vectors).toBeInstanceOf(ComplexMatrix);
});

describe.each(DTYPES)('the storage of a %s matrix', (dtype) => {
  const a = hermitian(75, dtype);
  const expected = eighSync(a);

  test('may be by rows', () => expect(eighSync(rowMajor(a))).toEqual(expected));

  test.each(['lower', 'upper'])('may hold only the %s triangle', (triangle) => {
    const half = () =>
      build(75, 75, dtype, (i, j) => (i === j || i > j === (triangle === 'lower') ? entry(a, i, j) : Number.NaN));
    for (const overwrite of [false, true]) {
      expect(eighSync(half(), { triangle, overwrite })).toEqual(expected);
      expect(eighSync(rowMajor(half()), { triangle, overwrite })).toEqual(expected);
    }
  });
});

test('the largest and smallest doubles give no NaN', () => {
  const { MAX_VALUE: max, MIN_VALUE: min } = Number;
  expect(
    Array.from(
      eigvalshSync([
        [0, max],
        [max, 0],
      ]),
      (x) => x / max,
    ),
  ).toEqual([expect.closeTo(-1, 14), expect.closeTo(1, 14)]);
  expect(
    Array.from(
      eigvalshSync([
        [min, min],
        [min, min],
      ]),
      Math.abs,
    ),
  ).toEqual([0, 2 * min]);
  expect(
    eighSync([
      [max, max],
      [max, max],
    ]).vectors.data.every(Number.isFinite),
  ).toBe(true);
});
