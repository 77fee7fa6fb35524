import { isAscii, isUtf8 } from 'node:buffer';

/** By the byte-order mark, or by the zero byte that UTF-16 gives a first character in ASCII. */
function detectUtf16([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** Whether the bytes are UTF-8, allowing for a character that the end of the chunk has cut. */
function startsAsUtf8(bytes: Uint8Array): boolean {
  const cut =
    bytes.length -
    1 -
    bytes
      .subarray(-3)
      .toReversed()
      .findIndex((byte) => byte >= 0xc0);
  return (
    isUtf8(bytes) ||
    (cut < bytes.length && bytes.subarray(cut + 1).every((byte) => byte >= 0x80) && isUtf8(bytes.subarray(0, cut)))
  );
}

/** Turns chunks of text into UTF-8. The first that is not ASCII decides between that and Windows-1252. */
export class Transcoder {
  #encoding: string | undefined;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #started = false;

  constructor(encoding?: string) {
    this.#encoding = encoding;
  }

  /** The result may be the same memory, and may end within a character. */
  toUtf8(bytes: Uint8Array): Uint8Array {
    const isFirst = !this.#started;
    this.#started = true;
    if (isFirst) this.#encoding ??= detectUtf16(bytes);
    if (!this.#encoding && isAscii(bytes)) return bytes;
    this.#encoding ??= startsAsUtf8(bytes) ? 'utf-8' : 'windows-1252';
    const isMarked = isFirst && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    if (this.#encoding === 'utf-8') return isMarked ? bytes.subarray(3) : bytes;
    this.#decoder ??= new TextDecoder(this.#encoding);
    // Some versions of Node read Windows-1252 as Latin-1, unless they are told to stream.
    return Buffer.from(this.#decoder.decode(bytes, { stream: true }));
  }

  /** What stands for a character that the end of the file has cut. */
  finish(): Uint8Array {
    return Buffer.from(this.#decoder?.decode() ?? '');
  }
}
