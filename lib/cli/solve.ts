import { valuesOf } from '../matrix/csr.js';
import { entryNorm } from '../matrix/entry-norms.js';
import { formatNumber } from '../matrix/format.js';
import type { AnyMatrix } from '../matrix/matrix.js';
import type { AnySparseMatrix } from '../matrix/sparse-matrix.js';
import { formatShape, widen } from '../matrix/storage.js';
import { Call } from '../runtime/call.js';
import type { CallOptions } from '../runtime/options.js';
import { type LsmrOptions, lstsq } from '../solve/lstsq.js';
import { matmul } from '../solve/matmul.js';
import { solve } from '../solve/solve.js';
import { formatError, formatSeconds, type Report, timed } from './report.js';
import type { Task } from './task.js';

type Coefficients = AnyMatrix | AnySparseMatrix;
/** Of the flags, what a report needs to know. The library checks them all. */
type Flags = CallOptions & { method?: string };

function describe(a: Coefficients, x: AnyMatrix, seconds: number, lines: Report['lines'], json: object): Report {
  const storage = 'indptr' in a ? `, sparse, ${a.indices.length} entries` : '';
  const shown = x.cols === 1 ? x.T : x;
  return {
    lines: [
      ['size', `${formatShape(a)}${storage}, with ${x.cols} right-hand side${x.cols === 1 ? '' : 's'}`],
      ['time', formatSeconds(seconds)],
      ...lines,
      ...String(shown)
        .split('\n')
        .slice(1, -1)
        .map((line, k): [string, string] => [k === 0 ? 'x' : '', line.slice(2)]),
    ],
    json: { rows: a.rows, cols: a.cols, seconds, ...json, x: x.cols === 1 ? x.col(0) : x.toArray() },
    files: { x },
  };
}

function frobeniusNorm(a: Coefficients): number {
  // A multiple holds each place once.
  return entryNorm('indptr' in a ? valuesOf(a.scale(1)) : { ...a, owned: false }, 2);
}

export async function solveReport(task: Task, [fileA, fileB]: string[], options: Flags): Promise<Report> {
  const [a, b] = [await task.read(fileA, 'as-stored'), await task.read(fileB)];
  const [x, seconds] = await timed(() => solve(a, b, options as CallOptions));
  const image = { ...(await matmul(a, x)), owned: true };
  const wanted = new Call({}, false).copy(widen({ ...b, owned: false }, image.dtype), image.order).data;
  const gap = entryNorm({ ...image, data: image.data.map((value, k) => value - wanted[k]) }, 2);
  const residual = gap && gap / frobeniusNorm(a) / frobeniusNorm(x);
  const method = options.method === 'auto' ? undefined : options.method;
  const lines: Report['lines'] = [['residual', formatError(residual, '‖AX − B‖ / (‖A‖·‖X‖)')]];
  return describe(a, x, seconds, method ? [['method', method], ...lines] : lines, { method, residual });
}

function listNorms(norms: Float64Array): string {
  return Array.from(norms.subarray(0, 6), (norm) => formatNumber(norm, 10)).join('  ');
}

async function lsmrReport(a: Coefficients, b: AnyMatrix, options: LsmrOptions<AnyMatrix>): Promise<Report> {
  const [{ x, residualNorms, method, iterations }, seconds] = await timed(() => lstsq(a, b, options));
  const lines: Report['lines'] = [
    ['method', `${method}, ${iterations} iteration${iterations === 1 ? '' : 's'}`],
    ['residual', listNorms(residualNorms)],
  ];
  return describe(a, x, seconds, lines, { method, iterations, residualNorms });
}

export async function lstsqReport(task: Task, [fileA, fileB]: string[], options: Flags): Promise<Report> {
  const [a, b] = [await task.read(fileA, 'as-stored'), await task.read(fileB)];
  if (options.method === 'lsmr') return lsmrReport(a, b, { ...options, method: options.method });
  const [{ x, rank, residualNorms, method }, seconds] = await timed(() => lstsq(a, b, options as CallOptions));
  const lines: Report['lines'] = [
    ['method', method],
    ['rank', rank < a.cols ? `${rank} of ${a.cols}, so x is the shortest solution` : `${rank} (full)`],
    ['residual', listNorms(residualNorms)],
  ];
  return describe(a, x, seconds, lines, { method, rank, residualNorms });
}
