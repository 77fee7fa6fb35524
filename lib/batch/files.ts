// Stacks as NumPy's .npy files of three dimensions.

import { types } from 'node:util';
import { chunks, chunksSync } from '../io/chunks.js';
import { fileError } from '../io/faults.js';
import { toPath } from '../io/formats.js';
import { NpyParser, writeNpyHeader } from '../io/npy.js';
import type { Bare } from '../io/parser.js';
import { admitEntries } from '../io/read-options.js';
import { gzippedIfNamed, replaceFile, replaceFileSync } from '../io/replace-file.js';
import { range } from '../io/select.js';
import { narrow, requireItemsAboveUnderflow } from '../matrix/floats.js';
import type { AnyMatrix, ComplexMatrix, Float32Matrix, Matrix } from '../matrix/matrix.js';
import { type Dense, type DType, type Scalar, zeros } from '../matrix/storage.js';
import { copyRows, repack } from '../matrix/submatrix.js';
import { type CallOptions, integerFrom, oneOf, readOptions, type Schema } from '../runtime/options.js';
import { type ByPrecision, checkPrecision, type Precision, type PrecisionOption } from '../runtime/precision.js';
import { asRows, MatrixStack, type StackLike, toStackAsItIs, widenStack } from './stack.js';

/** The options of {@link readStack}. */
export interface ReadStackOptions<P extends Precision = 'double'> extends CallOptions, PrecisionOption<P> {
  /** The type of the result. `'float64'` refuses a complex file. */
  dtype?: DType | undefined;
  /** Refuses a file of more numbers than this, before it is held in memory. */
  maxEntries?: number | undefined;
}

type StackSource = string | URL | Uint8Array;
type StackOf<D, P> = MatrixStack<
  ByPrecision<P, D extends 'float64' ? Matrix : D extends 'complex128' ? ComplexMatrix : AnyMatrix, Float32Matrix>
>;

const SCHEMA: Schema<ReadStackOptions<Precision>> = {
  precision: checkPrecision,
  dtype: oneOf(['float64', 'complex128']),
  maxEntries: integerFrom(0),
};
const ENTRIES_PER_PIECE = 2 ** 18;

class StackReading {
  readonly from: string | Uint8Array;
  readonly name: string;
  readonly options: ReadStackOptions<Precision>;
  readonly #found: Bare[] = [];
  #parser: NpyParser | undefined;

  constructor(source: unknown, options: unknown, async: boolean) {
    this.options = readOptions(options, SCHEMA);
    this.options.signal?.throwIfAborted();
    this.from = types.isUint8Array(source) ? (async ? new Uint8Array(source) : source) : toPath(source);
    this.name = typeof this.from === 'string' ? this.from : 'the data';
  }

  push({ bytes, size, fraction }: { bytes: Uint8Array; size: number | undefined; fraction: number }): void {
    const { name: source, options } = this;
    const deliver = (bare: unknown): void => void this.#found.push(bare as Bare);
    const admit = (entries: number): void => admitEntries(entries, options.maxEntries, source);
    this.#parser ??= new NpyParser(
      {
        source,
        size,
        batchRows: Number.POSITIVE_INFINITY,
        deliver,
        admit,
        keepsFloats: options.precision === 'single',
      },
      3,
    );
    this.#parser.push(bytes);
    options.onProgress?.({ stage: 'reading', fraction: Math.min(1, fraction) });
    options.signal?.throwIfAborted();
  }

  finish(): MatrixStack<AnyMatrix | Float32Matrix> {
    this.push({ bytes: new Uint8Array(0), size: 0, fraction: 1 });
    this.#parser?.finish();
    const [count, rows, cols] = this.#parser?.header?.shape ?? [];
    if (cols === undefined)
      throw fileError(this.name, 'a stack has three dimensions, but this has fewer. Use readMatrix.');
    const found = this.#found[0].matrix as Dense<Scalar>;
    // In Fortran's order the items are interleaved, and each is stored by columns.
    const packed = found.order === 'col' ? { ...repack(found, 'row'), order: found.order } : found;
    if (this.options.precision === 'single') {
      if (packed.dtype === 'float64') requireItemsAboveUnderflow(packed.data as Float64Array, rows * cols, this.name);
      const floats = packed.dtype === 'float32' ? packed : narrow(packed as Dense, this.name);
      return new MatrixStack<Float32Matrix>({ ...floats, count, rows, cols });
    }
    const items = packed as Dense;
    const { dtype = items.dtype } = this.options;
    if (dtype === 'float64' && items.dtype !== dtype)
      throw fileError(this.name, 'the stack is complex. Leave dtype out.');
    return new MatrixStack<AnyMatrix>({ ...widenStack({ ...items, count, rows, cols }, dtype), count });
  }
}

/**
 * Reads a .npy file of shape (count, rows, cols), gzipped or not.
 *
 * @throws {@link LinAlgError} `ERR_PARSE` or `ERR_TOO_LARGE`.
 */
export async function readStack<D extends DType | undefined = undefined, P extends Precision = 'double'>(
  source: StackSource,
  options?: ReadStackOptions<P> & { dtype?: D },
): Promise<StackOf<D, P>> {
  const reading = new StackReading(source, options, true);
  for await (const chunk of chunks(reading.from, reading.name, reading.options.signal)) reading.push(chunk);
  return reading.finish() as StackOf<D, P>;
}

/** The blocking form of {@link readStack}. */
export function readStackSync<D extends DType | undefined = undefined, P extends Precision = 'double'>(
  source: StackSource,
  options?: ReadStackOptions<P> & { dtype?: D },
): StackOf<D, P> {
  const reading = new StackReading(source, options, false);
  for (const chunk of chunksSync(reading.from, reading.name)) reading.push(chunk);
  return reading.finish() as StackOf<D, P>;
}

function prepare(where: unknown, input: unknown, given: unknown, async: boolean): [string, Iterable<Uint8Array>] {
  const path = toPath(where);
  const { signal, onProgress } = readOptions<CallOptions>(given, {});
  signal?.throwIfAborted();
  const stack = toStackAsItIs(input, 'stack');
  const { count, rows, cols, order, dtype } = stack;
  const items = asRows<Scalar>((async || onProgress) && !stack.owned ? { ...stack, data: stack.data.slice() } : stack);
  const byRows = range(0, rows * cols).map((k) => (order === 'row' ? k : Math.floor(k / cols) + (k % cols) * rows));
  function* pieces(): Generator<Uint8Array> {
    yield writeNpyHeader({ rows, cols, order: 'row', dtype }, [count, rows, cols]);
    const height = Math.ceil(ENTRIES_PER_PIECE / Math.max(1, rows * cols));
    for (let first = 0; first < count; first += height) {
      const piece = zeros({ rows: Math.min(height, count - first), cols: rows * cols, dtype }, 'a piece', 'row');
      copyRows(items, byRows, (i) => first + i, piece, 0, piece.rows);
      yield new Uint8Array(piece.data.buffer);
      onProgress?.({ stage: 'writing', fraction: (first + piece.rows) / count });
      signal?.throwIfAborted();
    }
  }
  return [path, gzippedIfNamed(path, pieces())];
}

/** Writes a stack as a .npy file of shape (count, rows, cols), gzipped after `.gz`. It is replaced whole or not at all. */
export async function writeStack(path: string | URL, stack: StackLike, options?: CallOptions): Promise<void> {
  await replaceFile(...prepare(path, stack, options, true));
}

/** The blocking form of {@link writeStack}. */
export function writeStackSync(path: string | URL, stack: StackLike, options?: CallOptions): void {
  replaceFileSync(...prepare(path, stack, options, false));
}
