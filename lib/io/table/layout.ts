// Works out from the first lines of a table how it is laid out. What they cannot settle is an error, not a guess.
import { outOfRange, show } from '../../errors.js';
import { parseError } from '../lines.js';
import type { SetAside } from '../parser.js';
import {
  DELIMITERS,
  type DecimalMark,
  type Delimiter,
  isDecorated,
  isMissing,
  isNumber,
  type Line,
  splitCells,
} from './cells.js';

export interface TableOptions {
  /** The columns of the matrix, in this order: by header, or by place in the file from 0. */
  columns?: readonly (string | number)[] | undefined;
  /** Columns to set aside as text even if they hold numbers, such as class labels. */
  labels?: readonly (string | number)[] | undefined;
  /** Whether a line of names precedes the numbers. */
  header?: boolean | undefined;
  /** A space stands for any run of spaces and tabs. */
  delimiter?: Delimiter | undefined;
  decimal?: DecimalMark | undefined;
}

export interface Row extends Line {
  cells: string[];
}

export interface Layout {
  delimiter: Delimiter;
  /** Cells beyond this many must be empty. */
  width: number;
  names: string[] | undefined;
  chosen: number[];
  setAside: SetAside[];
  /** The column of the row names, if any. */
  rowNames: number | undefined;
  /** Unnamed columns that have been empty so far, and must stay so. */
  blank: number[];
  skippedLines: number[];
  /** The sampled rows of data. */
  body: Row[];
}

const MAX_COLUMNS = 2 ** 22;
const filled = (cells: string[]): number => cells.findLastIndex((cell) => cell !== '') + 1;
const isInteger = (cell: string): boolean => /^[+-]?\d+$/.test(cell);

export function toRow(source: string, line: Line, delimiter: Delimiter): Row {
  const cells = splitCells(line.text, delimiter);
  if (!cells)
    throw parseError(
      source,
      line.number,
      1,
      'a quoted cell has a stray or missing quote. Double the quotes within a cell.',
    );
  if (cells.length > MAX_COLUMNS)
    throw parseError(source, line.number, 1, `the line has more than ${MAX_COLUMNS} cells.`);
  return { text: line.text, number: line.number, cells };
}

/** The one under which most of the text is numbers. */
function chooseDelimiter(lines: Line[]): Delimiter {
  const sample = lines.slice(-40).map(({ text }) => text.slice(0, 4096));
  const scores = DELIMITERS.map((delimiter) => {
    if (delimiter !== ',' && !sample.some((text) => text.includes(delimiter))) return -1;
    const cells = sample.flatMap((text) => splitCells(text, delimiter) ?? []);
    // Spaces also occur within cells, so they must win clearly.
    return cells.reduce((sum, cell) => sum + (isNumber(cell) ? cell.length + 1 : 0), 0) * (delimiter === ' ' ? 0.9 : 1);
  });
  const best = Math.max(...scores);
  // A mark that is on every line, between numbers, is meant as the delimiter even where commas score higher.
  const steady = (['\t', ';'] as const).find(
    (mark) => scores[DELIMITERS.indexOf(mark)] > best / 4 && sample.every((text) => text.includes(mark)),
  );
  return scores[DELIMITERS.indexOf(' ')] < best && steady ? steady : DELIMITERS[scores.indexOf(best)];
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

function countsUp(cells: string[]): boolean {
  return cells.every((cell, k) => isInteger(cell) && Number(cell) === Number(cells[0]) + k);
}

/** Whether numbers make up enough of a column that any text in it is a mistake. */
function holdsNumbers(cells: string[]): boolean {
  const present = cells.filter((cell) => !isMissing(cell));
  return 10 * present.filter((cell) => isNumber(cell) || isDecorated(cell)).length >= present.length;
}

class Sample {
  readonly rows: Row[];
  /** The first row of data. */
  start: number;
  width: number;
  header: Row | undefined;

  constructor(
    readonly source: string,
    lines: Line[],
    readonly delimiter: Delimiter,
    readonly options: TableOptions,
  ) {
    this.rows = lines.map((line) => toRow(source, line, delimiter)).filter(({ cells }) => filled(cells) > 0);
    const numeric = this.rows.filter(
      ({ cells, text }) => !text.startsWith('# ') && cells.some((cell) => isNumber(cell) || isDecorated(cell)),
    );
    if (numeric.length === 0) throw parseError(source, lines.at(-1)?.number ?? 1, 1, 'the file has no row of numbers.');
    this.width = commonest(numeric.map(({ cells }) => filled(cells)));
    const first = numeric.find(({ cells }) => filled(cells) === this.width || isNumber(cells[0])) as Row;
    this.start = this.rows.indexOf(first);
    // A row of missing values is data too, and will be reported as such.
    while (this.start > 0 && this.rows[this.start - 1].cells.every(isMissing)) this.start--;
    this.#findHeader();
  }

  column(j: number, from = this.start): string[] {
    return this.rows.slice(from).map(({ cells }) => cells[j] ?? '');
  }

  #ambiguous(row: Row, cause: string, remedy: string): Error {
    return parseError(this.source, row.number, 1, `the file is ambiguous: ${cause}. Set ${remedy}.`);
  }

  /** Whether the first row with numbers is a header whose names are numbers. */
  #firstRowNames(): boolean {
    const [first, second] = this.rows.slice(this.start);
    if (!second) return false;
    const names = first.cells.slice(0, this.width);
    const below = this.column(0, this.start + 1);
    const indexed = !holdsNumbers(below) || (countsUp(below) && Number(below[0]) <= 1);
    const numbers = names.filter(isNumber);
    if (names[0] === '' && names.slice(1).every(Boolean) && (indexed || (names[1] === '0' && countsUp(names.slice(1)))))
      return true;
    if (
      first.text.trimEnd().endsWith('"') &&
      !second.text.trimEnd().endsWith('"') &&
      isNumber(second.cells[this.width - 1] ?? '')
    )
      return true;
    if (numbers.length < 2 || !countsUp(numbers) || countsUp(second.cells.filter(isNumber))) return false;
    const years = Number(numbers[0]) >= 1800 && Number(numbers[0]) <= 2200;
    const fromPandas = names[0] === '0' && this.rows.slice(this.start + 1).every(({ cells }) => !cells.some(isInteger));
    if (years || fromPandas)
      throw this.#ambiguous(first, 'this line could hold the names of the columns, or data', 'header');
    return false;
  }

  #findHeader(): void {
    const { header } = this.options;
    if (header === false) return;
    const last = this.rows[this.start - 1];
    const cells = last?.text.startsWith('#')
      ? (splitCells(last.text.slice(1), this.delimiter) ?? [])
      : (last?.cells ?? []);
    const named = cells.filter(Boolean).length;
    const width = filled(cells);
    const firstColumn = this.column(0);
    const indexed = !holdsNumbers(firstColumn) || (countsUp(firstColumn) && Number(firstColumn[0]) <= 1);
    const comment = last?.text.startsWith('#') && width !== this.width;
    if (named > 0 && !comment && width >= this.width) {
      // Names beyond the numbers are those of columns with empty cells. Words of a title are not.
      this.header = { ...last, cells };
      if (this.delimiter === ' ' && width > this.width && !header) this.header = undefined;
      else this.width = width;
    } else if (
      !comment &&
      width === this.width - 1 &&
      named === width &&
      indexed &&
      (width > 1 || last?.text.startsWith('"'))
    ) {
      // R writes no name for the column of row names.
      this.header = { ...last, cells: ['', ...cells] };
    } else if (header || this.#firstRowNames()) {
      this.header = this.rows[this.start++];
      this.width = Math.max(this.width, filled(this.header.cells));
    } else if (!comment && named > 1 && this.delimiter !== ' ') {
      throw this.#ambiguous(
        last,
        `this line has ${width} cells, but the rows below have ${this.width}`,
        'header to false if it is a title, or delimiter',
      );
    } else if (this.delimiter === ',' && this.width === 2 && !this.options.delimiter) {
      const pairs = this.rows.slice(this.start).every(({ text }) => /^[+-]?\d+(,\d+)?$/.test(text));
      if (pairs && (named === 1 || this.column(1).some((cell) => /^0\d/.test(cell))))
        throw this.#ambiguous(
          this.rows[this.start],
          'it could hold two columns, or one with decimal commas',
          "delimiter to ',' or ';'",
        );
    }
  }
}

