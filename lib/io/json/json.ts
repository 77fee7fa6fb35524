import { LinAlgError } from '../errors.js';
import { isVector, toColumn, toStorage } from '../matrix/convert.js';
import { parseError, TextSource } from './lines.js';
import type { Loaded, Parser, ParserSettings } from './parser.js';

/** JSON.parse builds all of its values on the heap at once. */
const MAX_CHARACTERS = 2 ** 27;

/** Any form of a matrix that the functions accept, or a list of numbers, which becomes a column. */
export class JsonParser implements Parser {
  readonly #source: TextSource;
  #text = '';

  constructor(
    private readonly settings: ParserSettings,
    encoding: string | undefined,
  ) {
    this.#source = new TextSource(encoding);
  }

  push(bytes: Uint8Array): void {
    this.#text += this.#source.decode(bytes);
    if (this.#text.length > MAX_CHARACTERS)
      throw new LinAlgError(
        'ERR_TOO_LARGE',
        `${this.settings.source} has more than ${MAX_CHARACTERS} characters, the limit for JSON. Use .npy.`,
      );
  }

  finish(): void {
    const text = this.#text + this.#source.finish();
    let matrix: Loaded['matrix'];
    try {
      const value: unknown = JSON.parse(text);
      matrix =
        isVector(value) && (value as unknown[]).length > 0
          ? toColumn(value, 'the list')
          : toStorage(value, 'the matrix');
    } catch (error) {
      const { code, message } = error as LinAlgError;
      if (code === 'ERR_TOO_LARGE') throw error;
      const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0));
      throw parseError(
        this.settings.source,
        before.split('\n').length,
        before.length - before.lastIndexOf('\n'),
        message,
      );
    }
    this.settings.admit(Math.max(1, matrix.rows) * Math.max(1, matrix.cols));
    this.settings.deliver({ matrix });
  }
}
