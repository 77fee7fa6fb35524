// Floats are read as they are, and give what their doubles give.
import { pca, pcaSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { rowMajor } from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { gaussian } from '../support/generate.mjs';

const rowsOf = ({ data, rows, cols }) => Array.from({ length: rows }, (_, i) => data.slice(i * cols, (i + 1) * cols));
const floats = (a) => ({ ...a, data: Float32Array.from(a.data, (x) => 100 + x) });
const widened = (a) => ({ ...a, data: Float64Array.from(a.data) });

describe.each([
  [700, 9],
  [12, 40],
])('%i × %i floats', (rows, cols) => {
  const [byColumns, byRows] = [floats(gaussian(rows, cols)), floats(rowMajor(gaussian(rows, cols)))];
  const mixed = rowsOf(byRows).map((row, i) => (i === 5 ? Array.from(row) : row));

  test.each([
    ['by columns', byColumns],
    ['by rows', byRows],
    ['as rows', rowsOf(byRows)],
    ['as rows of two kinds', mixed],
  ])('%s', async (_, x) => {
    for (const method of ['svd', 'covariance', 'block-lanczos']) {
      const options = { k: 3, method, scale: true, seed: 1 };
      const expected = pcaSync(widened(byRows), options);
      const model = await pca(x, options);
      expect(model.scores.data).toBeInstanceOf(Float64Array);
      assertClose(model.mean, expected.mean, 1e-12);
      assertClose(model.variances, expected.variances, 1e-12);
      assertClose(model.scores.data, expected.scores.data, 1e-8);
      assertClose(expected.transformSync(x).data, expected.scores.data, 1e-12);
    }
  });
});

test('an async call keeps floats as they were, and takes none of them', async () => {
  const x = floats(gaussian(3000, 60));
  const [before, expected] = [x.data.slice(), pcaSync(x).variances];
  expect((await pca(x, { overwrite: true })).variances).toEqual(expected);
  expect(x.data).toEqual(before);
  const pending = pca(x);
  x.data.fill(Number.NaN);
  expect((await pending).variances).toEqual(expected);
});

test('bad floats are refused as bad doubles are', async () => {
  const rows = [Float32Array.of(1, 2), Float32Array.of(3, 5), Float32Array.of(4, Number.NaN)];
  await expectFailure([pca, pcaSync], [rows], coded('ERR_NON_FINITE', /x.*2.*1/));
  await expectFailure([pca, pcaSync], [rows.with(2, Float32Array.of(1))], coded('ERR_SHAPE'));
  await expectFailure([pca, pcaSync], [{ data: new Float32Array(5), rows: 3, cols: 2 }], coded('ERR_SHAPE'));
});
