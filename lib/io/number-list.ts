import { allocate, requireMemory } from '../matrix/storage.js';

/** Numbers whose count is known only at the end of a file. */
export class NumberList {
  length = 0;
  #data = new Float64Array(1024) as Float64Array;

  push(value: number): void {
    if (this.length === this.#data.length) {
      requireMemory(3 * this.length, 'Reading the file');
      const larger = allocate(2 * this.length);
      larger.set(this.#data);
      this.#data = larger;
    }
    this.#data[this.length++] = value;
  }

  /** The numbers so far, in a buffer of their own. The list starts again. */
  take(): Float64Array {
    const numbers = allocate(this.length);
    numbers.set(this.#data.subarray(0, this.length));
    this.length = 0;
    return numbers;
  }
}
