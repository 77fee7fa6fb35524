import { type EighOptions, eigh } from '../eigen/eigh.js';
import { readMatrix } from '../io/read-matrix.js';
import { formatShape } from '../matrix/storage.js';
import { orthogonality, residual } from './quality.js';
import { extremes, formatError, formatSeconds, type Report, timed } from './report.js';

export async function eighReport(file: string, options: EighOptions): Promise<Report> {
  const a = await readMatrix(file);
  const [{ values, vectors, method }, seconds] = await timed(() => eigh(a, options));
  const errors = { residual: await residual(a, vectors, vectors, values), orthogonality: await orthogonality(vectors) };
  return {
    lines: [
      ['file', file],
      ['size', `${formatShape(a)}, ${a.dtype === 'float64' ? 'real symmetric' : 'complex Hermitian'}`],
      ['method', method],
      ['time', formatSeconds(seconds)],
      ...extremes(values, ['smallest', 'largest']),
      ['residual', formatError(errors.residual, '‖AV − VΛ‖₁ / ‖A‖₁')],
      ['orthogonality', formatError(errors.orthogonality, '‖VᴴV − I‖₁')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, ...errors, values },
  };
}
