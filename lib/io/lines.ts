import { type Plan, pause } from '../runtime/job.js';
import { ByteList } from './byte-list.js';
import { Transcoder } from './encoding.js';
import { parseError } from './faults.js';
import type { RowScanner } from './scanner.js';
import { Effort, STEPS_PER_CHARACTER } from './slices.js';

const MAX_LINE_LENGTH = 2 ** 26;
const [LF, CR] = [10, 13];
/** What it costs to read a line in JavaScript, and to take over one that the addon has read. */
const STEPS = { line: 200, plainRow: 16 };

/** Whoever the lines are for. They are numbered from 1. */
export interface LineSink {
  /** A plan, if there is long work to do before the next line. */
  takeLine(text: string, line: number): Plan<void> | undefined;
  /** What can read the lines that follow, once their form is known. */
  scanner(): RowScanner | undefined;
  /**
   * Takes plain rows of a scan, from its line `from` up to `to` at most, and returns where it stopped. There it gets the
   * line's text. `line` is the number of the first.
   */
  takePlainRows(scanner: RowScanner, from: number, to: number, line: number): number;
}

const isLineEnd = (byte: number): boolean => byte === LF || byte === CR;

function lengthOfFirst(lines: Buffer): number {
  let end = 0;
  while (end < lines.length && lines[end] !== LF && lines[end] !== CR) end++;
  return end;
}

/** Turns chunks of bytes into numbered lines, whatever their encoding and line ends. */
export class LineSplitter {
  readonly #transcoder: Transcoder;
  readonly #pending = new ByteList();
  readonly #effort = new Effort();
  #afterReturn = false;
  #count = 0;

  constructor(
    private readonly source: string,
    encoding: string | undefined,
    private readonly sink: LineSink,
  ) {
    this.#transcoder = new Transcoder(encoding);
  }

  *push(chunk: Uint8Array): Plan<void> {
    const given = this.#transcoder.toUtf8(chunk);
    if (given.length === 0) return;
    // A chunk may end between the two characters of CR LF.
    const bytes = this.#afterReturn && given[0] === LF ? given.subarray(1) : given;
    this.#afterReturn = given[given.length - 1] === CR;
    const last = bytes.findLastIndex(isLineEnd);
    const end = last < 0 ? 0 : this.#pending.bytes.length + last + 1;
    this.#pending.append(bytes);
    let lines = this.#pending.bytes.subarray(0, end);
    while (lines.length > 0) {
      const scanner = this.sink.scanner();
      lines = lines.subarray(yield* scanner ? this.#scan(scanner, lines) : this.#readFirst(lines));
    }
    this.#pending.shift(end);
    if (this.#pending.bytes.length <= MAX_LINE_LENGTH) return;
    const cause = `the line has more than ${MAX_LINE_LENGTH} characters. Is this a text file?`;
    throw parseError(this.source, this.#count + 1, 1, cause);
  }

  /** Delivers the last line, and returns the number of lines. */
  *finish(): Plan<number> {
    this.#pending.append(this.#transcoder.finish());
    if (this.#pending.bytes.length > 0) yield* this.#readFirst(this.#pending.bytes);
    return this.#count;
  }

  /** Returns the bytes that the line has, with its end. */
  *#readFirst(lines: Buffer): Plan<number> {
    const end = lengthOfFirst(lines);
    yield* this.sink.takeLine(lines.toString('utf8', 0, end), ++this.#count) ?? [];
    if (this.#effort.spend(STEPS.line + STEPS_PER_CHARACTER * end)) yield* pause();
    return end + (lines[end] === CR && lines[end + 1] === LF ? 2 : 1);
  }

  *#scan(scanner: RowScanner, lines: Buffer): Plan<number> {
    const count = yield* scanner.scan(lines);
    const plain = scanner.plain.subarray(0, count);
    for (let k = 0, runEnd = -1; k < count; k++) {
      if (runEnd < k) runEnd = plain.indexOf(0, k);
      if (runEnd < 0) runEnd = count;
      const stop = runEnd > k ? this.sink.takePlainRows(scanner, k, runEnd, this.#count + 1) : k;
      if (this.#effort.spend((stop - k) * (STEPS.plainRow + scanner.width))) yield* pause();
      this.#count += stop - k;
      k = stop;
      if (k < count) yield* this.#readFirst(lines.subarray(scanner.starts[k]));
    }
    return scanner.starts[count];
  }
}
