// Where the entries of a file go if each comes with its row and column.
import { LinAlgError } from '../errors.js';
import { type Csr, MAX_INDEX } from '../matrix/csr.js';
import { allocate, type Dense, parts, requireMemory, type Shape, toBeFilled, zeros } from '../matrix/storage.js';
import { job, type Plan, pause } from '../runtime/job.js';
import type { ParserSettings } from './parser.js';
import { givesSparse, type Sparseness } from './sparseness.js';

const MAX_SPARSE_ORDER = 2 ** 28;
const [FIRST_BLOCK, LARGEST_BLOCK] = [2 ** 8, 2 ** 21];
const FLOPS_PER_ENTRY = 100;

/** Repeated entries add up, as in an assembly of finite elements. Their places must lie within the matrix. */
export interface EntrySink {
  add(i: number, j: number, re: number, im: number): void;
  finish(): Plan<Dense | Csr>;
}

class DenseSink implements EntrySink {
  readonly #matrix: Dense;

  constructor(shape: Shape, source: string, hint: string) {
    try {
      this.#matrix = zeros(shape, source);
    } catch (error) {
      throw error instanceof LinAlgError ? new LinAlgError(error.code, error.message + hint) : error;
    }
  }

  add(i: number, j: number, re: number, im: number): void {
    const { data, rows, dtype } = this.#matrix;
    const offset = parts(dtype) * (i + j * rows);
    data[offset] = data[offset] === 0 ? re : data[offset] + re;
    if (dtype === 'complex128') data[offset + 1] += im;
  }

  *finish(): Plan<Dense> {
    yield* pause();
    return this.#matrix;
  }
}

interface Block {
  /** The row and the column of each entry. */
  places: Int32Array;
  values: Float64Array;
  count: number;
}

class SparseSink implements EntrySink {
  readonly #step: number;
  readonly #blocks: Block[] = [];
  #block: Block;
  #inFullBlocks = 0;

  constructor(
    private readonly shape: Shape,
    private readonly source: string,
  ) {
    const { rows, cols, dtype } = shape;
    if (Math.max(rows, cols) > MAX_SPARSE_ORDER)
      throw new LinAlgError(
        'ERR_TOO_LARGE',
        `${source} is ${rows} × ${cols}, but the limit for a sparse file is ${MAX_SPARSE_ORDER} on each side.`,
      );
    requireMemory(rows, source);
    this.#step = parts(dtype);
    this.#block = this.#newBlock(FIRST_BLOCK);
  }

  add(i: number, j: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    if (2 * this.#block.count === this.#block.places.length) this.#grow();
    const { places, values } = this.#block;
    const k = this.#block.count++;
    places[2 * k] = i;
    places[2 * k + 1] = j;
    values[this.#step * k] = re;
    if (this.#step === 2) values[2 * k + 1] = im;
  }

  *finish(): Plan<Csr> {
    const [step, count] = [this.#step, this.#inFullBlocks + this.#block.count];
    const arrays = {
      indptr: new Int32Array(this.shape.rows + 1),
      indices: new Int32Array(count),
      data: allocate(step * count),
    };
    yield* job('sortByRows', FLOPS_PER_ENTRY * (count + this.shape.rows), {
      ...this.shape,
      ...arrays,
      places: this.#blocks.map((block) => block.places.subarray(0, 2 * block.count)),
      values: this.#blocks.map((block) => block.values.subarray(0, step * block.count)),
    });
    return { ...this.shape, ...arrays };
  }

  #newBlock(length: number): Block {
    const block = {
      places: toBeFilled(new Int32Array(2 * length)),
      values: toBeFilled(allocate(this.#step * length)),
      count: 0,
    };
    this.#blocks.push(block);
    return block;
  }

  #grow(): void {
    this.#inFullBlocks += this.#block.count;
    if (this.#inFullBlocks + LARGEST_BLOCK > MAX_INDEX)
      throw new LinAlgError('ERR_TOO_LARGE', `${this.source} has more entries than a sparse matrix can hold.`);
    requireMemory(2 * (1 + this.#step) * this.#inFullBlocks, `Reading ${this.source}`);
    this.#block = this.#newBlock(Math.min(3 * this.#inFullBlocks, LARGEST_BLOCK));
  }
}

/** `listsPlaces`: the file is sparse. */
export function sinkFor(
  shape: Shape,
  listsPlaces: boolean,
  sparse: Sparseness,
  { source, admit }: ParserSettings,
): EntrySink {
  const { rows, cols, dtype } = shape;
  const staysSparse = givesSparse(sparse, listsPlaces, dtype);
  admit(staysSparse ? Math.max(rows, cols) : Math.max(1, rows) * Math.max(1, cols));
  if (staysSparse) return new SparseSink(shape, source);
  return new DenseSink(shape, source, listsPlaces ? ' To keep it sparse, set options.sparse to true.' : '');
}
