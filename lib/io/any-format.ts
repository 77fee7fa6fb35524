// A parser that finds out the format from the first bytes.
import { misuse } from '../errors.js';
import type { Plan } from '../runtime/job.js';
import { zipParser } from './binary/npz.js';
import { parquetParser } from './binary/parquet.js';
import { fileError } from './faults.js';
import { detectFormat, type Format } from './formats.js';
import { JsonParser } from './json/json.js';
import { MatrixMarketParser } from './matrix-market.js';
import { NpyParser } from './npy.js';
import type { Parser, ParserSettings } from './parser.js';
import type { ReadingOptions } from './read-options.js';
import { TableParser } from './table/table.js';

const BYTES_TO_DETECT = 512;
const TEXT_OPTIONS = ['header', 'delimiter', 'decimal', 'summaries'] as const;

/** A zip file's options are judged by its member. */
export function refuseMisplaced(options: ReadingOptions, format: Format | 'arrow', source: string): void {
  const isText = format === 'csv' || format === 'tsv';
  const option = isText || format === 'npz' ? undefined : TEXT_OPTIONS.find((name) => options[name] !== undefined);
  if (option) throw misuse(`options.${option} is for tables of text, but ${source} has the format '${format}'.`);
  if (options.name !== undefined && format !== 'npz')
    throw misuse(`options.name is for .npz and zip files, but ${source} has the format '${format}'.`);
}

export class AnyFormat implements Parser {
  #start: Uint8Array = new Uint8Array(0);
  #parser: Parser | undefined;

  /** `name` is the file's own, which may hint at its format. */
  constructor(
    private readonly settings: ParserSettings,
    private readonly options: ReadingOptions,
    private readonly name = settings.source,
  ) {}

  push(bytes: Uint8Array): Plan<void> | undefined {
    if (this.#parser) return this.#parser.push(bytes);
    this.#start = Buffer.concat([this.#start, bytes]);
    if (this.#start.length < BYTES_TO_DETECT) return undefined;
    this.#parser = this.#open(this.settings);
    return this.#parser.push(this.#start);
  }

  *finish(): Plan<void> {
    const parser = this.#parser ?? this.#open({ ...this.settings, size: this.#start.length });
    if (!this.#parser) yield* parser.push(this.#start) ?? [];
    yield* parser.finish() ?? [];
  }

  #open(settings: ParserSettings): Parser {
    const { options } = this;
    const format = options.format ?? detectFormat(this.#start, this.name);
    refuseMisplaced(options, format, settings.source);
    if (format === 'csv' || format === 'tsv') return new TableParser(settings, options);
    if (format === 'json' || format === 'jsonl') return new JsonParser(settings, options, format === 'jsonl');
    if (format === 'npy') return new NpyParser(settings);
    if (format === 'matrix-market') return new MatrixMarketParser(settings, options);
    if (this.name !== settings.source)
      throw fileError(settings.source, 'this is an archive within another. Unzip it first.');
    if (format === 'parquet') return parquetParser(settings, options);
    const inner = { ...options, format: undefined, name: undefined };
    return zipParser(settings, options, (member, name) => new AnyFormat(member, inner, name));
  }
}
