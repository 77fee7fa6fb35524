// `npm run bench -- [--threads 2] [--rounds 5] [--avx2] [--list] [pattern…]` runs the rows whose names match a pattern.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { info } from 'eigenworks';
import { closePeers } from './contenders.mjs';
import { callRows } from './rows/calls.mjs';
import { clusterRows } from './rows/cluster.mjs';
import { functionRows } from './rows/eigen/functions.mjs';
import { nonsymmetricRows } from './rows/eigen/general.mjs';
import { pencilRows } from './rows/eigen/pencil.mjs';
import { symmetricCrossovers, symmetricRows } from './rows/eigen/symmetric.mjs';
import { floorRows } from './rows/floor.mjs';
import { ioRows } from './rows/io.mjs';
import { iterativeRows } from './rows/iterative.mjs';
import { kernelRows } from './rows/kernels.mjs';
import { lowRankRows } from './rows/low-rank.mjs';
import { modeRows } from './rows/modes.mjs';
import { portableRows } from './rows/portable.mjs';
import { serviceRows } from './rows/runtime.mjs';
import { serialRows } from './rows/serial.mjs';
import { singleRows } from './rows/single.mjs';
import { sizeRows } from './rows/sizes.mjs';
import { smallRows } from './rows/small.mjs';
import { solverRows } from './rows/solve.mjs';
import { sparseRows } from './rows/sparse.mjs';
import { svdCrossovers, svdRows } from './rows/svd/dense.mjs';
import { generalizedRows } from './rows/svd/generalized.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: 'string', default: '2' },
    rounds: { type: 'string', default: '5' },
    avx2: { type: 'boolean' },
    list: { type: 'boolean' },
  },
});

// These would hold either side's OpenBLAS to an older processor's kernels. The addon has not been loaded yet.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;
if (values.avx2)
  Object.assign(process.env, {
    EIGENWORKS_SIMD: 'avx2',
    OPENBLAS_CORETYPE: 'Haswell',
    MKL_ENABLE_INSTRUCTIONS: 'AVX2',
  });

const settings = { threads: Number(values.threads), rounds: Number(values.rounds) };
const wanted = ({ name }) => positionals.length === 0 || positionals.some((pattern) => new RegExp(pattern).test(name));

const { version, node, blas, simd } = info();
console.log(`${cpus()[0].model}, ${settings.threads} threads, medians of ${settings.rounds} interleaved runs`);
console.log(`eigenworks ${version} on Node ${node}: ${simd} kernels; ${blas.version}; ${blas.kernel} kernels`);
console.log("A ratio is the peer's time over ours.");
try {
  for (const row of [
    ...symmetricRows,
    ...svdRows,
    ...nonsymmetricRows,
    ...pencilRows,
    ...functionRows,
    ...floorRows,
    ...sizeRows,
    ...smallRows,
    ...callRows,
    ...singleRows,
    ...serialRows,
    ...solverRows,
    ...sparseRows,
    ...lowRankRows,
    ...modeRows,
    ...iterativeRows,
    ...generalizedRows,
    ...ioRows,
    ...kernelRows,
    ...portableRows,
    ...serviceRows,
    ...clusterRows,
    ...symmetricCrossovers,
    ...svdCrossovers,
  ].filter(wanted)) {
    console.log(values.list ? row.name : `\n${row.name}`);
    if (!values.list) await row.run(settings);
  }
} finally {
  closePeers();
}
