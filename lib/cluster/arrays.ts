// The matrices of a job, which the ranks reach as .npy files.
import { constants, open, writeFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { resolve } from 'node:path';
import { misuse } from '../errors.js';
import { parseError } from '../io/faults.js';
import { toPath } from '../io/formats.js';
import { MAX_HEADER_BYTES, type NpyHeader, readNpyHeader, writeNpyHeader } from '../io/npy.js';
import { type Dense, doubles, type Shape, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';

/** The path or the URL of a .npy file. */
export type NpyPath = string | URL;

/** A matrix, and whether it stands for a vector. */
export type Form = Shape & { readonly vector?: boolean };

/** An argument as it was at the call: a path, or a matrix that nobody else can change. */
export type Given = { name: string } & ({ path: string } | { matrix: Dense & Form });

export interface ArrayFile extends NpyHeader {
  name: string;
  path: string;
}

/** The most that one read or write is sure to move. */
const PIECE = 2 ** 27;

export function isPath(value: unknown): value is NpyPath {
  return typeof value === 'string' || value instanceof URL;
}

export function take(
  call: Call,
  value: unknown,
  name: string,
  convert: (value: unknown, name: string) => Dense & Form,
): Given {
  if (isPath(value)) return { name, path: resolve(toPath(value, name)) };
  const matrix = convert(value, name);
  return { name, matrix: matrix.owned ? matrix : { ...matrix, ...call.copy(matrix) } };
}

function* pieces({ data }: Dense): Generator<Uint8Array> {
  for (let at = 0; at < data.byteLength; at += PIECE)
    yield new Uint8Array(data.buffer, data.byteOffset + at, Math.min(PIECE, data.byteLength - at));
}

async function readHeader(name: string, path: string): Promise<ArrayFile> {
  // Opening a pipe would otherwise wait for its writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = await file.stat();
    if (!stats.isFile())
      throw misuse(`${name} must be a regular file, in which each rank can seek, but ${path} is not.`);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(MAX_HEADER_BYTES));
    const header = readNpyHeader(buffer.subarray(0, bytesRead), path, stats.size);
    if (!header) throw parseError(path, 1, 1, 'this is not a .npy file.');
    return { ...header, name, path };
  } finally {
    await file.close();
  }
}

/** The file of an argument. One in memory is written to `draft`. */
export async function fileOf(given: Given, draft: string, signal: AbortSignal | undefined): Promise<ArrayFile> {
  if ('path' in given) return readHeader(given.name, given.path);
  const { matrix } = given;
  await writeFile(draft, [writeNpyHeader(matrix, matrix.vector ? [matrix.rows] : undefined), ...pieces(matrix)], {
    signal,
  }).catch((error) => {
    throw signal?.aborted ? signal.reason : error;
  });
  return readHeader(given.name, draft);
}

/** A file of zeros, stored by columns, for the ranks to fill. */
export async function emptyFile(name: string, form: Form, path: string): Promise<ArrayFile> {
  const header = writeNpyHeader({ ...form, order: 'col' }, form.vector ? [form.rows] : undefined);
  const file = await open(path, 'wx');
  try {
    await file.writeFile(header);
    await file.truncate(header.length + 8 * doubles(form));
  } finally {
    await file.close();
  }
  return readHeader(name, path);
}

export async function load({ name, path, offset, ...shape }: ArrayFile): Promise<Dense> {
  const result = zeros(shape, name);
  const file = await open(path);
  try {
    let position = offset;
    for (const piece of pieces(result)) {
      const { bytesRead } = await file.read(piece, 0, piece.length, position);
      if (bytesRead < piece.length) throw parseError(path, 1, 1, 'the file ends within its data.');
      position += bytesRead;
    }
  } finally {
    await file.close();
  }
  return result;
}

/** In the order that native/mpi/array_file.cpp reads them. */
export function wordsFor({ name, rows, cols, order, dtype, type, bytes, little, offset, path }: ArrayFile): unknown[] {
  return [
    name,
    rows,
    cols,
    order === 'row',
    dtype === 'complex128',
    type[0],
    bytes,
    little !== (endianness() === 'LE'),
    offset,
    path,
  ];
}
