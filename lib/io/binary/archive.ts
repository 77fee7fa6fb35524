// What zip and Parquet files share: their index is at the end, and a few bytes can stand for very many.
import { LinAlgError } from '../../errors.js';
import type { Plan } from '../../runtime/job.js';
import { ByteList } from '../byte-list.js';
import type { Parser, ParserSettings } from '../parser.js';

/** Without `maxEntries`, a file may expand to the larger of these bytes and this multiple of its own size. */
const [FREE_BYTES, MAX_RATIO] = [2 ** 28, 100];
/** With it, to this many bytes for each entry. */
export const MAX_BYTES_PER_ENTRY = 64;

/** Counts what a file of `size` bytes expands to, before that is allocated. */
export class Expansion {
  #bytes = 0;
  readonly #limit: number;

  constructor(
    private readonly source: string,
    size: number,
    maxEntries: number | undefined,
  ) {
    this.#limit =
      maxEntries === undefined ? Math.max(FREE_BYTES, MAX_RATIO * size) : 2 ** 16 + MAX_BYTES_PER_ENTRY * maxEntries;
  }

  add(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes <= this.#limit) return;
    const message = `${this.source} expands to more than ${this.#limit} bytes. If you trust it, set options.maxEntries to the numbers that it holds.`;
    throw new LinAlgError('ERR_TOO_LARGE', message);
  }
}

/** A parser that sees its file whole. */
export function wholeFile({ size }: ParserSettings, read: (bytes: Buffer) => Plan<void>): Parser {
  const file = new ByteList();
  file.reserve(size ?? 0);
  return { push: (bytes) => void file.append(bytes), finish: () => read(file.bytes) };
}
