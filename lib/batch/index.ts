// `eigenworks/batch`: the same problem for each of many small matrices. An item's result depends on no other item.
import type { ComplexVectorLike, MatrixLike, RealMatrixLike } from '../matrix/convert.js';
import type { AnyMatrix, ComplexVector, Matrix } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import { runAsync, runSync } from '../runtime/job.js';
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
type MatrixOf<A> = A extends Real ? Matrix : AnyMatrix;
type NumbersOf<A> = A extends Real ? Float64Array : Float64Array | ComplexVector;
type CommonOf<A, B> = A extends Real ? MatrixOf<B> : AnyMatrix;

/**
 * Eigenvalues and eigenvectors of each symmetric or Hermitian matrix.
 *
 * @example
 * ```ts
 * const { values, vectors } = await batch.eigh([[[2, 0], [0, 1]], [[5, 2], [2, 2]]]); // values: [1, 2, 1, 6]
 * vectors.at(1).col(0);
 * ```
 */
export function eigh<A extends StackLike>(a: A, options?: HermitianBatchOptions): Promise<EighBatch<MatrixOf<A>>> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.eigh(a)) as Promise<EighBatch<MatrixOf<A>>>;
}

/** The blocking form of {@link eigh}. */
export function eighSync<A extends StackLike>(a: A, options?: HermitianBatchOptions): EighBatch<MatrixOf<A>> {
  return runSync(options, HERMITIAN_SCHEMA, routines.eigh(a)) as EighBatch<MatrixOf<A>>;
}

/** The eigenvalues alone, ascending, of each symmetric or Hermitian matrix. */
export function eigvalsh(a: StackLike, options?: HermitianBatchOptions): Promise<ValuesBatch> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.eigvalsh(a));
}

/** The blocking form of {@link eigvalsh}. */
export function eigvalshSync(a: StackLike, options?: HermitianBatchOptions): ValuesBatch {
  return runSync(options, HERMITIAN_SCHEMA, routines.eigvalsh(a));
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
export function svd<A extends StackLike>(a: A, options?: BatchOptions): Promise<SvdBatch<MatrixOf<A>>> {
  return runAsync(options, BATCH_SCHEMA, routines.svd(a)) as Promise<SvdBatch<MatrixOf<A>>>;
}

/** The blocking form of {@link svd}. */
export function svdSync<A extends StackLike>(a: A, options?: BatchOptions): SvdBatch<MatrixOf<A>> {
  return runSync(options, BATCH_SCHEMA, routines.svd(a)) as SvdBatch<MatrixOf<A>>;
}

/** The singular values alone, descending, of each matrix. */
export function svdvals(a: StackLike, options?: BatchOptions): Promise<ValuesBatch> {
  return runAsync(options, BATCH_SCHEMA, routines.svdvals(a));
}

/** The blocking form of {@link svdvals}. */
export function svdvalsSync(a: StackLike, options?: BatchOptions): ValuesBatch {
  return runSync(options, BATCH_SCHEMA, routines.svdvals(a));
}

/** The X with A·X = B for each pair. Either may be a single matrix, and `b` a single vector. */
export function solve<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: BatchOptions,
): Promise<SolutionBatch<CommonOf<A, B>>> {
  return runAsync(options, BATCH_SCHEMA, routines.solve(a, b)) as Promise<SolutionBatch<CommonOf<A, B>>>;
}

/** The blocking form of {@link solve}. */
export function solveSync<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: BatchOptions,
): SolutionBatch<CommonOf<A, B>> {
  return runSync(options, BATCH_SCHEMA, routines.solve(a, b)) as SolutionBatch<CommonOf<A, B>>;
}

/** The shortest X that minimizes ‖A·X − B‖ for each pair. Either may be a single matrix, and `b` a single vector. */
export function lstsq<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: LstsqBatchOptions,
): Promise<LstsqBatch<CommonOf<A, B>>> {
  return runAsync(options, LSTSQ_SCHEMA, routines.lstsq(a, b)) as Promise<LstsqBatch<CommonOf<A, B>>>;
}

/** The blocking form of {@link lstsq}. */
export function lstsqSync<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: LstsqBatchOptions,
): LstsqBatch<CommonOf<A, B>> {
  return runSync(options, LSTSQ_SCHEMA, routines.lstsq(a, b)) as LstsqBatch<CommonOf<A, B>>;
}

/** The inverse of each matrix. */
export function inv<A extends StackLike>(a: A, options?: BatchOptions): Promise<SolutionBatch<MatrixOf<A>>> {
  return runAsync(options, BATCH_SCHEMA, routines.inv(a)) as Promise<SolutionBatch<MatrixOf<A>>>;
}

/** The blocking form of {@link inv}. */
export function invSync<A extends StackLike>(a: A, options?: BatchOptions): SolutionBatch<MatrixOf<A>> {
  return runSync(options, BATCH_SCHEMA, routines.inv(a)) as SolutionBatch<MatrixOf<A>>;
}

/** The determinant of each matrix. Those of a complex stack are `{ re, im }`. */
export function det<A extends StackLike>(a: A, options?: BatchOptions): Promise<ValuesBatch<NumbersOf<A>>> {
  return runAsync(options, BATCH_SCHEMA, routines.det(a)) as Promise<ValuesBatch<NumbersOf<A>>>;
}

/** The blocking form of {@link det}. */
export function detSync<A extends StackLike>(a: A, options?: BatchOptions): ValuesBatch<NumbersOf<A>> {
  return runSync(options, BATCH_SCHEMA, routines.det(a)) as ValuesBatch<NumbersOf<A>>;
}

/** The lower triangular L with A = L·Lᴴ for each positive definite matrix. */
export function cholesky<A extends StackLike>(
  a: A,
  options?: HermitianBatchOptions,
): Promise<CholeskyBatch<MatrixOf<A>>> {
  return runAsync(options, HERMITIAN_SCHEMA, routines.cholesky(a)) as Promise<CholeskyBatch<MatrixOf<A>>>;
}

/** The blocking form of {@link cholesky}. */
export function choleskySync<A extends StackLike>(a: A, options?: HermitianBatchOptions): CholeskyBatch<MatrixOf<A>> {
  return runSync(options, HERMITIAN_SCHEMA, routines.cholesky(a)) as CholeskyBatch<MatrixOf<A>>;
}

/** The thin QR factorization of each matrix. */
export function qr<A extends StackLike>(a: A, options?: BatchOptions): Promise<QrBatch<MatrixOf<A>>> {
  return runAsync(options, BATCH_SCHEMA, routines.qr(a)) as Promise<QrBatch<MatrixOf<A>>>;
}

/** The blocking form of {@link qr}. */
export function qrSync<A extends StackLike>(a: A, options?: BatchOptions): QrBatch<MatrixOf<A>> {
  return runSync(options, BATCH_SCHEMA, routines.qr(a)) as QrBatch<MatrixOf<A>>;
}

/** The product of each pair. Either may be a single matrix, and `b` a single vector. */
export function matmul<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: BatchOptions,
): Promise<ProductBatch<CommonOf<A, B>>> {
  return runAsync(options, BATCH_SCHEMA, routines.matmul(a, b)) as Promise<ProductBatch<CommonOf<A, B>>>;
}

/** The blocking form of {@link matmul}. */
export function matmulSync<A extends Left, B extends Right>(
  a: A,
  b: B,
  options?: BatchOptions,
): ProductBatch<CommonOf<A, B>> {
  return runSync(options, BATCH_SCHEMA, routines.matmul(a, b)) as ProductBatch<CommonOf<A, B>>;
}
