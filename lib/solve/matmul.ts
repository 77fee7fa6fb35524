import { LinAlgError } from '../errors.js';
import { type MatrixLike, toDense } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type CommonMatrix } from '../matrix/matrix.js';
import { commonType, type Dense, doubles, formatShape, parts, widen, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { isComplex, operand } from '../runtime/operations.js';
import type { CallOptions } from '../runtime/options.js';

export function* planProduct(call: Call, givenA: Dense, givenB: Dense): Plan<Dense> {
  if (givenA.cols !== givenB.rows) {
    const shapes = `a is ${formatShape(givenA)} and b is ${formatShape(givenB)}`;
    throw new LinAlgError('ERR_SHAPE', `${shapes}, but a must have as many columns as b has rows.`);
  }
  const dtype = commonType(givenA, givenB);
  const c = zeros({ rows: givenA.rows, cols: givenB.cols, dtype }, 'the product');
  const largestA = call.checkFinite(givenA, 'a');
  const largestB = call.checkFinite(givenB, 'b');
  const [a, b] = call.readable(widen(givenA, dtype), widen(givenB, dtype));
  const flops = 2 * doubles(c) * a.cols * parts(dtype);
  yield* job('matmul', flops, isComplex(c), ...operand(a), ...operand(b), c.data, largestA, largestB);
  return c;
}

/**
 * The matrix product `A·B`, off the main thread. Transposed views such as `a.T` cost nothing.
 *
 * @param a - An m × k matrix.
 * @param b - A k × n matrix.
 * @returns The m × n product, complex if either factor is.
 * @throws {@link LinAlgError} `ERR_SHAPE` or `ERR_NON_FINITE` if a factor is unfit.
 * @example
 * ```ts
 * const c = await matmul([[1, 2]], [[3], [4]]); // [[11]]
 * ```
 */
export function matmul<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: CallOptions,
): Promise<CommonMatrix<A, B>>;
export async function matmul(a: MatrixLike, b: MatrixLike, options?: CallOptions): Promise<AnyMatrix> {
  return adopt(await runAsync(options, {}, (call) => planProduct(call, toDense(a, 'a'), toDense(b, 'b'))));
}

/** The blocking form of {@link matmul}. */
export function matmulSync<A extends MatrixLike, B extends MatrixLike>(
  a: A,
  b: B,
  options?: CallOptions,
): CommonMatrix<A, B>;
export function matmulSync(a: MatrixLike, b: MatrixLike, options?: CallOptions): AnyMatrix {
  return adopt(runSync(options, {}, (call) => planProduct(call, toDense(a, 'a'), toDense(b, 'b'))));
}
