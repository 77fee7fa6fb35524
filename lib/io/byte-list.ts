import { requireMemory } from '../matrix/storage.js';

/** Bytes that wait for the rest of their line, value or file. No user can reach them, so a job may read them. */
export class ByteList {
  #room = Buffer.alloc(0);
  #length = 0;

  get bytes(): Buffer {
    return this.#room.subarray(0, this.#length);
  }

  /** Makes room for this many in all. */
  reserve(length: number): void {
    if (length <= this.#room.length) return;
    requireMemory(length / 8, 'Reading the file');
    const larger = Buffer.allocUnsafeSlow(length);
    larger.set(this.bytes);
    this.#room = larger;
  }

  append(bytes: Uint8Array): void {
    const length = this.#length + bytes.length;
    if (length > this.#room.length) this.reserve(2 * length);
    this.#room.set(bytes, this.#length);
    this.#length = length;
  }

  /** Forgets the first `count`. */
  shift(count: number): void {
    if (count > 0) this.#room.copyWithin(0, count, this.#length);
    this.#length -= count;
  }
}
