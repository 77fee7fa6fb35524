import { misuse, wrongType } from '../errors.js';
import { isFlat, isVector, type MatrixLike, toColumn, toStorage } from '../matrix/convert.js';
import { isCsr } from '../matrix/csr.js';
import { toFloatColumn, toFloats } from '../matrix/floats.js';
import type { VectorLike } from '../matrix/sequence.js';
import { allocate } from '../matrix/storage.js';
import { type CallOptions, oneOf, readOptions, type Schema } from '../runtime/options.js';
import { checkPrecision, noSingleForm, type Precision } from '../runtime/precision.js';
import { encode, type Names } from './encode.js';
import { formatOfName, toPath, WRITTEN_FORMATS, type WrittenFormat } from './formats.js';
import { gzippedIfNamed, replaceFile, replaceFileSync } from './replace-file.js';

/** The options of {@link writeMatrix}. */
export interface WriteMatrixOptions extends CallOptions, Names {
  /** The file's format. By default it follows from the name: .csv, .tsv, .mtx, .npy or .json, each perhaps with .gz. */
  format?: WrittenFormat | undefined;
  /** With `'single'` the file holds floats. That is the default for a `Float32Matrix`. */
  precision?: Precision | undefined;
}

function nameList(value: unknown, name: string): string[] {
  if (Array.isArray(value) && value.findIndex((each) => typeof each !== 'string') < 0) return [...value];
  throw wrongType(name, 'an array of strings', value);
}

const SCHEMA: Schema<WriteMatrixOptions> = {
  format: oneOf(WRITTEN_FORMATS),
  precision: checkPrecision,
  columnNames: nameList,
  rowNames: nameList,
};

/** Checks the arguments and takes a snapshot at once, and leaves the encoding until the pieces are asked for. */
function prepare(
  where: unknown,
  input: unknown,
  given: unknown,
  async: boolean,
): [path: string, pieces: Iterable<Uint8Array>] {
  const path = toPath(where);
  const options = readOptions(given, SCHEMA);
  const { signal, onProgress, format = formatOfName(path) } = options;
  signal?.throwIfAborted();
  if (!format)
    throw misuse(
      `The format of ${path} is unknown. End its name in .csv, .tsv, .mtx, .npy or .json, or set options.format.`,
    );
  const single = options.precision
    ? options.precision === 'single'
    : (input as { dtype?: unknown } | null)?.dtype === 'float32' && isFlat(input);
  if (single && isCsr(input)) throw noSingleForm('A sparse matrix');
  const [toOneColumn, toMatrix] = single ? [toFloatColumn, toFloats] : [toColumn, toStorage];
  const a = isVector(input) ? toOneColumn(input, 'a') : toMatrix(input, 'a');
  const data = async || onProgress ? allocate(a.data.length, a.dtype) : a.data;
  if (data !== a.data) data.set(a.data);
  const [columnNames, rowNames] = (['columnNames', 'rowNames'] as const).map((side) => {
    const own: unknown = (input as Names)[side];
    return options[side] ?? (own === undefined ? own : nameList(own, `a.${side}`));
  });
  const pieces = encode({ ...a, data } as typeof a, format, { columnNames, rowNames });
  function* reported(): Generator<Uint8Array> {
    for (const [bytes, fraction] of pieces) {
      yield bytes;
      onProgress?.({ stage: 'writing', fraction });
      signal?.throwIfAborted();
    }
    onProgress?.({ stage: 'writing', fraction: 1 });
  }
  return [path, gzippedIfNamed(path, reported())];
}

/**
 * Writes a matrix, or a vector as a column, so that every value reads back exactly. The file is replaced whole or not
 * at all. A sparse matrix stays sparse in Matrix Market and JSON.
 *
 * @throws The error of `node:fs` if the file cannot be written.
 */
export async function writeMatrix(
  path: string | URL,
  a: MatrixLike | VectorLike,
  options?: WriteMatrixOptions,
): Promise<void> {
  await replaceFile(...prepare(path, a, options, true));
}

/** The blocking form of {@link writeMatrix}. */
export function writeMatrixSync(path: string | URL, a: MatrixLike | VectorLike, options?: WriteMatrixOptions): void {
  replaceFileSync(...prepare(path, a, options, false));
}
