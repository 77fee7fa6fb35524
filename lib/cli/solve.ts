import { entryNorm } from '../matrix/entry-norms.js';
import { formatNumber } from '../matrix/format.js';
import type { AnyMatrix } from '../matrix/matrix.js';
import { formatShape, widen } from '../matrix/storage.js';
import { Call } from '../runtime/call.js';
import type { CallOptions } from '../runtime/options.js';
import { type LstsqOptions, lstsq } from '../solve/lstsq.js';
import { matmul } from '../solve/matmul.js';
import { solve } from '../solve/solve.js';
import { formatError, formatSeconds, type Report, timed } from './report.js';
import type { Task } from './task.js';

function describe(a: AnyMatrix, x: AnyMatrix, seconds: number, lines: Report['lines'], json: object): Report {
  const shown = x.cols === 1 ? x.T : x;
  return {
    lines: [
      ['size', `${formatShape(a)}, with ${x.cols} right-hand side${x.cols === 1 ? '' : 's'}`],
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

export async function solveReport(task: Task, [fileA, fileB]: string[], options: CallOptions): Promise<Report> {
  const [a, b] = [await task.read(fileA), await task.read(fileB, false)];
  const [x, seconds] = await timed(() => solve(a, b, options));
  const image = { ...(await matmul(a, x)), owned: true };
  const wanted = new Call({}, false).copy(widen({ ...b, owned: false }, image.dtype), image.order).data;
  const gap = entryNorm({ ...image, data: image.data.map((value, k) => value - wanted[k]) }, 2);
  const residual = gap && gap / entryNorm({ ...a, owned: false }, 2) / entryNorm({ ...x, owned: false }, 2);
  return describe(a, x, seconds, [['residual', formatError(residual, '‖AX − B‖ / (‖A‖·‖X‖)')]], { residual });
}

export async function lstsqReport(task: Task, [fileA, fileB]: string[], options: LstsqOptions): Promise<Report> {
  const [a, b] = [await task.read(fileA), await task.read(fileB, false)];
  const [{ x, rank, residualNorms, method }, seconds] = await timed(() => lstsq(a, b, options));
  const lines: Report['lines'] = [
    ['method', method],
    ['rank', rank < a.cols ? `${rank} of ${a.cols}, so x is the shortest solution` : `${rank} (full)`],
    ['residual', Array.from(residualNorms.subarray(0, 6), (norm) => formatNumber(norm, 10)).join('  ')],
  ];
  return describe(a, x, seconds, lines, { method, rank, residualNorms });
}
