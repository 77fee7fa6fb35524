// `eigenworks/batch`: the same problem for each of many small matrices. An item's result depends on no other item.

import type { ComplexVectorLike, MatrixLike, RealMatrixLike } from '../matrix/convert.js';
import type { AnyMatrix, ComplexVector, Float32Matrix, Matrix } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import { runAsync, runSync } from '../runtime/job.js';
import type { ByPrecision, NumbersIn, Precision } from '../runtime/precision.js';
import { BATCH_SCHEMA, type BatchOptions } from './plan.js';
import type {
  CholeskyBatch,
  EigBatch,
  EighBatch,
  LstsqBatch,
  ProductBatch,
  QrBatch,
  SolutionBatch,
  SvdBatch,
  ValuesBatch,
} from './results.js';
import * as routines from './routines.js';
import { HERMITIAN_SCHEMA, type HermitianBatchOptions, LSTSQ_SCHEMA, type LstsqBatchOptions } from './routines.js';
import type { RealStackLike, StackLike } from './stack.js';

export { type ReadStackOptions, readStack, readStackSync, writeStack, writeStackSync } from './files.js';
export type * from './results.js';
export { MatrixStack, type StackLike } from './stack.js';
export type { BatchOptions, HermitianBatchOptions, LstsqBatchOptions };

type Left = StackLike | MatrixLike;
type Right = Left | VectorLike | ComplexVectorLike;
type Real = RealStackLike | RealMatrixLike | VectorLike;
type MatrixOf<A, P> = ByPrecision<P, A extends Real ? Matrix : AnyMatrix, Float32Matrix>;
type NumbersOf<A, P> = ByPrecision<P, A extends Real ? Float64Array : Float64Array | ComplexVector, Float32Array>;

/**
 * Eigenvalues and eigenvectors of each symmetric or Hermitian matrix.
 *
 * @example
 * ```ts
 * const { values, vectors } = await batch.eigh([[[2, 0], [0, 1]], [[5, 2], [2, 2]]]); // values: [1, 2, 1, 6]
 * vectors.at(1).col(0);
 * ```
 */
export function eigh<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: HermitianBatchOptions<P>,
): Promise<EighBatch<MatrixOf<A, P>>> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.eigh(a)) as Promise<EighBatch<MatrixOf<A, P>>>;
}

/** The blocking form of {@link eigh}. */
export function eighSync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: HermitianBatchOptions<P>,
): EighBatch<MatrixOf<A, P>> {
  return runSync(options, HERMITIAN_SCHEMA, routines.eigh(a)) as EighBatch<MatrixOf<A, P>>;
}

/** The eigenvalues alone, ascending, of each symmetric or Hermitian matrix. */
export function eigvalsh<P extends Precision = 'double'>(
  a: StackLike,
  options?: HermitianBatchOptions<P>,
): Promise<ValuesBatch<NumbersIn<P>>> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.eigvalsh(a)) as Promise<ValuesBatch<NumbersIn<P>>>;
}

/** The blocking form of {@link eigvalsh}. */
export function eigvalshSync<P extends Precision = 'double'>(
  a: StackLike,
  options?: HermitianBatchOptions<P>,
): ValuesBatch<NumbersIn<P>> {
  return runSync(options, HERMITIAN_SCHEMA, routines.eigvalsh(a)) as ValuesBatch<NumbersIn<P>>;
}

/** Eigenvalues and right eigenvectors of each square matrix. */
export function eig(a: StackLike, options?: BatchOptions): Promise<EigBatch> {
  return runAsync(options, BATCH_SCHEMA, routines.eig(a));
}

/** The blocking form of {@link eig}. */
export function eigSync(a: StackLike, options?: BatchOptions): EigBatch {
  return runSync(options, BATCH_SCHEMA, routines.eig(a));
}

/** The thin SVD of each matrix. */
export function svd<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): Promise<SvdBatch<MatrixOf<A, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.svd(a)) as Promise<SvdBatch<MatrixOf<A, P>>>;
}

/** The blocking form of {@link svd}. */
export function svdSync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): SvdBatch<MatrixOf<A, P>> {
  return runSync(options, BATCH_SCHEMA, routines.svd(a)) as SvdBatch<MatrixOf<A, P>>;
}

/** The singular values alone, descending, of each matrix. */
export function svdvals<P extends Precision = 'double'>(
  a: StackLike,
  options?: BatchOptions<P>,
): Promise<ValuesBatch<NumbersIn<P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.svdvals(a)) as Promise<ValuesBatch<NumbersIn<P>>>;
}

