// Exchanges files with NumPy and SciPy, through the Python that the first argument names.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { ComplexMatrix, readMatrix, writeMatrix } from 'eigenworks';
import { readStack, writeStack } from 'eigenworks/batch';

const a = [
  [0.1, -2.5e-300, 3],
  [1 / 3, 5e-324, 1e300],
];
for (const name of ['npy', 'npy.gz', 'csv', 'tsv.gz', 'mtx', 'json']) await writeMatrix(`ours.${name}`, a);
await writeMatrix('sparse.mtx.gz', await readMatrix('ours.npy', { sparse: true }));
for (const name of ['npy', 'mtx']) await writeMatrix(`complex.${name}`, [[{ re: 1, im: 2 }, 3]]);
await writeStack('stack.npy', [a, a.toReversed()]);
execFileSync(process.argv[2], ['numpy_files.py'], { stdio: 'inherit' });

const theirs = readdirSync('.').filter((name) => name.startsWith('theirs'));
assert.equal(theirs.length, 55);
for (const name of theirs)
  assert.deepEqual(
    new ComplexMatrix(await readMatrix(name)).toArray(),
    new ComplexMatrix([
      [1, 0, 3],
      [4, 5, 100],
    ]).toArray(),
    name,
  );
for (const order of 'CF') {
  const stack = await readStack(`stack-${order}.npy`);
  assert.deepEqual([stack.count, ...stack.at(2).packed('row')], [4, 2, 0, 6, 8, 10, 200]);
}
