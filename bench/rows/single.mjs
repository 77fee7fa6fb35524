// `precision: 'single'` against the peers' float32, and against our own doubles.
import { eighSync, eigvalshSync, Float32Matrix, pcaSync, svdSync, svdsSync, svdvalsSync } from 'eigenworks';
import * as batch from 'eigenworks/batch';
import { assertClose } from '../../test/support/accuracy.mjs';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { runNode } from '../../test/support/process.mjs';
import { local, scipy, sklearn } from '../contenders.mjs';
import { printLine, race } from '../harness.mjs';
import { embeddings, meanShortfall, slowlyDecaying, varianceChecker } from './low-rank.mjs';

const N = 2000;
const single = (label, compute) => local(label, (inputs, threads) => compute(inputs, { threads, precision: 'single' }));

/** The worst error of a value, over the largest one. Double precision gives the truth. */
function valueChecker(place, exact) {
  let truth;
  return ([a], outputs) => {
    truth ??= exact(a);
    const size = Math.max(...truth.map(Math.abs));
    assertClose(outputs[place], truth, 1e-4 * size);
    return Math.max(...truth.map((value, j) => Math.abs(outputs[place][j] - value))) / size;
  };
}

function stackRow(name, part) {
  const count = 300_000;
  const functions = { ...batch };
  const solve = (data, options) => {
    const stack = { data, count, rows: 3, cols: 3 };
    return [part(functions[`${name}Sync`](stack, ...(name === 'solve' ? [[1, 2, 3]] : []), options))];
  };
  let reference;
  return race({
    name: `single: stacks, ${name}, ${count} of n = 3`,
    inputs() {
      const noise = gaussian(9, count).data;
      const mirrored = (k) => k - (k % 9) + 3 * (k % 3) + Math.floor((k % 9) / 3);
      const floats = Float32Array.from(noise, (x, k) => x + noise[mirrored(k)] + ((k % 9) % 4 === 0 ? 14 : 0));
      return [floats, Float64Array.from(floats)];
    },
    ours: single('eigenworks', ([floats], options) => solve(floats, options)),
    peers: [local('eigenworks, doubles', ([, doubles], threads) => solve(doubles, { threads }), 1.6)],
    check(_, [numbers]) {
      reference ??= numbers;
      assertClose(numbers, reference, 1e-4);
    },
  });
}

export const singleRows = [
  race({
    name: `single: eigh, n = ${N}; error: the worst of a value`,
    inputs: () => [new Float32Matrix(hermitian(N))],
    ours: single('eigenworks', ([a], options) => [eighSync(a, options).values]),
    peers: ['evd', 'evr'].map((driver) => scipy(`SciPy, ${driver}`, 'eigh', { driver }, 1.4)),
    check: valueChecker(0, eigvalshSync),
  }),
  race({
    name: `single: svd, n = ${N}; error: the worst of a value`,
    inputs: () => [new Float32Matrix(gaussian(N, N))],
    ours: single('eigenworks', ([a], options) => [undefined, svdSync(a, options).s]),
    peers: [scipy('SciPy, gesdd', 'svd', { full_matrices: false }, 1.6)],
    check: valueChecker(1, svdvalsSync),
  }),
  race({
    name: 'single: pca, 100000 × 768, k = 50; error: the worst of a variance',
    inputs: () => [new Float32Matrix(embeddings(100000, 768))],
    ours: single('eigenworks', ([x], options) => [pcaSync(x, { k: 50, ...options }).variances]),
    peers: [sklearn('scikit-learn', 'pca', { k: 50 }, 1.3)],
    check: varianceChecker(1e-2),
  }),
  race({
    name: 'single: svds, randomized, 15000 × 1500, k = 50, 4 iterations; error: the mean shortfall of a value',
    inputs: () => [new Float32Matrix(slowlyDecaying())],
    ours: single('eigenworks', ([a], options) => [undefined, svdsSync(a, { k: 50, iterations: 4, ...options }).s]),
    peers: [sklearn('scikit-learn', 'randomized_svd', { n_components: 50, n_iter: 4, random_state: 0 }, 2)],
    check: meanShortfall,
  }),
  stackRow('eigh', ({ values }) => values),
  stackRow('svd', ({ s }) => s),
  stackRow('solve', ({ x }) => x.data),
  {
    name: 'single: peak memory with the input and the result, over that in double',
    run() {
      const peak = (...args) => Number(runNode(['--expose-gc', 'bench/probes/single-memory.mjs', ...args]).stdout);
      for (const name of ['eigh', 'svd', 'svds', 'pca'])
        printLine(name, `${(peak(name, 'single') / peak(name, 'double')).toFixed(2)}×`, 'target: about 0.5×');
    },
  },
];
