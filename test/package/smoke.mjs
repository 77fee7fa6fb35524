// What every runtime must do with the same prebuild.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { availableParallelism } from 'node:os';
import { eigh, IncrementalPca, info, readMatrix, svdSync, writeMatrix } from 'eigenworks';

const n = 400;
const a = { data: new Float64Array(n * n).map((_, k) => Math.min(k % n, Math.floor(k / n)) + 1), rows: n, cols: n };
const largest = 1 / (2 - 2 * Math.cos(Math.PI / (2 * n + 1)));
const near = (x, y) => assert.ok(Math.abs(x / y - 1) < 1e-9, `${x} is not ${y}`);

// Neither the slowest kernels nor one thread may stand in unnoticed.
const { simd, blas, threads } = info();
if (!/Katmai|Prescott|Nehalem|Sandybridge/i.test(blas.kernel)) assert.notEqual(simd, 'baseline');
assert.ok(threads >= Math.min(2, availableParallelism()));

let reached = 0;
const { values } = await eigh(a, { onProgress: ({ fraction }) => (reached = fraction) });
near(values[n - 1], largest);
assert.equal(reached, 1);
near(svdSync(a).s[0], largest);

const controller = new AbortController();
const aborted = eigh(a, { signal: controller.signal });
controller.abort(new Error('enough'));
await assert.rejects(aborted, /enough/);
await assert.rejects(eigh([[Number.NaN]]), { code: 'ERR_NON_FINITE' });
near((await eigh({ ...a, data: a.data.slice() }, { overwrite: true })).values[n - 1], largest);

await writeMatrix('smoke.npy.gz', a);
assert.deepEqual([...(await readMatrix('smoke.npy.gz')).data], [...a.data]);
const stream = new IncrementalPca(2, { k: 1 });
await stream.addRows(await readMatrix(Buffer.from('"x";y\n1,5;0\n2,5;0\n')));
near(IncrementalPca.fromBytes(stream.toBytes()).modelSync().variances[0], 0.5);
