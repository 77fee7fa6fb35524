import { quantile } from 'd3-array';
import { formatNumber } from '../matrix/format.js';
import { Matrix } from '../matrix/matrix.js';
import { fTail } from '../solve/distributions.js';
import { type RegressOptions, type RegressResult, regress } from '../solve/regress.js';
import { type Formula, readDesign } from './design.js';
import { alignColumns, formatSeconds, listSome, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

const SIGNIFICANCE = [
  [0.001, '***'],
  [0.01, '**'],
  [0.05, '*'],
  [0.1, '.'],
] as const;

const orNA = (value: number, format: (known: number) => string): string => (Number.isNaN(value) ? 'NA' : format(value));
const digits = (value: number, count: number): string => orNA(value, (known) => formatNumber(known, count));
const formatP = (p: number): string => (p < Number.EPSILON ? '< 2.2e-16' : digits(p, 3));

function coefficientLines({ names, coefficients, standardErrors, tValues, pValues }: RegressResult): Report['lines'] {
  const rows = names.map((name, j) => [
    name,
    digits(coefficients[j], 6),
    digits(standardErrors[j], 6),
    orNA(tValues[j], (t) => (Math.abs(t) < 1e6 ? t.toFixed(3) : formatNumber(t, 4))),
    formatP(pValues[j]),
  ]);
  const stars = ['', ...Array.from(pValues, (p) => SIGNIFICANCE.find(([level]) => p < level)?.[1] ?? '')];
  const table = alignColumns([['', 'Estimate', 'Std. Error', 't value', 'Pr(>|t|)'], ...rows]);
  return [
    ...table.map((line, k): [string, string] => [k === 0 ? 'coefficients' : '', `${line} ${stars[k]}`.trimEnd()]),
    ['', `p below ${SIGNIFICANCE.map(([level, mark]) => `${level} ${mark}`).join('   ')}`],
  ];
}

/** Against the model that has only the intercept, or nothing. */
function fTest(
  { r2, rank, degreesOfFreedom }: RegressResult,
  samples: number,
  intercept: boolean,
): { f: number; degrees: number; p: number } {
  const degrees = rank > Number(intercept) ? samples - degreesOfFreedom - Number(intercept) : Number.NaN;
  const f = r2 / degrees / ((1 - r2) / degreesOfFreedom);
  return { f, degrees, p: fTail(f, degrees, degreesOfFreedom) };
}

export async function regressReport(
  task: Task,
  [file]: string[],
  flags: Formula & Omit<RegressOptions, 'weights'>,
): Promise<Report> {
  const { response: _, weights: __, ...options } = flags;
  const { x, y, weights, response, predictors, baselines, rowNames, lines } = await readDesign(task, file, flags);
  const [fit, seconds] = await timed(() => regress(x, y, { ...options, weights }));
  task.warnings.push(...fit.warnings);
  const { names, coefficients, standardErrors, tValues, pValues, residuals, sigma, degreesOfFreedom } = fit;
  const fitted = y.map((value, i) => value - residuals[i]);
  const weighted = weights ? residuals.map((value, i) => value * Math.sqrt(weights[i])) : residuals;
  const counted = weighted.filter((_, i) => weights?.[i] !== 0);
  const { f, degrees, p } = fTest(fit, counted.length, flags.intercept);
  const spread = alignColumns([
    ['Min', '1Q', 'Median', '3Q', 'Max'],
    [0, 0.25, 0.5, 0.75, 1].map((share) => digits(quantile(counted, share) ?? Number.NaN, 4)),
  ]);
  const freedom = formatNumber(degreesOfFreedom, 9);
  const notes: [string, string | false][] = [
    ['baseline', baselines.length > 0 && baselines.join(', ')],
    ['weights', flags.weights !== undefined && 'the residuals below are weighted'],
    ['ridge', Boolean(flags.ridge) && `${flags.ridge}`],
  ];
  return {
    lines: [
      ['file', file],
      [
        'model',
        `${response} on ${listSome(predictors, 40) || 'nothing'}, ${flags.intercept ? 'with' : 'without'} an intercept, in ${y.length} rows`,
      ],
      ...notes.filter((note): note is [string, string] => note[1] !== false),
      ['time', formatSeconds(seconds)],
      ['residuals', spread[0]],
      ['', spread[1]],
      ...coefficientLines(fit),
      ['sigma', `residual standard error ${digits(sigma, 4)} on ${freedom} degrees of freedom`],
      ['R-squared', `${digits(fit.r2, 4)}, adjusted ${digits(fit.adjustedR2, 4)}`],
      [
        'F-statistic',
        Number.isNaN(f)
          ? 'NA'
          : `${digits(f, 4)} on ${formatNumber(degrees, 9)} and ${freedom} degrees of freedom, p-value ${formatP(p)}`,
      ],
    ],
    json: { rows: y.length, response, seconds, ...fit, predict: undefined, fStatistic: f, fPValue: p },
    files: {
      coefficients: Object.assign(new Matrix([coefficients, standardErrors, tValues, pValues]).T, {
        columnNames: ['estimate', 'standardError', 'tValue', 'pValue'],
        rowNames: names,
      }),
      residuals: Object.assign(new Matrix([fitted, residuals]).T, {
        columnNames: ['fitted', 'residual'],
        rowNames,
        labels: [],
      }),
    },
    charts: ({ residualCharts }) =>
      residualCharts(titleOf('Residuals', file), {
        response,
        y,
        fitted,
        residuals: weighted,
        names: rowNames ?? lines.map((line) => `${task.inputs.all[0].origin.unit} ${line}`),
      }),
  };
}
