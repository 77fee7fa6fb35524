// Tables whose cells arrive as values and not as text: JSON records, Parquet and Arrow.
import { isSequence } from '../../matrix/sequence.js';
import type { Plan } from '../../runtime/job.js';
import { fileError } from '../faults.js';
import type { ParserSettings } from '../parser.js';
import { inSlices } from '../slices.js';
import { TableBuilder } from './builder.js';
import { lacksValue, readCell } from './cells.js';
import { type Column, type Columns, nothingLeft, sortColumns } from './columns.js';
import { cellError, FILLED_LATE, otherLength, unfit } from './faults.js';
import { SAMPLE_LINES } from './layout.js';
import type { TableOptions } from './options.js';

/** Fewer rows settle the columns if they hold this many values. */
const SAMPLE_VALUES = 2 ** 16;
/** What it costs to take in a value, in the steps of `inSlices`. */
export const STEPS_PER_VALUE = 12;

export interface Fields {
  names: string[];
  stated?: Column['stated'][];
  /** False if the rows are counted from 1 in place of lines. */
  hasLines: boolean;
}

function textOf(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return String(cell);
  if (cell instanceof Date) return cell.toJSON()?.replace('T00:00:00.000Z', '') ?? '';
  try {
    const value = isSequence(cell) ? Array.from(cell) : cell;
    return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? Number(part) : part));
  } catch {
    return '(nested too deeply)';
  }
}

/** What the rules for columns need to know of a cell. */
function outlineOf(cell: unknown): string {
  if (!Array.isArray(cell) || cell.length === 0) return textOf(cell);
  const isNumeric = cell.every((entry) => entry === null || typeof entry === 'number' || typeof entry === 'bigint');
  return isNumeric ? `[${'0,'.repeat(cell.length - 1)}0]` : textOf(cell);
}

const isNumber = (cell: unknown): boolean =>
  typeof cell === 'bigint' || (typeof cell === 'number' && !Number.isNaN(cell));

interface Settled {
  columns: Columns;
  builder: TableBuilder;
  values: Float64Array;
}

export class RecordTable {
  readonly #sample: [line: number, cells: unknown[]][] = [];
  #sampled = 0;
  #settled: Settled | undefined;

  constructor(
    private readonly settings: ParserSettings,
    private readonly options: TableOptions,
    private readonly fields: Fields,
  ) {}

  /** Takes a row, whose `cells` may be overwritten afterwards. A plan that it returns must run before the next. */
  add(line: number, cells: readonly unknown[]): Plan<void> | undefined {
    if (this.#settled) return void this.#keep(this.#settled, line, cells);
    for (const cell of cells) this.#sampled += Array.isArray(cell) ? cell.length : 1;
    const count = this.#sample.push([line, [...cells]]);
    return count === SAMPLE_LINES || (count >= 8 && this.#sampled > SAMPLE_VALUES) ? this.#settle(false) : undefined;
  }

  /** The place of a field that is met for the first time. After the first rows, text is ignored and gets none. */
  addField(name: string, line: number, cell: unknown): number | undefined {
    const { names, hasLines } = this.fields;
    if (!this.#settled) return names.push(name) - 1;
    if (this.options.columns || !isNumber(cell)) return undefined;
    const cause = 'the first records lack this field. Name the others in columns.';
    throw cellError(this.settings.source, line, names.length, name, cause, hasLines ? 'line' : 'row');
  }

  *finish(): Plan<void> {
    if (!this.#settled) yield* this.#settle(true);
    this.#settled?.builder.deliver();
  }

  *#settle(complete: boolean): Plan<void> {
    const { source, batchRows } = this.settings;
    const [names, sample] = [[...this.fields.names], this.#sample.splice(0)];
    if (sample.length === 0) throw fileError(source, 'the table has no rows.');
    const columnAt = (place: number): Column => ({
      place,
      name: names[place],
      cells: sample.map(([, cells]) => outlineOf(cells[place])),
      stated: this.fields.stated?.[place],
    });
    const heading = { names, width: names.length };
    const whole = !Number.isFinite(batchRows);
    const columns = yield* sortColumns({ ...heading, columnAt, complete, whole, arraysAreText: false }, this.options);
    if (columns.chosen.length === 0)
      throw this.options.exclude ? nothingLeft(source) : fileError(source, 'the table has no column of numbers.');
    const { stated = [] } = this.fields;
    for (const each of stated.includes('index') ? columns.setAside : [])
      if (each.reason === 'row names' && stated[each.column] !== 'index') each.reason = 'text';
    const options = { ...this.options, dtype: 'float64' } as const;
    const builder = new TableBuilder(this.settings, { ...heading, ...columns }, options, this.fields.hasLines);
    const settled = { columns, builder, values: new Float64Array(builder.width) };
    yield* inSlices(sample.length, STEPS_PER_VALUE * builder.width, (from, to) => {
      for (let k = from; k < to; k++) this.#keep(settled, ...sample[k]);
    });
    this.#settled = settled;
  }

  #keep({ columns, builder, values }: Settled, line: number, cells: readonly unknown[]): void {
    const { chosen, arrays, unfilled } = columns;
    let k = 0;
    for (const j of chosen) {
      const [cell, length] = [cells[j], arrays.size > 0 ? arrays.get(j) : undefined];
      if (length === undefined) values[k++] = this.#number(line, j, cell);
      else if (!Array.isArray(cell)) values.fill(this.#gap(line, j, cell), k, k + length);
      else if (cell.length !== length) throw this.#error(line, j, otherLength(cell.length, length));
      else for (let i = 0; i < length; i++) values[k + i] = this.#number(line, j, cell[i]);
      k += length ?? 0;
    }
    for (const j of unfilled) if (isNumber(cells[j])) throw this.#error(line, j, FILLED_LATE);
    builder.add(line, values, (place) => [builder.keep(textOf(cells[place]))]);
  }

  #number(line: number, j: number, cell: unknown): number {
    if (typeof cell === 'number') return cell;
    if (typeof cell === 'bigint' || typeof cell === 'boolean') return Number(cell);
    return (typeof cell === 'string' ? readCell(cell.trim(), '.') : undefined) ?? this.#gap(line, j, cell);
  }

  #gap(line: number, j: number, cell: unknown): number {
    const text = cell === null ? 'null' : textOf(cell).trim();
    if ((this.options.missing ?? 'error') !== 'error' && lacksValue(text)) return Number.NaN;
    throw this.#error(line, j, unfit(text));
  }

  #error(line: number, j: number, cause: string): Error {
    const { names, hasLines } = this.fields;
    return cellError(this.settings.source, line, j, names[j], cause, hasLines ? undefined : 'row');
  }
}
