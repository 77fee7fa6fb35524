// The async form of a call that is too short to be worth a thread.

/** A loop that awaits such calls would never let the event loop turn, so it is made to after this many. */
const CALLS_PER_TURN = 64;

let calls = 0;
let nextTurn: Promise<void> | undefined;

export function settleAtOnce<Result>(result: Result): Promise<Result> {
  if (++calls <= CALLS_PER_TURN) return Promise.resolve(result);
  nextTurn ??= new Promise((resolve) => {
    setImmediate(() => {
      [calls, nextTurn] = [0, undefined];
      resolve();
    });
  });
  return nextTurn.then(() => result);
}

/** For `ifSolved(shortCut(…)) ?? runAsync(…)`. */
export function ifSolved<Result>(result: Result | undefined): Promise<Result> | undefined {
  return result === undefined ? undefined : settleAtOnce(result);
}
