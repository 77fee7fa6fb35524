import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { wrongType } from '../errors.js';
import { type AnyMatrix, adopt } from '../matrix/matrix.js';
import { SparseMatrix } from '../matrix/sparse-matrix.js';
import { type CallOptions, flag, oneOf, readOptions, type Schema } from '../runtime/options.js';
import { MatrixMarketParser } from './matrix-market.js';

export interface ReadMatrixOptions extends CallOptions {
  /** The file's format. */
  format?: 'matrix-market' | undefined;
  /** Gives a `SparseMatrix`: always, or with `'auto'` if the file is real and lists its entries by their places. */
  sparse?: boolean | 'auto' | undefined;
}

const SCHEMA: Schema<ReadMatrixOptions> = {
  format: oneOf(['matrix-market']),
  sparse: (value, name) => (value === 'auto' ? value : flag(value, name)),
};
/** Small enough to be parsed in a few milliseconds, between turns of the event loop. */
const CHUNK_BYTES = 2 ** 16;

/** What the two forms share: all but the reading itself. */
class Reading {
  readonly path: string;
  readonly chunk = new Uint8Array(CHUNK_BYTES);
  readonly #options: ReadMatrixOptions;
  readonly #parser: MatrixMarketParser;
  #done = 0;

  constructor(path: unknown, options: unknown) {
    if (typeof path !== 'string' && !(path instanceof URL)) throw wrongType('path', 'a string or a file URL', path);
    this.path = path instanceof URL ? fileURLToPath(path) : path;
    this.#options = readOptions(options, SCHEMA);
    this.#parser = new MatrixMarketParser(this.path, this.#options.sparse ?? false);
    this.#options.signal?.throwIfAborted();
  }

  /** Parses the bytes just read into `chunk`, and says whether there may be more. */
  consume(bytes: number, fileSize: number): boolean {
    if (bytes > 0) this.#parser.push(this.chunk.subarray(0, bytes));
    this.#done += bytes;
    // A pipe has no size.
    const fraction = bytes === 0 ? 1 : Math.min(1, fileSize > 0 ? this.#done / fileSize : 0);
    this.#options.onProgress?.({ stage: 'reading', fraction });
    this.#options.signal?.throwIfAborted();
    return bytes > 0;
  }

  finish(): AnyMatrix | SparseMatrix {
    const matrix = this.#parser.finish();
    return 'indptr' in matrix ? new SparseMatrix(matrix) : adopt(matrix);
  }
}

/**
 * Reads a Matrix Market file of any field and symmetry into a dense matrix.
 *
 * @returns A `ComplexMatrix` for a complex file, otherwise a `Matrix`.
 * @throws {@link LinAlgError} `ERR_PARSE`, with `line` and `column`, or `ERR_TOO_LARGE`.
 * @throws The error of `node:fs` if the file cannot be read.
 */
export function readMatrix(path: string | URL, options?: ReadMatrixOptions & { sparse?: false }): Promise<AnyMatrix>;
export function readMatrix(path: string | URL, options: ReadMatrixOptions): Promise<AnyMatrix | SparseMatrix>;
export async function readMatrix(path: string | URL, options?: ReadMatrixOptions): Promise<AnyMatrix | SparseMatrix> {
  const reading = new Reading(path, options);
  const file = await open(reading.path);
  try {
    const { size } = await file.stat();
    let more = true;
    while (more) more = reading.consume((await file.read(reading.chunk, 0, CHUNK_BYTES, null)).bytesRead, size);
    return reading.finish();
  } finally {
    await file.close();
  }
}

/** The blocking form of {@link readMatrix}. */
export function readMatrixSync(path: string | URL, options?: ReadMatrixOptions & { sparse?: false }): AnyMatrix;
export function readMatrixSync(path: string | URL, options: ReadMatrixOptions): AnyMatrix | SparseMatrix;
export function readMatrixSync(path: string | URL, options?: ReadMatrixOptions): AnyMatrix | SparseMatrix {
  const reading = new Reading(path, options);
  const file = openSync(reading.path, 'r');
  try {
    const { size } = fstatSync(file);
    let more = true;
    while (more) more = reading.consume(readSync(file, reading.chunk), size);
    return reading.finish();
  } finally {
    closeSync(file);
  }
}
