import { formatShape } from '../matrix/storage.js';
import { type GsvdOptions, gsvd } from '../svd/gsvd.js';
import { reconstruction } from './quality.js';
import { extremes, formatError, formatSeconds, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

export async function gsvdReport(task: Task, [fileA, fileB]: string[], options: GsvdOptions): Promise<Report> {
  const [a, b] = [await task.read(fileA), await task.read(fileB, 'unpaired')];
  const [{ u, v, x, c, s, alpha, beta, values, rank, rankB, method }, seconds] = await timed(() =>
    gsvd(a, b, { ...options, vectors: true }),
  );
  const residual = Math.max(await reconstruction(a, u, c, x), await reconstruction(b, v, s, x));
  return {
    lines: [
      ['size', `${formatShape(a)} and ${formatShape(b)}`],
      ['method', method],
      ['time', formatSeconds(seconds)],
      ['rank', `${rank} together, ${rankB} for B`],
      ...extremes(values, ['largest', 'smallest']),
      ['residual', formatError(residual, 'the larger of ‖A − UCXᴴ‖₁ / ‖A‖₁ and ‖B − VSXᴴ‖₁ / ‖B‖₁')],
    ],
    json: { method, seconds, rank, rankB, residual, values, alpha, beta },
    files: { u, v, x, alpha, beta, values },
    charts: ({ scree }) => [
      scree(titleOf('Generalized singular values', fileA), 'finite value', values.filter(Number.isFinite)),
    ],
  };
}
