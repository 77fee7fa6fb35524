// The floor: each function, real and complex, against the fastest way to do its work in SciPy or NumPy.
// Theirs block, so ours do.
import assert from 'node:assert/strict';
import * as ew from 'eigenworks';
import {
  assertClose,
  assertNear,
  assertOrthonormal,
  assertSimilar,
  assertSmall,
  assertSolves,
} from '../../test/support/accuracy.mjs';
import { adjoint, build, DTYPES, entry, identity, multiply, norm1, re, subtract } from '../../test/support/dense.mjs';
import { gaussian, hermitian, hermitianFromLower, sequence } from '../../test/support/generate.mjs';
import { floorPeer, local } from '../contenders.mjs';
import { race } from '../harness.mjs';
import { FUNCTION_CHECKS, onDisc } from './eigen/functions.mjs';
import { checkGeneralPairs, split } from './eigen/general.mjs';
import { checkPencilPairs, checkQz } from './eigen/pencil.mjs';
import { checkPairs } from './eigen/symmetric.mjs';
import { checkTriplets } from './svd/dense.mjs';

const ORDERS = [10, 30, 100, 300, 1800];
const TARGET = 1.3;
/** OpenBLAS's idle threads spin for less than this. */
const SETTLE_MS = 50;
const HALF_BANDWIDTH = 5;

const square = (n, dtype) => [gaussian(n, n, dtype)];
const pair = (n, dtype) => [gaussian(n, n, dtype), gaussian(n, n, dtype, 2)];
const symmetric = (n, dtype) => [hermitian(n, dtype)];
const definite = (n, dtype) => hermitianFromLower(onDisc(n, 3, 1, dtype, 2));
const system = (n, dtype) => [gaussian(n, n, dtype), gaussian(n, 1, dtype, 2)];
/** Its columns shrink, which gives the leading values the gaps that real data have. */
function decaying(rows, cols, dtype) {
  const a = gaussian(rows, cols, dtype);
  const height = a.data.length / cols;
  return { ...a, data: a.data.map((x, k) => x / (1 + Math.floor(k / height))) };
}
const tridiagonal = (n) => [gaussian(n, 1).data, gaussian(n - 1, 1, 'float64', 2).data];

/** A band in LAPACK's layout, with a row for each diagonal from the offset `top` down. Each side gets its own layout. */
function banded(top, bottom, dominant = false) {
  const views = new WeakMap();
  const inputs = (n, dtype) => {
    const random = gaussian(top - bottom + 1, n, dtype);
    const diagonalEntry = (j) => re(random, top, j) + (dominant ? 4 * random.rows : 0);
    const stored = build(random.rows, n, dtype, (i, j) => (i === top ? diagonalEntry(j) : entry(random, i, j)));
    const lower = build(n, n, dtype, (i, j) => (j - i <= top && j - i >= bottom ? entry(stored, top + i - j, j) : 0));
    const dense = new (dtype === 'float64' ? ew.Matrix : ew.ComplexMatrix)(
      top === 0 ? hermitianFromLower(lower) : lower,
    );
    const offsets = Array.from({ length: stored.rows }, (_, k) => top - k);
    views.set(stored, { dense: { ...dense }, band: { offsets, diagonals: offsets.map((k) => dense.diagonal(k)) } });
    return top === 0 ? [stored] : [stored, gaussian(n, 1, dtype, 2)];
  };
  return { inputs, dense: (stored) => views.get(stored).dense, band: (stored) => views.get(stored).band };
}
const [lowerBand, wideBand, threeDiagonals] = [
  banded(0, -HALF_BANDWIDTH),
  banded(HALF_BANDWIDTH, -HALF_BANDWIDTH, true),
  banded(1, -1, true),
];

const fromTridiagonal = ([d, e]) =>
  build(d.length, d.length, 'float64', (i, j) => [d[i], e[Math.min(i, j)]][Math.abs(i - j)] ?? 0);
const numbersOf = (x) => (typeof x === 'number' ? [x] : (x.data ?? (x.re === undefined ? x : [x.re, x.im])));
const fields =
  (...names) =>
  (result) =>
    names.map((name) => result[name]);

/** The values agree with those of `reference`, another of our algorithms, in any order. */
const agreesWith =
  (reference, tolerance = 1e-10) =>
  (inputs, [found]) => {
    const [ours, theirs] = [numbersOf(reference(inputs)), numbersOf(found)].map((x) => Float64Array.from(x).sort());
    assertClose(theirs, ours, tolerance * Math.max(-ours[0], ours.at(-1)));
  };