function isIndexColumn(name: string | undefined, j: number, cells: string[]): boolean {
  if (name === undefined) return false;
  if (/^(Unnamed: \d+(\.\d+)?|row[._ ]?names?)$/i.test(name)) return true;
  return j === 0 && (name === '' || (/^(index|\.\.\.1)$/i.test(name) && countsUp(cells)));
}

function placesOf(
  wanted: readonly (string | number)[],
  option: string,
  names: string[] | undefined,
  width: number,
): number[] {
  return wanted.map((column, k) => {
    const place = typeof column === 'number' ? column : (names?.indexOf(column) ?? -1);
    if (place >= 0 && place < width && (typeof column === 'number' || names?.lastIndexOf(column) === place))
      return place;
    const known = names ? `, or a name that occurs once in ${show(names)}` : '';
    throw outOfRange(`options.${option}[${k}]`, `a column from 0 to ${width - 1}${known}`, column);
  });
}

export function findLayout(source: string, all: Line[], options: TableOptions): Layout {
  // Excel's way to state the delimiter.
  const stated = DELIMITERS.find((mark) => all[0]?.text.replaceAll('"', '') === `sep=${mark}`);
  const lines = stated ? all.slice(1) : all;
  const delimiter = options.delimiter ?? stated ?? chooseDelimiter(lines);
  const sample = new Sample(source, lines, delimiter, options);
  const { header, width } = sample;
  const names = header && Array.from({ length: width }, (_, j) => header.cells[j] ?? '');
  const picked = options.columns && placesOf(options.columns, 'columns', names, width);
  const [wanted, labels] = [new Set(picked), new Set(placesOf(options.labels ?? [], 'labels', names, width))];

  const layout: Layout = {
    delimiter,
    width,
    names,
    chosen: picked ?? [],
    setAside: [],
    rowNames: undefined,
    blank: [],
    skippedLines: sample.rows
      .slice(0, sample.start)
      .map(({ number }) => number)
      .filter((number) => number !== header?.number),
    body: sample.rows.slice(sample.start),
  };
  for (let j = 0; j < width; j++) {
    const cells = sample.column(j);
    const aside = (reason: SetAside['reason']): void => {
      layout.setAside.push({ column: j, name: names?.[j] || String(j), reason });
    };
    if (labels.has(j)) aside('label');
    else if (wanted.has(j)) continue;
    else if (!names?.[j] && cells.every((cell) => cell === '') && (names || j === 0)) layout.blank.push(j);
    else if (isIndexColumn(names?.[j], j, cells)) aside('row names');
    else if (!holdsNumbers(cells)) aside(j === 0 && new Set(cells).size === cells.length ? 'row names' : 'text');
    else if (picked) aside('not chosen');
    else layout.chosen.push(j);
  }
  layout.rowNames = layout.setAside.find(({ reason }) => reason === 'row names')?.column;
  if (layout.chosen.length === 0 || layout.body.length === 0)
    throw parseError(source, sample.rows[0].number, 1, 'the table has no column of numbers.');
  return layout;
}
