// CSV and its kin, as people and programs really write them.
import { getHeapStatistics } from 'node:v8';
import { LinAlgError, show } from '../../errors.js';
import { requirePossible } from '../../matrix/storage.js';
import { LineSplitter, parseError } from '../lines.js';
import { NumberList } from '../number-list.js';
import type { Parser, ParserSettings, TableDetails } from '../parser.js';
import {
  type DecimalMark,
  endsInQuotes,
  isDecorated,
  isMissing,
  isNumber,
  type Line,
  markOf,
  readCell,
} from './cells.js';
import { findLayout, type Layout, type Row, type TableOptions, toRow } from './layout.js';

/** The layout is settled on this many lines, or on fewer if they hold this many characters. */
const SAMPLE_LINES = 1000;
const SAMPLE_CHARACTERS = 2 ** 20;
const MAX_QUOTED_LINES = 1000;

/** The cells of the columns that are set aside. They live on the JavaScript heap, whose overflow would end the process. */
class TextColumns {
  #columns: string[][] = [];
  #known = new Map<string, string>();
  #bytes = 0;
  readonly #limit = Math.min(2 ** 29, getHeapStatistics().heap_size_limit / 4);

  add(k: number, cell: string): void {
    let kept = this.#known.get(cell);
    if (kept === undefined) {
      // A copy, since a slice would keep its whole chunk of the file alive.
      kept = cell.length > 12 ? Buffer.from(cell).toString() : cell;
      if (this.#known.size < 4096) this.#known.set(kept, kept);
      this.#bytes += 24 + cell.length;
    }
    this.#bytes += 8;
    if (this.#bytes > this.#limit)
      throw new LinAlgError('ERR_TOO_LARGE', 'The text in this table is too much to keep. Use readBatches.');
    this.#columns[k] ??= [];
    this.#columns[k].push(kept);
  }

  take(): string[][] {
    this.#bytes = 0;
    return this.#columns.splice(0);
  }
}

export class TableParser implements Parser {
  readonly #lines: LineSplitter;
  readonly #numbers = new NumberList();
  readonly #text = new TextColumns();
  #sample: Line[] = [];
  #sampled = 0;
  #layout: Layout | undefined;
  #mark: DecimalMark | undefined;
  /** A record whose quoted cell goes on in the next line. */
  #open: Line | undefined;
  #rows = 0;
  #entries = 0;

  constructor(
    private readonly settings: ParserSettings,
    private readonly options: TableOptions & { encoding?: string | undefined },
  ) {
    this.#lines = new LineSplitter(settings.source, options.encoding, (text, number) => this.#join(text, number));
    this.#mark = options.decimal;
  }

  push(bytes: Uint8Array): void {
    this.#lines.push(bytes);
  }

  finish(): void {
    this.#lines.finish();
    if (this.#open) throw this.#unclosed(this.#open);
    const layout = this.#layout ?? this.#start();
    if (this.#rows > 0) this.#deliver(layout);
  }

  #unclosed({ number }: Line): Error {
    return parseError(this.settings.source, number, 1, 'a quote opens on this line and never closes.');
  }

  #join(text: string, number: number): void {
    const open = this.#open;
    const line = open ? { text: `${open.text}\n${text}`, number: open.number } : { text, number };
    this.#open = endsInQuotes(text, open !== undefined) ? line : undefined;
    if (this.#open && (number - line.number > MAX_QUOTED_LINES || line.text.length > 2 ** 26))
      throw this.#unclosed(line);
    if (this.#open || line.text.trim() === '') return;
    if (this.#layout) {
      this.#read(this.#layout, toRow(this.settings.source, line, this.#layout.delimiter));
      return;
    }
    if (text.includes('\0'))
      throw parseError(this.settings.source, number, 1, 'this is not a text file. Save a spreadsheet as CSV first.');
    this.#sampled += line.text.length;
    const count = this.#sample.push(line);
    if (count === SAMPLE_LINES || (count >= 8 && this.#sampled > SAMPLE_CHARACTERS) || this.#sampled > 2 ** 26)
      this.#start();
  }

  #start(): Layout {
    const layout = findLayout(this.settings.source, this.#sample, this.options);
    this.#layout = layout;
    this.#sample = [];
    const body = layout.body.splice(0);
    if (!this.#mark) {
      const votes = { '.': 0, ',': 0, either: 0, none: 0 };
      for (const { cells } of body) for (const j of layout.chosen) votes[markOf(cells[j] ?? '') ?? 'none']++;
      if (votes['.'] + votes[','] > 0) this.#mark = votes['.'] >= votes[','] ? '.' : ',';
    }
    for (const row of body) this.#read(layout, row);
    return layout;
  }

  /** Until a cell has shown the decimal mark, only numbers that do not depend on it can be read. */
  #settleMark({ delimiter }: Layout, row: Row, j: number): void {
    const cell = row.cells[j] ?? '';
    const mark = markOf(cell);
    if (mark !== 'either') {
      this.#mark = mark;
      return;
    }
    // Semicolons come with decimal commas, and everything else with points.
    this.#mark = delimiter === ';' ? ',' : '.';
    if (!cell.includes(this.#mark))
      throw this.#error(
        row,
        j,
        `${show(cell)} is ambiguous: its mark could be decimal, or separate thousands. Set decimal to '.' or ','.`,
      );
  }

  #error({ number }: Row, j: number, cause: string): Error {
    const name = this.#layout?.names?.[j];
    return parseError(this.settings.source, number, j + 1, name ? `in ${show(name)}, ${cause}` : cause);
  }

  #unreadable(row: Row, j: number): Error {
    const cell = row.cells[j];
    const remedy = 'Mend it, or choose other columns.';
    if (cell === undefined)
      return this.#error(row, j, `the row ends after ${row.cells.length} of its ${this.#layout?.width} cells.`);
    if (isMissing(cell))
      return this.#error(row, j, `the cell is ${cell ? `${show(cell)}, a missing value` : 'empty'}. ${remedy}`);
    if (isNumber(cell))
      return this.#error(row, j, `${show(cell)} does not fit the decimal mark '${this.#mark}' of the other numbers.`);
    if (isDecorated(cell))
      return this.#error(
        row,
        j,
        `${show(cell)} has a unit or brackets. Save the column as plain numbers, or choose other columns.`,
      );
    return this.#error(row, j, `${show(cell)} is not a number. ${remedy}`);
  }

  #read(layout: Layout, row: Row): void {
    const { cells } = row;
    const { chosen, width, setAside, skippedLines } = layout;
    if (cells.every((cell) => cell === '')) return;
    if (row.text.startsWith('#') && !isMissing(cells[0]) && (cells.length !== width || row.text[1] === ' ')) {
      if (skippedLines.length < 1000) skippedLines.push(row.number);
      return;
    }
    const stray =
      cells.length > width
        ? cells.findIndex((cell, j) => j >= width && cell !== '')
        : layout.blank.find((j) => cells[j]);
    if (stray !== undefined && stray >= 0)
      throw this.#error(row, stray, `${show(cells[stray])} lies outside the columns of the rows before it.`);
    this.#entries += width;
    this.settings.admit(this.#entries);
    for (const j of chosen) {
      if (!this.#mark) this.#settleMark(layout, row, j);
      const value = readCell(cells[j] ?? '', this.#mark ?? '.');
      if (value === undefined) throw this.#unreadable(row, j);
      this.#numbers.push(value);
    }
    for (const [k, { column, reason }] of setAside.entries()) {
      // A short row may have lost any of its cells, so that the others are in the wrong columns.
      if (column >= cells.length) throw this.#unreadable(row, column);
      if (reason !== 'not chosen') this.#text.add(k, cells[column]);
    }
    if (++this.#rows === this.settings.batchRows) this.#deliver(layout);
  }

  #deliver({ chosen, names, setAside, rowNames, skippedLines }: Layout): void {
    const shape = { rows: this.#rows, cols: chosen.length, dtype: 'float64' } as const;
    requirePossible(shape, this.settings.source);
    const text = this.#text.take();
    const details: TableDetails = {
      ...(names && { columnNames: chosen.map((j) => names[j]) }),
      ...(rowNames !== undefined && { rowNames: text[setAside.findIndex(({ column }) => column === rowNames)] }),
      setAside: setAside.map((column, k) => (text[k] ? { ...column, values: text[k] } : { ...column })),
      skippedLines: skippedLines.splice(0),
    };
    this.#rows = 0;
    this.settings.deliver({ matrix: { ...shape, data: this.#numbers.take(), order: 'row', owned: true }, details });
  }
}
