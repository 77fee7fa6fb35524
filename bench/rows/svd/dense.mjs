import { svd, svdSync, svdvals, svdvalsSync } from 'eigenworks';
import { assertClose, assertTriplets, EPS } from '../../../test/support/accuracy.mjs';
import { adjoint, rowMajor } from '../../../test/support/dense.mjs';
import { gaussian } from '../../../test/support/generate.mjs';
import { local, mkl, scipy } from '../../contenders.mjs';
import { race } from '../../harness.mjs';

/** Peers return Vᴴ, with signs of their own. */
export function checkTriplets([a], [u, s, v, method], ours) {
  assertTriplets(a, { u, s, v: ours ? v : adjoint(v), method }, { phases: ours });
}

function valueChecker(options) {
  let reference;
  return ([a], [s]) => {
    reference ??= svdvalsSync(a, { ...options, method: 'qr', reduction: 'one-stage' });
    assertClose(s, reference, a.rows * EPS * reference[0]);
  };
}

const outputsOf = ({ u, s, v, method }) => [u, s, v, method];
const driver = (name, target) => scipy(`SciPy, ${name}`, 'svd', { full_matrices: false, lapack_driver: name }, target);

function row(name, make, peers, options = {}) {
  const ours = local('eigenworks', async ([a], threads) => outputsOf(await svd(a, { ...options, threads })));
  return race({ name: `svd, ${name}`, inputs: () => [make()], ours, peers, check: checkTriplets });
}

const REDUCTIONS = ['one-stage', 'two-stage'];

/** The one-sided reduction, at a shape for which Ralha counts the fewest flops. */
function oneSided(rows, cols, vectors) {
  const compute = vectors ? (a, options) => outputsOf(svdSync(a, options)) : (a, options) => [svdvalsSync(a, options)];
  const contender = (reduction) => local(reduction, ([a], threads) => compute(a, { reduction, threads }));
  const peer = vectors ? driver('gesdd') : scipy('SciPy, gesdd', 'svdvals');
  // Only SciPy's result has no method, and is Vᴴ.
  const checkVectors = (inputs, outputs) => checkTriplets(inputs, outputs, outputs[3] !== undefined);
  return race({
    name: `one-sided reduction: ${vectors ? 'svd' : 'svdvals'}, ${rows} × ${cols}`,
    inputs: () => [gaussian(rows, cols)],
    ours: contender('one-sided'),
    peers: [...REDUCTIONS.map(contender), peer],
    check: vectors ? checkVectors : valueChecker(),
  });
}

export const svdRows = [
  row('2000 × 2000', () => gaussian(2000, 2000), [driver('gesdd', 2.3), ...mkl('MKL, gesdd', 'svd', {}, 1)]),
  race({
    name: 'svdvals, 2000 × 2000',
    inputs: () => [gaussian(2000, 2000)],
    ours: local('eigenworks', async ([a], threads) => [await svdvals(a, { threads })]),
    peers: [scipy('SciPy, gesdd', 'svdvals', {}, 3.2)],
    check: valueChecker(),
  }),
  row('100000 × 200, row-major', () => rowMajor(gaussian(100000, 200)), [driver('gesdd', 2.5)]),
  row('300 × 300', () => gaussian(300, 300), [driver('gesdd', 1.3)]),
  row('complex, 1000 × 1000', () => gaussian(1000, 1000, 'complex128'), [driver('gesdd', 1.3)]),
  row("method 'qr', 1000 × 1000", () => gaussian(1000, 1000), [driver('gesvd', 8)], { method: 'qr' }),
  row("method 'jacobi', 1000 × 1000", () => gaussian(1000, 1000), [scipy('SciPy, gejsv', 'jacobi_svd', {}, 2)], {
    method: 'jacobi',
  }),
  ...[true, false].flatMap((vectors) => [1200, 1500, 1800].map((rows) => oneSided(rows, 900, vectors))),
];

/** 'auto' beside the choices that it makes, on either side of each crossover. */
function crossover(what, n, choices, { vectors = true, share = 1 } = {}) {
  const subset = share < 1 ? { subset: { index: [0, Math.round(share * n)] } } : {};
  const compute = vectors ? (a, options) => outputsOf(svdSync(a, options)) : (a, options) => [svdvalsSync(a, options)];
  const contender = (options, label) => local(label, ([a], threads) => compute(a, { ...options, ...subset, threads }));
  return race({
    name: `crossover: ${vectors ? 'svd' : 'svdvals'}, n = ${n}, ${100 * share}% of the spectrum`,
    inputs: () => [gaussian(n, n)],
    ours: contender({}, 'auto'),
    peers: choices.map((choice) => contender({ [what]: choice }, choice)),
    check: vectors ? (inputs, outputs) => checkTriplets(inputs, outputs, true) : valueChecker(subset),
    repeats: Math.ceil(2e8 / (n + 60) ** 3),
  });
}

export const svdCrossovers = [
  ...[24, 64].map((n) => crossover('method', n, ['qr', 'dc'])),
  ...[0.1, 0.4].map((share) => crossover('method', 600, ['dc', 'mrrr'], { share })),
  ...[400, 1000].map((n) => crossover('reduction', n, REDUCTIONS, { vectors: false })),
  ...[0.2, 0.6].map((share) => crossover('reduction', 1600, REDUCTIONS, { share })),
];
