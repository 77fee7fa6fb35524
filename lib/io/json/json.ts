// JSON and JSON Lines. The items of an outermost array, or the values that follow each other, are read as they arrive.
import { LinAlgError } from '../../errors.js';
import { type Plan, pause } from '../../runtime/job.js';
import { ByteList } from '../byte-list.js';
import { Transcoder } from '../encoding.js';
import { parseError } from '../faults.js';
import type { Parser, ParserSettings } from '../parser.js';
import { Effort, STEPS_PER_CHARACTER } from '../slices.js';
import type { TableOptions } from '../table/options.js';
import { readDocument } from './document.js';
import { type ItemSink, sinkFor } from './items.js';
import { CLOSE_ARRAY, countLines, Nesting, OPEN_ARRAY, OPEN_OBJECT, parseInPieces, skipSpace } from './values.js';

/** A single value is built on the heap all at once. */
const MAX_VALUE_BYTES = 2 ** 27;
const STEPS_PER_ITEM = 200;

export class JsonParser implements Parser {
  readonly #transcoder: Transcoder;
  readonly #pending = new ByteList();
  readonly #nesting = new Nesting();
  readonly #effort = new Effort();
  /** Where the items are: within one array, or one after another. After that array's end, nothing may follow. */
  #form: 'array' | 'sequence' | 'ended' | undefined;
  /** The pending bytes that have been looked at, and the line on which they start. */
  #seen = 0;
  #line = 1;
  /** The first item waits for the second, which shows whether they have lines of their own. */
  #first: { item: unknown; line: number } | undefined;
  #sink: ItemSink | undefined;
  #hasLines = false;
  #count = 0;

  constructor(
    private readonly settings: ParserSettings,
    private readonly options: TableOptions,
    private readonly isLines: boolean,
  ) {
    this.#transcoder = new Transcoder(options.encoding);
  }

  *push(chunk: Uint8Array): Plan<void> {
    this.#pending.append(this.#transcoder.toUtf8(chunk));
    const { bytes } = this.#pending;
    let start = this.#form ? 0 : this.#open(bytes);
    while (this.#form === 'array' || this.#form === 'sequence') {
      const [found, next] = this.#nesting.seek(bytes, this.#seen, bytes.length, this.#form === 'array' ? 1 : -1);
      this.#seen = next;
      if (found < 0) break;
      const item = bytes.subarray(start, this.#form === 'array' ? found : next);
      if (this.#form === 'array' && bytes[found] === CLOSE_ARRAY) this.#form = 'ended';
      yield* this.#take(item);
      [start, this.#line] = [next, this.#nesting.line];
    }
    this.#pending.shift(start);
    this.#seen -= start;
    if (this.#pending.bytes.length <= MAX_VALUE_BYTES) return;
    const message = `${this.settings.source} has a value of more than ${MAX_VALUE_BYTES} characters, the limit for JSON. Use .npy.`;
    throw new LinAlgError('ERR_TOO_LARGE', message);
  }

  *finish(): Plan<void> {
    const { source } = this.settings;
    const { bytes } = this.#pending;
    const rest = skipSpace(bytes, 0);
    const fault = (cause: string): Error => parseError(source, this.#line + countLines(bytes, rest), 1, cause);
    if (this.#form === 'ended' && rest < bytes.length) throw fault('more text follows the end of the array.');
    if (this.#form !== 'ended' && (rest < bytes.length || !this.#first)) yield* this.#take(bytes);
    if (this.#form === 'array') throw fault('the file ends within its array.');
    const { item, line } = this.#first as { item: unknown; line: number };
    if (this.#sink) return yield* this.#sink.finish();
    if (this.#form === 'ended') return yield* (yield* this.#start(item, line, false)).finish();
    yield* readDocument(item, { settings: this.settings, options: this.options, hasLines: false }, this.isLines);
  }

  /** Decides on the form once two marks have come, and returns where the first item starts. */
  #open(bytes: Buffer): number {
    const first = skipSpace(bytes, 0);
    const second = bytes[skipSpace(bytes, first + 1)];
    if (second === undefined) return 0;
    const isArray = bytes[first] === OPEN_ARRAY && (second === OPEN_ARRAY || second === OPEN_OBJECT);
    this.#form = isArray ? 'array' : 'sequence';
    this.#line += isArray ? countLines(bytes, first) : 0;
    return isArray ? first + 1 : 0;
  }

  *#take(bytes: Buffer): Plan<void> {
    const item = yield* parseInPieces({ bytes, source: this.settings.source, line: this.#line }, 0, bytes.length);
    const line = this.#line + countLines(bytes, skipSpace(bytes, 0));
    if (this.#first) {
      const sink = this.#sink ?? (yield* this.#start(this.#first.item, this.#first.line, line > this.#first.line));
      const work = sink.add(item, this.#hasLines ? line : ++this.#count);
      if (work) yield* work;
    }
    this.#first ??= { item, line };
    if (this.#effort.spend(STEPS_PER_ITEM + STEPS_PER_CHARACTER * bytes.length)) yield* pause();
  }

  *#start(item: unknown, line: number, hasLines: boolean): Plan<ItemSink> {
    this.#hasLines = hasLines;
    this.#sink = sinkFor(item, { settings: this.settings, options: this.options, hasLines });
    yield* this.#sink.add(item, hasLines ? line : ++this.#count) ?? [];
    return this.#sink;
  }
}
