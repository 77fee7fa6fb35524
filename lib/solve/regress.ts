import { LinAlgError, outOfRange, show } from '../errors.js';
import { type DataLike, isVector, requireReal, toColumn, toDense, toStorage } from '../matrix/convert.js';
import { compareRowNames, matchColumns, namesOf } from '../matrix/names.js';
import type { VectorLike } from '../matrix/sequence.js';
import { allocate, type Dense, formatShape, requireMemory, transpose } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type CallOptions, flag, nonNegative, type Schema } from '../runtime/options.js';
import { requireWidth } from './batch.js';
import { tTails } from './distributions.js';
import { matmulSync } from './matmul.js';
import { requireSides, toSides } from './sides.js';

/** The options of {@link regress}. */
export interface RegressOptions extends CallOptions {
  /** Fits a constant term as well. The default is true. */
  intercept?: boolean | undefined;
  /** A weight for each row, in inverse proportion to its variance. A row of weight 0 takes no part in the fit. */
  weights?: VectorLike | undefined;
  /** Adds this multiple of ‖β‖², without the intercept, to the sum of squares. It depends on the columns' units. */
  ridge?: number | undefined;
}

/**
 * The result of {@link regress}. The arrays from `names` to `pValues` have an entry for each term, the intercept first.
 * An aliased term, which the terms before it already explain, has NaN for each of its numbers.
 */
export interface RegressResult {
  /** `'(Intercept)'`, then the table's `columnNames`, or else `'x1'`, `'x2'` and so on. */
  names: string[];
  /** The estimate for each term. */
  coefficients: Float64Array;
  /** The standard error of each coefficient. */
  standardErrors: Float64Array;
  /** Each coefficient divided by its standard error. */
  tValues: Float64Array;
  /** The two-sided p value of each coefficient, from Student's t distribution. */
  pValues: Float64Array;
  /** The share of the variation of y that is explained: about its mean, or without an intercept about zero. */
  r2: number;
  /** `r2`, adjusted for the number of terms. */
  adjustedR2: number;
  /** The residual standard error. */
  sigma: number;
  /** The degrees of freedom of the residuals. */
  degreesOfFreedom: number;
  /** y minus the fitted values. */
  residuals: Float64Array;
  /** The number of terms that are not aliased. */
  rank: number;
  /** What to know before trusting the fit, such as which terms are aliased. */
  warnings: string[];
  /**
   * The fitted value for each row of `x`. A table with names is matched by them. A vector is one row, unless the model
   * has a single predictor.
   */
  predict(x: DataLike | VectorLike): Float64Array;
}

const SCHEMA: Schema<RegressOptions> = { intercept: flag, weights: (value) => value as VectorLike, ridge: nonNegative };

const INTERCEPT = '(Intercept)';
/** A column is suspect if it is this small beside the largest, and small in any ordinary unit too. */
const ROUNDING_LEVEL = { relative: 64 * Number.EPSILON, absolute: 1e-6 };
const MAX_LISTED = 10;

function toPredictors(value: unknown): Dense {
  return requireReal(isVector(value) ? toColumn(value, 'x') : toDense(value, 'x'), 'x');
}

function toWeights(call: Call, value: unknown, rows: number): Float64Array {
  const weights = call.copy(toColumn(value, 'options.weights'));
  requireSides({ rows: weights.rows, vector: true }, rows, 'options.weights');
  const largest = call.checkFinite(weights, 'options.weights');
  const negative = weights.data.findIndex((weight) => weight < 0);
  if (negative >= 0) throw outOfRange(`options.weights[${negative}]`, 'at least 0', weights.data[negative]);
  if (largest === 0) throw outOfRange('One of options.weights', 'positive', 0);
  return weights.data;
}

function listed(names: string[]): string {
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '';
  return `${names.slice(0, MAX_LISTED).map(show).join(', ')}${more} ${names.length === 1 ? 'is' : 'are'}`;
}

function warningsOfTerms(names: string[], coefficients: Float64Array, sizes: Float64Array): string[] {
  const aliased = names.filter((_, j) => Number.isNaN(coefficients[j]));
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const level = Math.min(ROUNDING_LEVEL.relative * largest, ROUNDING_LEVEL.absolute);
  const tiny = names.filter((_, j) => sizes[j] <= level && !Number.isNaN(coefficients[j]));
  return [
    aliased.length > 0 && `${listed(aliased)} aliased: a combination of earlier terms, and so left out of the fit.`,
    tiny.length > 0 &&
      `${listed(tiny)} at the level of rounding beside the other terms. Rescale a true measurement, and exclude mere noise.`,
  ].filter((warning) => warning !== false);
}

