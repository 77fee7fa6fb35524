// Functions of a matrix, and matrix equations.
import assert from 'node:assert/strict';
import { expmSync, logmSync, polarSync, solveLyapunovSync, solveSylvesterSync, sqrtmSync } from 'eigenworks';
import { assertNear, assertOrthonormal, assertSmall } from '../support/accuracy.mjs';
import {
  add,
  adjoint,
  build,
  DTYPES,
  identity,
  multiply,
  norm1,
  rescaled,
  scaleColumns,
  scaled,
  subtract,
} from '../support/dense.mjs';
import { preciseExponential } from '../support/exponential.mjs';
import { orthonormal, sequence } from '../support/generate.mjs';
import { dice } from './dice.mjs';
import { pickMagnitudes, pickScale } from './spectra.mjs';

/** Entries of few bits, so that products of them are exact. */
const dyadic = (d) => d.integer(-16, 16) / 16;

const PATTERNS = {
  full: () => () => true,
  upper: () => (i, j) => i <= j,
  lower: () => (i, j) => i >= j,
  nilpotent: () => (i, j) => i < j,
  sparse: (d) => () => d.chance(0.25),
  'block triangular': (d, n) => {
    const [from, to] = [d.integer(0, n), d.integer(0, n)];
    return (i, j) => i <= j || (j >= from && i < to);
  },
};

/** A matrix of 1-norm at most 1. An integer similarity may hide its pattern, and with it its Jordan blocks. */
function pickMatrix(d, n, dtype) {
  const [pattern, make] = d.entry(PATTERNS);
  const has = make(d, n);
  let a = build(n, n, dtype, (i, j) => (has(i, j) ? [dyadic(d), dyadic(d)] : 0));
  const disguise = d.pick(['none', 'none', 'hermitian', 'similar']);
  if (disguise === 'hermitian') a = add(a, adjoint(a));
  for (let step = 0; disguise === 'similar' && step < 4 && n > 1; step++) {
    const [p, q] = d.shuffled(sequence(n, (i) => i));
    const shear = (sign) => build(n, n, dtype, (i, j) => (i === p && j === q ? sign : Number(i === j)));
    a = multiply(multiply(shear(1), a), shear(-1));
  }
  return { a: scaled(a, 2 ** -Math.ceil(Math.log2(norm1(a) || 1))), kind: `${pattern}, ${disguise}` };
}

/** Powers of two, which change the units of the unknowns exactly. */
function pickUnits(d, n) {
  const widest = d.pick([0, 0, 4, 30]);
  const units = sequence(n, () => 2 ** d.integer(-widest, widest));
  return { widest, units, inverse: units.map((x) => 1 / x) };
}

/**
 * `found` is a function of the matrix in other units, where the true one is `truth` in those units. An entry of it that
 * is zero by cancellation keeps the error that it had before the change, so either set of units may be the judge.
 */
function assertNearInEitherUnits(found, truth, { units, inverse }) {
  try {
    assertNear(found, rescaled(truth, units, inverse), 100);
  } catch {
    assertNear(rescaled({ ...found }, inverse, units), truth, 100);
  }
}

const shifted = (a, x) => add(a, scaled(identity(a.rows), x));
const pickOrder = (d) => (d.chance(0.03) ? d.integer(90, 200) : d.size(40));

