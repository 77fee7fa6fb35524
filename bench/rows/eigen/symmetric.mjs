import { eigh, eighSync, eighTridiagonal, eigvalsh, eigvalshSync, Matrix } from 'eigenworks';
import { EigenvalueDecomposition } from 'ml-matrix';
import { assertClose, assertEigenpairs, assertTridiagonalEigenpairs, EPS } from '../../../test/support/accuracy.mjs';
import { build, fromRows, norm1, re } from '../../../test/support/dense.mjs';
import { hermitian, normal, SPECTRA, sequence, withEigenvalues } from '../../../test/support/generate.mjs';
import { local, mkl, scipy } from '../../contenders.mjs';
import { race } from '../../harness.mjs';

/** Peers choose their own signs, and are allowed what MRRR is. */
const LENIENT = { factor: 500, phases: false };

export function checkPairs([a], [values, vectors, method], ours) {
  assertEigenpairs(Array.isArray(a) ? fromRows(a) : a, { values, vectors, method }, ours ? {} : LENIENT);
}

/** Values are compared with those of another algorithm, after another reduction. */
function valueChecker() {
  let reference;
  return ([a], [values]) => {
    reference ??= eigvalshSync(a, { method: 'qr', reduction: 'one-stage' });
    assertClose(values, reference, a.rows * EPS * norm1(a));
  };
}

const outputsOf = ({ values, vectors, method }) => [values, vectors, method];

function ourEigh(options = {}, label = 'eigenworks') {
  return local(label, async ([a], threads) => outputsOf(await eigh(a, { ...options, threads })));
}

function ourEigvalsh(options = {}, label = 'eigenworks') {
  return local(label, async ([a], threads) => [await eigvalsh(a, { ...options, threads })]);
}

