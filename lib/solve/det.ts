import { type Complex, type MatrixLike, type RealMatrixLike, toStorage } from '../matrix/convert.js';
import type { Csr } from '../matrix/csr.js';
import { type Dense, type DType, requireSquare, scaleByPowerOfTwo } from '../matrix/storage.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { isSparse } from '../runtime/held.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { DeterminantReport } from '../runtime/operations.js';
import type { CallOptions } from '../runtime/options.js';
import { routineCode, solveSmall, takeNumber } from '../runtime/small.js';
import { squareSystem } from './solve.js';
import { sparseSystem } from './sparse.js';

export type ScalarFor<A> = A extends RealMatrixLike ? number : Complex;

/** The determinant is `sign·exp(logAbsDet)`. For a singular matrix `sign` is 0 and `logAbsDet` is `-Infinity`. */
export interface SlogdetResult<S = number> {
  /** 1, −1 or 0. For a complex matrix, the determinant's phase. */
  sign: S;
  /** The natural logarithm of the determinant's size. */
  logAbsDet: number;
}

function scalar(re: number, im: number, dtype: DType): number | Complex {
  return dtype === 'complex128' ? { re, im } : re;
}

export function toSlogdet(
  { re, im, mantissa, exponent }: DeterminantReport,
  dtype: DType,
): SlogdetResult<number | Complex> {
  return { sign: scalar(re, im, dtype), logAbsDet: Math.log(2 * mantissa) + (exponent - 1) * Math.LN2 };
}

const DET = routineCode('det');

function smallDet(a: unknown, options: unknown): number | undefined {
  return solveSmall(DET, options, a) ? takeNumber() : undefined;
}

function planDeterminant(call: Call, given: Dense | Csr): Plan<DeterminantReport> {
  const { dtype } = given;
  if (isSparse(given)) {
    requireSquare(given, 'a');
    const { a, flops, memory } = sparseSystem(call, given, 0);
    return job('sparseDeterminant', flops, { dtype, a, memory });
  }
  const { a, flops } = squareSystem(call, given, 0);
  return job('determinant', flops, { dtype, a });
}

function* plan(call: Call, input: unknown): Plan<SlogdetResult<number | Complex> & { value: number | Complex }> {
  const given = toStorage(input, 'a');
  const found = yield* planDeterminant(call, given);
  const value = Float64Array.of(found.re * found.mantissa, found.im * found.mantissa);
  scaleByPowerOfTwo(value, Math.max(-2000, Math.min(2000, found.exponent)));
  return { value: scalar(value[0], value[1], given.dtype), ...toSlogdet(found, given.dtype) };
}

/** The determinant of a square matrix. It easily overflows or underflows for a large one; {@link slogdet} does not. */
export function det<A extends MatrixLike>(a: A, options?: CallOptions): Promise<ScalarFor<A>>;
export async function det(a: MatrixLike, options?: CallOptions): Promise<number | Complex> {
  return ifSolved(smallDet(a, options)) ?? (await runAsync(options, {}, (call) => plan(call, a))).value;
}

/** The blocking form of {@link det}. */
export function detSync<A extends MatrixLike>(a: A, options?: CallOptions): ScalarFor<A>;
export function detSync(a: MatrixLike, options?: CallOptions): number | Complex {
  return smallDet(a, options) ?? runSync(options, {}, (call) => plan(call, a)).value;
}

/** The sign, or complex phase, of the determinant and the natural logarithm of its size. */
export function slogdet<A extends MatrixLike>(a: A, options?: CallOptions): Promise<SlogdetResult<ScalarFor<A>>>;
export async function slogdet(a: MatrixLike, options?: CallOptions): Promise<SlogdetResult<number | Complex>> {
  const { sign, logAbsDet } = await runAsync(options, {}, (call) => plan(call, a));
  return { sign, logAbsDet };
}

/** The blocking form of {@link slogdet}. */
export function slogdetSync<A extends MatrixLike>(a: A, options?: CallOptions): SlogdetResult<ScalarFor<A>>;
export function slogdetSync(a: MatrixLike, options?: CallOptions): SlogdetResult<number | Complex> {
  const { sign, logAbsDet } = runSync(options, {}, (call) => plan(call, a));
  return { sign, logAbsDet };
}
