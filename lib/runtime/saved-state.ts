// The container of every saved object; docs/formats.md describes it.
import { endianness } from 'node:os';
import { types } from 'node:util';
import { LinAlgError, wrongType } from '../errors.js';
import { allocate } from '../matrix/storage.js';
import { requireFromHere } from './addon.js';

const MAGIC = 'EGWK';
const HEADER_BYTES = 16;
const DIGEST_BYTES = 32;

function digest(bytes: Uint8Array): Buffer {
  const hash = (requireFromHere('node:crypto') as typeof import('node:crypto')).createHash('sha256');
  for (let start = 0; start < bytes.length; start += 2 ** 30) hash.update(bytes.subarray(start, start + 2 ** 30));
  return hash.digest();
}

function toOrFromLittleEndian(bytes: Buffer): void {
  if (endianness() === 'BE') bytes.swap64();
}

export function damaged(cause: string): LinAlgError {
  return new LinAlgError('ERR_PARSE', `The saved state cannot be opened: ${cause}.`);
}

/** Numbers that write themselves, so that they need no copy of their own. */
export interface Writer {
  length: number;
  writeTo(numbers: Float64Array): void;
}

/** `kind` is four letters. */
export function pack(kind: string, arrays: (ArrayLike<number> | Writer)[], version = 1): Uint8Array {
  const count = arrays.reduce((sum, array) => sum + array.length, 0);
  const numbers = allocate((HEADER_BYTES + DIGEST_BYTES) / 8 + count);
  let place = HEADER_BYTES / 8;
  for (const array of arrays) {
    if ('writeTo' in array) array.writeTo(numbers.subarray(place, place + array.length));
    else numbers.set(array, place);
    place += array.length;
  }
  const bytes = Buffer.from(numbers.buffer);
  toOrFromLittleEndian(bytes);
  bytes.write(MAGIC + kind, 'latin1');
  bytes.writeUInt32LE(version, 8);
  bytes.set(digest(bytes.subarray(0, -DIGEST_BYTES)), bytes.length - DIGEST_BYTES);
  return new Uint8Array(numbers.buffer);
}

/** The numbers of a saved state, read in order. */
export class Unpacker {
  readonly version: number;
  readonly #numbers: Float64Array;
  #place = 0;

  constructor(given: unknown, kind: string, latestVersion = 1) {
    if (!types.isUint8Array(given) && !types.isAnyArrayBuffer(given)) throw wrongType('bytes', 'a Uint8Array', given);
    // A private copy, which is also aligned.
    const bytes = Buffer.from(new Uint8Array(types.isUint8Array(given) ? given : new Uint8Array(given)).buffer);
    if (bytes.toString('latin1', 0, 4) !== MAGIC) throw damaged('these bytes were not written by toBytes');
    const count = (bytes.length - HEADER_BYTES - DIGEST_BYTES) / 8;
    if (
      !Number.isInteger(count) ||
      count < 0 ||
      !digest(bytes.subarray(0, -DIGEST_BYTES)).equals(bytes.subarray(-DIGEST_BYTES))
    ) {
      throw damaged('its checksum is wrong, so it has been cut short or damaged');
    }
    if (bytes.toString('latin1', 4, 8) !== kind) throw damaged('it belongs to another class');
    this.version = bytes.readUInt32LE(8);
    if (this.version < 1 || this.version > latestVersion)
      throw damaged(`it has format version ${this.version}. Upgrade eigenworks`);
    toOrFromLittleEndian(bytes);
    this.#numbers = new Float64Array(bytes.buffer, HEADER_BYTES, count);
    // No update accepts data this large, and the next one would overflow.
    if (!this.#numbers.every((x) => Math.abs(x) < 2 ** 1020)) throw damaged('it holds a number that is out of range');
  }

  /** A view of the next numbers. */
  take(count: number): Float64Array {
    if (count > this.#numbers.length - this.#place) throw damaged('it is shorter than its sizes say');
    this.#place += count;
    return this.#numbers.subarray(this.#place - count, this.#place);
  }

  integer(min: number, max = Number.MAX_SAFE_INTEGER): number {
    const [value] = this.take(1);
    if (!Number.isInteger(value) || value < min || value > max) throw damaged(`it holds the impossible size ${value}`);
    return value;
  }

  /** Checks that exactly this many numbers are left, before anything is allocated for them. */
  expectRest(count: number): void {
    if (count !== this.#numbers.length - this.#place) throw damaged('its length does not match its sizes');
  }
}

/** The columns of an upper triangle, each down to its diagonal. */
export function triangleColumns(square: Float64Array, n: number): Float64Array[] {
  return Array.from({ length: n }, (_, j) => square.subarray(j * n, j * n + j + 1));
}
