import { setTimeout as sleep } from 'node:timers/promises';

/** Idle BLAS threads spin, MKL's for 200 ms, and would take a core from whoever runs next. */
const SETTLE_MS = 250;
/** A contender slower than this runs twice only. */
const SLOW_SECONDS = 5;

const BATCH_SECONDS = 0.1;
const MANY_CALLS = 10;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export function formatSeconds(seconds) {
  const [unit, scale] = seconds >= 0.9995 ? ['s', 1] : seconds >= 0.9995e-3 ? ['ms', 1e3] : ['µs', 1e6];
  return `${(seconds * scale).toPrecision(3)} ${unit}`;
}

export function printLine(label, figure, remark = '') {
  console.log(`  ${label.padEnd(44)}${figure.padStart(14)}  ${remark}`.trimEnd());
}

export const verdict = (met, target) => `target ${target}: ${met ? 'met' : 'MISSED'}`;

/** The calls that fill a batch. Finding that out also gives the compiler of a short call time to settle. */
async function callsPerBatch(contender, inputs, threads, firstSeconds) {
  let repeats = Math.ceil(BATCH_SECONDS / firstSeconds);
  for (let trial = 0; trial < 2 && repeats > 1; trial++)
    repeats = Math.ceil(BATCH_SECONDS / (await contender.run(inputs, { threads, repeats, keep: false })).seconds);
  return repeats;
}

/**
 * A row of the benchmark: `ours` and its `peers` take turns on the same `inputs`. Each one's first answer must pass
 * `check`; that run also warms it up, and is not timed. A number that `check` returns is printed as that answer's error.
 * A run makes `repeats` calls. With `'auto'`, it makes as many as fill BATCH_SECONDS.
 */
export function race({ name, inputs: makeInputs, ours, peers, check, repeats = 1, settleMs = SETTLE_MS }) {
  const run = async ({ threads, rounds }) => {
    const inputs = makeInputs();
    const times = new Map([ours, ...peers].map((contender) => [contender, []]));
    const faults = new Map();
    const errors = new Map();
    const calls = new Map();
    const errorOf = (contender) =>
      errors.get(contender) >= 0 ? `error ${errors.get(contender).toExponential(1)}` : '';
    for (let round = 0; round <= rounds; round++) {
      for (const [contender, own] of times) {
        if (faults.has(contender) || own[0] > SLOW_SECONDS) continue;
        // A forced collection also discards compiled code, which a short call would then be timed without. A batch of
        // many calls collects its own garbage within its time.
        const count = repeats === 'auto' ? (calls.get(contender) ?? 1) : repeats;
        if (count <= MANY_CALLS) globalThis.gc?.();
        await sleep(settleMs);
        try {
          const { seconds, outputs } = await contender.run(inputs, { threads, repeats: count, keep: round === 0 });
          if (round > 0) {
            own.push(seconds);
            continue;
          }
          errors.set(contender, check(inputs, outputs, contender === ours));
          if (repeats === 'auto') calls.set(contender, await callsPerBatch(contender, inputs, threads, seconds));
        } catch (error) {
          if (contender === ours) throw error;
          faults.set(contender, error.message);
        }
      }
    }
    const ourTime = median(times.get(ours));
    printLine(ours.label, formatSeconds(ourTime), errorOf(ours));
    for (const peer of peers) {
      if (faults.has(peer)) {
        printLine(peer.label, 'failed', faults.get(peer));
        continue;
      }
      const time = median(times.get(peer));
      const judgement = peer.target ? verdict(time / ourTime >= peer.target, `${peer.target}×`) : '';
      printLine(
        peer.label,
        formatSeconds(time),
        `${(time / ourTime).toFixed(2).padStart(7)}×  ${[judgement, errorOf(peer)].filter(Boolean).join('; ')}`,
      );
    }
  };
  return { name, run };
}