const spectrumOf = (a) => ew.eigvalshSync(a, { method: 'qr', reduction: 'one-stage' });
const singularValuesOf = (a) => ew.svdvalsSync(a, { method: 'qr', reduction: 'one-stage' });
const logDeterminant = (a) => singularValuesOf(a).reduce((sum, x) => sum + Math.log(x), 0);
const solves = ([a, b], [x]) => assertSolves(a, x, b);
const inverts = ([a], [x]) => assertSolves(a, x, identity(a.rows));
const multipliesTo = (a, left, right) =>
  assertSmall('the residual', norm1(subtract(a, multiply(left, right))), a.rows, norm1(a));
const permuted = (a, rowOf, columnOf) => build(a.rows, a.cols, a.dtype, (i, j) => entry(a, rowOf(i), columnOf(j)));
const same = (k) => k;
const magnitudes = (z) => Float64Array.from(z.re, (x, k) => Math.hypot(x, z.im[k])).sort();
const shiftedBy = (a, x, y) =>
  subtract(
    build(a.rows, a.cols, 'complex128', (i, j) => (i === j ? [x, y] : 0)),
    a,
  );
const agreesWithBidiagonal = agreesWith(([d, e]) =>
  singularValuesOf(build(d.length, d.length, 'float64', (i, j) => [d[i], e[i]][j - i] ?? 0)),
);

