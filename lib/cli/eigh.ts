import { type EighOptions, eigh } from '../eigen/eigh.js';
import { orthogonality, residual } from './quality.js';
import { extremes, formatError, heading, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

export async function eighReport(task: Task, [file]: string[], options: EighOptions): Promise<Report> {
  const a = await task.read(file);
  const [{ values, vectors, method }, seconds] = await timed(() => eigh(a, options));
  const errors = { residual: await residual(a, vectors, vectors, values), orthogonality: await orthogonality(vectors) };
  return {
    lines: [
      ...heading(file, a, method, seconds, ['real symmetric', 'complex Hermitian']),
      ...extremes(values, ['smallest', 'largest']),
      ['residual', formatError(errors.residual, '‖AV − VΛ‖₁ / ‖A‖₁')],
      ['orthogonality', formatError(errors.orthogonality, '‖VᴴV − I‖₁')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, ...errors, values },
    files: { values, vectors },
    charts: ({ scree }) => [scree(titleOf('Eigenvalues', file), 'eigenvalue', values)],
  };
}
