import { type EigOptions, eig } from '../eigen/eig.js';
import { misuse } from '../errors.js';
import { type EigsOptions, eigs } from '../low-rank/eigs.js';
import { pseudospectrum } from '../low-rank/pseudospectrum.js';
import { formatComplex, formatNumber } from '../matrix/format.js';
import { type ComplexVector, Matrix } from '../matrix/matrix.js';
import { residual } from './quality.js';
import { formatError, heading, pairLines, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

const SHOWN = 4;
/** Along each axis of a sparse pseudospectrum, where each point costs a factorization. */
const SPARSE_POINTS = 24;

function formatValue({ re, im }: ComplexVector, k: number, digits: number): string {
  return im[k] === 0 ? formatNumber(re[k], digits) : formatComplex(re[k], im[k], digits);
}

function tableOf({ re, im }: ComplexVector): Matrix {
  return Object.assign(new Matrix([re, im]).T, { columnNames: ['re', 'im'] });
}

async function fewValuesReport(
  task: Task,
  file: string,
  { mass, ...options }: EigsOptions & { mass?: string },
): Promise<Report> {
  const a = await task.read(file, 'as-stored');
  const b = mass === undefined ? undefined : await task.read(mass, 'as-stored');
  const [{ values, vectors, residuals, method, passes }, seconds] = await timed(() => eigs(a, { ...options, b }));
  const texts = Array.from(residuals, (_, k) => formatValue(values, k, 10));
  return {
    lines: [
      ...heading(file, a, `${method}, ${passes} passes`, seconds),
      ...pairLines(texts, residuals, b ? '‖Av − λBv‖' : '‖Av − λv‖'),
      ['certified', 'no: only the values of a symmetric matrix can be counted'],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, passes, certified: false, residuals, values },
    files: { values: tableOf(values), vectors },
    async charts({ planeChart, planeWindow }) {
      if (b) throw misuse('options.plot draws the pseudospectrum of one matrix. Leave out options.b, or options.plot.');
      const grid = { sparse: true, ...planeWindow(values), points: SPARSE_POINTS, tol: 1e-3, ...task.control } as const;
      return a.rows === 0 ? [] : [planeChart(titleOf('Eigenvalues', file), values, await pseudospectrum(a, grid))];
    },
  };
}

export async function eigReport(task: Task, [file]: string[], options: EigOptions): Promise<Report> {
  if (['k', 'sigma', 'which'].some((flag) => flag in options)) return fewValuesReport(task, file, options);
  if ('mass' in options) throw misuse('options.b needs options.k.');
  const a = await task.read(file);
  const [{ values, vectors, method, conditionNumbers = [] }, seconds] = await timed(() =>
    eig(a, { ...options, conditionNumbers: true }),
  );
  const { re, im } = values;
  const list = (key: (k: number) => number): string => {
    const leading = Array.from(re.keys())
      .sort((p, q) => key(q) - key(p))
      .slice(0, SHOWN);
    const texts = leading.map((k) => formatValue(values, k, 8));
    return [...texts, ...(re.length > SHOWN ? ['…'] : [])].join('  ') || 'none';
  };
  const worst = [...conditionNumbers].reduce((most, value) => Math.max(most, value), 1);
  const error = await residual(a, vectors, vectors, re, im);
  return {
    lines: [
      ...heading(file, a, method, seconds),
      ['largest', list((k) => Math.hypot(re[k], im[k]))],
      ['rightmost', list((k) => re[k])],
      ['condition', `${formatNumber(worst, 2)} at worst${worst > 1e7 ? ': the matrix is nearly defective' : ''}`],
      ['residual', formatError(error, '‖AV − VΛ‖₁ / ‖A‖₁')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, residual: error, values, conditionNumbers },
    files: { values: tableOf(values), vectors },
    async charts({ planeChart, planeWindow }) {
      // Each point of the grid costs n² or more.
      const points = Math.round(Math.min(140, Math.max(30, 15000 / a.rows)));
      return a.rows === 0
        ? []
        : [
            planeChart(
              titleOf('Eigenvalues', file),
              values,
              await pseudospectrum(a, { points, ...planeWindow(values), ...task.control }),
            ),
          ];
    },
  };
}
