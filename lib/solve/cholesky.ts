import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type MatrixFor } from '../matrix/matrix.js';
import { doubles, requireSquare } from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { checkTriangle, loadHermitian } from '../runtime/hermitian.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { CallOptions, Schema } from '../runtime/options.js';
import { routineCode, small, solveSmall, takeMatrix } from '../runtime/small.js';

/** The options of {@link cholesky}. */
export interface CholeskyOptions extends CallOptions {
  /** Reads only this half of the matrix, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
}

const SCHEMA: Schema<CholeskyOptions> = { triangle: checkTriangle };

const CHOLESKY = routineCode('cholesky');

function smallCholesky(a: unknown, options: unknown): AnyMatrix | undefined {
  return solveSmall(CHOLESKY, options, a) ? takeMatrix(small.rows, small.rows) : undefined;
}

function* planCholesky(call: Call, input: unknown, { triangle }: CholeskyOptions): Plan<AnyMatrix> {
  const a = toDense(input, 'a');
  const n = requireSquare(a, 'a');
  const [{ work }] = loadHermitian(call, [a], triangle);
  yield* job('cholesky', (doubles(a) * n) / 2, { dtype: a.dtype, a: work });
  return adopt(work);
}

/**
 * The lower triangular L with `A = L·Lᴴ`, off the main thread.
 *
 * @throws {@link LinAlgError} `ERR_NOT_SYMMETRIC`, or `ERR_NOT_POSITIVE_DEFINITE` with the failing `pivot`.
 */
export function cholesky<A extends MatrixLike>(a: A, options?: CholeskyOptions): Promise<MatrixFor<A>>;
export function cholesky(a: MatrixLike, options?: CholeskyOptions): Promise<AnyMatrix> {
  return (
    ifSolved(smallCholesky(a, options)) ?? runAsync(options, SCHEMA, (call, checked) => planCholesky(call, a, checked))
  );
}

/** The blocking form of {@link cholesky}. */
export function choleskySync<A extends MatrixLike>(a: A, options?: CholeskyOptions): MatrixFor<A>;
export function choleskySync(a: MatrixLike, options?: CholeskyOptions): AnyMatrix {
  return smallCholesky(a, options) ?? runSync(options, SCHEMA, (call, checked) => planCholesky(call, a, checked));
}
