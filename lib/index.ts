export {
  type EigOptions,
  type EigResult,
  type EigvalsOptions,
  eig,
  eigSync,
  eigvals,
  eigvalsSync,
} from './eigen/eig.js';
export { type EighOptions, eigh, eighSync, eigvalsh, eigvalshSync } from './eigen/eigh.js';
export { eighBanded, eighBandedSync, eigvalshBanded, eigvalshBandedSync } from './eigen/eigh-banded.js';
export {
  eighTridiagonal,
  eighTridiagonalSync,
  eigvalshTridiagonal,
  eigvalshTridiagonalSync,
} from './eigen/eigh-tridiagonal.js';
export { expm, expmSync, logm, logmSync, sqrtm, sqrtmSync } from './eigen/functions.js';
export { type HessenbergResult, hessenberg, hessenbergSync } from './eigen/hessenberg.js';
export type { IterationStatistics, SchurMethod } from './eigen/iteration.js';
export type { PencilValues } from './eigen/pencil.js';
export { type QzOptions, type QzResult, qz, qzSync } from './eigen/qz.js';
export { type SchurOptions, type SchurResult, schur, schurSync } from './eigen/schur.js';
export type { EighMethod, EighResult, SpectrumOptions } from './eigen/spectrum.js';
export {
  type MatrixEquationOptions,
  solveLyapunov,
  solveLyapunovSync,
  solveSylvester,
  solveSylvesterSync,
} from './eigen/sylvester.js';
export { LinAlgError, type LinAlgErrorCode } from './errors.js';
export type { SetAside, TableDetails } from './io/parser.js';
export { readBatches, readBatchesSync, readMatrix, readMatrixSync } from './io/read-matrix.js';
export type { ReadBatchesOptions, ReadMatrixOptions } from './io/read-options.js';
export { type WriteMatrixOptions, writeMatrix, writeMatrixSync } from './io/write-matrix.js';
export { type EigsOptions, type EigsResult, eigs, eigsSync } from './low-rank/eigs.js';
export { type EigshOptions, type EigshResult, eigsh, eigshSync } from './low-rank/eigsh.js';
export { IncrementalPca, type IncrementalPcaOptions } from './low-rank/incremental-pca.js';
export {
  IncrementalSvd,
  type IncrementalSvdOptions,
  type IncrementalSvdResult,
  type RefinedSvd,
} from './low-rank/incremental-svd.js';
export { type PcaOptions, type PcaResult, pca, pcaSync } from './low-rank/pca.js';
export { PcaModel, type PcaModelJson } from './low-rank/pca-model.js';
export {
  type PseudospectrumContourOptions,
  type PseudospectrumContours,
  type PseudospectrumGrid,
  type PseudospectrumGridOptions,
  pseudospectrum,
  pseudospectrumSync,
  type SparsePseudospectrumOptions,
} from './low-rank/pseudospectrum.js';
export { type SvdsOptions, type SvdsResult, svds, svdsSync } from './low-rank/svds.js';
export type { EigshMethod, SvdsMethod } from './low-rank/truncated.js';
export type { BandLike } from './matrix/band.js';
export type { Complex, MatrixLike, RealMatrixLike } from './matrix/convert.js';
export { ComplexMatrix, type ComplexVector, Float32Matrix, Matrix } from './matrix/matrix.js';
export type { VectorLike } from './matrix/sequence.js';
export { ComplexSparseMatrix, SparseMatrix } from './matrix/sparse-matrix.js';
export type { DeviceOptions } from './runtime/device.js';
export { type Info, info } from './runtime/info.js';
export type { ComplexOperator, Operator } from './runtime/operator.js';
export type { CallOptions, Progress } from './runtime/options.js';
export type { Precision } from './runtime/precision.js';
export type { Subset } from './runtime/subset.js';
export {
  type BandedOptions,
  type BandFactor,
  factorBanded,
  factorBandedSync,
  solveBanded,
  solveBandedSync,
  solveTridiagonal,
  solveTridiagonalSync,
} from './solve/banded.js';
export { type CholeskyOptions, cholesky, choleskySync } from './solve/cholesky.js';
export { det, detSync, type SlogdetResult, slogdet, slogdetSync } from './solve/det.js';
export {
  type Factorization,
  type FactorizeOptions,
  type FactorSolveOptions,
  factorize,
  factorizeSync,
  type Inertia,
} from './solve/factorize.js';
export { IncrementalLeastSquares, type IncrementalSolution } from './solve/incremental-least-squares.js';
export type { IterativeOptions, IterativeResult } from './solve/iterative.js';
export {
  type LsmrOptions,
  type LsmrResult,
  type LstsqOptions,
  type LstsqResult,
  lstsq,
  lstsqSync,
} from './solve/lstsq.js';
export { type LuResult, lu, luSync } from './solve/lu.js';
export { type MatmulOptions, matmul, matmulSync } from './solve/matmul.js';
export type { Preconditioner } from './solve/preconditioner.js';
export { type QrOptions, type QrResult, qr, qrSync } from './solve/qr.js';
export { type RegressOptions, type RegressResult, regress, regressSync } from './solve/regress.js';
export { inv, invSync, type SolveMethod, type SolveOptions, solve, solveSync } from './solve/solve.js';
export { UpdatableQR, type UpdatableQrOptions } from './solve/updatable-qr.js';
export { type GsvdMethod, type GsvdOptions, type GsvdResult, gsvd, gsvdSync } from './svd/gsvd.js';
export { type AxisNormOptions, cond, condSync, type NormOptions, norm, normSync } from './svd/norm.js';
export { type PolarResult, polar, polarSync } from './svd/polar.js';
export {
  type ProductFactor,
  type ProductSvdOptions,
  type ProductSvdResult,
  productSvd,
  productSvdSync,
} from './svd/product-svd.js';
export { matrixRank, matrixRankSync, nullSpace, nullSpaceSync, pinv, pinvSync, type RankOptions } from './svd/rank.js';
export { svd, svdSync, svdvals, svdvalsSync } from './svd/svd.js';
export { svdBidiagonal, svdBidiagonalSync, svdvalsBidiagonal, svdvalsBidiagonalSync } from './svd/svd-bidiagonal.js';
export type { SvdBidiagonalOptions, SvdMethod, SvdOptions, SvdResult } from './svd/triplets.js';
