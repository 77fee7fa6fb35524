// Collects the rows of a table, whatever its format, and hands them over in batches.
import { getHeapStatistics } from 'node:v8';
import { LinAlgError } from '../../errors.js';
import { type DType, parts, requirePossible } from '../../matrix/storage.js';
import { type Plan, pause } from '../../runtime/job.js';
import { NumberList } from '../number-list.js';
import type { Loaded, ParserSettings, TableDetails } from '../parser.js';
import type { Columns, Heading } from './columns.js';
import type { TableOptions } from './options.js';

/** Of a matrix or batch. A file may hold no end of comments and empty rows; summaries are always listed. */
export const MAX_LISTED_LINES = 1000;

const MAX_KNOWN_CELLS = 4096;
/** On the heap: a string without its characters, and a place in an array. */
const [BYTES_PER_STRING, BYTES_PER_CELL] = [24, 8];
/** Shorter runs of cells are appended one by one. */
const LONG_RUN = 256;

/** The cells of a column that is set aside, in runs that are joined at the end. */
class TextColumn {
  readonly #runs: string[][] = [[]];

  append(cells: string[]): void {
    if (cells.length >= LONG_RUN) this.#runs.push(cells);
    else this.#runs[this.#runs.length - 1].push(...cells);
  }

  join(): string[] {
    while (this.#runs.length > 1) this.#runs.unshift(([] as string[]).concat(...this.#runs.splice(0, 2 ** 14)));
    return this.#runs[0];
  }
}

class Batch {
  rows = 0;
  /** Those that will not be dropped. */
  keptRows = 0;
  readonly numbers = new NumberList();
  /** In the order of the columns that are set aside. */
  readonly text: TextColumn[] = [];
  textBytes = 0;
  readonly skippedLines: number[] = [];
  /** Pairs of a row and its line, wherever the line is not the one after the last. */
  readonly jumps = new NumberList();
  nextLine = 0;
}

function lineOfRow(jumps: Float64Array, row: number): number {
  let [low, high] = [0, jumps.length / 2];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (jumps[2 * middle] <= row) low = middle;
    else high = middle;
  }
  return jumps[2 * low + 1] + row - jumps[2 * low];
}

export class TableBuilder {
  /** The numbers in a row. */
  readonly width: number;
  /** The places in the file of the columns that were written as percentages. */
  readonly percentages = new Set<number>();
  readonly #dtype: DType;
  /** For each column of the matrix, its place in the file and its name. */
  readonly #places: number[];
  readonly #names: string[] | undefined;
  readonly #dropsFromBatches: boolean;
  readonly #known = new Map<string, string>();
  /** The heap's overflow would end the process. */
  readonly #textLimit = Math.min(2 ** 29, getHeapStatistics().heap_size_limit / 4);
  #batch = new Batch();
  #entries = 0;

  /** `hasLines` is false for a binary file, whose rows are counted from 1 in their place. */
  constructor(
    private readonly settings: ParserSettings,
    private readonly layout: Heading & Columns,
    { dtype = 'float64', missing }: TableOptions,
    private readonly hasLines = true,
  ) {
    const { chosen, arrays, names } = layout;
    const spread = <T>(j: number, whole: T, part: (k: number) => T): T[] =>
      arrays.has(j) ? Array.from({ length: arrays.get(j) as number }, (_, k) => part(k)) : [whole];
    this.#dtype = dtype;
    this.#places = chosen.flatMap((j) => spread(j, j, () => j));
    this.#names = names && chosen.flatMap((j) => spread(j, names[j], (k) => `${names[j]}[${k}]`));
    this.width = parts(dtype) * this.#places.length;
    this.#dropsFromBatches = missing === 'drop' && Number.isFinite(settings.batchRows);
  }

  get isEmpty(): boolean {
    return this.#batch.rows === 0;
  }

