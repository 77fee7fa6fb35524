// What a call costs beside its arithmetic: time on the event loop, and memory.
import { setTimeout as sleep } from 'node:timers/promises';
import { eigh, eighSync, Matrix, matmul, pca, pcaSync, SparseMatrix } from 'eigenworks';
import * as batch from 'eigenworks/batch';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { longestStall, milliseconds } from '../delays.mjs';
import { formatSeconds, median, printLine, verdict } from '../harness.mjs';
import { peakBytes } from '../probes/peak.mjs';

async function medianOf(rounds, measure) {
  const samples = [];
  for (let round = 0; round < rounds; round++) {
    globalThis.gc();
    // Freed arrays go back to the system meanwhile, so that every side gets fresh pages.
    await sleep(100);
    samples.push(await measure());
  }
  return median(samples);
}

const CALLS = 100_000;
const microsecondsEach = (rounds, loop) => medianOf(rounds, async () => (1e3 * (await milliseconds(loop))) / CALLS);
const printMicroseconds = (label, time, limit) =>
  printLine(label, `${time.toFixed(1)} µs`, verdict(time < limit, `${limit} µs`));

async function tinyCalls({ rounds }) {
  const a = new Matrix(hermitian(3));
  const blocking = await microsecondsEach(rounds, () => {
    for (let k = 0; k < CALLS; k++) eighSync(a);
  });
  const awaited = await microsecondsEach(rounds, async () => {
    for (let k = 0; k < CALLS; k++) await eigh(a);
  });
  printMicroseconds('3 × 3 eigh, async beyond Sync', awaited - blocking, 5);
  const together = () => milliseconds(() => Promise.all(Array.from({ length: CALLS }, () => eigh(a))));
  printLine(`${CALLS} of them in Promise.all`, formatSeconds((await medianOf(rounds, together)) / 1e3));

  const model = pcaSync(gaussian(1000, 384), { k: 50 });
  const sample = Float32Array.from(gaussian(384, 1).data);
  const transformed = await microsecondsEach(rounds, async () => {
    for (let k = 0; k < CALLS; k++) await model.transform(sample);
  });
  printMicroseconds('transform of a vector of 384, k = 50', transformed, 15);
}

async function stalls({ threads, rounds }) {
  const compare = async (label, arrays, call) => {
    const copy = await medianOf(rounds, () => milliseconds(() => arrays.map((array) => array.slice())));
    const stall = await medianOf(rounds, () => longestStall(call));
    printLine(label, `${stall.toFixed(0)} ms`, verdict(stall <= copy, `one copy, ${copy.toFixed(0)} ms`));
  };
  const [rows, cols] = [50_000, 768];
  const data = Float32Array.from(gaussian(rows, cols).data);
  await compare(`pca of ${rows} × ${cols} floats`, [data], () => pca({ data, rows, cols }, { k: 50, threads }));
  const vectors = Array.from({ length: 20_000 }, (_, i) => data.subarray(i * cols, (i + 1) * cols));
  await compare(`pca of ${vectors.length} rows of floats`, vectors, () => pca(vectors, { k: 50, threads }));

  const n = 1_000_000;
  const x = new Float64Array(n).fill(1);
  const a = [1, 2, 3, 4].reduce((sum, k) => sum.add(SparseMatrix.diag(x.subarray(k), k)), SparseMatrix.diag(x));
  await compare('sparse matmul, 5 million entries', [a.indptr, a.indices, a.data, x], () => matmul(a, x, { threads }));
}

async function stackMemory({ threads }) {
  for (const n of [3, 32]) {
    const count = Math.round(1e7 / n ** 2);
    const stack = { data: gaussian(n * n, count).data, count, rows: n, cols: n };
    const extra = await peakBytes(() => batch.svdSync(stack, { threads }));
    printLine(`svd of 80 MB of order ${n}`, `${(extra / 1e6).toFixed(1)} MB`, verdict(extra < 8e6, '8 MB'));
  }
}

export const callRows = [
  ...(process.platform === 'linux' ? [{ name: 'calls: memory beyond a stack and its result', run: stackMemory }] : []),
  { name: 'calls: the cost of a tiny one', run: tinyCalls },
  { name: 'calls: the longest stall of the event loop', run: stalls },
];
