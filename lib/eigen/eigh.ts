import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { allocate, doubles, parts, requireMemory, requireSquare } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { isComplex, operand } from '../runtime/operations.js';
import { type CallOptions, oneOf, type Schema } from '../runtime/options.js';

export const EIGH_METHODS = ['auto', 'qr'] as const;
export type EighMethod = Exclude<(typeof EIGH_METHODS)[number], 'auto'>;

export interface EighOptions extends CallOptions {
  /** The algorithm. The default, `'auto'`, is the fastest that is accurate for the input. */
  method?: EighMethod | 'auto' | undefined;
  /** Reads only this half of the matrix, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
}

export interface EighResult<M extends AnyMatrix = Matrix> {
  /** The eigenvalues, ascending. */
  values: Float64Array;
  /** Column j is the unit eigenvector of `values[j]`. Its largest entry is real and positive. */
  vectors: M;
  /** The algorithm that ran. */
  method: EighMethod;
}

const SCHEMA: Schema<EighOptions> = { method: oneOf(EIGH_METHODS), triangle: oneOf(['lower', 'upper']) };

function* planEigh(call: Call, input: unknown, options: EighOptions, vectors: boolean): Plan<EighResult<AnyMatrix>> {
  const given = toDense(input, 'a');
  const n = requireSquare(given, 'a');
  requireMemory(2.5 * doubles(given), `eigh of order ${n}`);
  const a = call.settled(given);
  const triangle = options.triangle ?? 'both';
  const { largest } = call.pass(a, 'checkHermitian', isComplex(a), 'a', ...operand(a), triangle);
  const [own] = call.claim(a);
  const work = own?.data ?? allocate(doubles(a));
  call.pass(a, 'loadHermitian', isComplex(a), ...operand(own ?? a), triangle, work);

  const values = allocate(n);
  yield* job(
    'eigh',
    (vectors ? 6 : 2) * (parts(a.dtype) * n) ** 2 * n,
    isComplex(a),
    n,
    work,
    largest,
    values,
    vectors,
  );
  return { values, vectors: adopt({ data: work, rows: n, cols: n, order: 'col', dtype: a.dtype }), method: 'qr' };
}

/**
 * Factors a real symmetric or complex Hermitian matrix as `A = V·diag(w)·Vᴴ`, off the main thread, in O(n³) time.
 *
 * @param a - An n × n matrix. It is left unchanged unless `overwrite` is set.
 * @returns `values` (w, ascending) and `vectors` (V, with orthonormal columns).
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_NON_FINITE`, `ERR_NOT_SYMMETRIC` or `ERR_TOO_LARGE` if `a` is unfit.
 * @see {@link eigvalsh}, which is cheaper when the vectors are not needed.
 * @example
 * ```ts
 * const { values, vectors } = await eigh([[5, 2], [2, 2]]); // values ≈ [1, 6]
 * ```
 */
export function eigh<A extends MatrixLike>(a: A, options?: EighOptions): Promise<EighResult<MatrixFor<A>>>;
export function eigh(a: MatrixLike, options?: EighOptions): Promise<EighResult<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true));
}

/** The blocking form of {@link eigh}. */
export function eighSync<A extends MatrixLike>(a: A, options?: EighOptions): EighResult<MatrixFor<A>>;
export function eighSync(a: MatrixLike, options?: EighOptions): EighResult<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, true));
}

/** The eigenvalues alone, ascending, of a symmetric or Hermitian matrix. Options and errors are those of {@link eigh}. */
export async function eigvalsh(a: MatrixLike, options?: EighOptions): Promise<Float64Array> {
  return (await runAsync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false))).values;
}

/** The blocking form of {@link eigvalsh}. */
export function eigvalshSync(a: MatrixLike, options?: EighOptions): Float64Array {
  return runSync(options, SCHEMA, (call, checked) => planEigh(call, a, checked, false)).values;
}
