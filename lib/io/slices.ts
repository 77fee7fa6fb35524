// Long loops of JavaScript, cut so that an async call gives the event loop a turn every few milliseconds.
import { type Plan, pause } from '../runtime/job.js';

/** Simple steps, such as copying a number, between two turns. */
const STEPS_PER_SLICE = 2 ** 19;
/** What it costs to take text apart in JavaScript. */
export const STEPS_PER_CHARACTER = 8;

/** Calls `work` on consecutive parts of [0, count), where each index costs about `steps`. */
export function* inSlices(count: number, steps: number, work: (from: number, to: number) => void): Plan<void> {
  const length = Math.ceil(STEPS_PER_SLICE / Math.max(1, steps));
  for (let from = 0; from < count; from += length) {
    work(from, Math.min(count, from + length));
    if (count * steps > STEPS_PER_SLICE / 4) yield* pause();
  }
}

/** The same for a loop whose steps differ in cost: `if (effort.spend(steps)) yield* pause()`. */
export class Effort {
  #steps = 0;

  spend(steps: number): boolean {
    this.#steps += steps;
    if (this.#steps < STEPS_PER_SLICE) return false;
    this.#steps = 0;
    return true;
  }
}
