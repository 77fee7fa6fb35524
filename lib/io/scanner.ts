// The addon's reading of plain rows, many lines at a time and on the threads.
import { isAscii } from 'node:buffer';
import { allocate } from '../matrix/storage.js';
import { runNow } from '../runtime/addon.js';
import { job, type Plan } from '../runtime/job.js';

/** In the order of the addon's `CellRole`. */
const ROLES = ['number', 'text', 'ignored', 'blank'] as const;

export interface RowFormat {
  delimiter: string;
  /** Undefined while no cell has shown it. */
  decimalMark: string | undefined;
  /** Whether cells may be quoted, and empty ones may end a row. */
  isTable: boolean;
  /** Whether an empty cell, NA and NaN are read as NaN. */
  allowsGaps: boolean;
}

/** What each column holds. A number or text has a `slot`, its place among those of its row. */
export type CellUse = { role: 'number' | 'text'; slot: number } | { role: 'ignored' | 'blank' };

/** The numbers and text cells of one scan, at most, unless a single row has more. */
const CELLS_PER_SCAN = 2 ** 19;
/** Fewer bytes are read on the calling thread. */
const LEAST_BYTES_FOR_JOB = 2 ** 17;
const FLOPS_PER_BYTE = 40;
const MANY_CELLS = 1024;

export class RowScanner {
  /** Those of line k start at k · `width`. */
  numbers = allocate(0);
  readonly width: number;
  /** Line k is the bytes from `starts[k]` up to `starts[k + 1]`, with its line end. */
  starts = new Int32Array(1);
  /** 1 for a line that has been read. */
  plain = new Int32Array(0);
  /** How many there have been. */
  scans = 0;
  #texts = new Int32Array(0);
  readonly #textCount: number;
  readonly #roles: Int32Array;
  readonly #slots: Int32Array;
  #text: Buffer = Buffer.alloc(0);
  #lines = 0;
  #ascii: string | false | undefined;

  constructor(
    columns: readonly CellUse[],
    readonly format: RowFormat,
  ) {
    this.#roles = Int32Array.from(columns, ({ role }) => ROLES.indexOf(role));
    this.#slots = Int32Array.from(columns.flatMap((use) => ('slot' in use ? use.slot : [])));
    this.width = columns.filter(({ role }) => role === 'number').length;
    this.#textCount = this.#slots.length - this.width;
  }

  /** A plain row has a byte for each cell at least, so a short text needs little room. */
  #makeRoom(bytes: number): void {
    const lines = Math.ceil(Math.min(CELLS_PER_SCAN, bytes) / (this.#slots.length + 1));
    if (lines <= this.plain.length) return;
    this.numbers = allocate(lines * this.width);
    this.starts = new Int32Array(lines + 1);
    this.plain = new Int32Array(lines);
    this.#texts = new Int32Array(2 * lines * this.#textCount);
  }

  /** Reads the first lines of `text`, and returns how many. */
  *scan(text: Buffer): Plan<number> {
    this.#makeRoom(text.length);
    const { delimiter, decimalMark, isTable, allowsGaps } = this.format;
    const input = {
      text,
      delimiter: delimiter.charCodeAt(0),
      decimalMark: decimalMark?.charCodeAt(0) ?? 0,
      isTable,
      allowsGaps,
      roles: this.#roles,
      slots: this.#slots,
      starts: this.starts,
      plain: this.plain,
      texts: this.#texts,
      numbers: this.numbers,
    };
    const { lines } =
      text.length < LEAST_BYTES_FOR_JOB
        ? runNow('scanRows', input)
        : yield* job('scanRows', FLOPS_PER_BYTE * text.length, input);
    [this.#text, this.#lines, this.#ascii] = [text.subarray(0, this.starts[lines]), lines, undefined];
    this.scans++;
    return lines;
  }

  /** The cells of one column of text, by line. `take` sees each that is no repeat, and gives what stands for it. */
  textColumn<Cell>(slot: number, take: (cell: string) => Cell): Cell[] {
    const [texts, plain, step] = [this.#texts, this.plain, 2 * this.#textCount];
    const cells = new Array<Cell>(this.#lines);
    for (let k = 0, place = 2 * slot, made = 0; k < cells.length; k++, place += step) {
      if (plain[k] === 0) continue;
      const [from, to] = [texts[place], texts[place + 1]];
      if (from < 0) {
        cells[k] = cells[-1 - from];
        continue;
      }
      // For many cells, slicing one string is several times faster than decoding each.
      if (++made === MANY_CELLS) this.#ascii ??= isAscii(this.#text) && this.#text.toString('latin1');
      cells[k] = take((this.#ascii ? this.#ascii.slice(from, to) : this.#text.toString('utf8', from, to)).trim());
    }
    return cells;
  }
}
