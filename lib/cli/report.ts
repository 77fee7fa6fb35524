import { basename } from 'node:path';
import { jsonNumber } from '../io/encode.js';
import type { Csr } from '../matrix/csr.js';
import { formatNumber, printable } from '../matrix/format.js';
import type { AnyMatrix } from '../matrix/matrix.js';
import { formatShape, type Scalar, type Shape } from '../matrix/storage.js';
import type { Chart } from './plot/svg.js';

/** What a command found, for people and for programs. */
export interface Report {
  lines: [label: string, text: string][];
  json: Record<string, unknown>;
  /** What `--out` writes, by name. */
  files?: Record<string, Float64Array | AnyMatrix>;
  /** The texts that it writes as well, by file name. */
  documents?: Record<string, () => string>;
  /** What `--plot` draws, given the module that draws, which is loaded only then. */
  charts?(kit: typeof import('./plot/charts.js')): Chart[] | Promise<Chart[]>;
}

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const start = performance.now();
  const result = await work();
  return [result, (performance.now() - start) / 1000];
}

export function listSome(items: (string | number)[], most = 8): string {
  return items.slice(0, most).join(', ') + (items.length > most ? `, and ${items.length - most} more` : '');
}

/** A line for each row. The first column is set to the left, and the others to the right. */
export function alignColumns(rows: string[][]): string[] {
  const widths = rows[0].map((_, j) => rows.reduce((most, row) => Math.max(most, row[j].length), 0));
  return rows.map((row) =>
    row.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join('  '),
  );
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(seconds * 1000, 3)} ms` : `${formatNumber(seconds, 3)} s`;
}

/** The first lines of a report on one matrix. `kinds` names a real matrix and a complex one. */
export function heading(
  file: string,
  a: Shape<Scalar> | Csr,
  method: string,
  seconds: number,
  kinds = ['real', 'complex'],
): Report['lines'] {
  return [
    ['file', file],
    [
      'size',
      `${formatShape(a)}, ${'indptr' in a ? `sparse, ${a.indices.length} entries` : kinds[a.dtype === 'complex128' ? 1 : 0]}${a.dtype === 'float32' ? ', single precision' : ''}`,
    ],
    ['method', method],
    ['time', formatSeconds(seconds)],
  ];
}

/** One line for a short list; for a long one, a line for each end. */
export function extremes(values: Float64Array, [first, last]: [string, string]): Report['lines'] {
  const shown = 4;
  const list = (some: Float64Array): string => Array.from(some, (x) => formatNumber(x, 10)).join('  ');
  if (values.length <= shown + 2) return [['values', list(values) || 'none']];
  return [
    [first, `${list(values.subarray(0, shown))}  …`],
    [last, `…  ${list(values.subarray(-shown))}`],
  ];
}

/** A line for each value of an iteration, with its residual. */
export function pairLines(values: string[], residuals: Float64Array, formula: string): Report['lines'] {
  const width = values.reduce((most, text) => Math.max(most, text.length), 'value'.length);
  const row = (value: string, residual: string): string => `${value.padEnd(width)}  ${residual}`;
  return [
    ['', row('value', `residual ${formula}`)],
    ...values.map((text, j): [string, string] => [`${j + 1}`, row(text, residuals[j].toExponential(1))]),
  ];
}

export function formatError(value: number, formula: string): string {
  return `${value.toExponential(1)}  ${formula}`;
}

export function titleOf(what: string, file: string): string {
  return file === '-' ? what : `${what} of ${basename(file)}`;
}

function toJson(value: unknown): string {
  if (typeof value === 'number' && !Number.isNaN(value)) return jsonNumber(value);
  if (Array.isArray(value) || value instanceof Float64Array || value instanceof Float32Array)
    return `[${Array.from(value as ArrayLike<unknown>, toJson)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`)}}`;
}

export function render({ lines, json }: Report, asJson: boolean): string {
  if (asJson) return `${toJson(json)}\n`;
  const width = lines.reduce((most, [label]) => Math.max(most, label.length), 0);
  return lines.map(([label, text]) => `${label.padEnd(width)}  ${printable(text)}\n`).join('');
}
