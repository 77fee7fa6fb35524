import type { Csr } from '../matrix/csr.js';
import { formatNumber } from '../matrix/format.js';
import { formatShape, type Shape } from '../matrix/storage.js';

/** What a command found, for people and for programs. */
export interface Report {
  lines: [label: string, text: string][];
  json: Record<string, unknown>;
}

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const start = performance.now();
  const result = await work();
  return [result, (performance.now() - start) / 1000];
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(seconds * 1000, 3)} ms` : `${formatNumber(seconds, 3)} s`;
}

/** The first lines of a report on one matrix. `kinds` names a real matrix and a complex one. */
export function heading(
  file: string,
  a: Shape | Csr,
  method: string,
  seconds: number,
  kinds = ['real', 'complex'],
): Report['lines'] {
  return [
    ['file', file],
    [
      'size',
      `${formatShape(a)}, ${'indptr' in a ? `sparse, ${a.data.length} entries` : kinds[a.dtype === 'float64' ? 0 : 1]}`,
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

export function formatError(value: number, formula: string): string {
  return `${value.toExponential(1)}  ${formula}`;
}

/** JSON has no word for infinity, but its parsers read 1e999 as that. */
function toJson(value: unknown): string {
  if (value === Number.POSITIVE_INFINITY || value === Number.NEGATIVE_INFINITY) return value > 0 ? '1e999' : '-1e999';
  if (Array.isArray(value) || value instanceof Float64Array) return `[${Array.from(value, toJson)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`)}}`;
}

export function render({ lines, json }: Report, asJson: boolean): string {
  if (asJson) return `${toJson(json)}\n`;
  const width = Math.max(...lines.map(([label]) => label.length));
  return lines.map(([label, text]) => `${label.padEnd(width)}  ${text}\n`).join('');
}