function predictor(
  coefficients: Float64Array,
  intercept: boolean,
  names: string[] | undefined,
): RegressResult['predict'] {
  const known = coefficients.map((value) => value || 0);
  const slopes = { data: known.subarray(Number(intercept)), rows: known.length - Number(intercept), cols: 1 };
  return (input) => {
    const vector = isVector(input) && toColumn(input, 'x');
    const table = vector ? (slopes.rows === 1 ? vector : transpose(vector)) : requireReal(toStorage(input, 'x'), 'x');
    if (table.rows === 0 || (vector && vector.rows === 0)) return new Float64Array(0);
    const x = matchColumns(table, input, names, 'x');
    requireWidth('x', x.cols, slopes.rows);
    return matmulSync(x as DataLike, slopes).data.map((value) => (intercept ? value + known[0] : value));
  };
}

function* planRegress(call: Call, input: unknown, response: unknown, options: RegressOptions): Plan<RegressResult> {
  const { intercept = true, ridge = 0 } = options;
  const given = toPredictors(input);
  const { rows, cols } = given;
  const sides = requireReal(toSides(response, rows, 'y'), 'y');
  const terms = cols + Number(intercept);
  if (sides.cols !== 1) throw new LinAlgError('ERR_SHAPE', `y is ${formatShape(sides)}, but must be one column.`);
  if (rows === 0 || terms === 0)
    throw new LinAlgError('ERR_SHAPE', `x is ${formatShape(given)}, but a regression needs a row and a term.`);
  const columnNames = namesOf(input, 'columnNames', cols);
  const rowNames = [input, response].map((each) => namesOf(each, 'rowNames', rows));
  const pairing = compareRowNames(rowNames, ['x', 'y']);
  requireMemory(4 * (rows + terms) * (terms + 1), 'regress');
  const weights = options.weights === undefined ? undefined : toWeights(call, options.weights, rows);
  const [x, y] = call.workingCopies([given, sides], ['x', 'y']).map(({ work }) => work);

  const [coefficients, standardErrors, sizes, residuals] = [terms, terms, terms, rows].map((length) =>
    allocate(length),
  );
  const flops = 2 * (rows + terms) * terms * (2 * terms + 200);
  const arrays = { coefficients, standardErrors, sizes, residuals };
  const report = yield* job('regress', flops, { x, y: y.data, weights, intercept, ridge, ...arrays });
  const { rank, samples, degreesOfFreedom, residualNorm, totalNorm } = report;

  const names = [
    ...(intercept ? [INTERCEPT] : []),
    ...Array.from({ length: cols }, (_, j) => columnNames?.[j] || `x${j + 1}`),
  ];
  const tValues = coefficients.map((value, j) => value / standardErrors[j]);
  const unexplained = totalNorm > 0 ? (residualNorm / totalNorm) ** 2 : Number.NaN;
  const freedom = degreesOfFreedom > 0 ? degreesOfFreedom : Number.NaN;
  const others = [
    pairing,
    !(freedom > 0) && 'The terms fit every row exactly, so nothing is left to estimate their errors from.',
    totalNorm === 0 && 'y is constant, so R² has no value.',
    ridge > 0 && 'A ridge biases the coefficients towards zero, so their t and p values are only a guide.',
  ];
  return {
    names,
    coefficients,
    standardErrors,
    tValues,
    pValues: tValues.map((t) => tTails(t, freedom)),
    r2: 1 - unexplained,
    adjustedR2: 1 - (unexplained * (samples - Number(intercept))) / freedom,
    sigma: residualNorm / Math.sqrt(freedom),
    degreesOfFreedom,
    residuals,
    rank,
    warnings: [...warningsOfTerms(names, coefficients, sizes), ...others.filter((each) => typeof each === 'string')],
    predict: predictor(coefficients, intercept, columnNames),
  };
}

/**
 * Linear regression of `y` on the columns of `x`, with an intercept, as R's `lm` does it. It runs on least squares that
 * are refined in doubled precision, so columns need no centring or scaling.
 *
 * @param x - A row for each sample, or a vector for a single predictor. A table lends its names.
 * @param y - A vector, or a matrix of one column.
 * @throws {@link LinAlgError} `ERR_SHAPE`, also if `x` and `y` name their rows in different orders, or `ERR_NON_FINITE`.
 * @example
 * ```ts
 * const fit = await regress([1, 2, 3, 4], [3.1, 4.9, 7.2, 8.8]);
 * fit.coefficients; // ≈ [1.15, 1.94]
 * fit.predict([5]); // ≈ [10.85]
 * ```
 */
export function regress(
  x: DataLike | VectorLike,
  y: DataLike | VectorLike,
  options?: RegressOptions,
): Promise<RegressResult> {
  return runAsync(options, SCHEMA, (call, checked) => planRegress(call, x, y, checked));
}

/** The blocking form of {@link regress}. */
export function regressSync(
  x: DataLike | VectorLike,
  y: DataLike | VectorLike,
  options?: RegressOptions,
): RegressResult {
  return runSync(options, SCHEMA, (call, checked) => planRegress(call, x, y, checked));
}
