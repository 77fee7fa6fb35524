import { type DataLike, type MatrixLike, type RealMatrixLike, toDense } from '../matrix/convert.js';
import { toFloats } from '../matrix/floats.js';
import type { AnyMatrix, CommonMatrix, Float32Matrix } from '../matrix/matrix.js';
import { allocate, type Dense, parts, requireSquare, type Scalar } from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { checkTriangle, loadHermitian } from '../runtime/hermitian.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES } from '../runtime/operations.js';
import { oneOf, type Schema } from '../runtime/options.js';
import {
  checkPrecision,
  type InAnyPrecision,
  isSingle,
  type MatrixIn,
  type NumbersIn,
  type Precision,
  type PrecisionOption,
  type WithPrecision,
} from '../runtime/precision.js';
import { routineCode, small, solveSmall, takeMatrix, takeVector } from '../runtime/small.js';
import {
  type EighMethod,
  type EighResult,
  SPECTRUM_SCHEMA,
  type SpectrumOptions,
  SpectrumRequest,
} from './spectrum.js';
import { toSquarePair } from './square-pair.js';

/** The options of {@link eigh} and {@link eigvalsh}. */
export interface EighOptions<B extends MatrixLike = MatrixLike> extends SpectrumOptions, PrecisionOption {
  /** How the matrix is brought to tridiagonal form. The default is `'auto'`. `'jacobi'` and `'lapack'` ignore it. */
  reduction?: 'auto' | 'one-stage' | 'two-stage' | undefined;
  /**
   * A positive definite B, for `A·x = λ·B·x`. The vectors then satisfy `VᴴBV = I`. Errors grow with the condition
   * number of B scaled to a unit diagonal. If that scaled B has an eigenvalue below 4·√n·ε, it is refused.
   */
  b?: B | undefined;
  /** Reads only this half of `a` and `b`, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
}

type Options = InAnyPrecision<EighOptions>;
type AnyResult = EighResult<AnyMatrix | Float32Matrix>;

const SCHEMA: Schema<Options> = {
  precision: checkPrecision,
  ...SPECTRUM_SCHEMA,
  reduction: oneOf(CHOICES.EighReduction),
  b: (value) => value as MatrixLike,
  triangle: checkTriangle,
};

const [EIGH, EIGVALSH] = [routineCode('eigh'), routineCode('eigvalsh')];

function smallEigh(a: unknown, options: unknown): EighResult | undefined {
  if (!solveSmall(EIGH, options, a)) return undefined;
  const n = small.rows;
  return { values: takeVector(n), vectors: takeMatrix(n, n), method: CHOICES.EighMethod[small.method] as EighMethod };
}

function smallEigvalsh(a: unknown, options: unknown): Float64Array | undefined {
  return solveSmall(EIGVALSH, options, a) ? takeVector(small.rows) : undefined;
}

/** A, and B if there is one, with one type of entry. */
function toPencil(input: unknown, options: Options): Dense<Scalar>[] {
  if (isSingle(options, ['b', 'jacobi', 'lapack'])) return [toFloats(input, 'a')];
  return options.b === undefined ? [toDense(input, 'a')] : toSquarePair(input, options.b, 'options.b');
}

function* planEigh(call: Call, input: unknown, options: Options, vectors: boolean): Plan<AnyResult> {
  const given = toPencil(input, options);
  const [n, { dtype }] = [requireSquare(given[0], 'a'), given[0]];
  const request = new SpectrumRequest(n, dtype, options, vectors);
  request.requireMemory(given.length > 1 ? 'pencil' : 'dense');
  const [a, b] = loadHermitian(call, given, options.triangle);

  const values = allocate(n);
  const flops = parts(dtype) ** 2 * ((b ? 5 : 2) * n ** 3 + request.flops);
  const reduction = options.reduction ?? 'auto';
  const report = yield* job('eigh', flops, {
    dtype,
    a: a.work,
    largest: a.largest,
    b: b?.work.data,
    reduction,
    settings: request.settings,
    values,
  });
  return request.result(report, values, a.work.data);
}

/**
 * Factors a real symmetric or complex Hermitian matrix as `A = V·diag(w)·Vᴴ`, off the main thread, in O(n³) time.
 *
 * @param a - An n × n matrix. It is left unchanged unless `overwrite` is set.
 * @returns `values` (w, ascending) and `vectors` (V, with orthonormal columns).
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_NON_FINITE`, `ERR_NOT_SYMMETRIC` or `ERR_TOO_LARGE` if `a` is unfit.
 * @throws {@link LinAlgError} `ERR_NOT_POSITIVE_DEFINITE`, with the failing `pivot`, if `options.b` is not.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if the inverse of `options.b` overflows.
 * @see {@link eigvalsh}, which is cheaper when the vectors are not needed.
 * @example
 * ```ts
 * const { values, vectors } = await eigh([[5, 2], [2, 2]]); // values ≈ [1, 6]
 * const top = await eigh([[5, 2], [2, 2]], { subset: { index: [1, 2] } }); // top.values ≈ [6]
 * ```
 */
export function eigh<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<EighOptions<RealMatrixLike>, P>,
): Promise<EighResult<MatrixIn<P>>>;
export function eigh<A extends MatrixLike, B extends MatrixLike = RealMatrixLike>(
  a: A,
  options?: EighOptions<B>,
): Promise<EighResult<CommonMatrix<A, B>>>;
export function eigh(a: MatrixLike, options?: Options): Promise<AnyResult> {
  return (
    ifSolved(smallEigh(a, options)) ?? runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true))
  );
}

/** The blocking form of {@link eigh}. */
export function eighSync<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<EighOptions<RealMatrixLike>, P>,
): EighResult<MatrixIn<P>>;
export function eighSync<A extends MatrixLike, B extends MatrixLike = RealMatrixLike>(
  a: A,
  options?: EighOptions<B>,
): EighResult<CommonMatrix<A, B>>;
export function eighSync(a: MatrixLike, options?: Options): AnyResult {
  return smallEigh(a, options) ?? runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true));
}

/** The eigenvalues alone, ascending, of a symmetric or Hermitian matrix. Options and errors are those of {@link eigh}. */
export function eigvalsh<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<EighOptions, P>,
): Promise<NumbersIn<P>>;
export function eigvalsh(a: MatrixLike, options?: EighOptions): Promise<Float64Array>;
export async function eigvalsh(a: MatrixLike, options?: Options): Promise<NumbersIn<Precision>> {
  return (
    ifSolved(smallEigvalsh(a, options)) ??
    (await runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false))).values
  );
}

/** The blocking form of {@link eigvalsh}. */
export function eigvalshSync<P extends Precision = 'double'>(
  a: DataLike,
  options: WithPrecision<EighOptions, P>,
): NumbersIn<P>;
export function eigvalshSync(a: MatrixLike, options?: EighOptions): Float64Array;
export function eigvalshSync(a: MatrixLike, options?: Options): NumbersIn<Precision> {
  return (
    smallEigvalsh(a, options) ?? runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false)).values
  );
}