/** By name: the inputs of order n, our call, the outputs in NumPy's order if there are several, and their check. */
const FUNCTIONS = {
  eigh: [symmetric, ew.eighSync, fields('values', 'vectors', 'method'), checkPairs],
  eigvalsh: [symmetric, ew.eigvalshSync, undefined, agreesWith(([a]) => spectrumOf(a))],
  'eigh with b': [
    (n, dtype) => [hermitian(n, dtype), definite(n, dtype)],
    (a, b, options) => ew.eighSync(a, { ...options, b }),
    fields('values', 'vectors'),
    ([a, b], [values, v]) => {
      assertNear(multiply(adjoint(v), multiply(b, v)), identity(a.rows));
      assertNear(
        multiply(adjoint(v), multiply(a, v)),
        build(a.rows, a.rows, 'float64', (i, j) => (i === j ? values[i] : 0)),
      );
    },
  ],
  eighBanded: [
    lowerBand.inputs,
    (a, options) => ew.eighBandedSync(lowerBand.band(a), options),
    fields('values', 'vectors', 'method'),
    ([a], outputs, ours) => checkPairs([lowerBand.dense(a)], outputs, ours),
  ],
  eigvalshBanded: [
    lowerBand.inputs,
    (a, options) => ew.eigvalshBandedSync(lowerBand.band(a), options),
    undefined,
    agreesWith(([a]) => spectrumOf(lowerBand.dense(a))),
  ],
  eighTridiagonal: [
    tridiagonal,
    ew.eighTridiagonalSync,
    fields('values', 'vectors', 'method'),
    (inputs, outputs, ours) => checkPairs([fromTridiagonal(inputs)], outputs, ours),
  ],
  eigvalshTridiagonal: [
    tridiagonal,
    ew.eigvalshTridiagonalSync,
    undefined,
    agreesWith((inputs) => spectrumOf(fromTridiagonal(inputs))),
  ],
  eig: [square, ew.eigSync, fields('values', 'vectors'), checkGeneralPairs],
  eigvals: [
    square,
    ew.eigvalsSync,
    undefined,
    (inputs, [values]) => agreesWith(([a]) => ew.schurSync(a).values.re)(inputs, [split(values).re]),
  ],
  schur: [square, ew.schurSync, fields('t', 'z'), ([a], [t, z]) => assertSimilar(a, { ...z }, { ...t }, 1)],
  hessenberg: [square, ew.hessenbergSync, fields('h', 'q'), ([a], [h, q]) => assertSimilar(a, { ...q }, { ...h }, 1)],
  'eig with b': [
    pair,
    (a, b, options) => ew.eigSync(a, { ...options, b }),
    fields('values', 'vectors'),
    checkPencilPairs,
  ],
  qz: [pair, ew.qzSync, fields('s', 't', 'q', 'z'), checkQz],
  expm: [(n, dtype) => [onDisc(n, 0, 4, dtype)], ew.expmSync, undefined, FUNCTION_CHECKS.expm],
  sqrtm: [(n, dtype) => [onDisc(n, 2, 1, dtype)], ew.sqrtmSync, undefined, FUNCTION_CHECKS.sqrtm],
  logm: [(n, dtype) => [onDisc(n, 2, 1, dtype)], ew.logmSync, undefined, FUNCTION_CHECKS.logm],
  polar: [square, ew.polarSync, fields('u', 'p'), FUNCTION_CHECKS.polar],
  solveSylvester: [
    (n, dtype) => [onDisc(n, 2, 1, dtype), onDisc(n, 2, 1, dtype, 2), gaussian(n, n, dtype, 3)],
    ew.solveSylvesterSync,
    undefined,
    FUNCTION_CHECKS.sylvester,
  ],
  solveLyapunov: [
    (n, dtype) => [onDisc(n, -2, 1, dtype), hermitian(n, dtype, 2)],
    ew.solveLyapunovSync,
    undefined,
    FUNCTION_CHECKS.lyapunov,
  ],
  svd: [square, ew.svdSync, fields('u', 's', 'v', 'method'), checkTriplets],
  svdvals: [square, ew.svdvalsSync, undefined, agreesWith(([a]) => singularValuesOf(a))],
  pinv: [square, ew.pinvSync, undefined, inverts],
  matrixRank: [square, ew.matrixRankSync, undefined, agreesWith(([a]) => a.rows)],
  nullSpace: [
    (n, dtype) => [gaussian(0.8 * n, n, dtype)],
    ew.nullSpaceSync,
    undefined,
    ([a], [z]) => {
      assert.equal(z.cols, a.cols - a.rows);
      assertOrthonormal(z);
      assertSmall('‖AZ‖₁', norm1(multiply(a, z)), a.cols, norm1(a));
    },
  ],
  cond: [
    square,
    ew.condSync,
    undefined,
    agreesWith(([a]) => singularValuesOf(a)[0] / singularValuesOf(a).at(-1), 1e-8),
  ],
  qr: [square, ew.qrSync, fields('q', 'r'), ([a], [q, r]) => multipliesTo(a, q, r)],
  'qr with pivoting': [
    square,
    (a, options) => ew.qrSync(a, { ...options, pivoting: true }),
    fields('q', 'r', 'permutation'),
    ([a], [q, r, order]) =>
      multipliesTo(
        permuted(a, same, (j) => order[j]),
        q,
        r,
      ),
  ],
  lu: [
    square,
    ew.luSync,
    fields('permutation', 'l', 'u'),
    // SciPy's permutation is the inverse of ours.
    ([a], [order, l, u], ours) =>
      ours
        ? multipliesTo(
            permuted(a, (i) => order[i], same),
            l,
            u,
          )
        : multipliesTo(
            a,
            permuted(l, (i) => order[i], same),
            u,
          ),
  ],
  cholesky: [
    (n, dtype) => [definite(n, dtype)],
    ew.choleskySync,
    undefined,
    ([a], [l]) => multipliesTo(a, l, adjoint(l)),
  ],
  solve: [system, ew.solveSync, undefined, solves],
  factorize: [system, (a, b, options) => ew.factorizeSync(a, options).solveSync(b), undefined, solves],
  inv: [square, ew.invSync, undefined, inverts],
  'inv of a definite matrix': [(n, dtype) => [definite(n, dtype)], ew.invSync, undefined, inverts],
  det: [
    (n, dtype) => [onDisc(n, 1, 0.5, dtype)],
    ew.detSync,
    undefined,
    (inputs, [x]) => agreesWith(([a]) => Math.exp(logDeterminant(a)))(inputs, [Math.hypot(...numbersOf(x))]),
  ],
  slogdet: [
    square,
    ew.slogdetSync,
    fields('sign', 'logAbsDet'),
    (inputs, [, x]) => agreesWith(([a]) => logDeterminant(a))(inputs, [x]),
  ],
  lstsq: [
    (n, dtype) => [gaussian(2 * n, n, dtype), gaussian(2 * n, 1, dtype, 2)],
    (a, b, options) => ew.lstsqSync(a, b, options).x,
    undefined,
    ([a, b], [x]) =>
      assertSmall('‖Aᴴr‖₁', norm1(multiply(adjoint(a), subtract(b, multiply(a, x)))), a.rows, norm1(a) * norm1(b)),
  ],
  solveBanded: [
    wideBand.inputs,
    (a, b, options) => ew.solveBandedSync(wideBand.band(a), b, options),
    undefined,
    ([a, b], outputs) => solves([wideBand.dense(a), b], outputs),
  ],
  solveTridiagonal: [
    threeDiagonals.inputs,
    (a, b, options) => {
      const [upper, diagonal, lower] = threeDiagonals.band(a).diagonals;
      return ew.solveTridiagonalSync(lower, diagonal, upper, b, options);
    },
    undefined,
    ([a, b], outputs) => solves([threeDiagonals.dense(a), b], outputs),
  ],
  svds: [
    square,
    (a, options) => ew.svdsSync(a, { ...options, k: 3 }).s,
    undefined,
    agreesWith(([a]) => singularValuesOf(a).slice(0, 3), 1e-8),
  ],
  eigsh: [
    symmetric,
    (a, options) => ew.eigshSync(a, { ...options, k: 3, which: 'largest' }).values,
    undefined,
    agreesWith(([a]) => spectrumOf(a).slice(-3), 1e-8),
  ],
  eigs: [
    (n, dtype) => [decaying(n, n, dtype)],
    (a, options) => ew.eigsSync(a, { ...options, k: 3 }).values,
    undefined,
    (inputs, [values]) =>
      agreesWith(([a]) => magnitudes(ew.eigvalsSync(a)).slice(-3), 1e-7)(inputs, [magnitudes(split(values)).slice(-3)]),
  ],
  factorBanded: [
    wideBand.inputs,
    (a, b, options) => ew.factorBandedSync(wideBand.band(a), options).solveSync(b),
    undefined,
    ([a, b], outputs) => solves([wideBand.dense(a), b], outputs),
  ],
  svdBidiagonal: [
    tridiagonal,
    (d, e, options) => ew.svdBidiagonalSync(d, e, options).s,
    undefined,
    agreesWithBidiagonal,
  ],
  svdvalsBidiagonal: [tridiagonal, ew.svdvalsBidiagonalSync, undefined, agreesWithBidiagonal],
  pseudospectrum: [
    (n, dtype) => [onDisc(n, 0, 1, dtype)],
    (a, options) => ew.pseudospectrumSync(a, { ...options, re: [-1, 1], im: [-1, 1], points: 3 }).sigma,
    undefined,
    agreesWith(
      ([a]) => sequence(9, (k) => singularValuesOf(shiftedBy(a, (k % 3) - 1, Math.floor(k / 3) - 1)).at(-1)),
      1e-6,
    ),
  ],
  gsvd: [
    pair,
    (a, b, options) => ew.gsvdSync(a, b, options).values,
    undefined,
    agreesWith(([a, b]) => singularValuesOf(multiply(a, { ...ew.invSync(b) })), 1e-7),
  ],
  productSvd: [
    pair,
    (a, b, options) => ew.productSvdSync([a, b], options).s,
    undefined,
    agreesWith(([a, b]) => singularValuesOf(multiply(a, b))),
  ],
  pca: [
    (n) => [decaying(4 * n, n, 'float64')],
    (x, options) => ew.pcaSync(x, { ...options, k: 3 }).variances,
    undefined,
    agreesWith(([x]) => ew.pcaSync(x, { k: 3, method: 'svd' }).variances, 1e-6),
  ],
  regress: [
    (n) => [gaussian(4 * n, n), gaussian(4 * n, 1, 'float64', 2)],
    (x, y, options) => ew.regressSync(x, y, { ...options, intercept: false }).coefficients,
    undefined,
    agreesWith(([x, y]) => ew.lstsqSync(x, y).x),
  ],
};

