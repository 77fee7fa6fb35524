import { type SvdsOptions, svds } from '../low-rank/svds.js';
import { formatNumber } from '../matrix/format.js';
import { roundingOf } from '../matrix/rounding.js';
import { defaultRcond } from '../runtime/options.js';
import { svd } from '../svd/svd.js';
import type { SvdOptions } from '../svd/triplets.js';
import { orthogonality, residual } from './quality.js';
import { extremes, formatError, heading, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

async function truncatedReport(task: Task, [file]: string[], options: SvdsOptions): Promise<Report> {
  const a = await task.read(file, 'as-stored');
  const [{ u, s, v, residuals, passes, method }, seconds] = await timed(() => svds(a, options));
  return {
    lines: [
      ...heading(file, a, `${method}, ${passes} passes`, seconds),
      ...extremes(s, ['first', 'last']),
      ['residual', formatError(Math.max(...residuals), 'the largest √(‖Av − σu‖² + ‖Aᴴu − σv‖²) / √2')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, passes, residuals, s },
    files: { u, s, v },
    charts: ({ scree }) => [scree(titleOf('Singular values', file), 'singular value', s)],
  };
}

export async function svdReport(task: Task, [file]: string[], options: SvdOptions): Promise<Report> {
  if ('k' in options) return truncatedReport(task, [file], options as SvdsOptions);
  const a = await task.read(file);
  const [{ u, s, v, method }, seconds] = await timed(() => svd(a, options));
  const rank = s.filter((value) => value > defaultRcond(a.rows, a.cols, roundingOf(s)) * s[0]).length;
  const errors = {
    residual: await residual(a, v, u, s),
    orthogonality: Math.max(await orthogonality(u), await orthogonality(v)),
  };
  return {
    lines: [
      ...heading(file, a, method, seconds),
      ...extremes(s, ['largest', 'smallest']),
      [
        'rank',
        rank > 0 && rank === s.length
          ? `${rank} (full), condition number ${formatNumber(s[0] / s[rank - 1], 3)}`
          : `${rank}`,
      ],
      ['residual', formatError(errors.residual, '‖AV − UΣ‖₁ / ‖A‖₁')],
      ['orthogonality', formatError(errors.orthogonality, 'the larger of ‖UᴴU − I‖₁ and ‖VᴴV − I‖₁')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, rank, ...errors, s },
    files: { u, s, v },
    charts: ({ scree }) => [scree(titleOf('Singular values', file), 'singular value', s)],
  };
}
