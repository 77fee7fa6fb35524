import { type EighOptions, eigh } from '../eigen/eigh.js';
import { readMatrix } from '../io/read-matrix.js';
import { orthogonality, residual } from './quality.js';
import { extremes, formatError, heading, type Report, timed } from './report.js';

export async function eighReport(file: string, options: EighOptions): Promise<Report> {
  const a = await readMatrix(file);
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
  };
}
