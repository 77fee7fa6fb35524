import { inspect } from 'node:util';
import { ComplexMatrix, Matrix, matmulSync, norm, normSync, pcaSync, readMatrixSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose } from './support/accuracy.mjs';
import { fromRows, rowMajor } from './support/dense.mjs';
import { gaussian } from './support/generate.mjs';

const byRows = (a) => Array.from(a.packed('row'));
const entries = fromRows([
  [1, 2, 3],
  [4, 5, 6],
]);

describe.each([entries, rowMajor(entries)])('a matrix in $order order', (source) => {
  const a = new Matrix(source);

  test('adds, subtracts, scales and maps into a new matrix', () => {
    expect(byRows(a.add(entries))).toEqual([2, 4, 6, 8, 10, 12]);
    expect(byRows(a.scale(3).sub(rowMajor(entries)))).toEqual([2, 4, 6, 8, 10, 12]);
    expect(byRows(a.map((value, i, j) => value + 10 * i + 100 * j))).toEqual([1, 102, 203, 14, 115, 216]);
    expect(byRows(a)).toEqual([1, 2, 3, 4, 5, 6]);
    expect(() => a.add(a.T)).toThrow(expect.objectContaining({ code: 'ERR_SHAPE' }));
  });

  test('gives its parts', () => {
    expect(byRows(a.slice(0, 2, 1))).toEqual([2, 3, 5, 6]);
    expect([-1, 0, 1].map((offset) => Array.from(a.diagonal(offset)))).toEqual([[4], [1, 5], [2, 6]]);
    expect(a.trace()).toBe(6);
    expect(Array.from(a.packed('col'))).toEqual([1, 4, 2, 5, 3, 6]);
    expect(() => a.slice(0, 3)).toThrow(RangeError);
  });

  test('multiplies a vector on either side', () => {
    expect(matmulSync(a, [1, 0, -1])).toEqual(Float64Array.of(-2, -2));
    expect(matmulSync([1, -1], a)).toEqual(Float64Array.of(-3, -3, -3));
  });

  test('has norms along each axis', async () => {
    expect(Array.from(normSync(a, { axis: 0, ord: 1 }))).toEqual([5, 7, 9]);
    assertClose(await norm(a, { axis: 1 }), [Math.sqrt(14), Math.sqrt(77)], 1e-14);
  });
});

test('matrices are built from sizes, diagonals and columns', () => {
  expect(byRows(Matrix.zeros(1, 2).set(0, 1, 7))).toEqual([0, 7]);
  expect(byRows(Matrix.identity(2))).toEqual([1, 0, 0, 1]);
  expect(byRows(Matrix.diag([5], 1))).toEqual([0, 5, 0, 0]);
  expect(byRows(Matrix.fromColumns([Float32Array.of(1, 2), [3, 4]]))).toEqual([1, 3, 2, 4]);
});

test('a complex operand makes a complex result, and H conjugates', () => {
  const a = Matrix.diag([2], 1).scale({ re: 0, im: 1 }).add(ComplexMatrix.identity(2));
  expect([a.get(0, 1), a.H.get(1, 0), a.trace()]).toEqual([
    { re: 0, im: 2 },
    { re: 0, im: -2 },
    { re: 2, im: 0 },
  ]);
});

test('a model transforms a vector as it does a row', () => {
  const table = new Matrix(gaussian(40, 6));
  const model = pcaSync(table, { k: 3, whiten: true });
  assertClose(model.transformSync(table.row(7)), model.transformSync(table).row(7), 1e-13);
});

test('a table prints with its names, and a model in a few lines', () => {
  const table = readMatrixSync(Buffer.from('height,mass\n1,0\n-1,0\n0,2\n0,-2\n'));
  expect(inspect(table).split('\n').slice(0, 3)).toEqual(['Matrix 4 × 2 [', '  height  mass', '       1     0']);
  expect(inspect(pcaSync(table, { k: 1, method: 'svd' })).split('\n')).toEqual([
    "PcaModel of 2 features, with 1 component by 'svd'",
    '  names: height, mass',
    '  variances: 2.66667',
    '  explainedRatio: 80.0%',
  ]);
  expect(inspect(pcaSync(gaussian(300, 200))).length).toBeLessThan(300);
});
