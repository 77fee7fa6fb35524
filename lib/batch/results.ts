// Each has the fields of the single call. Flat arrays hold one item's numbers after another's.
import type { SchurMethod } from '../eigen/iteration.js';
import type { EighMethod } from '../eigen/spectrum.js';
import type { AnyMatrix, ComplexMatrix, ComplexVector, Float32Matrix, Matrix } from '../matrix/matrix.js';
import type { SvdMethod } from '../svd/triplets.js';
import type { MatrixStack } from './stack.js';

/** What every result for a stack has. */
export interface BatchResult {
  /** The indices of the items that failed, ascending. Only `onFailure: 'nan'` lets there be any. */
  failed: number[];
}

/** The result of `eigvalsh`, `svdvals` and `det` on a stack. */
export interface ValuesBatch<Values = Float64Array> extends BatchResult {
  /** The values of all items in one flat array, item after item. */
  values: Values;
}

/** The result of `eigh` on a stack. Each item's values ascend. */
export interface EighBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends ValuesBatch<M['data']> {
  /** The eigenvectors of each item, as columns. */
  vectors: MatrixStack<M>;
  /** The algorithm that ran. With `'jacobi'`, the rare item that it cannot finish is solved as in a single call. */
  method: EighMethod;
}

/** The result of `eig` on a stack. */
export interface EigBatch extends ValuesBatch<ComplexVector> {
  /** The eigenvectors of each item, as columns. */
  vectors: MatrixStack<ComplexMatrix>;
  /** The algorithm that ran. */
  method: SchurMethod;
}

/** The result of `svd` on a stack. */
export interface SvdBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  /** The left singular vectors of each item, as columns. */
  u: MatrixStack<M>;
  /** The singular values, item after item. Each item's descend. */
  s: M['data'];
  /** The right singular vectors of each item, as columns. */
  v: MatrixStack<M>;
  /**
   * The algorithm that ran. With `'jacobi'`, an item that is singular, or that it cannot finish, is solved as in a
   * single call.
   */
  method: SvdMethod;
}

/** The result of `solve` and `inv` on a stack. */
export interface SolutionBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  /** The solution, or the inverse, for each item. */
  x: MatrixStack<M>;
}

/** The result of `lstsq` on a stack. */
export interface LstsqBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends SolutionBatch<M> {
  /** ‖A·x − b‖₂ for each right-hand side, item after item. */
  residualNorms: M['data'];
  /** The numerical rank of each item. */
  rank: M['data'];
}

/** The result of `cholesky` on a stack. */
export interface CholeskyBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  /** The lower triangular factor of each item. */
  l: MatrixStack<M>;
}

/** The result of `qr` on a stack. */
export interface QrBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  /** The orthonormal columns Q of each item. */
  q: MatrixStack<M>;
  /** The upper triangular factor R of each item. */
  r: MatrixStack<M>;
  /** The algorithm that ran. */
  method: 'householder';
}

/** The result of `matmul` on stacks. */
export interface ProductBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  /** The product of each pair. */
  product: MatrixStack<M>;
}
