import {
  ComplexMatrix,
  eig,
  eigSync,
  eigvals,
  eigvalsSync,
  hessenberg,
  hessenbergSync,
  Matrix,
  readMatrix,
  schur,
  schurSync,
} from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertGeneralEigenpairs, assertSimilar } from '../support/accuracy.mjs';
import { dataPath, describeWithData, EXHAUSTIVE } from '../support/data.mjs';
import {
  adjoint,
  build,
  DTYPES,
  entry,
  fromRows,
  im,
  isComplex,
  multiply,
  re,
  rowMajor,
  scaled,
} from '../support/dense.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { gaussian, orthonormal, sequence, uniform } from '../support/generate.mjs';

const VARIANTS = [
  { method: 'multishift' },
  { method: 'multishift', earlyDeflation: false },
  { method: 'lapack' },
  ...['hessenberg', 'inverse-hessenberg', 'cmv', 'mixed', 'adaptive'].map((pattern) => ({
    method: 'extended',
    pattern,
  })),
  { method: 'extended', pattern: 'cmv', earlyDeflation: false },
  { method: 'extended', pattern: 'llr', rotatorDeflation: false, earlyDeflation: false, middleDeflation: false },
];

function assertConjugatePairs({ re: x, im: y }, vectors) {
  for (let j = 0; j < x.length; j += y[j] === 0 ? 1 : 2) {
    const partner = y[j] === 0 ? j : j + 1;
    expect(y[j] >= 0 && x[partner] === x[j] && y[partner] === -y[j]).toBe(true);
    if (!vectors) continue;
    assertClose(vectors.col(partner).re, vectors.col(j).re, 0);
    assertClose(
      vectors.col(partner).im,
      vectors.col(j).im.map((value) => -value),
      0,
    );
  }
}

function assertSchurForm(a, { t, z, values }) {
  assertSimilar(a, { ...z }, { ...t }, isComplex(t) ? 0 : 1);
  assertClose(
    values.re,
    sequence(a.rows, (k) => re(t, k, k)),
    0,
  );
  if (isComplex(t))
    return assertClose(
      values.im,
      sequence(a.rows, (k) => im(t, k, k)),
      0,
    );
  assertConjugatePairs(values);
  for (let k = 0; k + 1 < a.rows; k++) expect(re(t, k + 1, k) !== 0).toBe(values.im[k] > 0);
}

async function check(a, options) {
  assertSchurForm(a, await schur(a, options));
  const result = await eig(a, { ...options, left: true, conditionNumbers: true });
  expect(result.method).toBe(options.method ?? 'multishift');
  assertGeneralEigenpairs(a, result.values, result.vectors);
  assertGeneralEigenpairs(a, result.values, result.left, { left: true });
  expect(result.conditionNumbers.every((value) => value >= 1)).toBe(true);
  if (!isComplex(a)) assertConjugatePairs(result.values, result.vectors);
  return result;
}

/** The farthest that a value of one list is from all of the other. */
function distance(p, q) {
  expect(p.re.length).toBe(q.re.length);
  const oneWay = (x, y) =>
    Math.max(
      0,
      ...x.re.map((_, j) => Math.min(...y.re.map((__, k) => Math.hypot(x.re[j] - y.re[k], x.im[j] - y.im[k])))),
    );
  return Math.max(oneWay(p, q), oneWay(q, p));
}

function hardMatrices(n, dtype) {
  const next = uniform(n);
  const square = (rule) => build(n, n, dtype, rule);
  const random = gaussian(n, n, dtype);
  const weighted = (weight) => square((i, j) => [entry(random, i, j)].flat().map((x) => x * weight(i, j)));
  const q = orthonormal(n, n, dtype);
  const hidden = (a) => multiply(multiply(q, a), adjoint(q));
  const jordan = square((i, j) => (i === j ? 2 : Number(j === i + 1)));
  return Object.entries({
    zero: square(() => 0),
    'all-ones': square(() => 1),
    fullrand: square(() => [next(), next()]),
    hessrand: square((i, j) => (i <= j + 1 ? [next(), next()] : 0)),
    cyclic: square((i, j) => Number(i === (j + 1) % n)),
    Jordan: jordan,
    'hidden Jordan': hidden(jordan),
    'lower shift': square((i, j) => Number(i === j + 1)),
    'hidden nilpotent': hidden(square((i, j) => Number(j === i + 1 && j % 4 > 0))),
    companion: square((i, j) => (i === 0 ? (-1) ** j * (j + 1) : Number(i === j + 1))),
    'perturbed Jordan': square((i, j) =>
      j === i + 1 ? 1 : i === n - 1 && j === 0 ? 1e-30 : i === j ? 1 + (i % 3) : 0,
    ),
    Grcar: square((i, j) => (i === j + 1 ? -1 : Number(j >= i && j <= i + 3))),
    Frank: square((i, j) => (i <= j + 1 ? n - Math.max(i, j) : 0)),
    'coupled swaps': square((i, j) => (i === (j ^ 1) ? 1 : i === (j + 1) % n ? 1e-9 : 0)),
    'skew tridiagonal': square((i, j) => (Math.abs(i - j) === 1 ? i - j : 0)),
    unitary: q,
    'badly scaled': weighted((i, j) => 10 ** ((60 * (i - j)) / n)),
    graded: weighted((i, j) => 10 ** ((-100 * (i + j)) / n)),
    sparse: weighted(() => Number(next() < 2 / n)),
    'near 1e300': scaled(random, 1e300),
    'near 1e-300': scaled(random, 1e-300),
  });
}

