import type { AnyMatrix, ComplexMatrix, Float32Matrix, Matrix } from '../matrix/matrix.js';
import type { ComplexSparseMatrix, SparseMatrix } from '../matrix/sparse-matrix.js';
import type { DType } from '../matrix/storage.js';
import { readOptions } from '../runtime/options.js';
import type { InAnyPrecision, WithPrecision } from '../runtime/precision.js';
import type { TableDetails } from './parser.js';
import { BATCH_SCHEMA, MATRIX_SCHEMA, type ReadBatchesOptions, type ReadMatrixOptions } from './read-options.js';
import type { Read } from './reading.js';
import { read, readSync, readWhole, type Source, type SyncSource } from './sources.js';

const BATCH_ROWS = 4096;

/**
 * The result of a call whose `sparse` is not known in advance. If the file may be complex and sparse, state the
 * `dtype`.
 */
type DenseOrRealSparse = (AnyMatrix | SparseMatrix) & TableDetails;
type SparseOnly = ReadMatrixOptions & { sparse: true };
type DenseOnly = ReadMatrixOptions & { sparse?: false };
type Floats = Float32Matrix & TableDetails;
/** Options that name a table's format. The result is then real. */
type RealTable = { format: 'csv' | 'tsv' | 'parquet'; dtype?: undefined };
/** The result of a call that states its `dtype`. */
type MatrixOf<D extends DType> = (D extends 'float64' ? Matrix : ComplexMatrix) & TableDetails;
type SparseOf<D extends DType> = (D extends 'float64' ? SparseMatrix : ComplexSparseMatrix) & TableDetails;

/**
 * Reads a table (CSV, TSV, JSON records, JSON Lines, Parquet, or Arrow in memory) or a matrix (Matrix Market, NumPy's
 * .npy and .npz, or JSON), gzipped or not.
 *
 * @returns A `Matrix`, or a `ComplexMatrix` for a complex file; `dtype` or a table's `format` states which. That of a
 * table also has its `columnNames`, its `rowNames`, the columns that were `setAside`, and the `skippedLines`. With
 * `sparse: true` it is a `SparseMatrix`, or a `ComplexSparseMatrix` for a complex file. With
 * `precision: 'single'` it is a `Float32Matrix`.
 * @example
 * ```ts
 * const x = await readMatrix('penguins.csv', { format: 'csv', missing: 'drop', exclude: ['year'] });
 * console.log(x.get(0, 0) * 2, x.droppedLines);
 * ```
 * @throws {@link LinAlgError} `ERR_PARSE`, with `line` and `column`, or `ERR_TOO_LARGE`.
 * @throws The error of `node:fs` if the file cannot be read.
 */
export function readMatrix<D extends DType>(source: Source, options: DenseOnly & { dtype: D }): Promise<MatrixOf<D>>;
export function readMatrix(source: Source, options: WithPrecision<DenseOnly, 'single'>): Promise<Floats>;
export function readMatrix(source: Source, options: DenseOnly & RealTable): Promise<Matrix & TableDetails>;
export function readMatrix(source: Source, options?: DenseOnly): Promise<AnyMatrix & TableDetails>;
export function readMatrix<D extends DType>(source: Source, options: SparseOnly & { dtype: D }): Promise<SparseOf<D>>;
export function readMatrix(
  source: Source,
  options: SparseOnly & { dtype?: undefined },
): Promise<SparseMatrix & TableDetails>;
export function readMatrix(source: Source, options: ReadMatrixOptions): Promise<DenseOrRealSparse>;
export async function readMatrix(source: Source, options?: InAnyPrecision<ReadMatrixOptions>): Promise<Read> {
  return (await readWhole(source, readOptions(options, MATRIX_SCHEMA))).matrix;
}

/** The blocking form of {@link readMatrix}. */
export function readMatrixSync<D extends DType>(source: SyncSource, options: DenseOnly & { dtype: D }): MatrixOf<D>;
export function readMatrixSync(source: SyncSource, options: WithPrecision<DenseOnly, 'single'>): Floats;
export function readMatrixSync(source: SyncSource, options: DenseOnly & RealTable): Matrix & TableDetails;
export function readMatrixSync(source: SyncSource, options?: DenseOnly): AnyMatrix & TableDetails;
export function readMatrixSync<D extends DType>(source: SyncSource, options: SparseOnly & { dtype: D }): SparseOf<D>;
export function readMatrixSync(
  source: SyncSource,
  options: SparseOnly & { dtype?: undefined },
): SparseMatrix & TableDetails;
export function readMatrixSync(source: SyncSource, options: ReadMatrixOptions): DenseOrRealSparse;
export function readMatrixSync(source: SyncSource, options?: InAnyPrecision<ReadMatrixOptions>): Read {
  return [...readSync(source, readOptions(options, MATRIX_SCHEMA), Number.POSITIVE_INFINITY)][0].matrix;
}

/**
 * Reads a file a batch of rows at a time. CSV, JSON records, and a .npy file that is stored by rows may be larger than
 * memory. With `missing: 'mean'` the file is read twice, so it cannot be a stream.
 *
 * @example
 * ```ts
 * await new IncrementalPca(768, { k: 50 }).addBatches(readBatches('embeddings.csv.gz'));
 * ```
 */
export function readBatches<D extends DType>(
  source: Source,
  options: ReadBatchesOptions & { dtype: D },
): AsyncGenerator<MatrixOf<D>>;
export function readBatches(
  source: Source,
  options: WithPrecision<ReadBatchesOptions, 'single'>,
): AsyncGenerator<Floats>;
export function readBatches(
  source: Source,
  options: ReadBatchesOptions & RealTable,
): AsyncGenerator<Matrix & TableDetails>;
export function readBatches(source: Source, options?: ReadBatchesOptions): AsyncGenerator<AnyMatrix & TableDetails>;
export async function* readBatches(source: Source, options?: InAnyPrecision<ReadBatchesOptions>): AsyncGenerator<Read> {
  const checked = readOptions(options, BATCH_SCHEMA);
  for await (const { matrix } of read(source, checked, checked.rows ?? BATCH_ROWS)) yield matrix;
}

/** The blocking form of {@link readBatches}. It unzips a gzipped file all at once. */
export function readBatchesSync<D extends DType>(
  source: SyncSource,
  options: ReadBatchesOptions & { dtype: D },
): Generator<MatrixOf<D>>;
export function readBatchesSync(
  source: SyncSource,
  options: WithPrecision<ReadBatchesOptions, 'single'>,
): Generator<Floats>;
export function readBatchesSync(
  source: SyncSource,
  options: ReadBatchesOptions & RealTable,
): Generator<Matrix & TableDetails>;
export function readBatchesSync(source: SyncSource, options?: ReadBatchesOptions): Generator<AnyMatrix & TableDetails>;
export function* readBatchesSync(source: SyncSource, options?: InAnyPrecision<ReadBatchesOptions>): Generator<Read> {
  const checked = readOptions(options, BATCH_SCHEMA);
  for (const { matrix } of readSync(source, checked, checked.rows ?? BATCH_ROWS)) yield matrix;
}
