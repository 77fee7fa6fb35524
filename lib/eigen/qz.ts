import type { MatrixLike } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type CommonMatrix, type Matrix } from '../matrix/matrix.js';
import { zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync, within } from '../runtime/job.js';
import { type CallOptions, flag, oneOf, type Schema } from '../runtime/options.js';
import type { IterationResult } from './iteration.js';
import { Pencil, type PencilValues } from './pencil.js';
import { checkSort, planSort, type Region, type Selector } from './sort.js';

/** The options of {@link qz}. */
export interface QzOptions extends CallOptions {
  /** The algorithm. The default, `'auto'`, is `'multishift'`, and turns to `'lapack'` if that fails to converge. */
  method?: 'auto' | 'multishift' | 'lapack' | undefined;
  /** Whether to use aggressive early deflation. The default is true. */
  earlyDeflation?: boolean | undefined;
  /**
   * The eigenvalues to put first, as for `schur`. An infinite one lies in `'ouc'` and in no other region, and a function
   * is given it as `(Infinity, 0)`.
   */
  sort?: Region | Selector | undefined;
}

/** The result of {@link qz}. */
export interface QzResult<M extends AnyMatrix = Matrix> extends IterationResult, PencilValues {
  /** S, which is upper triangular. A real S has a 2 × 2 block on its diagonal for each conjugate pair. */
  s: M;
  /** Upper triangular, with a real diagonal that is not negative. It is diagonal within the blocks of `s`. */
  t: M;
  /** The unitary matrix Q. */
  q: M;
  /** The unitary matrix Z. */
  z: M;
  /** With `sort`: how many eigenvalues were selected. That many columns of `q` and `z` span their deflating subspaces. */
  selected?: number;
}

const SCHEMA: Schema<QzOptions> = {
  method: oneOf(['auto', 'multishift', 'lapack']),
  earlyDeflation: flag,
  sort: checkSort,
};

function* planQz(call: Call, a: unknown, b: unknown, options: QzOptions): Plan<QzResult<AnyMatrix>> {
  const { sort } = options;
  // The selector is the user's code, and could change a matrix that is still in the user's memory.
  if (typeof sort === 'function') call.expectCallbacks();
  const pencil = new Pencil(call, a, b, 'b', options, 0);
  const { a: s, b: t, flops, spectrum } = pencil;
  const [q, z] = [zeros(s, 'q'), zeros(s, 'z')];
  const problem = { dtype: s.dtype, form: { s, t, q: q.data, z: z.data }, spectrum };
  const report = yield* within(0, sort ? 0.85 : 1, job('qz', flops, { ...problem, settings: pencil.settings(true) }));
  const result = { s: adopt(s), t: adopt(t), q: adopt(q), z: adopt(z), ...pencil.result(report) };
  if (!sort) return result;
  const sorting = planSort(s.dtype, spectrum.values, sort, (flags) => job('sortQz', flops / 5, { ...problem, flags }));
  return { ...result, selected: yield* within(0.85, 1, sorting) };
}

/**
 * The generalized Schur form of a pencil A − λ·B, off the main thread: `A = Q·S·Zᴴ` and `B = Q·T·Zᴴ` with Q and Z
 * unitary. Real matrices get the real form. B may be singular: its infinite eigenvalues get zeros on the diagonal of T.
 *
 * @throws {@link LinAlgError} `ERR_SINGULAR` if A − λ·B is singular for every λ.
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE` if eigenvalues are too close to the boundary of `sort` to be sorted.
 * @example
 * ```ts
 * const { z, selected } = await qz([[2, 1], [1, -3]], [[1, 0], [1, 1]], { sort: 'lhp' });
 * // `selected` is 1: that many columns of z span the stable subspace.
 * ```
 */
export function qz<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: QzOptions,
): Promise<QzResult<CommonMatrix<A, B>>>;
export function qz(a: MatrixLike, b: MatrixLike, options?: QzOptions): Promise<QzResult<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planQz(call, a, b, checked));
}

/** The blocking form of {@link qz}. */
export function qzSync<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: QzOptions,
): QzResult<CommonMatrix<A, B>>;
export function qzSync(a: MatrixLike, b: MatrixLike, options?: QzOptions): QzResult<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planQz(call, a, b, checked));
}