  /** A text cell in the form in which `add` takes it. */
  keep(cell: string): string {
    let kept = this.#known.get(cell);
    if (kept !== undefined) return kept;
    // A copy, since V8 makes a longer slice a view, which would keep its whole chunk of the file alive.
    kept = cell.length > 12 ? ` ${cell}`.slice(1) : cell;
    if (this.#known.size < MAX_KNOWN_CELLS && cell.length < 256) this.#known.set(kept, kept);
    this.#batch.textBytes += BYTES_PER_STRING + cell.length;
    return kept;
  }

  /** Takes the rows that follow each other in `values`, from successive lines. `textAt` gives a column's cells. */
  add(line: number, values: Float64Array, textAt: (place: number) => string[]): void {
    const { width, settings } = this;
    const rows = values.length / width;
    this.#entries += rows * Math.max(this.layout.width, this.#places.length);
    settings.admit(this.#entries);
    const texts = this.layout.setAside.map(({ column, reason }) =>
      reason === 'not chosen' ? undefined : textAt(column),
    );
    for (let first = 0, count = 0; first < rows; first += count) {
      const isKept =
        !this.#dropsFromBatches || !values.subarray(first * width, (first + 1) * width).includes(Number.NaN);
      // A full batch waits for the next row, so that the last batch can report the lines that end the file.
      if (isKept && this.#batch.keptRows === settings.batchRows) this.deliver();
      const batch = this.#batch;
      count = this.#dropsFromBatches ? 1 : Math.min(rows - first, settings.batchRows - batch.rows);
      batch.numbers.append(count === rows ? values : values.subarray(first * width, (first + count) * width));
      for (const [k, cells] of texts.entries()) {
        if (!cells) continue;
        batch.text[k] ??= new TextColumn();
        batch.text[k].append(count === rows ? cells : cells.slice(first, first + count));
        batch.textBytes += BYTES_PER_CELL * count;
      }
      if (batch.textBytes > this.#textLimit)
        throw new LinAlgError('ERR_TOO_LARGE', 'The text in this table is too much to keep. Use readBatches.');
      if (line + first !== batch.nextLine) for (const each of [batch.rows, line + first]) batch.jumps.push(each);
      batch.nextLine = line + first + count;
      batch.rows += count;
      if (isKept) batch.keptRows += count;
    }
  }

  skip(line: number, always = false): void {
    if (always || this.#batch.skippedLines.length < MAX_LISTED_LINES) this.#batch.skippedLines.push(line);
  }

  deliver(): void {
    this.settings.deliver(this.#assemble(this.#batch));
    this.#batch = new Batch();
  }

  *#assemble({ rows, numbers, text, skippedLines, jumps }: Batch): Plan<Loaded> {
    const { setAside, onTrial } = this.layout;
    const shape = { rows, cols: this.#places.length, dtype: this.#dtype };
    requirePossible(shape, this.settings.source);
    const among = (places: ReadonlySet<number>): number[] =>
      places.size === 0 ? [] : this.#places.flatMap((place, j) => (places.has(place) ? j : []));
    const texts: string[][] = [];
    for (const [k, column] of text.entries()) {
      if (column) texts[k] = column.join();
      if (rows > 2 ** 16) yield* pause();
    }
    const rowNames = texts[setAside.findIndex(({ reason }) => reason === 'row names')];
    const details: TableDetails = {
      ...(this.#names && { columnNames: [...this.#names] }),
      ...(rowNames && { rowNames }),
      setAside: setAside.map((column, k) => (texts[k] ? { ...column, values: texts[k] } : { ...column })),
      skippedLines: skippedLines.sort((p, q) => p - q),
      ...(this.percentages.size > 0 && { percentColumns: among(this.percentages) }),
    };
    const lines = yield* jumps.join();
    return {
      matrix: { ...shape, data: yield* numbers.join(), order: 'row', owned: true },
      details,
      origin: {
        unit: this.hasLines ? 'line' : 'row',
        lineOf: (row) => lineOfRow(lines, row),
        columnOf: (j) => this.#places[j],
      },
      onTrial: among(new Set(onTrial)),
    };
  }
}