describe.each(DTYPES)('%s', (dtype) => {
  const hard = [4, 56, 120].map((n) => hardMatrices(n, dtype).map(([name, a]) => [name, n, a]));

  describe.each(VARIANTS)('eig and schur with %o', (options) => {
    test.each([0, 1, 2, 3, 5, 33, 49, 65, 100, 101, 139])('a random matrix of order %i', async (n) => {
      const a = rowMajor(gaussian(n, n, dtype, n));
      const { values } = await check(a, options);
      expect(distance(await eigvals(a, options), values)).toBeLessThan(1e-11);
    });

    test.each([...hard[0], ...hard[options.method === 'multishift' ? 2 : 1]])('the %s matrix of order %i', (_, __, a) =>
      check(a, options),
    );
  });

  test('a matrix large enough for several chains of bulges', async () => {
    const a = gaussian(450, 450, dtype);
    const { values, statistics } = await check(a, {});
    expect(distance(eigvalsSync(a), values)).toBeLessThan(1e-10);
    expect(statistics.earlyDeflations).toBeGreaterThan(200);
    expect(statistics.shifts).toBeLessThan(0.8 * schurSync(a, { earlyDeflation: false }).statistics.shifts);
  });

  test.each([0, 1, 2, 3, 64, 65, 66, 101, 200])('hessenberg at order %i', async (n) => {
    for (const a of [gaussian(n, n, dtype), scaled(gaussian(n, n, dtype), 1e300)]) {
      const { h, q } = await hessenberg(a);
      assertSimilar(a, { ...q }, { ...h }, 1);
      expect(hessenbergSync(h).h).toEqual(h);
    }
  });

  test.each([
    ['lhp', (x) => x < 0],
    ['rhp', (x) => x >= 0],
    ['iuc', (x, y) => x * x + y * y <= 1],
    ['ouc', (x, y) => x * x + y * y > 1],
    [(x, y) => Math.abs(y) < x, (x, y) => Math.abs(y) < x],
    [() => false, () => false],
  ])('schur sorts by %s', async (sort, wanted) => {
    const a = scaled(gaussian(190, 190, dtype), 0.1);
    const result = await schur(a, { sort });
    assertSchurForm(a, result);
    const { re: x, im: y } = result.values;
    expect(Array.from(x, (_, k) => wanted(x[k], y[k]))).toEqual(Array.from(x, (_, k) => k < result.selected));
  });
});

describe.each(VARIANTS)('the reported failures of other libraries, with %o', (options) => {
  test('a defective matrix', async () => {
    const { values, vectors, conditionNumbers } = await check(
      fromRows([
        [2, 0, 0],
        [-1, -1, 9],
        [0, -1, 5],
      ]),
      options,
    );
    assertClose([...values.re, ...values.im], [2, 2, 2, 0, 0, 0], 1e-4);
    for (let j = 0; j < 3; j++)
      assertClose(
        vectors.col(j).re,
        [0, 3, 1].map((x) => x / Math.sqrt(10)),
        1e-4,
      );
    expect(Math.min(...conditionNumbers)).toBeGreaterThan(1e6);
  });

  test('a population model', async () => {
    const { values } = await check(
      fromRows([
        [0.2, 0, 0, 100],
        [0.08, 0.47, 0, 0],
        [0, 0.06, 0.58, 0],
        [0, 0, 0.1, 0.73],
      ]),
      options,
    );
    const expected = {
      re: [-0.018899352431897352, 0.4995417518214709, 0.4995417518214709, 0.999815848788956],
      im: [0, 0.4294606155619235, -0.4294606155619235, 0],
    };
    expect(distance(values, expected)).toBeLessThan(1e-13);
  });
});

describeWithData('eig and schur of Matrix Market files', () => {
  const names = ['tols340', 'plskz362', 'west0479', ...(EXHAUSTIVE ? ['young1c', 'olm1000', 'cryg2500'] : [])];
  const read = async (name) => ({ ...(await readMatrix(dataPath('matrix-market', `${name}.mtx`))) });
  test.each(names)('%s', async (name) => check(await read(name), {}));
  test.each(names.slice(0, EXHAUSTIVE ? 3 : 1))("%s by 'extended'", async (name) =>
    check(await read(name), { method: 'extended' }),
  );
});

