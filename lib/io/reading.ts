// One file being read, whatever delivers its bytes.

import { misuse } from '../errors.js';
import { asDense, type Csr, compress, widenCsr } from '../matrix/csr.js';
import { narrow } from '../matrix/floats.js';
import type { ArrowTable } from '../matrix/foreign.js';
import { type AnyMatrix, adopt, type Float32Matrix } from '../matrix/matrix.js';
import { type AnySparseMatrix, adoptSparse } from '../matrix/sparse-matrix.js';
import { type Dense, type Scalar, widen } from '../matrix/storage.js';
import type { Plan } from '../runtime/job.js';
import { noSingleForm } from '../runtime/precision.js';
import { AnyFormat, refuseMisplaced } from './any-format.js';
import { MAX_BYTES_PER_ENTRY } from './binary/archive.js';
import { readArrow } from './binary/arrow.js';
import { parseError } from './faults.js';
import { type ColumnMeans, resolveGaps } from './missing.js';
import type { Bare, Loaded, Origin, Parser, ParserSettings, TableDetails } from './parser.js';
import { admitEntries, type ReadingOptions } from './read-options.js';
import { range, select } from './select.js';
import { givesSparse } from './sparseness.js';
import { nothingLeft, pickedOf } from './table/columns.js';

export type Read = (AnyMatrix | Float32Matrix | AnySparseMatrix) & TableDetails;

/** A matrix or batch, and where in the file its entries stand. */
export interface Located {
  matrix: Read;
  origin: Origin;
}

export class Reading {
  readonly #ready: (Bare | Plan<Loaded>)[] = [];
  #bytes = 0;
  /** The rows of a format without names that have been handed over. */
  #rows = 0;
  #parser: Parser | undefined;

  /** `means` are those of the whole file, for batches that are to be filled with them. */
  constructor(
    private readonly source: string,
    private readonly options: ReadingOptions,
    private readonly batchRows: number,
    private readonly means?: ColumnMeans,
  ) {}

  /** `size` is that of all the bytes, if it is known. */
  *push(bytes: Uint8Array, size: number | undefined): Plan<void> {
    // A small gzip file can unzip to no end of blank lines.
    this.#bytes += bytes.length;
    this.#admit((this.#bytes - 2 ** 16) / MAX_BYTES_PER_ENTRY);
    yield* this.#parserFor(size).push(bytes) ?? [];
  }

  *finish(): Plan<void> {
    yield* this.#parserFor(0).finish() ?? [];
  }

  /** In place of any bytes. */
  readArrow(table: ArrowTable): Plan<void> {
    if (this.options.format) throw misuse('options.format is for files, but the source is an Arrow table.');
    refuseMisplaced(this.options, 'arrow', this.source);
    return readArrow(table, this.#settings(undefined), this.options);
  }

  /** A plan for each matrix that is complete. */
  *take(): Generator<Plan<Located>> {
    for (const each of this.#ready.splice(0)) {
      for (const load of 'matrix' in each ? this.#cut(each) : [each]) yield this.#publish(load);
    }
  }

  /** Batches and chosen columns of a format that has no such things itself. */
  *#cut({ matrix, rowLines }: Bare): Generator<Plan<Loaded>> {
    const { options, source } = this;
    if (options.labels) throw misuse(`options.labels is for tables, but ${source} holds only numbers.`);
    const [picked, excluded] = pickedOf(options, { width: matrix.cols, names: undefined });
    const places = picked ?? (excluded.size > 0 ? range(0, matrix.cols).filter((j) => !excluded.has(j)) : undefined);
    if (excluded.size > 0 && places?.length === 0) throw nothingLeft(source);
    const isWhole = !places && matrix.rows <= this.batchRows;
    const dense = isWhole ? undefined : asDense(matrix, source);
    const height = (places?.length ?? matrix.cols) === 0 ? matrix.rows : this.batchRows;
    const before = this.#rows;
    this.#rows += matrix.rows;
    const batchFrom = function* (first: number): Plan<Loaded> {
      const rows = Math.min(height, matrix.rows - first);
      return {
        matrix: dense ? yield* select(dense, rows, (i) => first + i, places ?? range(0, matrix.cols)) : matrix,
        origin: {
          unit: rowLines ? 'line' : 'row',
          lineOf: (i) => rowLines?.[first + i] ?? before + first + i + 1,
          columnOf: (j) => places?.[j] ?? j,
        },
      };
    };
    let first = 0;
    do {
      yield batchFrom(first);
      first += height;
    } while (first < matrix.rows);
  }

  *#publish(load: Plan<Loaded>): Plan<Located> {
    const { source, means, batchRows } = this;
    const { missing: policy = 'error' } = this.options;
    const loaded = yield* load;
    const { matrix, details, origin } =
      policy === 'error'
        ? loaded
        : yield* resolveGaps(loaded, { source, policy, means, whole: !Number.isFinite(batchRows) });
    return { matrix: Object.assign(this.#adopt(matrix), details), origin };
  }

  #adopt(loaded: Dense<Scalar> | Csr): Read {
    const { sparse = false, precision } = this.options;
    if (precision === 'single' && sparse === true) throw noSingleForm('options.sparse');
    if (precision === 'single' && this.options.dtype === 'complex128') throw noSingleForm("options.dtype 'complex128'");
    if (loaded.dtype === 'float32') return adopt(loaded as Dense<'float32'>);
    const matrix = loaded as Dense | Csr;
    const { dtype = matrix.dtype } = this.options;
    if (dtype === 'float64' && matrix.dtype !== dtype)
      throw parseError(this.source, 1, 1, "the matrix is complex. Set dtype to 'complex128', or leave it out.");
    if (!givesSparse(sparse, 'indptr' in matrix, dtype)) {
      const dense = asDense(matrix, this.source);
      return precision === 'single' ? adopt(narrow(dense, this.source)) : adopt(widen(dense, dtype));
    }
    return adoptSparse(widenCsr('indptr' in matrix ? matrix : compress(matrix, this.source), dtype));
  }

  #admit(entries: number): void {
    admitEntries(entries, this.options.maxEntries, this.source);
  }

  #parserFor(size: number | undefined): Parser {
    this.#parser ??= new AnyFormat(this.#settings(size), this.options);
    return this.#parser;
  }

  #settings(size: number | undefined): ParserSettings {
    return {
      source: this.source,
      size,
      batchRows: this.batchRows,
      keepsFloats: this.options.precision === 'single',
      deliver: (loaded) => void this.#ready.push(loaded),
      admit: (entries) => this.#admit(entries),
    };
  }
}
