import type { MatrixLike } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type ComplexMatrix, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync, within } from '../runtime/job.js';
import type { Schema } from '../runtime/options.js';
import { ITERATION_SCHEMA, Iteration, type IterationOptions, type IterationResult } from './iteration.js';
import { checkSort, planSort, type Region, type Selector } from './sort.js';

/** The options of {@link schur}. */
export interface SchurOptions extends IterationOptions {
  /**
   * The eigenvalues to put first: those with re < 0 (`'lhp'`), re ≥ 0 (`'rhp'`), |λ| ≤ 1 (`'iuc'`) or |λ| > 1
   * (`'ouc'`), or those that a function selects. A conjugate pair of a real matrix stays together.
   */
  sort?: Region | Selector | undefined;
}

/** The result of {@link schur}. */
export interface SchurResult<M extends AnyMatrix = Matrix> extends IterationResult {
  /** T, which is upper triangular. A real T has a 2 × 2 block on its diagonal for each conjugate pair. */
  t: M;
  /** The unitary matrix Z. */
  z: M;
  /** With `sort`: how many eigenvalues were selected. That many columns of `z` span their invariant subspace. */
  selected?: number;
}

const SCHEMA: Schema<SchurOptions> = {
  ...ITERATION_SCHEMA,
  sort: checkSort,
};

export function* planSchur(call: Call, a: unknown, options: SchurOptions): Plan<SchurResult<AnyMatrix>> {
  const { sort } = options;
  const iteration = new Iteration(call, a, options, 0);
  const { work, flops, values } = iteration;
  const z = zeros(work, 'z');
  const report = yield* within(
    0,
    sort ? 0.85 : 1,
    job('schur', flops, { dtype: work.dtype, a: work, z: z.data, settings: iteration.settings(true), values }),
  );
  if (!sort) return { t: adopt(work), z: adopt(z), ...iteration.result(report) };

  // The selector is the user's code, and could change a matrix that is still in the user's memory.
  const t = work.owned ? work : call.copy(work);
  const { dtype } = t;
  const sorting = planSort(dtype, values, sort, (flags) =>
    job('sortSchur', flops / 5, { dtype, t, z: z.data, flags, values }),
  );
  const selected = yield* within(0.85, 1, sorting);
  return { t: adopt(t), z: adopt(z), ...iteration.result(report), selected };
}

/**
 * Factors a square matrix as `A = Z·T·Zᴴ` with Z unitary, off the main thread. A real matrix gets the real Schur form,
 * except from the `'extended'` method, which works in complex arithmetic.
 *
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE` if eigenvalues are too close to the boundary of `sort` to be sorted.
 * @example
 * ```ts
 * const { z, selected } = await schur([[2, 1], [0, -1]], { sort: 'lhp' });
 * // `selected` is 1: that many columns of z span the stable subspace.
 * ```
 */
export function schur(
  a: MatrixLike,
  options: SchurOptions & { method: 'extended' },
): Promise<SchurResult<ComplexMatrix>>;
export function schur<A extends MatrixLike>(a: A, options?: SchurOptions): Promise<SchurResult<MatrixFor<A>>>;
export function schur(a: MatrixLike, options?: SchurOptions): Promise<SchurResult<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planSchur(call, a, checked));
}

/** The blocking form of {@link schur}. */
export function schurSync(a: MatrixLike, options: SchurOptions & { method: 'extended' }): SchurResult<ComplexMatrix>;
export function schurSync<A extends MatrixLike>(a: A, options?: SchurOptions): SchurResult<MatrixFor<A>>;
export function schurSync(a: MatrixLike, options?: SchurOptions): SchurResult<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planSchur(call, a, checked));
}