const REAL_ONLY = ['eighTridiagonal', 'eigvalshTridiagonal', 'svdBidiagonal', 'svdvalsBidiagonal', 'pca', 'regress'];

function row(name, dtype, n, [makeInputs, compute, outputsOf = (result) => [result], check]) {
  const asMatrix = (x) => (x.data ? new (x.dtype === 'float64' ? ew.Matrix : ew.ComplexMatrix)(x) : x);
  const inputs = () => makeInputs(n, dtype).map((x) => (/Banded|solveTri/.test(name) ? x : asMatrix(x)));
  // With the whole budget of threads a user passes no options, and neither does this.
  const optionsFor = (threads) => (threads === budget() ? undefined : { threads });
  return race({
    name: `floor: ${name}, ${dtype === 'float64' ? 'real' : 'complex'}, n = ${n}`,
    inputs,
    ours: local('eigenworks', (given, threads) => compute(...given, optionsFor(threads))),
    peers: [floorPeer('SciPy or NumPy', name.replaceAll(' ', '_'), {}, TARGET)],
    check: (given, outputs, ours) => void check(given.map(plain), ours ? outputsOf(outputs).map(plain) : outputs, ours),
    repeats: 'auto',
    settleMs: SETTLE_MS,
  });
}

const plain = (x) => (x instanceof ew.Matrix || x instanceof ew.ComplexMatrix ? { ...x } : x);
let threadBudget;
const budget = () => (threadBudget ??= ew.info().threads);

export const floorRows = Object.entries(FUNCTIONS).flatMap(([name, definition]) =>
  (REAL_ONLY.includes(name) ? ['float64'] : DTYPES).flatMap((dtype) =>
    ORDERS.map((n) => row(name, dtype, n, definition)),
  ),
);
