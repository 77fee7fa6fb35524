// Pencils.
import assert from 'node:assert/strict';
import { eigSync, eigvalsSync, qzSync } from 'eigenworks';
import { EPS } from '../support/accuracy.mjs';
import { build, DTYPES, rescaled, scaled } from '../support/dense.mjs';
import { sequence } from '../support/generate.mjs';
import { assertPencilVectors, assertQz, assertSpectrum, BLOCKS, hiddenPencil } from '../support/pencils.mjs';
import { dice } from './dice.mjs';
import { REGIONS, SENSITIVE } from './general.mjs';

const pickOptions = (d) => ({
  method: d.pick(['auto', 'multishift', 'multishift', 'lapack']),
  earlyDeflation: d.chance(0.8),
});
const pickOrder = (d) => (d.chance(0.05) ? d.integer(100, 180) : d.size(40));

/** Finite values that are perfectly conditioned in the chordal metric, some of them repeated, and chains at infinity. */
function pickBlocks(d, n, dtype, longestChain, widest) {
  const blocks = [];
  const share = longestChain === 0 ? 0 : d.pick([0.05, 0.3, 0.9]);
  for (let size = 0; size < n; size += blocks.at(-1).a.length) {
    const radius = d.chance(0.1) ? 0 : 10 ** d.between(-widest, widest);
    const [x, y] = [0, 1].map(() => radius * d.between(-1, 1));
    const beta = 1 / Math.hypot(1, x, y);
    if (d.chance(share)) blocks.push(BLOCKS.infinite(d.integer(1, longestChain)));
    else if (blocks.length > 0 && d.chance(0.2)) blocks.push(d.pick(blocks));
    else if (dtype === 'complex128') blocks.push(BLOCKS.value(x, y, beta));
    else blocks.push(d.chance(0.5) ? BLOCKS.value(x, 0, beta) : BLOCKS.pair(x, y, beta));
  }
  return blocks;
}

function assertSorts(a, b, options, [sort, selects]) {
  try {
    const form = qzSync(a, b, { ...options, sort });
    const { values, selected } = form;
    assertQz(a, b, form);
    const isInside = (x, k) => (Number.isFinite(x) ? selects(x, values.im[k]) : sort === 'ouc');
    assert.ok(
      values.re.every((x, k) => isInside(x, k) === k < selected),
      'a value is on the wrong side',
    );
    return values;
  } catch (error) {
    if (error.code !== 'ERR_NO_CONVERGENCE' || !/sort/.test(error.message)) throw error;
  }
}

function solveEveryWay(a, b, options, balance) {
  const result = eigSync(a, { ...options, b, balance, left: true });
  const form = qzSync(a, b, options);
  assertPencilVectors(a, b, result);
  assertPencilVectors(a, b, result, { left: true });
  assertQz(a, b, form);
  return [result.values, eigvalsSync(a, { ...options, b, balance }), form.values];
}

const isSingular = (error) => error.code === 'ERR_SINGULAR';

export const searches = {
  pencil(random, note) {
    const d = dice(random);
    const [dtype, options, longestChain] = [d.pick(DTYPES), pickOptions(d), d.pick([0, 0, 1, 1, 2, 3, 6])];
    // A finite value near a long chain at infinity cannot be told from it.
    const widest = longestChain > 1 ? 0.3 : d.pick([0, 1, 8]);
    const pencil = hiddenPencil(pickBlocks(d, pickOrder(d), dtype, longestChain, widest), dtype, d.seed());
    const [scaleA, scaleB] = [0, 1].map(() => d.pick([1, 1, 1e-140, 1e140]));
    const [a, b, balance] = [scaled(pencil.a, scaleA), scaled(pencil.b, scaleB), d.pick([true, false, 'permute'])];
    const region = d.entry(REGIONS);
    note({ n: a.rows, dtype, longestChain, widest, scaleA, scaleB, balance, sort: region[0], ...options });
    for (const found of [...solveEveryWay(a, b, options, balance), assertSorts(a, b, options, region)])
      if (found) assertSpectrum(found, pencil.values, 100 * a.rows * EPS, scaleA / scaleB);
  },

  'scaled-pencil'(random, note) {
    const d = dice(random);
    const [dtype, longestChain, digits] = [d.pick(DTYPES), d.pick([0, 1, 2]), d.pick([2, 8, 30])];
    const pencil = hiddenPencil(pickBlocks(d, d.size(40), dtype, longestChain, 0.3), dtype, d.seed());
    const n = pencil.a.rows;
    const [rows, cols] = [0, 1].map(() => sequence(n, () => 10 ** d.between(-digits, digits)));
    const [a, b] = [pencil.a, pencil.b].map((m) => rescaled(m, rows, cols));
    note({ n, dtype, longestChain, digits });
    const result = eigSync(a, { b, left: true });
    for (const found of [eigvalsSync(a, { b }), result.values]) assertSpectrum(found, pencil.values, 1000 * n * EPS);
    assertPencilVectors(a, b, result);
    assertPencilVectors(a, b, result, { left: true });
    // A unitary factorization cannot balance, and in these units the pencil may be within rounding of a singular one.
    try {
      assertQz(a, b, qzSync(a, b));
    } catch (error) {
      if (digits === 2 || !/in the units/.test(error.message)) throw error;
    }
  },

  'sensitive-pencil'(random, note) {
    const d = dice(random);
    const [families, n, options] = [[d.entry(SENSITIVE), d.entry(SENSITIVE)], pickOrder(d), pickOptions(d)];
    const [dtype, balance, region] = [
      d.pick(['float64', ...DTYPES]),
      d.pick([true, false, 'permute']),
      d.entry(REGIONS),
    ];
    const [a, b] = families.map(([, entries]) => build(n, n, dtype, entries(d, n)));
    note({ families: families.map(([name]) => name), n, dtype, balance, sort: region[0], ...options });
    try {
      solveEveryWay(a, b, options, balance);
      assertSorts(a, b, options, region);
    } catch (error) {
      // A pencil is regular if either of its matrices is, as these are.
      if (!isSingular(error) || families.some(([name]) => name === 'grcar')) throw error;
    }
  },

  'singular-pencil'(random, note) {
    const d = dice(random);
    const [dtype, options, k, l] = [d.pick(DTYPES), pickOptions(d), d.size(12) - 1, d.size(12) - 1];
    const blocks = [BLOCKS.singular(k, l), ...pickBlocks(d, d.size(30) - 1, dtype, d.pick([0, 2]), 3)];
    const { a, b } = hiddenPencil(blocks, dtype, d.seed());
    note({ n: a.rows, dtype, k, l, ...options });
    assert.throws(() => qzSync(a, b, options), isSingular);
    assert.throws(() => eigvalsSync(a, { ...options, b }), isSingular);
  },
};
