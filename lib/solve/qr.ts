import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix, type MatrixFor } from '../matrix/matrix.js';
import { doubles, parts, requireMemory, requirePossible, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { type CallOptions, flag, type Schema } from '../runtime/options.js';

/** The options of {@link qr}. */
export interface QrOptions extends CallOptions {
  /** Makes `q` square. */
  full?: boolean | undefined;
  /** Takes the longest remaining column first at each step, so that the diagonal of `r` descends and shows the rank. */
  pivoting?: boolean | undefined;
}

/** The result of {@link qr}. */
export interface QrResult<M extends AnyMatrix = Matrix> {
  /** Orthonormal columns: m × min(m, n), or m × m with `full`. */
  q: M;
  /** Upper triangular, with a real diagonal that is not negative. */
  r: M;
  /** Column j of `q·r` is column `permutation[j]` of the matrix. Without `pivoting` it is 0, 1, 2, …. */
  permutation: Int32Array;
  /** The algorithm that ran. */
  method: 'householder';
}

const SCHEMA: Schema<QrOptions> = { full: flag, pivoting: flag };

function* planQr(call: Call, input: unknown, { full = false, pivoting = false }: QrOptions): Plan<QrResult<AnyMatrix>> {
  const a = toDense(input, 'a');
  const { rows, cols, dtype } = a;
  const inner = full ? rows : Math.min(rows, cols);
  const shape = { rows, cols: inner, dtype };
  requirePossible(shape, 'q');
  const r = zeros({ rows: inner, cols, dtype }, 'r');
  requireMemory(doubles(a) + doubles(r) + (inner === cols ? 0 : doubles(shape)), 'qr');
  const [{ work, largest }] = call.workingCopies([a], ['a']);
  const q = inner === cols ? work : zeros(shape, 'q');
  const flops = 4 * parts(dtype) * doubles(a) * inner;
  const report = yield* job('qr', flops, { dtype, a: work, largest, pivoting, full, q: q.data, r: r.data });
  const permutation = new Int32Array(cols);
  for (let j = 0; j < cols; j++) permutation[j] = report.order?.[j] ?? j;
  return { q: adopt(q), r: adopt(r), permutation, method: 'householder' };
}

/**
 * Factors any matrix as `A·P = Q·R` by Householder reflectors, off the main thread.
 *
 * @example
 * ```ts
 * const { q, r } = await qr([[3], [4]]); // q = [[0.6], [0.8]], r = [[5]]
 * ```
 */
export function qr<A extends MatrixLike>(a: A, options?: QrOptions): Promise<QrResult<MatrixFor<A>>>;
export function qr(a: MatrixLike, options?: QrOptions): Promise<QrResult<AnyMatrix>> {
  return runAsync(options, SCHEMA, (call, checked) => planQr(call, a, checked));
}

/** The blocking form of {@link qr}. */
export function qrSync<A extends MatrixLike>(a: A, options?: QrOptions): QrResult<MatrixFor<A>>;
export function qrSync(a: MatrixLike, options?: QrOptions): QrResult<AnyMatrix> {
  return runSync(options, SCHEMA, (call, checked) => planQr(call, a, checked));
}
