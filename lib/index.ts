export {
  type EighMethod,
  type EighOptions,
  type EighResult,
  eigh,
  eighSync,
  eigvalsh,
  eigvalshSync,
} from './eigen/eigh.js';
export { type EighTridiagonalOptions, eighTridiagonal, eighTridiagonalSync } from './eigen/eigh-tridiagonal.js';
export { LinAlgError, type LinAlgErrorCode } from './errors.js';
export { type ReadMatrixOptions, readMatrix, readMatrixSync } from './io/read-matrix.js';
export type { Complex, MatrixLike, RealMatrixLike, VectorLike } from './matrix/convert.js';
export { ComplexMatrix, type ComplexVector, Matrix } from './matrix/matrix.js';
export { type Info, info } from './runtime/info.js';
export type { CallOptions, Progress } from './runtime/options.js';
export { matmul, matmulSync } from './solve/matmul.js';
