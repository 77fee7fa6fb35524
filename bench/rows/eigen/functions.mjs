import assert from 'node:assert/strict';
import { expm, logm, polar, solveLyapunov, solveSylvester, sqrtm } from 'eigenworks';
import { add, adjoint, identity, multiply, norm1, scaled, subtract } from '../../../test/support/dense.mjs';
import { gaussian, hermitian } from '../../../test/support/generate.mjs';
import { local, scipy } from '../../contenders.mjs';
import { race } from '../../harness.mjs';

/** A Gaussian matrix whose eigenvalues fill the disc of this radius around `centre`. */
export function onDisc(n, centre, radius, dtype = 'float64', seed = 1) {
  const unit = Math.sqrt(dtype === 'float64' ? n : 2 * n);
  return add(scaled(gaussian(n, n, dtype, seed), radius / unit), scaled(identity(n), centre));
}

function relativeGap(found, wanted) {
  const gap = norm1(subtract(found, wanted)) / norm1(wanted);
  assert.ok(gap < 1e-9, `it is off by ${gap}`);
  return gap;
}

/** e^A·v by short steps of Taylor's series, which shares nothing with either side's method. */
function exponentialTimes(a, v) {
  const steps = Math.ceil((2 * norm1(multiply(a, v))) / norm1(v));
  let x = v;
  for (let step = 0; step < steps; step++) {
    for (let k = 1, term = x; k <= 18; k++) {
      term = scaled(multiply(a, term), 1 / (k * steps));
      x = add(x, term);
    }
  }
  return x;
}

const probe = (a) => gaussian(a.rows, 1, 'float64', 9);

/** Each returns the relative error of an answer in the equation that defines it. */
export const FUNCTION_CHECKS = {
  expm: ([a], [x]) => relativeGap(multiply(x, probe(a)), exponentialTimes(a, probe(a))),
  sqrtm: ([a], [x]) => relativeGap(multiply(x, x), a),
  logm: ([a], [x]) => relativeGap(exponentialTimes(x, probe(a)), multiply(a, probe(a))),
  polar: ([a], [u, p]) =>
    Math.max(relativeGap(multiply(u, p), a), relativeGap(multiply(adjoint(u), u), identity(a.cols))),
  sylvester: ([a, b, c], [x]) => relativeGap(add(multiply(a, x), multiply(x, b)), c),
  lyapunov: ([a, q], [x]) => relativeGap(add(multiply(a, x), multiply(x, adjoint(a))), q),
  stein: ([a, q], [x]) => relativeGap(subtract(x, multiply(multiply(a, x), adjoint(a))), q),
};

function row(name, inputs, compute, peer, check, target = 2) {
  const ours = local('eigenworks', async (given, threads) => {
    const result = await compute(...given, { threads });
    return (result.u ? [result.u, result.p] : [result]).map((each) => ({ ...each }));
  });
  return race({
    name: `functions: ${name}, n = ${N}`,
    inputs,
    ours,
    peers: [scipy('SciPy', peer, {}, target)],
    check: FUNCTION_CHECKS[check],
  });
}

const N = 1000;
const definite = () => [multiply(adjoint(onDisc(N, 2, 1)), onDisc(N, 2, 1))];
const discreteLyapunov = (a, q, options) => solveLyapunov(a, q, { ...options, discrete: true });

export const functionRows = [
  row('expm, radius 1', () => [onDisc(N, 0, 1)], expm, 'expm', 'expm', 1.2),
  row('expm, Gaussian', () => [gaussian(N, N)], expm, 'expm', 'expm', 1.2),
  row('expm, symmetric', () => [scaled(hermitian(N), 0.1)], expm, 'expm', 'expm', 1.2),
  row('sqrtm', () => [onDisc(N, 2, 1)], sqrtm, 'sqrtm', 'sqrtm'),
  row('sqrtm, symmetric', definite, sqrtm, 'sqrtm', 'sqrtm'),
  row('logm', () => [onDisc(N, 2, 1)], logm, 'logm', 'logm'),
  row('polar', () => [gaussian(N, N)], polar, 'polar', 'polar'),
  row(
    'solveSylvester',
    () => [onDisc(N, 2, 1), onDisc(N, 2, 1, 'float64', 2), gaussian(N, N)],
    solveSylvester,
    'solve_sylvester',
    'sylvester',
  ),
  row('solveLyapunov', () => [onDisc(N, -2, 1), hermitian(N)], solveLyapunov, 'solve_continuous_lyapunov', 'lyapunov'),
  row(
    'solveLyapunov, discrete',
    () => [onDisc(N, 0, 0.8), hermitian(N)],
    discreteLyapunov,
    'solve_discrete_lyapunov',
    'stein',
  ),
];
