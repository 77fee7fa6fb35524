// The matrices of other libraries, with the real packages.
import assert from 'node:assert/strict';
import Complex128Array from '@stdlib/array-complex128';
import stdlibArray from '@stdlib/ndarray-ctor';
import { ComplexMatrix, Matrix, productSvdSync, solveSync, svdsSync, svdvals } from 'eigenworks';
import * as math from 'mathjs';
import { MatrixTransposeView, Matrix as MlMatrix } from 'ml-matrix';
import ndarray from 'ndarray';
import * as np from 'numpy-ts';

const ROWS = [
  [1, 2, 3],
  [4, 5, 6],
];
const flat = Float64Array.of(1, 2, 3, 4, 5, 6);
const turned = Float64Array.of(1, 4, 2, 5, 3, 6);

const shared = [
  ndarray(flat, [2, 3]),
  ndarray(turned, [3, 2]).transpose(1, 0),
  ndarray(Float64Array.of(0, 0, 0, ...flat), [3, 3]).lo(1, 0),
  stdlibArray('float64', flat, [2, 3], [3, 1], 0, 'row-major'),
  stdlibArray('float64', turned, [2, 3], [1, 2], 0, 'column-major'),
  np.array(ROWS),
  np.array([
    [1, 4],
    [2, 5],
    [3, 6],
  ]).T,
  np.array([[0, 0, 0], ...ROWS]).slice('1:', ':'),
];
const copied = [
  ndarray([6, 5, 4, 3, 2, 1], [2, 3]).step(-1, -1),
  stdlibArray('int32', Int32Array.from(flat), [2, 3], [3, 1], 0, 'row-major'),
  np.array(ROWS.map((row) => [9, ...row])).slice(':', '1:'),
  np.array(ROWS, 'int64'),
  new MlMatrix(ROWS),
  new MatrixTransposeView(new MlMatrix(ROWS).transpose()),
  math.matrix(ROWS),
  math.sparse(ROWS),
];
const expected = await svdvals(ROWS);
for (const a of [...shared, ...copied]) {
  assert.deepEqual(new Matrix(a).toArray(), ROWS);
  for (const s of [await svdvals(a), svdsSync(a).s, productSvdSync([a]).s])
    assert.ok(s.every((x, k) => Math.abs(x - expected[k]) < 1e-14));
}
for (const a of shared) assert.equal(new Matrix(a).data.buffer, a.data.buffer);

for (const a of [
  stdlibArray('complex128', new Complex128Array([1, 2, 3, 0]), [1, 2], [2, 1], 0, 'row-major'),
  np.array([[new np.Complex(1, 2), 3]]),
  math.matrix([[math.complex(1, 2), 3]]),
]) {
  assert.deepEqual([...new ComplexMatrix(a).data], [1, 2, 3, 0]);
}
for (const b of [ndarray([4, 0, 6], [2], [2]), np.array([4, 6]), math.matrix([4, 6])])
  assert.deepEqual(
    [
      ...solveSync(
        [
          [2, 0],
          [0, 2],
        ],
        b,
      ),
    ],
    [2, 3],
  );
assert.throws(() => new Matrix(ndarray(flat, [3, 3])), { code: 'ERR_SHAPE' });
assert.throws(() => new Matrix(np.zeros([2, 2, 2])), { code: 'ERR_SHAPE' });
