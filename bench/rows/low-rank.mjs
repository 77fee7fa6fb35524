import assert from 'node:assert/strict';
import { IncrementalPca, IncrementalSvd, matmulSync, pcaSync, qrSync, svdsSync } from 'eigenworks';
import { PCA } from 'ml-pca';
import { adjoint, columns, multiply, rowMajor, scaleColumns, subtract, transposed } from '../../test/support/dense.mjs';
import { gaussian, randomSparse, sequence } from '../../test/support/generate.mjs';
import { runNode } from '../../test/support/process.mjs';
import { local, scipy, sklearn } from '../contenders.mjs';
import { printLine, race } from '../harness.mjs';

const below = (limit, error) => {
  assert.ok(error <= limit, `the error is ${error}`);
  return error;
};
const worstRatio = (values, truth) => Math.max(...values.map((value, j) => Math.abs(value / truth[j] - 1)));
const slowDecay = (n) => sequence(n, (j) => (1 + j) ** -0.5);
const rotation = (n) => qrSync(gaussian(n, n, 'float64', 2)).q;

/** Rows with a mean, whose variances fall as 1/j along random axes. */
export function embeddings(rows, cols) {
  const samples = matmulSync(scaleColumns(rotation(cols), slowDecay(cols)), gaussian(cols, rows));
  for (let k = 0; k < samples.data.length; k++) samples.data[k] += 0.1;
  return transposed({ ...samples });
}

/** The worst relative error of a variance, against the method that squares nothing. */
export function varianceChecker(limit) {
  let truth;
  return ([x], [variances]) => {
    truth ??= pcaSync(x, { k: variances.length, method: 'svd' }).variances;
    return below(limit, worstRatio(variances, truth));
  };
}

/** 15000 × 1500, with the singular values 1/√j. */
export const slowlyDecaying = () =>
  rowMajor(multiply(scaleColumns(qrSync(gaussian(15000, 1500)).q, slowDecay(1500)), rotation(1500)));
export const meanShortfall = (_, [, s]) =>
  below(0.01, s.reduce((sum, value, j) => sum + 1 - value * Math.sqrt(1 + j), 0) / s.length);

/** 'skl' solves its core as an arrowhead. The other forms give the same values from a dense SVD of theirs. */
function columnByColumn(k) {
  const form = (method) =>
    local(method, ([a], threads) => {
      const stream = new IncrementalSvd(a.rows, { k, method, block: 1 });
      stream.addColumnsSync(a, { threads });
      return [stream.svdSync().s];
    });
  let first;
  return race({
    name: `IncrementalSvd, 1000 × 1000 by single columns, k = ${k}`,
    inputs: () => [gaussian(1000, 1000)],
    ours: form('skl'),
    peers: [form('geninc'), form('urv')],
    check(_, [values]) {
      first ??= values;
      below(1e-9, worstRatio(values, first));
    },
  });
}

const ourPca = (k) => local('eigenworks', ([x], threads) => [pcaSync(x, { k, threads }).variances]);

function sparseRow() {
  let a;
  const svdsOf = (options) => (_, threads) => {
    const { u, s, v } = svdsSync(a, { ...options, k: 10, threads });
    return [u, s, v];
  };
  return race({
    name: 'svds, sparse 100000 × 20000 with 1e6 entries, k = 10; error: the largest ‖Aᵀu − σv‖ / σ₁',
    inputs() {
      a = randomSparse(100000, 20000, 1e6);
      return [a.indptr, a.indices, a.data].map((array) => Float64Array.from(array));
    },
    ours: local('eigenworks, tol 1e-14', svdsOf({ tol: 1e-14 })),
    peers: [
      scipy('SciPy, ARPACK', 'svds', { k: 10 }, 2),
      scipy('SciPy, PROPACK', 'svds', { k: 10, solver: 'propack', maxiter: 2000 }, 2),
      local('eigenworks, default tol', svdsOf({})),
      local('eigenworks, bidiagonal form', svdsOf({ method: 'lanczos', tol: 1e-14 })),
    ],
    check(_, [u, s, v]) {
      const gap = subtract({ ...matmulSync(a.T, u) }, scaleColumns(v.cols === 10 ? v : adjoint(v), s));
      return below(1e-7, Math.max(...s.map((__, j) => Math.hypot(...columns(gap, j, j + 1).data))) / Math.max(...s));
    },
  });
}

export const lowRankRows = [
  race({
    name: 'svds, randomized, 15000 × 1500, k = 50, 4 iterations; error: the mean shortfall of a value',
    inputs: () => [slowlyDecaying()],
    ours: local('eigenworks', ([a], threads) => [undefined, svdsSync(a, { k: 50, iterations: 4, threads }).s]),
    peers: [sklearn('scikit-learn', 'randomized_svd', { n_components: 50, n_iter: 4, random_state: 0 }, 1.5)],
    check: meanShortfall,
  }),
  sparseRow(),
  race({
    name: 'pca, 100000 × 768, k = 50; error: the worst of a variance',
    inputs: () => [embeddings(100000, 768)],
    ours: ourPca(50),
    peers: [sklearn('scikit-learn', 'pca', { k: 50 }, 1.2)],
    check: varianceChecker(1e-9),
  }),
  race({
    name: 'pca, 5000 × 384, k = 50',
    inputs: () => [embeddings(5000, 384)],
    ours: ourPca(50),
    peers: [
      local('ml-pca', ([{ data, rows, cols }]) => {
        const x = Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * cols, (i + 1) * cols)));
        const model = new PCA(x);
        model.predict(x, { nComponents: 50 });
        return [model.getEigenvalues().slice(0, 50)];
      }),
    ],
    check: varianceChecker(1e-9),
  }),
  race({
    name: 'IncrementalPca, 200000 × 500 in batches of 2500, k = 20; error: the worst of a variance',
    inputs: () => [embeddings(200000, 500)],
    ours: local('eigenworks', async ([x], threads) => {
      const stream = new IncrementalPca(500, { k: 20 });
      await stream.addBatches(
        Array.from({ length: 80 }, (_, t) => transposed(columns(transposed(x), 2500 * t, 2500 * (t + 1)))),
        { threads },
      );
      return [(await stream.model()).variances];
    }),
    peers: [sklearn('scikit-learn', 'incremental_pca', { k: 20, batch: 2500 }, 3)],
    check: varianceChecker(0.2),
  }),
  ...[20, 100].map(columnByColumn),
  {
    name: 'memory of the truncated and streaming methods',
    run() {
      const peak = (what) => Number(runNode(['--expose-gc', 'bench/probes/low-rank-memory.mjs', what]).stdout);
      for (const what of ['randomized', 'block-lanczos'])
        printLine(`${what}, in (m + n)·(k + 10) doubles`, peak(what).toFixed(1));
      for (const batches of ['40', '400']) printLine(`a stream of ${batches} batches, in MB`, peak(batches).toFixed(0));
    },
  },
];