test('scaling rescues the eigenvalues of a badly scaled matrix', () => {
  const plain = gaussian(30, 30);
  const a = build(30, 30, 'float64', (i, j) => re(plain, i, j) * 2 ** (3 * (((7 * i) % 30) - ((7 * j) % 30))));
  expect(distance(eigSync(a).values, eigvalsSync(plain))).toBeLessThan(1e-12);
  for (const balance of [false, 'permute'])
    expect(distance(eigvalsSync(a, { balance }), eigvalsSync(plain))).toBeGreaterThan(1e-6);
});

// Scaling spoils a few vectors of each, with residuals that nearly cancel in a sum.
test.each([
  { n: 102, reach: 1, decades: 20, seed: 2080880140, method: 'multishift' },
  { n: 21, reach: 20, decades: 150, seed: 441637300, method: 'extended' },
])('scaling leaves small residuals where entries span ±$decades decades', ({ n, reach, decades, seed, method }) => {
  let state = seed;
  const draw = () => {
    state = (state * 48271) % 2147483647;
    return (state / 2147483647) * 2 - 1;
  };
  const row = (i) =>
    Array.from({ length: n }, (_, j) => (Math.abs(i - j) <= reach ? draw() * 10 ** (decades * draw()) : 0));
  const a = fromRows(Array.from({ length: n }, (_, i) => row(i)));
  const { values, vectors } = eigSync(a, { method });
  assertGeneralEigenpairs(a, values, vectors);
});

test('condition numbers', () => {
  assertClose(
    eigSync(
      [
        [1, 1000],
        [0, 2],
      ],
      { conditionNumbers: true },
    ).conditionNumbers,
    [Math.hypot(1, 1000), Math.hypot(1, 1000)],
    1e-9,
  );
  expect(eigSync([[1]], { conditionNumbers: true })).not.toHaveProperty('left');
});

test("'extended' reports each kind of deflation, and each can be switched off", () => {
  // Weak couplings through the middle, none of them negligible by itself.
  const random = gaussian(120, 120, 'complex128');
  const a = build(120, 120, 'complex128', (i, j) =>
    i === j ? i + 1 : i > j + 1 ? 0 : entry(random, i, j).map((x) => 0.3 * x),
  );
  const run = (options) => {
    const result = schurSync(a, { method: 'extended', pattern: 'mixed', ...options });
    assertSchurForm(a, result);
    return result.statistics;
  };
  const [all, noMiddle, neither] = [
    run({}),
    run({ middleDeflation: false }),
    run({ middleDeflation: false, earlyDeflation: false }),
  ];
  expect(all.middleDeflations).toBeGreaterThan(0);
  expect([noMiddle.middleDeflations, neither.earlyDeflations, neither.deflations]).toEqual([0, 0, 119]);
  expect(noMiddle.earlyDeflations).toBeGreaterThan(0);
  expect(noMiddle.sweeps).toBeLessThan(neither.sweeps);
});

test('a real matrix gets the real Schur form, and a pair is selected whole', () => {
  const a = [
    [5, 1, 1],
    [0, 0, -1],
    [0, 1, 0],
  ];
  const { t, values, selected } = schurSync(a, { sort: (_, y) => y < 0 });
  expect(t).toBeInstanceOf(Matrix);
  assertClose([...values.im, selected], [1, -1, 0, 2], 1e-14);
  expect(schurSync(a, { method: 'extended' }).t).toBeInstanceOf(ComplexMatrix);
});

test.each([
  [[[1, 2]], {}, coded('ERR_SHAPE')],
  [
    [
      [1, Number.NaN],
      [0, 1],
    ],
    {},
    { code: 'ERR_NON_FINITE', row: 0, column: 1 },
  ],
  [[[1]], { pattern: 'cmv' }, misuse('TypeError', /extended/)],
  [[[1]], { method: 'extended', pattern: 'up' }, misuse('RangeError', /cmv/)],
])('bad input %# is refused', async (a, options, error) => {
  await expectFailure([eig, eigSync], [a, options], error);
  await expectFailure([schur, schurSync], [a, options], error);
});

test("matching conjugates keeps the trace of Frank's matrix", () => {
  const frank = build(36, 36, 'float64', (i, j) => (j >= i - 1 ? 36 - Math.max(i, j) : 0));
  const { re } = eigvalsSync(frank, { method: 'extended', pattern: 'mixed', balance: false });
  assertClose([re.reduce((sum, x) => sum + x)], [666], 1e-10);
});

test('sorting leaves no defective value on the wrong side', () => {
  let refusals = 0;
  for (let seed = 0; seed < 3000; seed++) {
    const next = uniform(seed);
    const a = build(7, 7, 'float64', () => (next() < 0.35 ? Math.sign(next() - 0.5) : 0));
    try {
      const { values, selected } = schurSync(a, { sort: seed % 2 ? 'lhp' : (re) => re < 0 });
      expect(values.re.every((re, k) => re < 0 === k < selected)).toBe(true);
    } catch (error) {
      expect(error).toMatchObject(coded('ERR_NO_CONVERGENCE'));
      refusals++;
    }
  }
  expect(refusals).toBeLessThan(10);
});
