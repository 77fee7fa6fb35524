// Feeding a stream of matrices to plans, as one call on an object.
import { wrongType } from '../errors.js';
import type { DataLike } from '../matrix/convert.js';
import { untilAborted } from './abort.js';
import type { Call } from './call.js';
import { type Plan, runAsync, runSync } from './job.js';
import { type CallOptions, readOptions, type Schema } from './options.js';
import type { Turns } from './turns.js';

/** Real matrices one after another, or a function that gives them afresh for each pass. */
export type SyncBatches = Iterable<DataLike> | (() => Iterable<DataLike>);
/** The batches of an async call, which may also come from an async iterable. */
export type Batches = SyncBatches | AsyncIterable<DataLike> | (() => AsyncIterable<DataLike>);

/** Works on state of its own until `finish`, so that a stream that fails changes nothing. */
export interface Consumer<Result> {
  readonly passes: number;
  take(call: Call, batch: unknown, pass: number): Plan<void>;
  finish(call: Call): Plan<Result>;
}

function open(source: unknown, async: boolean): Iterable<unknown> {
  const batches: unknown = typeof source === 'function' ? source() : source;
  if (typeof batches === 'object' && batches !== null) {
    if (Symbol.iterator in batches || (async && Symbol.asyncIterator in batches)) return batches as Iterable<unknown>;
  }
  throw wrongType('batches', `an iterable${async ? ' or async iterable' : ''} of matrices`, batches);
}

export function consume<Options extends CallOptions, Result>(
  turns: Turns,
  source: unknown,
  given: unknown,
  schema: Schema<Options>,
  start: (options: Options) => Consumer<Result>,
): Promise<Result> {
  return turns.take(async (turn) => {
    const options = readOptions(given, schema);
    const { signal, threads, overwrite, onProgress } = options;
    signal?.throwIfAborted();
    await untilAborted(turn, signal);
    const consumer = start(options);
    const read = async (): Promise<void> => {
      for (let pass = 0; pass < consumer.passes; pass++) {
        for await (const batch of open(source, true))
          await runAsync({ signal, threads, overwrite }, {}, (call) => consumer.take(call, batch, pass));
      }
    };
    // A source may wait for ever, and an abort must not wait with it.
    await untilAborted(read(), signal);
    return runAsync({ signal, threads, onProgress }, {}, (call) => consumer.finish(call));
  });
}

export function consumeSync<Options extends CallOptions, Result>(
  turns: Turns,
  source: unknown,
  given: unknown,
  schema: Schema<Options>,
  start: (options: Options) => Consumer<Result>,
): Result {
  return turns.takeSync(() => {
    const options = readOptions(given, schema);
    const { signal, threads, overwrite, onProgress } = options;
    const consumer = start(options);
    for (let pass = 0; pass < consumer.passes; pass++) {
      for (const batch of open(source, false))
        runSync({ signal, threads, overwrite }, {}, (call) => consumer.take(call, batch, pass));
    }
    return runSync({ signal, threads, onProgress }, {}, (call) => consumer.finish(call));
  });
}
