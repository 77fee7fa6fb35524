import { type EighOptions, eigh } from '../eigen/eigh.js';
import { type EigshOptions, eigsh } from '../low-rank/eigsh.js';
import { formatNumber } from '../matrix/format.js';
import { matmul } from '../solve/matmul.js';
import { orthogonality, residual } from './quality.js';
import { extremes, formatError, heading, pairLines, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

type WithMass<Options> = Omit<Options, 'b'> & { mass?: string };

const KINDS = ['real symmetric', 'complex Hermitian'];

async function modesReport(task: Task, file: string, { mass, ...options }: WithMass<EigshOptions>): Promise<Report> {
  const a = await task.read(file, 'as-stored');
  const b = mass === undefined ? undefined : await task.read(mass, 'as-stored');
  const { sigma, which = b && sigma === undefined ? 'smallest' : 'magnitude' } = options;
  const [result, seconds] = await timed(() => eigsh(a, { ...options, which, b }));
  const { values, vectors, residuals, method, passes, inverted, certified } = result;
  const end = which === 'magnitude' ? 'of largest magnitude' : which;
  const texts = Array.from(values, (value) => formatNumber(value, 10));
  return {
    lines: [
      ...heading(file, a, `${method}${inverted ? ' on a shifted inverse' : ''}, ${passes} passes`, seconds, KINDS),
      ['wanted', `the ${values.length} ${sigma === undefined ? end : `nearest to ${sigma}`}`],
      ...pairLines(texts, residuals, b ? '‖Kv − λMv‖' : '‖Av − λv‖'),
      ['certified', certified ? 'yes: a count of inertia shows that none is missing' : 'no: nothing was factored'],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, passes, inverted, certified, residuals, values },
    files: { values, vectors },
    charts: ({ scree }) => [scree(titleOf('Eigenvalues', file), 'eigenvalue', values)],
  };
}

export async function eighReport(task: Task, [file]: string[], given: WithMass<EighOptions>): Promise<Report> {
  if (['k', 'sigma', 'which'].some((flag) => flag in given)) return modesReport(task, file, given as object);
  const { mass, ...options } = given;
  const a = await task.read(file);
  const b = mass === undefined ? undefined : await task.read(mass);
  const [{ values, vectors, method }, seconds] = await timed(() => eigh(a, { ...options, b }));
  const weighted = b ? await matmul(b, vectors) : vectors;
  const errors = {
    residual: await residual(a, vectors, weighted, values),
    orthogonality: await orthogonality(vectors, weighted),
  };
  return {
    lines: [
      ...heading(file, a, method, seconds, KINDS),
      ...extremes(values, ['smallest', 'largest']),
      ['residual', formatError(errors.residual, b ? '‖KV − MVΛ‖₁ / ‖K‖₁' : '‖AV − VΛ‖₁ / ‖A‖₁')],
      ['orthogonality', formatError(errors.orthogonality, b ? '‖VᴴMV − I‖₁' : '‖VᴴV − I‖₁')],
    ],
    json: { rows: a.rows, cols: a.cols, method, seconds, ...errors, values },
    files: { values, vectors },
    charts: ({ scree }) => [scree(titleOf('Eigenvalues', file), 'eigenvalue', values)],
  };
}
