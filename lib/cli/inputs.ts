// The files of a command, and what is to be said about how they were read.
import { LinAlgError, misuse, show } from '../errors.js';
import type { SetAside, TableDetails } from '../io/parser.js';
import { READ_SCHEMA, type ReadingOptions, type ReadOptions } from '../io/read-options.js';
import type { Located } from '../io/reading.js';
import { readWhole } from '../io/sources.js';
import { entriesOf } from '../io/table/arrays.js';
import { lacksValue } from '../io/table/cells.js';
import { compareRowNames } from '../matrix/names.js';
import { readOptions } from '../runtime/options.js';
import { listSome, type Report } from './report.js';

export type Input = Located & { file: string };

/** These choose within the first file only. */
const FIRST_ONLY = { columns: undefined, exclude: undefined, labels: undefined, name: undefined };

export function columnName({ matrix, origin }: Located, j: number): string {
  return matrix.columnNames?.[j] || `column ${origin.columnOf(j) + 1}`;
}

function describeAside({ column, name, reason, values = [] }: SetAside, isNamed: boolean): string {
  const shown = isNamed && name !== String(column) ? name : `column ${column + 1}`;
  if (reason === 'label' || reason === 'not chosen') return `${shown} (${reason})`;
  if (values.every(lacksValue)) return `${shown} (empty)`;
  if (/^-?[\d.,]+ ?[\p{L}°][\p{L}/²³]*$/u.test(values[0]) && values.every((cell) => /^-?\d/.test(cell)))
    return `${shown} (text such as ${show(values[0])}; remove the unit to use it)`;
  return `${shown} (${entriesOf(values[0]) ? 'arrays, which --columns can choose' : reason})`;
}

export class Inputs {
  readonly all: Input[] = [];

  constructor(readonly options: ReadOptions) {}

  /** `-` is standard input. `internal` holds what no flag sets. */
  async read(file: string, given: ReadOptions, internal: ReadingOptions): Promise<Input> {
    if (file === '-' && this.all.some((input) => input.file === '-'))
      throw misuse('Only one file can come from standard input.');
    const options = readOptions({ ...this.options, ...(this.all.length > 0 && FIRST_ONLY), ...given }, READ_SCHEMA);
    const located = await readWhole(file === '-' ? process.stdin : file, { ...options, ...internal, firstColumn: 1 });
    this.all.push({ ...located, file });
    return this.all[this.all.length - 1];
  }

  /** For two files whose rows belong together. Returns a warning, if there is one. */
  requirePaired(): string | undefined {
    const [a, b] = this.all;
    if (!b) return undefined;
    const names = [a.matrix.rowNames, b.matrix.rowNames];
    const warning = compareRowNames(names, [a.file, b.file]);
    const dropped = this.all.map(({ matrix, origin }) => {
      const { droppedLines = [], rows } = matrix;
      const first = Math.min(droppedLines[0], rows > 0 ? origin.lineOf(0) : Number.POSITIVE_INFINITY);
      return `${droppedLines.map((line) => line - first)}`;
    });
    if (dropped[0] === dropped[1] || (names.every(Boolean) && !warning)) return warning;
    const message = `options.missing has dropped different rows of ${a.file} and ${b.file}, so the others no longer pair up. Join the two tables, and use regress.`;
    throw new LinAlgError('ERR_SHAPE', message);
  }

  /** The library counts rows and columns of a matrix from 0. This gives their places in the file instead. */
  locate({ code, message, row }: LinAlgError): string {
    const input = this.all[/^(?:options\.)?b\b/.test(message) ? 1 : 0];
    if (!input || row === undefined || (code !== 'ERR_NON_FINITE' && code !== 'ERR_NOT_SYMMETRIC')) return message;
    const { file, origin, matrix } = input;
    return message
      .replace(/^(?:options\.)?[abx]\b/, file === '-' ? 'The input' : file)
      .replace(/\brow (\d+), column (\d+)/g, (_, i, j) => {
        const name = matrix.columnNames?.[Number(j)];
        return `${origin.unit} ${origin.lineOf(Number(i))}, column ${origin.columnOf(Number(j)) + 1}${name ? ` (${show(name)})` : ''}`;
      });
  }

  /** What was in the files and is not in the matrices as it stood. */
  report(): Pick<Report, 'lines' | 'json'> {
    const setAside = this.all.flatMap(({ file, matrix }) =>
      (matrix.setAside ?? []).map(({ column, name, reason }) => ({ file, column, name, reason })),
    );
    const json: Report['json'] = { setAside: setAside.length > 0 ? setAside : undefined };
    for (const [k, { matrix }] of this.all.entries()) {
      for (const key of [
        'skippedLines',
        'droppedLines',
        'missingCounts',
        'percentColumns',
      ] satisfies (keyof TableDetails)[])
        if (matrix[key]?.length) json[k === 0 ? key : `${key}B`] = matrix[key];
    }
    return { json, lines: this.all.flatMap((input, k) => this.#linesOf(input, k === 0 ? '' : ` in ${input.file}`)) };
  }

  #linesOf(input: Input, where: string): Report['lines'] {
    const {
      setAside = [],
      skippedLines = [],
      droppedLines = [],
      missingCounts = [],
      percentColumns = [],
    } = input.matrix;
    const { unit } = input.origin;
    const gaps = missingCounts.flatMap((count, j) => (count > 0 ? `${count} of ${columnName(input, j)}` : []));
    const total = missingCounts.reduce((sum, count) => sum + count, 0);
    const counted = (count: number, what: string): string => `${count} ${what}${count === 1 ? '' : 's'}`;
    const isFilled = this.options.missing === 'mean';
    const lines: [label: string, items: unknown[], text: string][] = [
      [
        'set aside',
        setAside,
        listSome(setAside.map((each) => describeAside(each, input.matrix.columnNames !== undefined))) + where,
      ],
      [
        'skipped',
        skippedLines,
        `line ${listSome(skippedLines)}${where} (titles, notes, units, summaries or empty rows)`,
      ],
      [
        isFilled ? 'filled' : 'missing',
        gaps,
        `${counted(total, 'value')}${where}${isFilled ? " with the column's mean" : ''}: ${listSome(gaps)}`,
      ],
      ['dropped', droppedLines, `${counted(droppedLines.length, 'row')}${where}: ${unit} ${listSome(droppedLines)}`],
      [
        'percent',
        percentColumns,
        `${listSome(percentColumns.map((j) => columnName(input, j)))}${where}: 1% is read as 0.01`,
      ],
    ];
    return lines.filter(([, items]) => items.length > 0).map(([label, , text]) => [label, text]);
  }
}
