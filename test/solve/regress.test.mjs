import { readFileSync } from 'node:fs';
import { Matrix, readMatrixSync, regress, regressSync, SparseMatrix } from 'eigenworks';
import { expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { dataPath, describeWithData } from '../support/data.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { normal, sequence } from '../support/generate.mjs';
import { readNist } from '../support/nist.mjs';

const table = (text) => readMatrixSync(Buffer.from(text.replaceAll(' / ', '\n')));
const failure = (args, error) => expectFailure([regress, regressSync], args, error);
const assertDigits = (values, truth, digits) =>
  assertClose(
    Array.from(values, (value, j) => (truth[j] === 0 ? value : value / truth[j] - 1)),
    Array.from(truth, () => 0),
    10 ** -digits,
  );
const noise = (n, seed = 1) => sequence(n, normal(seed));
const columns = (...some) => new Matrix(some).T;

test('a straight line has its closed form', async () => {
  // x̄ = 2.5, Sxx = 5, Sxy = 9.7, Syy = 18.9. With two degrees of freedom, p = 1 − |t| / √(2 + t²).
  const fit = await regress([1, 2, 3, 4], [3.1, 4.9, 7.2, 8.8]);
  const variance = (18.9 - 9.7 ** 2 / 5) / 2;
  const errors = [Math.sqrt(variance * (1 / 4 + 2.5 ** 2 / 5)), Math.sqrt(variance / 5)];
  const t = [1.15 / errors[0], 1.94 / errors[1]];
  assertDigits([...fit.coefficients, ...fit.standardErrors, ...fit.tValues], [1.15, 1.94, ...errors, ...t], 12);
  assertDigits(
    fit.pValues,
    t.map((value) => 1 - value / Math.sqrt(2 + value ** 2)),
    11,
  );
  assertDigits(
    [fit.r2, fit.adjustedR2, fit.sigma ** 2],
    [1 - (2 * variance) / 18.9, 1 - (3 * variance) / 18.9, variance],
    12,
  );
  assertClose([...fit.residuals, ...fit.predict([0, 5])], [0.01, -0.13, 0.23, -0.11, 1.15, 10.85], 1e-14);
  expect(fit).toMatchObject({ names: ['(Intercept)', 'x1'], rank: 2, degreesOfFreedom: 2, warnings: [] });
});

// The values of p were computed with mpmath, to 40 digits.
test.each([
  [1, 0.001, 0.9993633804398],
  [1, 1000000.0, 6.366197723674e-7],
  [3, 2.5, 0.08770664700807],
  [29, 23, 3.600786336477e-20],
  [100, 0.5, 0.6181735658309],
  [100, 100, 4.862994444539e-102],
  [5000, 1.96, 0.05005125229182],
  [1000000, 1.7, 0.08913123649035],
  [1000000, 30, 1.202009423366e-197],
])('with %i degrees of freedom, t = %d has p = %d', (degrees, t, p) => {
  // A mean of t, whose standard error is 1.
  const n = degrees + 1;
  const y = sequence(n, (i) => t + (i < 2 ? (1 - 2 * i) * Math.sqrt((n * degrees) / 2) : 0));
  const { tValues, pValues } = regressSync({ data: [], rows: n, cols: 0 }, y);
  assertDigits([tValues[0], pValues[0]], [t, p], 9);
});

test('without an intercept, R² is taken about zero', () => {
  const fit = regressSync([1, 2, 2], [1, 2, 5], { intercept: false });
  assertDigits([fit.coefficients[0], fit.r2, fit.adjustedR2], [15 / 9, 25 / 30, 1 - (5 / 30) * 1.5], 14);
  expect(fit.names).toEqual(['x1']);
});

test('whole weights give the fit of repeated rows, and a weight of zero that without the row', () => {
  const [x, y, weights] = [noise(6), noise(6, 2), [2, 1, 0, 3, 1, 1]];
  const repeated = (values) => weights.flatMap((count, i) => new Array(count).fill(values[i]));
  const [fit, truth] = [regressSync(x, y, { weights }), regressSync(repeated(x), repeated(y))];
  // Five rows count, and not eight.
  const scaled = truth.standardErrors.map((error) => error * Math.sqrt(6 / 3));
  assertDigits([...fit.coefficients, ...fit.standardErrors, fit.r2], [...truth.coefficients, ...scaled, truth.r2], 13);
  assertClose([fit.degreesOfFreedom, fit.residuals[2]], [3, y[2] - truth.predict([x[2]])[0]], 1e-14);
});

test('a ridge shrinks the slope and spares the intercept', () => {
  const fit = regressSync([1, 2, 3, 4], [3.1, 4.9, 7.2, 8.8], { ridge: 15 });
  const slope = 9.7 / 20;
  assertDigits([...fit.coefficients, fit.degreesOfFreedom], [6 - 2.5 * slope, slope, 4 - 1 - 5 / 20], 13);
  assertDigits([fit.standardErrors[1]], [(fit.sigma * Math.sqrt(5)) / 20], 13);
  expect(fit.warnings).toEqual([expect.stringMatching(/ridge/)]);
  const twins = regressSync(columns([1, 2, 3], [1, 2, 3], [1, 2, 3], [1, 2, 3]), [2, 4, 6], { ridge: 2 });
  assertDigits(twins.coefficients.subarray(1), [0.4, 0.4, 0.4, 0.4], 13);
});

test.each([
  ['a copy in other units', (a) => a.map((value) => value / 2.54)],
  ['a sum', (a, b) => a.map((value, i) => 0.1 * value + b[i])],
  ['a constant up to rounding', (a) => a.map((value) => 0.3 + value - value)],
  ['zeros', (a) => a.map(() => 0)],
])('%s is aliased, and changes nothing else', (_, third) => {
  for (const n of [8, 20000]) {
    const [a, b, c, y] = [1, 2, 3, 4].map((seed) => noise(n, seed));
    const [fit, truth] = [regressSync(columns(a, b, third(a, b), c), y), regressSync(columns(a, b, c), y)];
    for (const field of ['coefficients', 'standardErrors', 'pValues']) {
      expect(fit[field][3]).toBeNaN();
      assertDigits(
        fit[field].filter((_, j) => j !== 3),
        truth[field],
        10,
      );
    }
    expect([fit.rank, fit.warnings]).toEqual([4, [expect.stringMatching(/'x3' is aliased/)]]);
    assertClose(fit.predict([1, 2, 7, 3]), truth.predict([1, 2, 3]), 1e-12);
  }
});

test('a small difference of two large columns is aliased with them', () => {
  const start = sequence(50, (i) => 1.7e9 + 86400 * i);
  const duration = noise(50).map((value) => Math.round(100 * value));
  const fit = regressSync(
    columns(
      start,
      start.map((value, i) => value + duration[i]),
      duration,
    ),
    noise(50, 2),
  );
  expect([fit.rank, fit.coefficients[3]]).toEqual([3, Number.NaN]);
});

test('timestamps and extreme units cost no digits', () => {
  const [x, y] = [sequence(40, (i) => (i * i) % 31), noise(40)];
  const truth = regressSync(x, y);
  const slopeOf = (fit) => [fit.coefficients[1], fit.standardErrors[1], fit.pValues[1], fit.r2];
  assertDigits(
    slopeOf(
      regressSync(
        x.map((value) => value + 1.7e12),
        y,
      ),
    ),
    slopeOf(truth),
    9,
  );
  for (const unit of [2 ** -600, 2 ** 600]) {
    const [u, v] = [x, y].map((values) => values.map((value) => value * unit));
    assertDigits(slopeOf(regressSync(u, v)), slopeOf(truth), 13);
  }
});

test('a column of rounding errors, too few rows and a constant response are warned of', () => {
  const sine = sequence(20, (k) => Math.sin(Math.PI * k * k));
  expect(
    regressSync(
      columns(
        noise(20),
        sine.map((value) => value / 100),
      ),
      noise(20, 2),
    ).warnings,
  ).toEqual([expect.stringMatching(/'x2'.*rounding/)]);
  expect(
    regressSync(
      columns(
        noise(20).map((value) => 1e14 * value),
        noise(20, 3),
      ),
      noise(20, 2),
    ).warnings,
  ).toEqual([]);
  const wide = regressSync(columns([1, 2], [5, 3], [0, 7]), [1, 3]);
  assertClose(wide.coefficients.subarray(0, 2), [-1, 2], 1e-14);
  expect([wide.sigma, wide.pValues[0], wide.warnings.length]).toEqual([Number.NaN, Number.NaN, 2]);
  expect(regressSync([1, 2, 4], [0.1, 0.1, 0.1])).toMatchObject({
    r2: Number.NaN,
    warnings: [expect.stringMatching(/constant/)],
  });
});

test('a table lends its names, and predict matches by them', () => {
  const fit = regressSync(table('a,b / 1,0 / 0,1 / 1,1 / 2,5'), [3, 4, 6, 20]);
  expect(fit.names).toEqual(['(Intercept)', 'a', 'b']);
  const sparse = SparseMatrix.identity(2);
  assertClose([...fit.predict(table('b,other,a / 1,9,10')), ...fit.predict(sparse)], [24, 3, 4], 1e-13);
  expect(() => fit.predict(table('a,c / 1,2'))).toThrow(/lacks the column 'b'/);
});

test('rows are not paired against their names', async () => {
  const x = table('n,x / A,1 / B,2 / C,4');
  await failure([x, table('n,y / A,1 / C,2 / B,3')], coded('ERR_SHAPE', /x has 'B', y has 'C'/));
  expect(regressSync(x, table('n,y / P,1 / Q,2 / R,3')).warnings).toEqual([
    expect.stringMatching(/row names disagree/),
  ]);
});

test.each([
  [[[1, 2], [1]], coded('ERR_SHAPE', /y has 1/)],
  [[[], []], coded('ERR_SHAPE')],
  [
    [
      [1, Number.NaN],
      [1, 2],
    ],
    coded('ERR_NON_FINITE'),
  ],
  [[[1, 2], [1, 2], { weights: [1, -1] }], misuse('RangeError', /weights\[1\]/)],
  [[[1, 2], [1, 2], { weights: [0, 0] }], misuse('RangeError', /positive/)],
  [[[1, 1e300], [1, 2], { weights: [1, 1e300] }], coded('ERR_NON_FINITE', /overflows/)],
  [[[[{ re: 1, im: 1 }]], [1]], misuse('TypeError', /complex/)],
])('bad input %# is refused', failure);

describeWithData("NIST's certified regressions", () => {
  // The powers of Filip's x are rounded, which moves its exact answer in the eighth digit.
  test.each([
    ['Norris', 12],
    ['Longley', 13],
    ['Wampler1', 13],
    ['Wampler3', 13],
    ['Filip', 7],
  ])('%s to %d digits', (name, digits) => {
    const { x, y, estimates, deviations, sigma, r2 } = readNist(readFileSync(dataPath('nist', `${name}.dat`), 'utf8'));
    const fit = regressSync(x, y);
    assertDigits(
      [...fit.coefficients, ...fit.standardErrors, fit.sigma, fit.r2],
      [...estimates, ...deviations, sigma, r2],
      digits,
    );
    expect(fit.warnings).toEqual([]);
  });
});
