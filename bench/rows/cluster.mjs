import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eigh, lstsq, schur, solve, svd, writeMatrix } from 'eigenworks';
import { Cluster } from 'eigenworks/cluster';
import { root } from '../../scripts/build/tools.mjs';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { formatSeconds, median, printLine } from '../harness.mjs';

const LOCAL = { eigh, lstsq, schur, solve, svd };
const mebibytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MiB`;

/** From files to files, with the start of the job. Four ranks are there for their memory: they share two cores. */
function row(method, shape, makeInputs) {
  async function run({ rounds, threads }) {
    if (!existsSync(join(root, 'backends/eigenworks-worker'))) return printLine('skipped: npm run build:cluster', '');
    const out = mkdtempSync(join(tmpdir(), 'eigenworks-'));
    try {
      const inputs = makeInputs();
      const paths = inputs.map((_, k) => join(out, `${k}.npy`));
      for (const [k, a] of inputs.entries()) await writeMatrix(paths[k], a);
      const clusters = [1, 2, 4].map((ranks) => new Cluster({ ranks }));
      const runs = [
        ...clusters.map((cluster) => () => cluster[method](...paths, { out })),
        () => LOCAL[method](...inputs, { threads }),
      ];
      const times = runs.map(() => []);
      for (let round = 0; round < rounds; round++) {
        for (const [k, compute] of runs.entries()) {
          const start = performance.now();
          await compute();
          times[k].push((performance.now() - start) / 1000);
        }
      }
      for (const [k, { peakMemory }] of clusters.entries()) {
        const gain = (median(times[0]) / median(times[k])).toFixed(2);
        printLine(
          `${peakMemory.length} ranks`,
          formatSeconds(median(times[k])),
          `${gain}× one rank; peaks ${peakMemory.map(mebibytes).join(', ')}`,
        );
      }
      printLine(
        'the local function',
        formatSeconds(median(times[3])),
        `the matrix is ${mebibytes(inputs[0].data.byteLength)}`,
      );
    } finally {
      rmSync(out, { recursive: true });
    }
  }
  return { name: `cluster, ${method}, ${shape}`, run };
}

export const clusterRows = [
  row('eigh', 'n = 2000', () => [hermitian(2000)]),
  row('solve', 'n = 4000', () => [gaussian(4000, 4000), gaussian(4000, 1)]),
  row('lstsq', '40000 × 500', () => [gaussian(40000, 500), gaussian(40000, 1)]),
  row('schur', 'n = 1000', () => [gaussian(1000, 1000)]),
  row('svd', 'n = 700', () => [gaussian(700, 700)]),
];
