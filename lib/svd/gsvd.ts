import { LinAlgError, misuse } from '../errors.js';
import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type CommonMatrix, type Matrix } from '../matrix/matrix.js';
import { commonType, formatShape, parts, widen, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES, type Choice } from '../runtime/operations.js';
import { flag, nonNegative, oneOf, type Schema } from '../runtime/options.js';
import { requireWorkspace } from '../runtime/workspace.js';

export const GSVD_METHODS = ['auto', ...CHOICES.GsvdMethod] as const;
/**
 * An algorithm for the generalized SVD.
 *
 * - `'cs'`: a QR factorization and a CS decomposition.
 * - `'hari-zimmermann'`: one-sided Jacobi sweeps, by blocks.
 * - `'lapack'`: LAPACK's `ggsvd3`.
 */
export type GsvdMethod = Choice<'GsvdMethod'>;

/** The options of {@link gsvd}. */
export interface GsvdOptions extends DeviceOptions {
  /** The algorithm. The default, `'auto'`, is `'cs'`. */
  method?: GsvdMethod | 'auto' | undefined;
  /**
   * The threshold for ranks in A. A column counts as dependent if its part outside the span of the earlier ones is no
   * longer than this. The default is 8·ε·max(m, n) times the length of A's longest column.
   */
  tolA?: number | undefined;
  /** The same threshold for B, with B's own size and longest column in its default. */
  tolB?: number | undefined;
  /** With `false`, `u` and `v` are left out. */
  vectors?: boolean | undefined;
  /** Makes `u` and `v` square. */
  full?: boolean | undefined;
}

/** The result of {@link gsvd}. */
export interface GsvdResult<M extends AnyMatrix = Matrix> {
  /** U, with min(m, rank) orthonormal columns unless `full` is set. */
  u: M;
  /** V, with `rankB` orthonormal columns unless `full` is set. */
  v: M;
  /**
   * X, which is n × rank: it has no columns for the null space that A and B share. The largest entry of each column is
   * real and positive.
   */
  x: M;
  /** C, which has `alpha` on its diagonal. */
  c: Matrix;
  /** S, which has the last `rankB` entries of `beta` on the diagonal that ends in its last column. */
  s: Matrix;
  /** The cosine for each column of `x`. */
  alpha: Float64Array;
  /** The sine for each column of `x`. */
  beta: Float64Array;
  /** `alpha / beta`, descending. The first `rank − rankB` are `Infinity`. */
  values: Float64Array;
  /** The numerical rank of A stacked on B. */
  rank: number;
  /** The numerical rank of B. */
  rankB: number;
  /** The algorithm that ran: `'cs'` where B is too near singular for `'hari-zimmermann'`. */
  method: GsvdMethod;
}

type WithoutVectors<M extends AnyMatrix> = Omit<GsvdResult<M>, 'u' | 'v'>;

const SCHEMA: Schema<GsvdOptions> = {
  ...DEVICE_SCHEMA,
  method: oneOf(GSVD_METHODS),
  tolA: nonNegative,
  tolB: nonNegative,
  vectors: flag,
  full: flag,
};

/** Row i holds `entries[offset + i]`, in the column of that number. */
function shiftedDiagonal(rows: number, entries: Float64Array, offset: number): Matrix {
  const result = zeros({ rows, cols: entries.length, dtype: 'float64' }, 'the diagonal factor');
  for (let i = 0; i < rows && offset + i < entries.length; i++)
    result.data[i + (offset + i) * rows] = entries[offset + i];
  return adopt(result) as Matrix;
}

function* planGsvd(
  call: Call,
  givenA: unknown,
  givenB: unknown,
  options: GsvdOptions,
): Plan<WithoutVectors<AnyMatrix>> {
  const [a, b] = [toDense(givenA, 'a'), toDense(givenB, 'b')];
  if (a.cols !== b.cols)
    throw new LinAlgError(
      'ERR_SHAPE',
      `a is ${formatShape(a)} and b is ${formatShape(b)}, but they must have as many columns.`,
    );
  const { tolA, tolB, vectors = true, full = false } = options;
  const method = options.method === undefined || options.method === 'auto' ? 'cs' : options.method;
  if (method === 'lapack' && (tolA ?? tolB) !== undefined)
    throw misuse("'lapack' has tolerances of its own. Leave tolA and tolB out.");
  const [dtype, m, p, n] = [commonType(a, b), a.rows, b.rows, a.cols];
  const settings = { method, tolA, tolB, vectors, full };
  requireWorkspace(
    'gsvdWorkspace',
    { dtype, rowsA: m, rowsB: p, cols: n, settings },
    { side: Math.max(m, p, n), dtype, title: () => 'The GSVD', matrix: 'the largest square factor' },
  );

  const [first, second] = call.workingCopies([widen(a, dtype), widen(b, dtype)], ['a', 'b']);
  const side = Math.max(n, ...(vectors && (full || method === 'lapack') ? [m, p] : []));
  const flops = parts(dtype) ** 2 * n * (m + p + 2 * n) * (10 * n + side + 200) * (method === 'cs' ? 1 : 8);
  const report = yield* job('gsvd', flops, { dtype, a: first.work, b: second.work, settings });
  const { alpha, beta, values, k } = report;
  const rank = values.length;
  const [colsU, colsV] = full ? [m, p] : [Math.min(m, rank), rank - k];
  const matrix = (data: Float64Array, rows: number, cols: number): AnyMatrix =>
    adopt({ data, rows, cols, order: 'col', dtype });
  return {
    ...(vectors && { u: matrix(report.u, m, colsU), v: matrix(report.v, p, colsV) }),
    x: matrix(report.x, n, rank),
    c: shiftedDiagonal(colsU, alpha, 0),
    s: shiftedDiagonal(colsV, beta, k),
    alpha,
    beta,
    values,
    rank,
    rankB: rank - k,
    method: report.method,
  };
}

/**
 * The generalized SVD of two matrices with as many columns: `A = U·C·Xᴴ` and `B = V·S·Xᴴ`, with `CᴴC + SᴴS = I`. Any
 * shapes and ranks will do. For an invertible B, the values are the singular values of A·B⁻¹.
 *
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_NON_FINITE` or `ERR_TOO_LARGE` if a matrix is unfit.
 * @throws {@link LinAlgError} `ERR_NON_FINITE` if X overflows, or if the sizes of A and B differ by a factor above
 * 1e307.
 * @example
 * ```ts
 * const { values } = await gsvd([[6, 0], [0, 1]], [[2, 0]]); // values ≈ [Infinity, 3]
 * ```
 */
export function gsvd<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: GsvdOptions & { vectors?: true },
): Promise<GsvdResult<CommonMatrix<A, B>>>;
export function gsvd<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options: GsvdOptions,
): Promise<WithoutVectors<CommonMatrix<A, B>>>;
export function gsvd(a: MatrixLike, b: MatrixLike, options?: GsvdOptions): Promise<WithoutVectors<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planGsvd(call, a, b, checked));
}

/** The blocking form of {@link gsvd}. */
export function gsvdSync<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: GsvdOptions & { vectors?: true },
): GsvdResult<CommonMatrix<A, B>>;
export function gsvdSync<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options: GsvdOptions,
): WithoutVectors<CommonMatrix<A, B>>;
export function gsvdSync(a: MatrixLike, b: MatrixLike, options?: GsvdOptions): WithoutVectors<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planGsvd(call, a, b, checked));
}
