// CSV and its kin, as people and programs really write them.
import { type Plan, pause } from '../../runtime/job.js';
import { parseError } from '../faults.js';
import { type LineSink, LineSplitter } from '../lines.js';
import type { Parser, ParserSettings } from '../parser.js';
import type { RowScanner } from '../scanner.js';
import { inSlices, STEPS_PER_CHARACTER } from '../slices.js';
import { endsInQuotes, type Line, toRow } from './cells.js';
import { findLayout, SAMPLE_LINES } from './layout.js';
import { CORNER } from './numeric-header.js';
import type { TableOptions } from './options.js';
import { RowCollector } from './rows.js';

/** Fewer lines settle the layout if they hold this many characters. */
const SAMPLE_CHARACTERS = 2 ** 20;
const MAX_QUOTED_LINES = 1000;

/** A line of tabs is not blank, but a row of empty cells. */
const isBlank = (text: string): boolean => text.trim() === '' && !text.includes('\t');

export class TableParser implements Parser, LineSink {
  readonly #lines: LineSplitter;
  readonly #sample: Line[] = [];
  #sampled = 0;
  #collector: RowCollector | undefined;
  /** A record whose quoted cell goes on in the next line. */
  #open: Line | undefined;

  constructor(
    private readonly settings: ParserSettings,
    private readonly options: TableOptions,
  ) {
    this.#lines = new LineSplitter(settings.source, options.encoding, this);
  }

  push(bytes: Uint8Array): Plan<void> {
    return this.#lines.push(bytes);
  }

  *finish(): Plan<void> {
    yield* this.#lines.finish();
    if (this.#open) throw this.#unclosed(this.#open);
    if (!this.#collector) yield* this.#start(true);
    this.#collector?.finish();
  }

  scanner(): RowScanner | undefined {
    return this.#collector?.scanner();
  }

  takePlainRows(scanner: RowScanner, from: number, to: number, line: number): number {
    return this.#open ? from : (this.#collector as RowCollector).addPlain(scanner, from, to, line);
  }

  takeLine(text: string, number: number): Plan<void> | undefined {
    const open = this.#open;
    const line = open ? { text: `${open.text}\n${text}`, number: open.number } : { text, number };
    this.#open = endsInQuotes(text, open !== undefined) ? line : undefined;
    if (this.#open && (number - line.number > MAX_QUOTED_LINES || line.text.length > 2 ** 26))
      throw this.#unclosed(line);
    if (this.#open || isBlank(line.text)) return undefined;
    if (this.#collector) {
      this.#collector.add(toRow(this.settings.source, line, this.#collector.layout.delimiter));
      return undefined;
    }
    if (text.includes('\0'))
      throw parseError(this.settings.source, number, 1, 'this is not a text file. Save a spreadsheet as CSV first.');
    this.#sampled += line.text.length;
    const count = this.#sample.push(line);
    const isEnough = (count >= CORNER.rows && this.#sampled > SAMPLE_CHARACTERS) || this.#sampled > 2 ** 26;
    return count === SAMPLE_LINES || isEnough ? this.#start(false) : undefined;
  }

  #unclosed({ number }: Line): Error {
    return parseError(this.settings.source, number, 1, 'a quote opens on this line and never closes.');
  }

  *#start(complete: boolean): Plan<void> {
    const { source, batchRows } = this.settings;
    const opening = { source, lines: this.#sample.splice(0), complete, whole: !Number.isFinite(batchRows) };
    const [layout, rows] = yield* findLayout(opening, this.options);
    const collector = new RowCollector(this.settings, layout, this.options, rows);
    if (!complete) yield* pause();
    // The addon reads these rows too. One that spans lines is left out of what it sees.
    const scanner = complete ? undefined : collector.scanner();
    const text = scanner && Buffer.from(rows.map(({ text }) => `${text.includes('\n') ? '' : text}\n`).join(''));
    const scanned = text ? yield* scanner.scan(text) : 0;
    yield* inSlices(rows.length, (STEPS_PER_CHARACTER * this.#sampled) / rows.length, (from, to) => {
      for (let k = from; k < to; k++) {
        const isPlain = k < scanned && scanner?.plain[k] === 1;
        if (!isPlain || collector.addPlain(scanner, k, k + 1, rows[k].number) === k) collector.add(rows[k]);
      }
    });
    this.#collector = collector;
  }
}
