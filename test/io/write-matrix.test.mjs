import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  Matrix,
  readBatchesSync,
  readMatrix,
  readMatrixSync,
  SparseMatrix,
  writeMatrix,
  writeMatrixSync,
} from 'eigenworks';
import { expect, test } from 'vitest';
import { fromRows, packed, rowMajor, scaleColumns } from '../support/dense.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { gaussian, randomSparse } from '../support/generate.mjs';
import { temporaryFile } from '../support/process.mjs';

const NAMES = ['csv', 'tsv', 'mtx', 'npy', 'json'].flatMap((extension) => [`a.${extension}`, `a.${extension}.gz`]);
const bits = (a) => [a.rows, a.cols, a.dtype, packed({ ...a }).data];

function npy(descr, fortran, shape, data) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran}, 'shape': (${shape}), }\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1'),
    Buffer.from(data),
  ]);
}

test.each(NAMES)('every value survives %s', async (name) => {
  const path = temporaryFile('', name);
  const cases = [
    fromRows([
      [-0, 5e-324, Number.MAX_VALUE],
      [0.1 + 0.2, Number.NEGATIVE_INFINITY, 1e21],
    ]),
    fromRows([
      [0, 1],
      [0.5, 0.25],
    ]),
    fromRows([
      [2019, 2020],
      [1.234, 5],
    ]),
    fromRows([[1.234]]),
    rowMajor(scaleColumns(gaussian(9000, 3), [1e-300, 1, 1e300])),
    ...(name.includes('sv') ? [] : [gaussian(3, 2, 'complex128'), gaussian(0, 3), gaussian(2, 0)]),
  ];
  for (const a of cases) {
    await writeMatrix(path, a);
    assert.deepEqual(bits(readMatrixSync(path)), bits(a));
    writeMatrixSync(path, a);
    assert.deepEqual(bits(await readMatrix(path)), bits(a));
  }
  const sparse = randomSparse(30, 20, 50);
  await writeMatrix(path, sparse);
  const opened = await readMatrix(path, { sparse: true });
  assert.ok(opened instanceof SparseMatrix);
  assert.deepEqual(bits(new Matrix(opened)), bits(new Matrix(sparse)));
  assert.deepEqual(
    [...readBatchesSync(path, { rows: 16, columns: [3] })].flatMap((batch) => [...batch.data]),
    [...new Matrix(sparse).col(3)],
  );
});

test('names survive, and stay text in a spreadsheet', async () => {
  const path = temporaryFile('', 'a.csv');
  await writeMatrix(
    path,
    [
      [1, 2],
      [3, 5],
    ],
    { columnNames: ['2019', 'a "b",\nc'], rowNames: ['=SUM(A1)\n', '7'] },
  );
  const a = await readMatrix(path);
  expect([a.toArray(), a.columnNames, a.rowNames]).toEqual([
    [
      [1, 2],
      [3, 5],
    ],
    ['2019', 'a "b",\nc'],
    ["'=SUM(A1)", '7'],
  ]);
  await writeMatrix(path, a, { rowNames: ['x', '@y'] });
  expect(readFileSync(path, 'utf8')).toBe('"","2019","a ""b"",\nc"\n"x",1,2\n"\'@y",3,5\n');
});

test('a write that fails or is aborted leaves the old file and nothing else', async () => {
  const path = temporaryFile('old', 'a.json');
  const forms = [writeMatrix, writeMatrixSync];
  await expectFailure(forms, [path, [[Number.NaN]]], coded('ERR_NON_FINITE'));
  const onProgress = () => assert.fail('enough');
  await expectFailure(forms, [path, gaussian(300, 300), { onProgress }], { message: 'enough' });
  await expectFailure(forms, [`${path}.xlsx`, [[1]]], misuse('TypeError', /format/));
  await expectFailure(forms, [path, gaussian(1, 1, 'complex128'), { format: 'csv' }], misuse('TypeError', /complex/));
  expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['a.json'], 'old']);
});

test.each([
  [
    npy('>i2', 'True', '2, 2', [0, 1, 255, 254, 1, 0, 0, 4]),
    [
      [1, 256],
      [-2, 4],
    ],
  ],
  [npy('|b1', 'False', '2,', [1, 0]), [[1], [0]]],
  [npy('<f2', 'False', '1, 2', [0, 0xc1, 1, 0]), [[-2.5, 2 ** -24]]],
  [npy('<c8', 'False', '', Float32Array.of(1, 2).buffer), [[{ re: 1, im: 2 }]]],
])('.npy file %#', (bytes, rows) => expect(readMatrixSync(bytes).toArray()).toEqual(rows));

test.each([
  [npy('<f8', 'False', '40000, 40000', [1]), /promises 12800000000 bytes/],
  [npy('<f8', 'False', `${'9'.repeat(30)}, 2`, []), /more than any file/],
  [npy('|O', 'False', '1,', [1]), /dtype/],
  [npy('|u1', 'False', '1, 1, 1', [1]), /3 dimensions/],
  [Buffer.from('[[1, 2],\n [3 4]]'), /JSON/],
  [Buffer.from('[[1, 2], [3, null]]'), /row 2, column 2.*missing value/],
])('impossible file %# is refused', (bytes, cause) =>
  expectFailure([readMatrix, readMatrixSync], [bytes], coded('ERR_PARSE', cause)),
);
