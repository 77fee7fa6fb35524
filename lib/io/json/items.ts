// The rows of a JSON file, be they arrays of numbers or records.
import { show } from '../../errors.js';
import { type Dense, requirePossible, widen } from '../../matrix/storage.js';
import type { Plan } from '../../runtime/job.js';
import { parseError } from '../faults.js';
import { NumberList } from '../number-list.js';
import type { ParserSettings } from '../parser.js';
import { cellError, unfit } from '../table/faults.js';
import type { TableOptions } from '../table/options.js';
import { RecordTable } from '../table/records.js';
import { keyOf } from './values.js';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export interface ItemSink {
  /** A plan that it returns must run before the next item. */
  add(item: unknown, line: number): Plan<void> | undefined;
  finish(): Plan<void>;
}

export interface ItemSource {
  settings: ParserSettings;
  options: TableOptions;
  /** False if the items are counted from 1 in place of lines. */
  hasLines: boolean;
}

function misfit({ settings, hasLines }: ItemSource, line: number, cause: string): Error {
  return parseError(settings.source, line, 1, cause, hasLines ? 'line' : 'row');
}

/** Rows of numbers, of `{ re, im }` and of nulls. */
class RowSink implements ItemSink {
  readonly #re = new NumberList();
  #im: NumberList | undefined;
  readonly #lines = new NumberList();

  constructor(
    private readonly from: ItemSource,
    private readonly cols: number,
  ) {}

  add(row: unknown, line: number): undefined {
    if (!Array.isArray(row))
      throw misfit(this.from, line, `expected a row (an array of numbers), but found ${show(row)}.`);
    if (row.length !== this.cols)
      throw misfit(
        this.from,
        line,
        `the matrix is ragged: this row has ${row.length} entries, but the first has ${this.cols}.`,
      );
    this.#lines.push(line);
    this.from.settings.admit(this.#lines.length * Math.max(1, this.cols));
    for (let j = 0; j < row.length; j++) {
      const entry = row[j];
      if (typeof entry !== 'number') this.#addOther(entry, line, j);
      else this.#re.push(entry);
      if (this.#im && this.#im.length < this.#re.length) this.#im.push(0);
    }
  }

  *finish(): Plan<void> {
    const shape = { rows: this.#lines.length, cols: this.cols, dtype: 'float64' } as const;
    requirePossible(shape, this.from.settings.source);
    let matrix: Dense = { ...shape, data: yield* this.#re.join(), order: 'row', owned: true };
    if (this.#im) {
      matrix = widen(matrix, 'complex128');
      const im = yield* this.#im.join();
      for (let k = 0; k < im.length; k++) matrix.data[2 * k + 1] = im[k];
    }
    const lines = yield* this.#lines.join();
    this.from.settings.deliver({ matrix, rowLines: this.from.hasLines ? lines : undefined });
  }

  #addOther(entry: unknown, line: number, j: number): void {
    const { settings, options, hasLines } = this.from;
    if (isObject(entry) && typeof entry.re === 'number' && typeof entry.im === 'number') {
      this.#im ??= new NumberList();
      while (this.#im.length < this.#re.length) this.#im.push(0);
      this.#re.push(entry.re);
      this.#im.push(entry.im);
    } else if (entry === null && (options.missing ?? 'error') !== 'error') {
      this.#re.push(Number.NaN);
    } else {
      const cause = entry === null ? unfit('null') : `expected a number, but found ${show(entry)}.`;
      throw cellError(settings.source, line, j, undefined, cause, hasLines ? undefined : 'row');
    }
  }
}

function recordSink(from: ItemSource): ItemSink {
  const table = new RecordTable(from.settings, from.options, { names: [], hasLines: from.hasLines });
  const places = new Map<string, number>();
  return {
    add(record, line) {
      if (!isObject(record)) throw misfit(from, line, `expected a record (an object), but found ${show(record)}.`);
      const cells: unknown[] = [];
      for (const key of Object.keys(record)) {
        const place = places.get(key) ?? table.addField(keyOf(key), line, record[key]);
        if (place === undefined) continue;
        if (place === places.size) places.set(key, place);
        cells[place] = record[key];
      }
      from.settings.admit(places.size);
      return table.add(line, cells);
    },
    finish: () => table.finish(),
  };
}

/** Rows under a first one of names, as a spreadsheet's cells are exported. */
export function namedRowSink(from: ItemSource, names: string[]): ItemSink {
  const table = new RecordTable(from.settings, from.options, { names, hasLines: from.hasLines });
  return {
    add(row, line) {
      if (row === names) return undefined;
      if (Array.isArray(row) && row.length === names.length) return table.add(line, row);
      throw misfit(from, line, `expected a row of ${names.length} cells, but found ${show(row)}.`);
    },
    finish: () => table.finish(),
  };
}

/** The first item, which is still to be added, says what they all are. */
export function sinkFor(first: unknown, from: ItemSource): ItemSink {
  if (isObject(first)) return recordSink(from);
  if (!Array.isArray(first)) throw misfit(from, 1, `expected a row or a record, but found ${show(first)}.`);
  const isHeader = first.every((cell) => typeof cell === 'string') && first.some((cell) => Number.isNaN(Number(cell)));
  return isHeader ? namedRowSink(from, first) : new RowSink(from, first.length);
}
