import type { MatrixLike } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { CallOptions } from '../runtime/options.js';
import { Iteration } from './iteration.js';

/** The result of {@link hessenberg}. */
export interface HessenbergResult<M extends AnyMatrix = Matrix> {
  /** H, which is zero below its first subdiagonal. */
  h: M;
  /** The unitary matrix Q. */
  q: M;
  /** The algorithm that ran. */
  method: 'householder';
}

function* planHessenberg(call: Call, a: unknown): Plan<HessenbergResult<AnyMatrix>> {
  const { work, flops } = new Iteration(call, a, {}, 0);
  const q = zeros(work, 'q');
  yield* job('hessenberg', flops / 3, { dtype: work.dtype, a: work, q: q.data });
  return { h: adopt(work), q: adopt(q), method: 'householder' };
}

/** Factors a square matrix as `A = Q·H·Qᴴ`, with Q unitary and H upper Hessenberg, off the main thread. */
export function hessenberg<A extends MatrixLike>(a: A, options?: CallOptions): Promise<HessenbergResult<MatrixFor<A>>>;
export function hessenberg(a: MatrixLike, options?: CallOptions): Promise<HessenbergResult<AnyMatrix>> {
  return runAsync(options, {}, (call) => planHessenberg(call, a));
}

/** The blocking form of {@link hessenberg}. */
export function hessenbergSync<A extends MatrixLike>(a: A, options?: CallOptions): HessenbergResult<MatrixFor<A>>;
export function hessenbergSync(a: MatrixLike, options?: CallOptions): HessenbergResult<AnyMatrix> {
  return runSync(options, {}, (call) => planHessenberg(call, a));
}
