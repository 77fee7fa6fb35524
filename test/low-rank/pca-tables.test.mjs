// Whitening, and the names of a table's columns.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Matrix, PcaModel, pca, pcaSync, readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { adjoint, build, multiply, re } from '../support/dense.mjs';
import { gaussian } from '../support/generate.mjs';
import { root } from '../support/process.mjs';

const table = (text, options) => readMatrixSync(Buffer.from(text.replaceAll(' / ', '\n')), options);
const FITTED = 'a,b,c / 1,2,0 / 3,1,5 / 4,7,1 / 0,2,2';

test.each(['svd', 'covariance', 'block-lanczos'])(
  'whitened scores by %s have unit covariance, and lead back',
  async (method) => {
    const noise = gaussian(200, 4);
    const x = build(200, 4, 'float64', (i, j) => 5 + re(noise, i, 0) + (j + 1) * re(noise, i, j));
    const model = await pca(x, { whiten: true, method });
    const covariance = multiply(adjoint({ ...model.scores }), { ...model.scores }).data.map((sum) => sum / 199);
    assertClose(covariance, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 1e-10);
    assertClose(model.variances, pcaSync(x).variances, 1e-10);
    const reopened = PcaModel.fromJSON(JSON.stringify(model));
    assertClose(reopened.transformSync(x).data, model.scores.data, 1e-10);
    assertClose((await reopened.inverseTransform(model.scores)).col(3), new Matrix(x).col(3), 1e-10);
  },
);

test.each(['svd', 'covariance'])('whitening by %s does not magnify rounding', (method) => {
  const rows = [0.1, 0.7, 0.3, 1.9, 2.3].map((t) => [1e6 + t, 3 * t, t * t]);
  const { scores } = pcaSync(rows, { whiten: true, method });
  assertClose([Math.hypot(...scores.col(1)), Math.hypot(...scores.col(2))], [2, 0], 1e-9);
});

test('transform matches a table by its names, also after saving', () => {
  const fitted = pcaSync(table(FITTED), { scale: true });
  for (const model of [fitted, PcaModel.fromJSON(JSON.stringify(fitted))]) {
    expect(model.names).toEqual(['a', 'b', 'c']);
    const shuffled = 'c,extra,a,b / 5,NaN,3,1';
    for (const x of [table(shuffled), table(shuffled, { sparse: true }), table('p,q,r / 3,1,5'), [[3, 1, 5]]])
      assertClose(model.transformSync(x).data, fitted.scores.row(1), 1e-14);
    expect(() => model.transformSync(table('a,b,d / 3,1,5'))).toThrow(/lacks the column 'c'/);
    expect(() => model.transformSync(table('a,b,c,a / 3,1,5,0'))).toThrow(/repeated name 'a'/);
  }
});

test('only a model that whitens needs format version 2, which opens', () => {
  const [plain, white] = [false, true].map((whiten) => pcaSync(table(FITTED), { whiten }));
  expect([plain.toJSON().version, white.toJSON().version]).toEqual([1, 2]);
  const saved = PcaModel.fromJSON(readFileSync(join(root, 'test/saved/pca-2.json'), 'utf8'));
  assertClose(saved.transformSync(table(FITTED)).data, white.scores.data, 1e-13);
  for (const damage of [{ names: ['a'] }, { whiten: true }])
    expect(() => PcaModel.fromJSON({ ...plain.toJSON(), ...damage })).toThrow(
      expect.objectContaining({ code: 'ERR_PARSE' }),
    );
});
