import { misuse } from '../errors.js';
import { type Planner, runAsync, runSync } from './job.js';
import type { CallOptions, Schema } from './options.js';

/**
 * Runs the calls on one object in the order in which they were made. A planner's own body runs at the call, to take its
 * snapshots; the plan that it returns starts when all earlier calls have ended.
 */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #pending = 0;

  /** Refuses to read or change the object while a call may be changing it. */
  requireIdle(): void {
    if (this.#pending > 0) throw misuse('An earlier call on this object has not ended. Await it first.');
  }

  /** Runs `body` at once, with a promise for the end of all earlier calls. Later calls wait for it. */
  async take<Result>(body: (turn: Promise<unknown>) => Promise<Result>): Promise<Result> {
    const turn = this.#last;
    let release = (): void => {};
    const ended = new Promise<void>((resolve) => {
      release = resolve;
    });
    this.#last = turn.then(() => ended);
    this.#pending++;
    try {
      return await body(turn);
    } finally {
      this.#pending--;
      release();
    }
  }

  takeSync<Result>(body: () => Result): Result {
    this.requireIdle();
    this.#pending++;
    try {
      return body();
    } finally {
      this.#pending--;
    }
  }

  runAsync<Options extends CallOptions, Result>(
    options: unknown,
    schema: Schema<Options>,
    planner: Planner<Options, Result>,
  ): Promise<Result> {
    return this.take((turn) => runAsync(options, schema, planner, turn));
  }

  runSync<Options extends CallOptions, Result>(
    options: unknown,
    schema: Schema<Options>,
    planner: Planner<Options, Result>,
  ): Result {
    return this.takeSync(() => runSync(options, schema, planner));
  }
}
