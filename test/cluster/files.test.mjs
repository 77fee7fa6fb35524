import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eigh, LinAlgError, lstsq, readMatrix, schur, solve, solveBanded, svd } from 'eigenworks';
import { Cluster } from 'eigenworks/cluster';
import { expect, test } from 'vitest';
import { assertClose, assertEigenpairs, assertSolves, assertTriplets } from '../support/accuracy.mjs';
import { build, fromRows, re } from '../support/dense.mjs';
import { coded } from '../support/errors.mjs';
import { gaussian, hermitian, sequence } from '../support/generate.mjs';
import { npyBytes } from '../support/npy.mjs';
import { temporaryFile } from '../support/process.mjs';
import { testSamples } from '../support/samples.mjs';

testSamples(['docs/cluster.md']);

const cluster = new Cluster({ ranks: 4, blockSize: 7 });
const saved = (a, format, name = 'a.npy') => temporaryFile(npyBytes(a, format), name);

test.each([{ descr: '<f8', fortran: true }, { descr: '>i2' }, { descr: '>c8', fortran: true }])(
  'a file of $descr',
  async (format) => {
    const g = gaussian(45, 38, format.descr[1] === 'c' ? 'complex128' : 'float64');
    const a = { ...g, data: g.data.map((x) => Math.round(100 * x)) };
    assertTriplets(a, await cluster.svd(pathToFileURL(saved(a, format))));
  },
);

test('with `out` the matrices stay in files, whatever the names hold', async () => {
  const a = hermitian(50, 'complex128');
  const path = saved(a, {}, '-n $(touch x); "é" :.npy');
  const out = join(dirname(path), 'a `b` c');
  const result = await cluster.eigh(path, { out });
  expect([result.vectors, readdirSync(out)]).toEqual([join(out, 'vectors.npy'), ['vectors.npy']]);
  assertEigenpairs(a, { ...result, vectors: await readMatrix(result.vectors) });
});

test('a band from a square file, and from a file of diagonals', async () => {
  const a = build(300, 300, 'float64', (i, j) => (j - i === 1 || i - j === 3 ? Math.sin(i * j) : 3 * Number(i === j)));
  const b = gaussian(300, 1);
  const x = await cluster.solveBanded(saved(a), saved(b, { vector: true }));
  assertSolves(a, { ...b, data: x }, b);
  const offsets = [1, 0, -3];
  const rows = build(3, 300, 'float64', (k, j) => (j - offsets[k] in b.data ? re(a, j - offsets[k], j) : Number.NaN));
  assertClose(await cluster.solveBanded({ diagonals: saved(rows), offsets }, b.data), x, 1e-13);
});

test('no rank holds the whole matrix', async () => {
  const n = 3000;
  const a = saved(gaussian(n, n), { fortran: true });
  const shares = [];
  for (const ranks of [1, 2, 4]) {
    const each = new Cluster({ ranks });
    await each.solve([[1]], [1]);
    const idle = Math.max(...each.peakMemory);
    await each.solve(a, sequence(n, Math.sin), { out: dirname(a) });
    expect(each.peakMemory).toHaveLength(ranks);
    shares.push((Math.max(...each.peakMemory) - idle) / (8 * n * n));
  }
  expect(shares[0]).toBeGreaterThan(1);
  expect(shares[1]).toBeLessThan(0.75);
  expect(shares[2]).toBeLessThan(0.45);
});

const spoilt = (a, ...entries) =>
  build(a.rows, a.cols, 'float64', (i, j) => entries.find(([p, q]) => p === i && q === j)?.[2] ?? re(a, i, j));
const ones = (n) => sequence(n, () => 1);
const indefinite = { diagonals: [sequence(9000, (i) => (i === 8191 ? -1 : 4)), ones(8999)] };

test.each([
  ['svd', spoilt(gaussian(20, 40), [19, 0, Number.NaN], [9, 33, Number.NEGATIVE_INFINITY])],
  ['eigh', spoilt(hermitian(40), [30, 17, 5], [38, 20, 5])],
  ['schur', gaussian(3, 4)],
  ['solve', gaussian(30, 30), ones(29)],
  [
    'solve',
    fromRows([
      [1, 2],
      [2, 4],
    ]),
    ones(2),
  ],
  ['lstsq', gaussian(30, 20), spoilt(gaussian(30, 2), [21, 1, Number.NaN])],
  ['solveBanded', { diagonals: [sequence(99, (i) => Number(i !== 70)), new Float64Array(98)] }, ones(99)],
  ['solveBanded', indefinite, ones(9000), { structure: 'positive-definite' }],
])('%s fails as its namesake does (%#)', async (name, ...args) => {
  const expected = await { eigh, lstsq, schur, solve, solveBanded, svd }[name](...args).catch((error) => error);
  const found = await cluster[name](...args).catch((error) => error);
  expect(found).toBeInstanceOf(LinAlgError);
  expect({ ...found, message: found.message }).toEqual({ ...expected, message: expected.message });
});

test('faults in files and shards name their place', async () => {
  const cut = temporaryFile(npyBytes(gaussian(9, 9)).subarray(0, 300));
  await expect(cluster.eigh(cut)).rejects.toMatchObject(coded('ERR_PARSE', /promises 648 bytes/));
  await expect(cluster.eigh(`${cut}.gone`)).rejects.toMatchObject({ code: 'ENOENT' });
  execFileSync('mkfifo', [`${cut}.pipe`]);
  await expect(cluster.eigh(`${cut}.pipe`)).rejects.toThrow(/must be a regular file/);
  const good = { a: gaussian(30, 4), b: ones(30) };
  await expect(cluster.lstsqShards([good, { ...good, a: gaussian(30, 5) }])).rejects.toMatchObject(
    coded('ERR_SHAPE', /shards\[1\].a has 5 columns/),
  );
  await expect(
    cluster.lstsqShards([good, { ...good, a: saved(spoilt(good.a, [7, 2, Number.NaN])) }]),
  ).rejects.toMatchObject({
    ...coded('ERR_NON_FINITE', /shards\[1\].a has NaN/),
    row: 7,
    column: 2,
  });
});
