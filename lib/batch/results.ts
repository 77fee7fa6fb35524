// Each has the fields of the single call. Flat arrays hold one item's numbers after another's.
import type { SchurMethod } from '../eigen/iteration.js';
import type { EighMethod } from '../eigen/spectrum.js';
import type { AnyMatrix, ComplexMatrix, ComplexVector, Float32Matrix, Matrix } from '../matrix/matrix.js';
import type { SvdMethod } from '../svd/triplets.js';
import type { MatrixStack } from './stack.js';

export interface BatchResult {
  /** The indices of the items that failed, ascending. Only `onFailure: 'nan'` lets there be any. */
  failed: number[];
}

export interface ValuesBatch<Values = Float64Array> extends BatchResult {
  values: Values;
}

export interface EighBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends ValuesBatch<M['data']> {
  vectors: MatrixStack<M>;
  /** `'jacobi'` leaves the rare item that it cannot finish to the method of the single call. */
  method: EighMethod;
}

export interface EigBatch extends ValuesBatch<ComplexVector> {
  vectors: MatrixStack<ComplexMatrix>;
  method: SchurMethod;
}

export interface SvdBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  u: MatrixStack<M>;
  s: M['data'];
  v: MatrixStack<M>;
  /** `'jacobi'` leaves an item that is singular, or that it cannot finish, to the method of the single call. */
  method: SvdMethod;
}

export interface SolutionBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  x: MatrixStack<M>;
}

export interface LstsqBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends SolutionBatch<M> {
  residualNorms: M['data'];
  rank: M['data'];
}

export interface CholeskyBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  l: MatrixStack<M>;
}

export interface QrBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  q: MatrixStack<M>;
  r: MatrixStack<M>;
  method: 'householder';
}

export interface ProductBatch<M extends AnyMatrix | Float32Matrix = Matrix> extends BatchResult {
  product: MatrixStack<M>;
}
