// Feeds a source to a reading, in both forms.
import { statSync } from 'node:fs';
import { types } from 'node:util';
import { misuse } from '../errors.js';
import { type ArrowTable, isArrowTable } from '../matrix/foreign.js';
import type { Dense } from '../matrix/storage.js';
import { type Plan, runAsync, runSync } from '../runtime/job.js';
import { type Chunk, chunks, chunksSync } from './chunks.js';
import { toPath } from './formats.js';
import { ColumnMeans } from './missing.js';
import type { ReadingOptions } from './read-options.js';
import { type Located, Reading } from './reading.js';

/** What a blocking call reads: a path, a file URL, the bytes of a file, or an Arrow table. */
export type SyncSource = string | URL | Uint8Array | ArrowTable;
/** What an async call reads, which may also be a stream. */
export type Source = SyncSource | AsyncIterable<Uint8Array | string>;

type Resting = string | Uint8Array | ArrowTable;

function locate(source: unknown): [from: Resting, name: string] {
  if (types.isUint8Array(source)) return [source, 'the data'];
  if (isArrowTable(source)) return [source, 'the table'];
  const path = toPath(source);
  return [path, path];
}

/** Whether a first pass must find the means. */
function needsMeans(from: unknown, { missing }: ReadingOptions, batchRows: number): boolean {
  if (missing !== 'mean' || !Number.isFinite(batchRows)) return false;
  if (typeof from === 'string' ? statSync(from).isFile() : types.isUint8Array(from) || isArrowTable(from)) return true;
  throw misuse("options.missing is 'mean', for which batches are read twice, but a stream can be read only once.");
}

/** Takes one more chunk, an Arrow table, or else the end of the file. */
function* advance(reading: Reading, { onProgress }: ReadingOptions, next?: Chunk | ArrowTable): Plan<void> {
  const chunk = isArrowTable(next) ? undefined : next;
  if (isArrowTable(next)) yield* reading.readArrow(next);
  else yield* chunk ? reading.push(chunk.bytes, chunk.size) : reading.finish();
  onProgress?.({ stage: 'reading', fraction: Math.min(1, chunk?.fraction ?? 1) });
}

/** The plans that one step of a reading takes. All but the first give a matrix. */
function* plansOf(reading: Reading, options: ReadingOptions, next?: Chunk | ArrowTable): Generator<Plan<unknown>> {
  yield advance(reading, options, next);
  options.signal?.throwIfAborted();
  yield* reading.take();
}

const firstPass = (options: ReadingOptions): ReadingOptions => ({ ...options, missing: 'nan', onProgress: undefined });

async function* pass(
  from: Resting | AsyncIterable<unknown>,
  name: string,
  options: ReadingOptions,
  batchRows: number,
  means?: ColumnMeans,
): AsyncGenerator<Located> {
  const { signal, threads } = options;
  const reading = new Reading(name, options, batchRows, means);
  async function* step(next?: Chunk | ArrowTable): AsyncGenerator<Located> {
    for (const plan of plansOf(reading, options, next)) {
      const located = await runAsync({ signal, threads }, {}, () => plan);
      if (located) yield located as Located;
    }
  }
  if (isArrowTable(from)) return yield* step(from);
  for await (const chunk of chunks(from, name, signal)) yield* step(chunk);
  yield* step();
}

function* passSync(
  from: Resting,
  name: string,
  options: ReadingOptions,
  batchRows: number,
  means?: ColumnMeans,
): Generator<Located> {
  const { signal, threads } = options;
  const reading = new Reading(name, options, batchRows, means);
  function* step(next?: Chunk | ArrowTable): Generator<Located> {
    for (const plan of plansOf(reading, options, next)) {
      const located = runSync({ signal, threads }, {}, () => plan);
      if (located) yield located as Located;
    }
  }
  if (isArrowTable(from)) return yield* step(from);
  for (const chunk of chunksSync(from, name)) yield* step(chunk);
  yield* step();
}

export async function* read(source: unknown, options: ReadingOptions, batchRows: number): AsyncGenerator<Located> {
  options.signal?.throwIfAborted();
  const streams = typeof source === 'object' && source !== null && Symbol.asyncIterator in source;
  const [given, name] = streams ? [source as AsyncIterable<unknown>, 'the stream'] : locate(source);
  const from = types.isUint8Array(given) ? new Uint8Array(given) : given;
  const means = needsMeans(from, options, batchRows) ? new ColumnMeans() : undefined;
  if (means) {
    for await (const { matrix } of pass(from, name, firstPass(options), batchRows))
      await runAsync({}, {}, () => means.add(matrix as unknown as Dense));
  }
  yield* pass(from, name, options, batchRows, means);
}

export function* readSync(source: unknown, options: ReadingOptions, batchRows: number): Generator<Located> {
  options.signal?.throwIfAborted();
  const [from, name] = locate(source);
  const means = needsMeans(from, options, batchRows) ? new ColumnMeans() : undefined;
  if (means) {
    for (const { matrix } of passSync(from, name, firstPass(options), batchRows))
      runSync({}, {}, () => means.add(matrix as unknown as Dense));
  }
  yield* passSync(from, name, options, batchRows, means);
}

export async function readWhole(source: unknown, options: ReadingOptions): Promise<Located> {
  const found: Located[] = [];
  for await (const located of read(source, options, Number.POSITIVE_INFINITY)) found.push(located);
  return found[0];
}
