import { LinAlgError } from '../errors.js';

const MAX_LINE_LENGTH = 2 ** 26;

export function parseError(source: string, line: number, column: number, cause: string): LinAlgError {
  return new LinAlgError('ERR_PARSE', `${source}, line ${line}, column ${column}: ${cause}`, { line, column });
}

/** By the byte-order mark, or by the zero byte that UTF-16 gives a first character in ASCII. */
function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Turns chunks of bytes into numbered lines, whatever their encoding and line ends. */
export class LineSplitter {
  readonly #source: string;
  readonly #onLine: (text: string, line: number) => void;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #partial = '';
  #afterReturn = false;
  #count = 0;

  constructor(source: string, onLine: (text: string, line: number) => void) {
    this.#source = source;
    this.#onLine = onLine;
  }

  push(bytes: Uint8Array): void {
    this.#decoder ??= new TextDecoder(detectEncoding(bytes));
    const text = this.#decoder.decode(bytes, { stream: true });
    // A chunk may end between the two characters of CR LF.
    const lines = (this.#afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(/\r\n?|\n/);
    this.#afterReturn = text.endsWith('\r');
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() as string;
    for (const line of lines) this.#onLine(line, ++this.#count);
    if (this.#partial.length > MAX_LINE_LENGTH) {
      throw parseError(
        this.#source,
        this.#count + 1,
        1,
        `the line has more than ${MAX_LINE_LENGTH} characters. Is this a text file?`,
      );
    }
  }

  /** Delivers the last line, and returns the number of lines. */
  finish(): number {
    const rest = this.#partial + (this.#decoder?.decode() ?? '');
    if (rest !== '') this.#onLine(rest, ++this.#count);
    return this.#count;
  }
}