const mlMatrix = local('ml-matrix', ([a]) => {
  const rows = Array.from({ length: a.rows }, (_, i) => Array.from({ length: a.cols }, (_, j) => re(a, i, j)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(rows, { assumeSymmetric: true });
  return [Float64Array.from(realEigenvalues), build(a.rows, a.cols, 'float64', (i, j) => eigenvectorMatrix.get(i, j))];
});

const driver = (name, target, rest) => scipy(`SciPy, driver ${name}`, 'eigh', { driver: name, ...rest }, target);
const valueDriver = (name, target) => scipy(`SciPy, driver ${name}`, 'eigvalsh', { driver: name }, target);

function pairsRow(name, make, peers, options = {}) {
  return race({ name: `eigh, ${name}`, inputs: () => [make()], ours: ourEigh(options), peers, check: checkPairs });
}

function valuesRow(name, make, peers) {
  return race({ name: `eigvalsh, ${name}`, inputs: () => [make()], ours: ourEigvalsh(), peers, check: valueChecker() });
}

/** The tridiagonal form of a matrix of standard normal entries: row k couples by a χ of n − k degrees of freedom. */
function reducedGaussian(n) {
  const next = normal(3);
  return [sequence(n, next), sequence(n - 1, (k) => Math.hypot(...sequence(n - 1 - k, next)))];
}

const TOP_TENTH = { subset_by_index: [1800, 1999] };

export const symmetricRows = [
  pairsRow('n = 700', () => hermitian(700), [driver('evd', 1.6), driver('evr', 1.6), ...mkl('MKL, syevd', 'eigh')]),
  pairsRow('in pure JavaScript, n = 700', () => hermitian(700), [mlMatrix]),
  pairsRow('n = 2000', () => hermitian(2000), [
    driver('evd', 1.6),
    driver('evr', 1.6),
    ...mkl('MKL, syevd', 'eigh', {}, 1),
  ]),
  pairsRow('n = 4000', () => hermitian(4000), [driver('evd', 1.3), ...mkl('MKL, syevd', 'eigh')]),
  pairsRow('complex, n = 1500', () => hermitian(1500, 'complex128'), [
    driver('evd', 1.3),
    driver('evr', 1.3),
    ...mkl('MKL, heevd', 'eigh'),
  ]),
  pairsRow(
    'top tenth, n = 2000',
    () => hermitian(2000),
    [driver('evr', 1.5, TOP_TENTH), driver('evx', 1.5, TOP_TENTH)],
    { subset: { index: [1800, 2000] } },
  ),
  ...[
    [2000, 2],
    [4000, 1.8],
  ].map(([n, target]) =>
    valuesRow(`n = ${n}`, () => hermitian(n), [
      valueDriver('evd', target),
      valueDriver('evr', target),
      ...mkl('MKL, syevd', 'eigvalsh'),
    ]),
  ),
  ...['cluster', 'geometric'].flatMap((spectrum) => {
    const make = () => withEigenvalues(SPECTRA[spectrum](2000));
    return [
      pairsRow(`${spectrum} spectrum, n = 2000`, make, [driver('evd', 1), driver('evr', 1)]),
      valuesRow(`${spectrum} spectrum, n = 2000`, make, [valueDriver('evd', 1)]),
    ];
  }),
  race({
    name: "eighTridiagonal, method 'mrrr', n = 2000",
    inputs: () => reducedGaussian(2000),
    ours: local('eigenworks', async ([d, e], threads) =>
      outputsOf(await eighTridiagonal(d, e, { method: 'mrrr', threads })),
    ),
    peers: [scipy('SciPy, dstemr', 'eigh_tridiagonal', { lapack_driver: 'stemr' }, 2)],
    check: ([d, e], [values, vectors]) => assertTridiagonalEigenpairs({ d, e }, { values, vectors }, LENIENT),
  }),
  ...[3, 8, 32].map((n) =>
    race({
      name: `eighSync from nested arrays, n = ${n}`,
      inputs: () => [new Matrix(hermitian(n)).toArray()],
      ours: local('eigenworks', ([a]) => outputsOf(eighSync(a))),
      peers: [scipy('numpy.linalg.eigh, from lists', 'numpy_eigh', {}, 1)],
      check: checkPairs,
      repeats: Math.round(60000 / n),
    }),
  ),
  pairsRow("method 'qr', n = 2000", () => hermitian(2000), [driver('evd', 0.75), driver('ev', 12)], { method: 'qr' }),
  pairsRow("method 'qr', complex, n = 1500", () => hermitian(1500, 'complex128'), [driver('evd', 0.9)], {
    method: 'qr',
  }),
];

/** 'auto' beside the choices that it makes, on either side of each crossover. */
function crossover(what, n, choices, { vectors = true, share = 1 } = {}) {
  const subset = share < 1 ? { subset: { index: [0, Math.round(share * n)] } } : {};
  const contender = (options, label) => {
    const settings = { ...options, ...subset };
    const compute = vectors
      ? (a, threads) => outputsOf(eighSync(a, { ...settings, threads }))
      : (a, threads) => [eigvalshSync(a, { ...settings, threads })];
    return local(label, ([a], threads) => compute(a, threads));
  };
  const checkValues = ([a], [values]) =>
    assertClose(values, eigvalshSync(a, { method: 'lapack', ...subset }), n * EPS * norm1(a));
  return race({
    name: `crossover: ${vectors ? 'eigh' : 'eigvalsh'}, n = ${n}, ${100 * share}% of the spectrum`,
    inputs: () => [hermitian(n)],
    ours: contender({}, 'auto'),
    peers: choices.map((choice) => contender({ [what]: choice }, choice)),
    check: vectors ? checkPairs : checkValues,
    repeats: Math.ceil(3e8 / (n + 60) ** 3),
  });
}

const REDUCTIONS = ['one-stage', 'two-stage'];

export const symmetricCrossovers = [
  ...[32, 64].map((n) => crossover('method', n, ['qr', 'dc'])),
  ...[12, 64, 600, 1200].map((n) => crossover('method', n, ['qr', 'dc', 'bisection'], { vectors: false })),
  ...[0.2, 0.6].map((share) => crossover('method', 600, ['dc', 'mrrr', 'bisection'], { share })),
  ...[0.2, 0.6].map((share) => crossover('method', 1200, ['dc', 'bisection'], { share, vectors: false })),
  ...[600, 1400].map((n) => crossover('reduction', n, REDUCTIONS, { vectors: false })),
  ...[0.05, 0.3].map((share) => crossover('reduction', 2000, REDUCTIONS, { share })),
];
