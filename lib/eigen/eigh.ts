import { LinAlgError } from '../errors.js';
import { type MatrixLike, type RealMatrixLike, toDense } from '../matrix/convert.js';
import type { AnyMatrix, CommonMatrix } from '../matrix/matrix.js';
import { allocate, commonType, formatShape, parts, requireSquare, widen } from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { checkTriangle, loadHermitian } from '../runtime/hermitian.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES } from '../runtime/operations.js';
import { oneOf, type Schema } from '../runtime/options.js';
import { routineCode, small, solveSmall, takeMatrix, takeVector } from '../runtime/small.js';
import {
  type EighMethod,
  type EighResult,
  SPECTRUM_SCHEMA,
  type SpectrumOptions,
  SpectrumRequest,
} from './spectrum.js';

export interface EighOptions<B extends MatrixLike = MatrixLike> extends SpectrumOptions {
  /** How the matrix is brought to tridiagonal form. `'jacobi'` and `'lapack'` have no use for it. */
  reduction?: 'auto' | 'one-stage' | 'two-stage' | undefined;
  /** A positive definite B, for `A·x = λ·B·x`. The vectors then satisfy `VᴴBV = I`. */
  b?: B | undefined;
  /** Reads only this half of `a` and `b`, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
}

const SCHEMA: Schema<EighOptions> = {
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

function* planEigh(call: Call, input: unknown, options: EighOptions, vectors: boolean): Plan<EighResult<AnyMatrix>> {
  const givenA = toDense(input, 'a');
  const givenB = options.b === undefined ? undefined : toDense(options.b, 'options.b');
  const n = requireSquare(givenA, 'a');
  if (givenB && requireSquare(givenB, 'options.b') !== n) {
    throw new LinAlgError(
      'ERR_SHAPE',
      `options.b must be ${formatShape(givenA)} as a is, but is ${formatShape(givenB)}.`,
    );
  }
  const dtype = commonType(givenA, givenB);
  const request = new SpectrumRequest(n, dtype, options, vectors);
  request.requireMemory(givenB ? 'pencil' : 'dense');
  const [a, b] = loadHermitian(
    call,
    givenB ? [widen(givenA, dtype), widen(givenB, dtype)] : [givenA],
    options.triangle,
  );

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
 * @see {@link eigvalsh}, which is cheaper when the vectors are not needed.
 * @example
 * ```ts
 * const { values, vectors } = await eigh([[5, 2], [2, 2]]); // values ≈ [1, 6]
 * const top = await eigh([[5, 2], [2, 2]], { subset: { index: [1, 2] } }); // top.values ≈ [6]
 * ```
 */
export function eigh<A extends MatrixLike, B extends MatrixLike = RealMatrixLike>(
  a: A,
  options?: EighOptions<B>,
): Promise<EighResult<CommonMatrix<A, B>>>;
export function eigh(a: MatrixLike, options?: EighOptions): Promise<EighResult<AnyMatrix>> {
  return (
    ifSolved(smallEigh(a, options)) ?? runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true))
  );
}

/** The blocking form of {@link eigh}. */
export function eighSync<A extends MatrixLike, B extends MatrixLike = RealMatrixLike>(
  a: A,
  options?: EighOptions<B>,
): EighResult<CommonMatrix<A, B>>;
export function eighSync(a: MatrixLike, options?: EighOptions): EighResult<AnyMatrix> {
  return smallEigh(a, options) ?? runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true));
}

/** The eigenvalues alone, ascending, of a symmetric or Hermitian matrix. Options and errors are those of {@link eigh}. */
export async function eigvalsh(a: MatrixLike, options?: EighOptions): Promise<Float64Array> {
  return (
    ifSolved(smallEigvalsh(a, options)) ??
    (await runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false))).values
  );
}

/** The blocking form of {@link eigvalsh}. */
export function eigvalshSync(a: MatrixLike, options?: EighOptions): Float64Array {
  return (
    smallEigvalsh(a, options) ?? runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false)).values
  );
}
