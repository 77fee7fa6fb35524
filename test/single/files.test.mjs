import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  Float32Matrix,
  Matrix,
  readBatchesSync,
  readMatrix,
  readMatrixSync,
  writeMatrix,
  writeMatrixSync,
} from 'eigenworks';
import { MatrixStack, readStackSync, writeStackSync } from 'eigenworks/batch';
import { expect, test } from 'vitest';
import { gaussian } from '../support/generate.mjs';
import { root, runNode, temporaryFile } from '../support/process.mjs';
import { expectFloats, expectNear, floats, SINGLE } from './support.mjs';

const a = new Float32Matrix(gaussian(7, 3));

test.each(['npy', 'npy.gz', 'csv', 'mtx', 'json'])('floats come back exactly from .%s', async (ending) => {
  const path = temporaryFile('', `a.${ending}`);
  await writeMatrix(path, a);
  const read = await readMatrix(path, SINGLE);
  expectFloats(read);
  expect(read.toArray()).toEqual(a.toArray());
  const batches = [...readBatchesSync(path, { ...SINGLE, rows: 3, columns: [2, 0] })];
  expectFloats(...batches);
  expect(batches.flatMap((batch) => [...batch.col(0)])).toEqual([...a.col(2)]);
  expect(readMatrixSync(path)).toBeInstanceOf(Matrix);
});

test('a file holds floats on request only, with their fewest digits', () => {
  const [binary, text] = [temporaryFile('', 'a.npy'), temporaryFile('', 'a.csv')];
  writeMatrixSync(binary, floats(gaussian(2, 2)));
  expect(readFileSync(binary, 'latin1')).toContain('<f8');
  writeMatrixSync(binary, gaussian(2, 2), SINGLE);
  expect([readFileSync(binary, 'latin1').includes('<f4'), readFileSync(binary).length]).toEqual([true, 128 + 16]);
  writeMatrixSync(text, [[0.1, 1 / 3]], SINGLE);
  expect(readFileSync(text, 'utf8')).toBe('0.1,0.33333334\n');
});

test('tables keep their names and their gaps are filled', () => {
  const table = readMatrixSync(Buffer.from('x,y\n1,0.5\n3,\n5,1.5\n'), { ...SINGLE, missing: 'mean' });
  expect([table.columnNames, table.col(1)]).toEqual([['x', 'y'], Float32Array.of(0.5, 1, 1.5)]);
  expectFloats(readMatrixSync(join(root, 'test/io/samples/two.npz'), { ...SINGLE, name: 'x' }));
  expect(() => readMatrixSync(Buffer.from('1e60,1\n'), SINGLE)).toThrow(/range of single/);
  expect(() => readMatrixSync(Buffer.from('1,1\n'), { ...SINGLE, sparse: true })).toThrow(/options.sparse has no/);
});

test('a stack of floats comes back', () => {
  const path = temporaryFile('', 'a.npy');
  writeStackSync(path, new MatrixStack({ data: a.data, count: 7, rows: 1, cols: 3, dtype: 'float32' }));
  expect(readStackSync(path, SINGLE).data).toEqual(a.data);
});

test.each([
  [['eigh'], 'values', [1, 6]],
  [['eigh', '-k', '1'], 'values', [6]],
  [['svd'], 's', [6, 1]],
  [['svd', '-k', '1'], 's', [6]],
  [['pca', '-k', '1'], 'variances', [4.5]],
])('the command %j has --precision single', ([command, ...flags], field, truth) => {
  const path = temporaryFile('5,2\n2,2\n', 'a.csv');
  const results = ['--json', '--out', dirname(path), '--out-format', 'npy', '--plot', `${path}.svg`];
  const { stdout, stderr } = runNode([
    'dist/cli/main.js',
    command,
    path,
    ...flags,
    '--precision',
    'single',
    ...results,
  ]);
  expect(stderr).toBe('');
  const report = JSON.parse(stdout);
  expectNear(report[field], truth);
  expect(report.residual ?? 0).toBeLessThan(1e-5);
  expect(readFileSync(join(dirname(path), `${field}.npy`), 'latin1')).toContain('<f4');
});
