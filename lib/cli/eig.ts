import { type EigOptions, eig } from '../eigen/eig.js';
import { pseudospectrum } from '../eigen/pseudospectrum.js';
import { formatComplex, formatNumber } from '../matrix/format.js';
import { Matrix } from '../matrix/matrix.js';
import { residual } from './quality.js';
import { formatError, heading, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

const SHOWN = 4;

export async function eigReport(task: Task, [file]: string[], options: EigOptions): Promise<Report> {
  const a = await task.read(file);
  const [{ values, vectors, method, conditionNumbers = [] }, seconds] = await timed(() =>
    eig(a, { ...options, conditionNumbers: true }),
  );
  const { re, im } = values;
  const list = (key: (k: number) => number): string => {
    const leading = Array.from(re.keys())
      .sort((p, q) => key(q) - key(p))
      .slice(0, SHOWN);
    const texts = leading.map((k) => (im[k] === 0 ? formatNumber(re[k], 8) : formatComplex(re[k], im[k], 8)));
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
    files: { values: Object.assign(new Matrix([re, im]).T, { columnNames: ['re', 'im'] }), vectors },
    async charts({ planeChart }) {
      // Each point of the grid costs n² or more.
      const points = Math.round(Math.min(140, Math.max(30, 15000 / a.rows)));
      return a.rows === 0
        ? []
        : [planeChart(titleOf('Eigenvalues', file), values, await pseudospectrum(a, { points, ...task.control }))];
    },
  };
}
