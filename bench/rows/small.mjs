// Small matrices: one at a time against ml-matrix, and by the stack against NumPy.
import { choleskySync, detSync, eighSync, invSync, Matrix, matmulSync, solveSync, svdSync } from 'eigenworks';
import * as batch from 'eigenworks/batch';
import * as ml from 'ml-matrix';
import { assertClose, EPS } from '../../test/support/accuracy.mjs';
import { gaussian, sequence, withEigenvalues } from '../../test/support/generate.mjs';
import { local, scipy } from '../contenders.mjs';
import { race } from '../harness.mjs';

const spectrum = (n) => sequence(n, (i) => 1 + i / n);
const definite = (n, seed = 1) => new Matrix(withEigenvalues(spectrum(n), 'float64', seed));
const numbersOf = (result) =>
  typeof result === 'number' ? [result] : (result.packed?.('row') ?? result.to1DArray?.() ?? result);

/** Each side gets its own class of matrix, and the two must agree. */
function againstMlMatrix(name, n, make, ours, theirs) {
  let reference;
  return race({
    name: `small: ${name}, n = ${n}`,
    inputs: () => [make(), make().map((a) => new ml.Matrix(a.toArray()))],
    ours: local('eigenworks', ([operands]) => ours(operands)),
    peers: [local('ml-matrix', ([, operands]) => theirs(operands), 1)],
    check(_, result) {
      reference ??= numbersOf(result);
      assertClose(numbersOf(result), reference, 100 * n * EPS * Math.max(...reference.map(Math.abs)));
    },
    repeats: Math.ceil(1e8 / (n + 10) ** 3),
  });
}

const SINGLES = {
  eigh: [
    ([a]) => eighSync(a).values,
    ([a]) => new ml.EigenvalueDecomposition(a, { assumeSymmetric: true }).realEigenvalues,
  ],
  svd: [([a]) => svdSync(a).s, ([a]) => new ml.SingularValueDecomposition(a).diagonal],
  solve: [([a, b]) => solveSync(a, b), ([a, b]) => ml.solve(a, b)],
  inv: [([a]) => invSync(a), ([a]) => ml.inverse(a)],
  det: [([a]) => detSync(a), ([a]) => ml.determinant(a)],
  cholesky: [([a]) => choleskySync(a), ([a]) => new ml.CholeskyDecomposition(a).lowerTriangularMatrix],
  matmul: [([a, , c]) => matmulSync(a, c), ([a, , c]) => a.mmul(c)],
};

/** One prediction and one update of the state and its covariance. Their product lets one check cover both. */
const kalmanStep =
  ({ times, solve, add, sub, turn }) =>
  ([motion, sensor, drift, noise, covariance, state, measured]) => {
    const predicted = times(motion, state);
    const spread = add(times(times(motion, covariance), turn(motion)), drift);
    const seen = times(sensor, spread);
    const gain = turn(solve(add(times(seen, turn(sensor)), noise), seen));
    const next = sub(predicted, times(gain, sub(times(sensor, predicted), measured)));
    return times(sub(spread, times(gain, seen)), next);
  };
/** ml-matrix adds in place, which the step allows: each left operand is a temporary. */
const sums = { add: (a, b) => a.add(b), sub: (a, b) => a.sub(b) };
const randomMatrix = (rows, cols, seed) => new Matrix(gaussian(rows, cols, 'float64', seed));

const kalmanRow = againstMlMatrix(
  'Kalman step',
  4,
  () => [
    definite(4),
    randomMatrix(2, 4, 2),
    definite(4, 3),
    definite(2),
    definite(4, 4),
    randomMatrix(4, 1, 5),
    randomMatrix(2, 1, 6),
  ],
  kalmanStep({ ...sums, times: matmulSync, solve: solveSync, turn: (a) => a.T }),
  kalmanStep({ ...sums, times: (a, b) => a.mmul(b), solve: ml.solve, turn: (a) => a.transpose() }),
);

/** Items of one known spectrum, and right-hand sides whose solution is that spectrum too. */
function stackRow(name, n, count, target, compute) {
  const expected = name === 'svd' ? spectrum(n).reverse() : spectrum(n);
  const inputs = () => {
    const [a, b] = [new Float64Array(count * n * n), new Float64Array(count * n)];
    for (let k = 0; k < count; k++) {
      const item = definite(n, k + 1);
      a.set(item.data, k * n * n);
      b.set(matmulSync(item, expected), k * n);
    }
    return [a, b];
  };
  const stackOf = (data, cols) => ({ data, count, rows: n, cols });
  return race({
    name: `stacks: ${name}, ${count} of n = ${n}`,
    inputs,
    ours: local('eigenworks', ([a, b], threads) => [compute(stackOf(a, n), stackOf(b, 1), { threads })]),
    peers: [scipy('NumPy', `stacked_${name}`, { n }, target)],
    check: (_, [values]) =>
      assertClose(
        values,
        sequence(count * n, (k) => expected[k % n]),
        60 * n * EPS,
      ),
  });
}

export const smallRows = [
  ...Object.entries(SINGLES).flatMap(([name, sides]) =>
    [3, 8, 32].map((n) =>
      againstMlMatrix(name, n, () => [definite(n), randomMatrix(n, 1, 2), definite(n, 3)], ...sides),
    ),
  ),
  kalmanRow,
  ...[
    [3, 100_000, 10, 4],
    [8, 20_000, 5, 2.5],
    [32, 2000, 2.5, 2],
  ].flatMap(([n, count, decomposing, solving]) => [
    stackRow('eigh', n, count, decomposing, (a, _, options) => batch.eighSync(a, options).values),
    stackRow('svd', n, count, decomposing, (a, _, options) => batch.svdSync(a, options).s),
    stackRow('solve', n, count, solving, (a, b, options) => batch.solveSync(a, b, options).x.data),
  ]),
];
