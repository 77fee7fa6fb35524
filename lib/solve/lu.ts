import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { columnRange, doubles, parts, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { CallOptions } from '../runtime/options.js';

/** The result of {@link lu}. */
export interface LuResult<M extends AnyMatrix = Matrix> {
  /** m × min(m, n), lower triangular with a unit diagonal. */
  l: M;
  /** min(m, n) × n, upper triangular. */
  u: M;
  /** Row i of `l·u` is row `permutation[i]` of the matrix. */
  permutation: Int32Array;
  /** The algorithm that ran. */
  method: 'partial-pivoting';
}

function* planLu(call: Call, input: unknown): Plan<LuResult<AnyMatrix>> {
  const a = toDense(input, 'a');
  const u = zeros({ rows: Math.min(a.rows, a.cols), cols: a.cols, dtype: a.dtype }, 'u');
  const [{ work, largest }] = call.workingCopies([a], ['a']);
  const { order } = yield* job('lu', parts(a.dtype) * doubles(a) * u.rows, {
    dtype: a.dtype,
    a: work,
    largest,
    u: u.data,
  });
  const l = columnRange(work, 0, u.rows);
  return {
    l: adopt(l.cols < a.cols ? call.copy(l) : l),
    u: adopt(u),
    permutation: new Int32Array(order),
    method: 'partial-pivoting',
  };
}

/** Factors any matrix, singular or not, as `P·A = L·U`, off the main thread. */
export function lu<A extends MatrixLike>(a: A, options?: CallOptions): Promise<LuResult<MatrixFor<A>>>;
export function lu(a: MatrixLike, options?: CallOptions): Promise<LuResult<AnyMatrix>> {
  return runAsync(options, {}, (call) => planLu(call, a));
}

/** The blocking form of {@link lu}. */
export function luSync<A extends MatrixLike>(a: A, options?: CallOptions): LuResult<MatrixFor<A>>;
export function luSync(a: MatrixLike, options?: CallOptions): LuResult<AnyMatrix> {
  return runSync(options, {}, (call) => planLu(call, a));
}