/** The blocking form of {@link svdvals}. */
export function svdvalsSync<P extends Precision = 'double'>(
  a: StackLike,
  options?: BatchOptions<P>,
): ValuesBatch<NumbersIn<P>> {
  return runSync(options, BATCH_SCHEMA, routines.svdvals(a)) as ValuesBatch<NumbersIn<P>>;
}

/** The X with A·X = B for each pair. Either may be a single matrix, and `b` a single vector. */
export function solve<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: BatchOptions<P>,
): Promise<SolutionBatch<MatrixOf<A | B, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.solve(a, b)) as Promise<SolutionBatch<MatrixOf<A | B, P>>>;
}

/** The blocking form of {@link solve}. */
export function solveSync<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: BatchOptions<P>,
): SolutionBatch<MatrixOf<A | B, P>> {
  return runSync(options, BATCH_SCHEMA, routines.solve(a, b)) as SolutionBatch<MatrixOf<A | B, P>>;
}

/** The shortest X that minimizes ‖A·X − B‖ for each pair. Either may be a single matrix, and `b` a single vector. */
export function lstsq<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: LstsqBatchOptions<P>,
): Promise<LstsqBatch<MatrixOf<A | B, P>>> {
  return runAsync(options, LSTSQ_SCHEMA, routines.lstsq(a, b)) as Promise<LstsqBatch<MatrixOf<A | B, P>>>;
}

/** The blocking form of {@link lstsq}. */
export function lstsqSync<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: LstsqBatchOptions<P>,
): LstsqBatch<MatrixOf<A | B, P>> {
  return runSync(options, LSTSQ_SCHEMA, routines.lstsq(a, b)) as LstsqBatch<MatrixOf<A | B, P>>;
}

/** The inverse of each matrix. */
export function inv<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): Promise<SolutionBatch<MatrixOf<A, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.inv(a)) as Promise<SolutionBatch<MatrixOf<A, P>>>;
}

/** The blocking form of {@link inv}. */
export function invSync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): SolutionBatch<MatrixOf<A, P>> {
  return runSync(options, BATCH_SCHEMA, routines.inv(a)) as SolutionBatch<MatrixOf<A, P>>;
}

/** The determinant of each matrix. Those of a complex stack are `{ re, im }`. */
export function det<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): Promise<ValuesBatch<NumbersOf<A, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.det(a)) as Promise<ValuesBatch<NumbersOf<A, P>>>;
}

/** The blocking form of {@link det}. */
export function detSync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): ValuesBatch<NumbersOf<A, P>> {
  return runSync(options, BATCH_SCHEMA, routines.det(a)) as ValuesBatch<NumbersOf<A, P>>;
}

/** The lower triangular L with A = L·Lᴴ for each positive definite matrix. */
export function cholesky<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: HermitianBatchOptions<P>,
): Promise<CholeskyBatch<MatrixOf<A, P>>> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.cholesky(a)) as Promise<CholeskyBatch<MatrixOf<A, P>>>;
}

/** The blocking form of {@link cholesky}. */
export function choleskySync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: HermitianBatchOptions<P>,
): CholeskyBatch<MatrixOf<A, P>> {
  return runSync(options, HERMITIAN_SCHEMA, routines.cholesky(a)) as CholeskyBatch<MatrixOf<A, P>>;
}

/** The thin QR factorization of each matrix. */
export function qr<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): Promise<QrBatch<MatrixOf<A, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.qr(a)) as Promise<QrBatch<MatrixOf<A, P>>>;
}

/** The blocking form of {@link qr}. */
export function qrSync<A extends StackLike, P extends Precision = 'double'>(
  a: A,
  options?: BatchOptions<P>,
): QrBatch<MatrixOf<A, P>> {
  return runSync(options, BATCH_SCHEMA, routines.qr(a)) as QrBatch<MatrixOf<A, P>>;
}

/** The product of each pair. Either may be a single matrix, and `b` a single vector. */
export function matmul<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: BatchOptions<P>,
): Promise<ProductBatch<MatrixOf<A | B, P>>> {
  return runAsync(options, BATCH_SCHEMA, routines.matmul(a, b)) as Promise<ProductBatch<MatrixOf<A | B, P>>>;
}

/** The blocking form of {@link matmul}. */
export function matmulSync<A extends Left, B extends Right, P extends Precision = 'double'>(
  a: A,
  b: B,
  options?: BatchOptions<P>,
): ProductBatch<MatrixOf<A | B, P>> {
  return runSync(options, BATCH_SCHEMA, routines.matmul(a, b)) as ProductBatch<MatrixOf<A | B, P>>;
}
