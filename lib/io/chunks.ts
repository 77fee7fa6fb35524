// The bytes of a file or stream, unzipped, in pieces that can be parsed between turns of the event loop.
import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { types } from 'node:util';
import { LinAlgError, wrongType } from '../errors.js';
import { untilAborted } from '../runtime/abort.js';
import { requireFromHere } from '../runtime/addon.js';
import { fileError } from './faults.js';

/** A chunk is worth a job on the threads, and fits in their caches. */
const CHUNK_BYTES = 2 ** 21;
/** The first chunks are smaller, so that a small file takes little memory and still reports its progress. */
const FIRST_CHUNK_BYTES = 2 ** 16;
/** The blocking form unzips a file all at once. */
const MAX_UNZIPPED_AT_ONCE = 2 ** 31;

export interface Chunk {
  /** The next chunk may overwrite them. */
  bytes: Uint8Array;
  /** Of all the chunks together, if it is known. */
  size: number | undefined;
  /** The share of the source that has been read; 0 for a pipe. */
  fraction: number;
}

const zlib = (): typeof import('node:zlib') => requireFromHere('node:zlib') as typeof import('node:zlib');
const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

function explain(error: unknown, source: string): unknown {
  const { code, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ERR_BUFFER_TOO_LARGE')
    return new LinAlgError('ERR_TOO_LARGE', `${source} unzips to more than 2 GiB. Use the async form, which streams.`);
  return code?.startsWith?.('Z_') ? fileError(source, `its gzip data is damaged or cut short (${message}).`) : error;
}

const chunkBytesAfter = (done: number): number => Math.min(CHUNK_BYTES, Math.max(FIRST_CHUNK_BYTES, done));

/** `done` bytes of the source precede these. */
function* pieces(bytes: Uint8Array, done = 0): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += chunkBytesAfter(done + at))
    yield bytes.subarray(at, at + chunkBytesAfter(done + at));
}

/** Room for the chunk that follows `done` bytes. Fresh memory for each would cost more than the reading. */
function roomAfter(done: number, last: Uint8Array | undefined): Uint8Array {
  return last && 2 * last.length > chunkBytesAfter(done) ? last : Buffer.allocUnsafe(chunkBytesAfter(done));
}

function* chunksInMemory(given: Uint8Array, source: string): Generator<Chunk> {
  let all = given;
  try {
    if (isGzip(all)) all = zlib().gunzipSync(all, { maxOutputLength: MAX_UNZIPPED_AT_ONCE });
  } catch (error) {
    throw explain(error, source);
  }
  for (const bytes of pieces(all))
    yield { bytes, size: all.length, fraction: (bytes.byteOffset - all.byteOffset) / all.length };
}

export function* chunksSync(from: string | Uint8Array, source: string): Generator<Chunk> {
  if (typeof from !== 'string') return yield* chunksInMemory(from, source);
  const file = openSync(from, 'r');
  try {
    const size = fstatSync(file).size || undefined;
    const zipped: Uint8Array[] = [];
    for (let done = 0, room = roomAfter(0, undefined); ; room = roomAfter(done, room)) {
      const bytes = room.subarray(0, readSync(file, room));
      if (bytes.length === 0) break;
      if (done === 0 ? isGzip(bytes) : zipped.length > 0) zipped.push(Buffer.from(bytes));
      else yield { bytes, size, fraction: size ? done / size : 0 };
      done += bytes.length;
    }
    yield* chunksInMemory(Buffer.concat(zipped), source);
  } finally {
    closeSync(file);
  }
}

/** Stops waiting for a silent source when the signal aborts. */
async function* abortable(
  stream: AsyncIterable<unknown> | Iterable<unknown>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const iterator = (async function* () {
    yield* stream;
  })();
  try {
    for (let taken = 0; ; ) {
      signal?.throwIfAborted();
      const next = iterator.next();
      await untilAborted(next, signal);
      const { done, value } = await next;
      if (done) return;
      if (typeof value !== 'string' && !types.isUint8Array(value))
        throw wrongType('A chunk of the source', 'a Uint8Array or a string', value);
      for (const bytes of pieces(typeof value === 'string' ? Buffer.from(value) : value, taken)) {
        taken += bytes.length;
        yield bytes;
        if (value.length > FIRST_CHUNK_BYTES) await new Promise(setImmediate);
      }
    }
  } finally {
    iterator.return().catch(() => {});
  }
}

async function* chunksOfStream(
  stream: AsyncIterable<unknown> | Iterable<unknown>,
  size: number | undefined,
  source: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<Chunk> {
  const raw = abortable(stream, signal);
  try {
    let start = Buffer.alloc(0);
    for (let next = await raw.next(); !next.done; next = await raw.next()) {
      start = Buffer.concat([start, next.value]);
      if (start.length >= 2) break;
    }
    let done = start.length;
    const zipped = isGzip(start);
    const all = (async function* () {
      yield start;
      for await (const bytes of raw) {
        done += bytes.length;
        // The unzipping reads ahead.
        yield zipped ? Buffer.from(bytes) : bytes;
      }
    })();
    const { pipeline } = requireFromHere('node:stream') as typeof import('node:stream');
    // A failure at either end reaches the reader of the last stream.
    for await (const bytes of zipped ? pipeline(all, zlib().createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : all)
      yield { bytes, size: zipped ? undefined : size, fraction: size ? done / size : 0 };
  } catch (error) {
    throw explain(error, source);
  } finally {
    raw.return(undefined).catch(() => {});
  }
}

/** The next chunk is read while the last is parsed. Closing the file waits for that. */
async function* contentOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  let [done, spare]: [number, Uint8Array?] = [0];
  for (let next = file.read(roomAfter(0, undefined)); ; ) {
    const { buffer, bytesRead } = await next;
    if (bytesRead === 0) return;
    done += bytesRead;
    next = file.read(roomAfter(done, spare));
    next.catch(() => {});
    spare = buffer;
    yield buffer.subarray(0, bytesRead);
  }
}

/** However it ends, a regular file has been closed by then. */
export async function* chunks(
  from: string | Uint8Array | AsyncIterable<unknown>,
  source: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<Chunk> {
  if (types.isUint8Array(from)) return yield* chunksOfStream([from], from.length, source, signal);
  if (typeof from !== 'string') return yield* chunksOfStream(from, undefined, source, signal);
  const status = await stat(from);
  // Closing waits for the read in progress, which on a silent pipe would hold up an abort for ever.
  if (!status.isFile()) return yield* chunksOfStream(createReadStream(from), undefined, source, signal);
  const file = await open(from);
  try {
    yield* chunksOfStream(contentOf(file), status.size || undefined, source, signal);
  } finally {
    await file.close();
  }
}
