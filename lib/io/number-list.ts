import { allocate, real, requireMemory, toBeFilled } from '../matrix/storage.js';
import { job, type Plan } from '../runtime/job.js';

const [FIRST_BLOCK, LARGEST_BLOCK] = [2 ** 8, 2 ** 22];
/** Larger blocks are copied on the threads, which then share the cost of fresh pages too. */
const LEAST_FOR_JOB = 2 ** 17;
const FLOPS_PER_NUMBER = 32;

/** Numbers whose count is known only at the end of a file. They lie in blocks, so that growing copies nothing. */
export class NumberList {
  readonly #full: Float64Array[] = [];
  #inFull = 0;
  #block = allocate(FIRST_BLOCK);
  #used = 0;

  get length(): number {
    return this.#inFull + this.#used;
  }

  push(value: number): void {
    if (this.#used === this.#block.length) this.#grow();
    this.#block[this.#used++] = value;
  }

  append(values: Float64Array): void {
    for (let rest = values; ; this.#grow()) {
      const count = Math.min(rest.length, this.#block.length - this.#used);
      this.#block.set(count < rest.length ? rest.subarray(0, count) : rest, this.#used);
      this.#used += count;
      if (count === rest.length) return;
      rest = rest.subarray(count);
    }
  }

  /** All of the numbers in one array. The list must not be used again. */
  *join(): Plan<Float64Array> {
    const numbers = toBeFilled(allocate(this.length));
    let at = 0;
    for (const block of [...this.#full.splice(0), this.#block.subarray(0, this.#used)]) {
      const to = numbers.subarray(at, at + block.length);
      if (block.length < LEAST_FOR_JOB) to.set(block);
      else
        yield* job('copy', FLOPS_PER_NUMBER * block.length, {
          dtype: 'float64',
          from: real(block, block.length, 1),
          to,
        });
      at += block.length;
    }
    return numbers;
  }

  #grow(): void {
    this.#full.push(this.#block);
    this.#inFull += this.#used;
    requireMemory(2 * this.#inFull, 'Reading the file');
    this.#block = toBeFilled(allocate(Math.min(3 * this.#inFull, LARGEST_BLOCK)));
    this.#used = 0;
  }
}