export const searches = {
  expm(random, note) {
    const d = dice(random);
    const [n, dtype, size] = [d.size(6), d.pick(DTYPES), 2 ** d.integer(-12, 7)];
    const [{ a: unit, kind }, { widest, units, inverse }] = [pickMatrix(d, n, dtype), pickUnits(d, n)];
    note({ n, dtype, kind, size, widest });
    const a = scaled(unit, size);
    const truth = rescaled(preciseExponential(a), units, inverse);
    // Nonnormal matrices make the exponential more sensitive than their norm alone would.
    assertNear(expmSync(rescaled(a, units, inverse)), truth, 30 * (1 + size) ** (kind.endsWith('similar') ? 2 : 1));
  },

  sqrtm(random, note) {
    const d = dice(random);
    const [n, dtype, scale] = [pickOrder(d), d.pick(DTYPES), 2 ** d.pick([0, 0, 400, -400])];
    const [{ a, kind }, { widest, units, inverse }] = [pickMatrix(d, n, dtype), pickUnits(d, n)];
    note({ n, dtype, kind, scale, widest });
    const root = scaled(shifted(a, 1.25), scale);
    assertNearInEitherUnits(sqrtmSync(rescaled(multiply(root, root), units, inverse)), root, { units, inverse });
  },

  logm(random, note) {
    const d = dice(random);
    const [n, dtype, size] = [d.size(6), d.pick(DTYPES), d.pick([0.25, 1, 2])];
    const [{ a, kind }, { widest, units, inverse }] = [pickMatrix(d, n, dtype), pickUnits(d, n)];
    note({ n, dtype, kind, size, widest });
    const log = shifted(scaled(a, size), d.pick([-300, -4, 4, 300]));
    assertNearInEitherUnits(logmSync(rescaled(preciseExponential(log), units, inverse)), log, { units, inverse });
  },

  sylvester(random, note) {
    const d = dice(random);
    const [dtype, discrete, lyapunov] = [d.pick(DTYPES), d.chance(0.5), d.chance(0.5)];
    const m = pickOrder(d);
    const n = lyapunov ? m : pickOrder(d);
    const [left, right] = [m, n].map((order) => {
      const [{ a, kind }, { widest, units, inverse }] = [pickMatrix(d, order, dtype), pickUnits(d, order)];
      return { matrix: rescaled(discrete ? scaled(a, 0.75) : shifted(a, -1.25), units, inverse), kind, widest, units };
    });
    const [a, b] = [left.matrix, lyapunov ? adjoint(left.matrix) : right.matrix];
    note({ m, n, dtype, discrete, lyapunov, kinds: [left.kind, right.kind], widest: [left.widest, right.widest] });
    const x = rescaled(
      build(m, n, dtype, () => [dyadic(d), dyadic(d)]),
      left.units,
      lyapunov ? left.units : right.units.map((unit) => 1 / unit),
    );
    const c = discrete ? subtract(x, multiply(multiply(a, x), b)) : add(multiply(a, x), multiply(x, b));
    assertNear(lyapunov ? solveLyapunovSync(a, c, { discrete }) : solveSylvesterSync(a, b, c, { discrete }), x, 100);
  },

  polar(random, note) {
    const d = dice(random);
    const [dtype, scale, hermitian, m] = [d.pick(DTYPES), pickScale(d), d.chance(0.3), d.size(50)];
    const n = hermitian || d.chance(0.4) ? m : d.size(50);
    const values = pickMagnitudes(d, Math.min(m, n));
    note({ m, n, dtype, scale, hermitian });
    const v = orthonormal(n, values.length, dtype, d.seed());
    const w = hermitian
      ? scaleColumns(
          v,
          values.map(() => d.pick([-1, 1])),
        )
      : orthonormal(m, values.length, dtype, d.seed());
    const [a, stretch] = [w, v].map((basis) => multiply(scaleColumns(basis, values), adjoint(v)));
    const { u, p } = polarSync(scaled(a, scale));
    const unitP = scaled({ ...p }, 1 / scale);
    assertOrthonormal(m < n ? adjoint({ ...u }) : u, Math.max(m, n));
    assertSmall('‖P − VΣVᴴ‖₁', norm1(subtract(unitP, stretch)), Math.max(m, n), norm1(stretch));
    assertSmall('‖A − UP‖₁', norm1(subtract(a, multiply({ ...u }, unitP))), Math.max(m, n), norm1(a));
    assert.equal(norm1(subtract(unitP, adjoint(unitP))), 0);
  },
};
