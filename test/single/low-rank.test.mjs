import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  eigshSync,
  eigvalshSync,
  IncrementalPca,
  IncrementalSvd,
  PcaModel,
  pca,
  pcaSync,
  SparseMatrix,
  svds,
  svdsSync,
  svdvalsSync,
} from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { rowMajor, scaleColumns, transposed } from '../support/dense.mjs';
import { gaussian, sequence, withEigenvalues, withSingularValues } from '../support/generate.mjs';
import { root } from '../support/process.mjs';
import { doubles, EPS, expectFactors, expectFloats, expectNear, floats, SINGLE } from './support.mjs';

const decay = (n) => sequence(n, (j) => 0.8 ** Math.floor(j / 2));

describe.each([1, 1e-35, 1e35])('at the scale %d', (scale) => {
  test.each([{}, { iterations: 8 }, { method: 'block-krylov', iterations: 5 }, { method: 'lanczos' }])(
    'svds with %o',
    async (options) => {
      const tall = withSingularValues(500, 300, decay(300));
      for (const a of [tall, rowMajor(tall), transposed(tall)].map((each) => floats(each, scale))) {
        const { u, s, v, residuals } = await svds(a, { k: 5, oversample: 20, ...SINGLE, ...options });
        expectFloats(residuals);
        expectFactors(a, u, s, v);
        expectNear(s, svdvalsSync(a).slice(0, 5));
      }
    },
  );

  test('eigsh, from either half and near a shift', () => {
    const a = floats(withEigenvalues(decay(300)), scale);
    const truth = eigvalshSync(a);
    for (const options of [{}, { triangle: 'upper' }, { sigma: 1.1 * scale }]) {
      const { values, vectors } = eigshSync(a, { k: 4, ...SINGLE, ...options });
      expectFactors(a, vectors, values, vectors);
      expectNear(values, truth.slice(-4));
    }
  });

  test.each([
    [6000, 60],
    [70, 3000],
    [30, 4],
  ])('pca of %i × %i', async (rows, cols) => {
    const x = floats(
      scaleColumns(
        gaussian(rows, cols),
        sequence(cols, (j) => 1 / (1 + j)),
      ),
      scale,
    );
    const [model, truth] = [await pca(x, { k: 3, ...SINGLE }), pcaSync(x, { k: 3, method: 'svd' })];
    expectFloats(model.components, model.scores, model.variances, model.mean, model.scale, model.explainedRatio);
    expectNear(model.explainedRatio, truth.explainedRatio, 4);
    expectNear(model.components.data, truth.components.data);
    expectNear(model.scores.data, truth.scores.data);
    expectNear(model.transformSync(x).data, truth.scores.data);
  });
});

test('without the option, svds reads floats and gives doubles of full accuracy', async () => {
  const a = floats(withSingularValues(700, 400, decay(400)));
  const truth = svdvalsSync(a).slice(0, 5);
  assertClose((await svds(a, { k: 5, tol: 1e-12 })).s, truth, 1e-13);
  assertClose(svdsSync(a, { k: 5, iterations: 3 }).s, svdsSync(doubles(a), { k: 5, iterations: 3 }).s, 1e-13);
  const sparse = { data: new Float32Array(900).map((_, k) => (k % 31 === 0 ? 1 + k / 31 : 0)), rows: 30, cols: 30 };
  assertClose(svdsSync(sparse, { k: 2, which: 'smallest' }).s, [2, 1], 1e-9);
});

test('a sparse matrix gives floats too', () => {
  expect(eigshSync(SparseMatrix.diag([1, 2, 3]), { k: 1, ...SINGLE }).values).toEqual(Float32Array.of(3));
  expectFloats(pcaSync(SparseMatrix.diag([1, 2, 3]), SINGLE).scores);
});

