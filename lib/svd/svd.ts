import { type DataLike, type MatrixLike, toDense } from '../matrix/convert.js';
import { toFloats } from '../matrix/floats.js';
import type { AnyMatrix, Float32Matrix, MatrixFor } from '../matrix/matrix.js';
import { type Dense, doubles, parts, type Scalar, transpose } from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES } from '../runtime/operations.js';
import { isSingle, type MatrixIn, type NumbersIn, type Precision, type WithPrecision } from '../runtime/precision.js';
import { routineCode, small, solveSmall, takeMatrix, takeVector } from '../runtime/small.js';
import {
  type AnySvdOptions,
  publish,
  type ScaledSvd,
  SVD_SCHEMA,
  type SvdMethod,
  type SvdOptions,
  type SvdResult,
  TripletRequest,
  trueValues,
} from './triplets.js';

const [SVD, SVDVALS] = [routineCode('svd'), routineCode('svdvals')];

function smallSvd(a: unknown, options: unknown): SvdResult | undefined {
  if (!solveSmall(SVD, options, a)) return undefined;
  const { rows, cols, method } = small;
  const s = takeVector(Math.min(rows, cols));
  const u = takeMatrix(rows, s.length);
  return { u, s, v: takeMatrix(cols, s.length), method: CHOICES.SvdMethod[method] as SvdMethod };
}

function smallSvdvals(a: unknown, options: unknown): Float64Array | undefined {
  return solveSmall(SVDVALS, options, a) ? takeVector(Math.min(small.rows, small.cols)) : undefined;
}

export function* planSvd<T extends Scalar>(
  call: Call,
  a: Dense<T>,
  options: AnySvdOptions,
  vectors: boolean,
): Plan<ScaledSvd<T>> {
  // The addon takes a tall matrix by columns. Jacobi's accuracy depends on which side is scaled, so it keeps a square one as it is.
  const transposed = a.rows === a.cols ? a.order === 'row' && options.method !== 'jacobi' : a.rows < a.cols;
  const request = new TripletRequest(transposed ? transpose(a) : a, options, vectors, 'dense');
  const [{ work, largest }] = call.workingCopies([a], ['a'], transposed ? 'row' : 'col');
  const flops = request.flops + 4 * parts(a.dtype) * doubles(a) * request.shape.cols;
  const result = request.result(
    yield* job('svd', flops, {
      dtype: a.dtype,
      a: transposed ? transpose(work) : work,
      largest,
      transposed,
      settings: request.settings,
      room: request.room(work.data),
    }),
  );
  return transposed ? { ...result, u: result.v, v: result.u } : result;
}

function toInput(a: unknown, options: AnySvdOptions): Dense<Scalar> {
  const doubleOnly = ['jacobi', 'block-jacobi', 'lapack', 'precondition', 'blocks'];
  return isSingle(options, doubleOnly) ? toFloats(a, 'a') : toDense(a, 'a');
}

/**
 * Factors any matrix as `A = U·diag(s)·Vᴴ`, off the main thread, in O(m·n·min(m, n)) time.
 *
 * @param a - An m × n matrix. It is left unchanged unless `overwrite` is set.
 * @returns With k = min(m, n): `u` (m × k), `s` (k values, descending) and `v` (n × k; V itself, not Vᴴ).
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_NON_FINITE` or `ERR_TOO_LARGE` if `a` is unfit.
 * @see {@link svdvals}, which is cheaper when the vectors are not needed.
 * @example
 * ```ts
 * const { u, s, v } = await svd([[3, 0], [4, 5]]); // s ≈ [√45, √5]
 * ```
 */
export function svd<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<SvdOptions, P>,
): Promise<SvdResult<MatrixIn<P>>>;
export function svd<A extends MatrixLike>(a: A, options?: SvdOptions): Promise<SvdResult<MatrixFor<A>>>;
export async function svd(a: MatrixLike, options?: AnySvdOptions): Promise<SvdResult<AnyMatrix | Float32Matrix>> {
  return (
    ifSolved(smallSvd(a, options)) ??
    publish(await runAsync(options, SVD_SCHEMA, (call, checked) => planSvd(call, toInput(a, checked), checked, true)))
  );
}

/** The blocking form of {@link svd}. */
export function svdSync<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<SvdOptions, P>,
): SvdResult<MatrixIn<P>>;
export function svdSync<A extends MatrixLike>(a: A, options?: SvdOptions): SvdResult<MatrixFor<A>>;
export function svdSync(a: MatrixLike, options?: AnySvdOptions): SvdResult<AnyMatrix | Float32Matrix> {
  return (
    smallSvd(a, options) ??
    publish(runSync(options, SVD_SCHEMA, (call, checked) => planSvd(call, toInput(a, checked), checked, true)))
  );
}

/** The singular values alone, descending. Options and errors are those of {@link svd}. */
export function svdvals<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<SvdOptions, P>,
): Promise<NumbersIn<P>>;
export function svdvals(a: MatrixLike, options?: SvdOptions): Promise<Float64Array>;
export async function svdvals(a: MatrixLike, options?: AnySvdOptions): Promise<NumbersIn<Precision>> {
  return (
    ifSolved(smallSvdvals(a, options)) ??
    trueValues(
      await runAsync(options, SVD_SCHEMA, (call, checked) => planSvd(call, toInput(a, checked), checked, false)),
    )
  );
}

/** The blocking form of {@link svdvals}. */
export function svdvalsSync<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<SvdOptions, P>,
): NumbersIn<P>;
export function svdvalsSync(a: MatrixLike, options?: SvdOptions): Float64Array;
export function svdvalsSync(a: MatrixLike, options?: AnySvdOptions): NumbersIn<Precision> {
  return (
    smallSvdvals(a, options) ??
    trueValues(runSync(options, SVD_SCHEMA, (call, checked) => planSvd(call, toInput(a, checked), checked, false)))
  );
}