test('a million rows with a mean far beyond their spread keep their variances', () => {
  const x = floats(gaussian(1_000_000, 4));
  for (const k of x.data.keys()) x.data[k] = 1e4 + x.data[k] * (1 + Math.floor(k / x.rows));
  const [model, truth] = [pcaSync(x, SINGLE), pcaSync(x)];
  for (const [j, variance] of truth.variances.entries())
    expect(Math.abs(model.variances[j] / variance - 1)).toBeLessThan(2 * EPS);
  expectNear(model.transformSync(x).col(0), truth.scores.col(0), 4);
});

test.each(['auto', 'covariance'])('by %s, small variances keep their digits, and whiten to one', (method) => {
  const x = floats(
    withSingularValues(
      8000,
      40,
      sequence(40, (j) => 10 ** (-j / 10)),
    ),
  );
  const [model, truth] = [pcaSync(x, { ...SINGLE, method, whiten: true }), pcaSync(x, { method: 'svd' })];
  assertClose(
    Array.from(model.variances, (variance, j) => variance / truth.variances[j]),
    Array(40).fill(1),
    1e-5,
  );
  for (const scores of [model.scores, model.transformSync(x)])
    assertClose([scores.col(39).reduce((sum, score) => sum + score ** 2 / 7999, 0)], [1], 1e-5);
});

test('transform has the precision of its model, unless it is told another', () => {
  const x = floats(gaussian(50, 4));
  const [narrow, wide, sample] = [pcaSync(x, SINGLE), pcaSync(x), Float32Array.of(1, 2, 3, 4)];
  expectFloats(narrow.transformSync(sample), narrow.inverseTransformSync(narrow.scores), wide.transformSync(x, SINGLE));
  expectNear(wide.transformSync(sample, SINGLE), wide.transformSync(sample));
  assertClose(narrow.transformSync(sample, { precision: 'double' }), wide.transformSync(sample), 1e-12);
});

test('streams take floats in slabs, and end as they do on doubles', async () => {
  const x = floats(rowMajor(scaleColumns(gaussian(9000, 300), decay(300))));
  const results = [];
  for (const batch of [x, doubles(x)]) {
    const [stream, tracker] = [new IncrementalPca(300, { k: 4 }), new IncrementalSvd(300, { k: 6, block: 40 })];
    await stream.addRows(batch);
    tracker.addColumnsSync(transposed(batch));
    const corrected = await tracker.correct([transposed(batch)]);
    results.push([...stream.modelSync().variances, ...tracker.svdSync().s, ...corrected.s]);
  }
  assertClose(...results, 1e-10);
});

test('saved state keeps its precision, in a version of its own', () => {
  const x = floats(gaussian(50, 4));
  const model = pcaSync(x, { ...SINGLE, whiten: true });
  expect(model.toJSON()).toMatchObject({ version: 3, precision: 'single' });
  expect(PcaModel.fromJSON(JSON.stringify(model)).transformSync(x)).toEqual(model.transformSync(x));
  expect(() => PcaModel.fromJSON({ ...model.toJSON(), version: 2 })).toThrow(/precision/);

  const stream = new IncrementalPca(4, { k: 2, ...SINGLE });
  stream.addRowsSync(x);
  expect(Buffer.from(stream.toBytes()).readUInt32LE(8)).toBe(2);
  const reopened = IncrementalPca.fromBytes(stream.toBytes()).modelSync();
  expectFloats(reopened.components);
  expectNear(reopened.variances, model.variances.slice(0, 2), 2);
});

test('what earlier versions saved in single precision opens', () => {
  const saved = (name) => readFileSync(join(root, 'test/saved', name));
  const models = [
    PcaModel.fromJSON(`${saved('pca-3.json')}`),
    IncrementalPca.fromBytes(saved('incremental-pca-2.bin')).modelSync(),
  ];
  for (const { mean, variances } of models)
    expect([mean, variances]).toEqual([Float32Array.of(2, 5), Float32Array.of(1)]);
});
