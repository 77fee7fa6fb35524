// Arguments that may be matrices or operators.
import { toStorage } from '../matrix/convert.js';
import { type Csr, widenCsr } from '../matrix/csr.js';
import { asFloats, type Floats } from '../matrix/floats.js';
import { roundingOf } from '../matrix/rounding.js';
import { type Dense, type DType, widen } from '../matrix/storage.js';
import type { Call } from './call.js';
import { checkEntries, type Held, holdAll, isSparse } from './held.js';
import type { Choice, OperatorInput } from './operations.js';
import { type Callbacks, type CheckedOperator, isOperator, NO_CALLBACK, toOperator } from './operator.js';

export type Operand = Dense | Csr | CheckedOperator;

export interface HeldOperand extends OperatorInput {
  readonly stored: Held;
}

/** How a job will use its operands. */
interface Use {
  dtype: DType;
  /** If they must be Hermitian, the part that is read. */
  triangle?: Choice<'Triangle'> | undefined;
  /** The most vectors for which it is worth calling an operator at once. */
  width?: number;
}

export function toOperand(value: unknown, name: string, needsAdjoint = false): Operand {
  return isOperator(value) ? toOperator(value, name, needsAdjoint) : toStorage(value, name);
}

/** The same, with dense floats left as they are. */
export function toOperandOrFloats(value: unknown, name: string, needsAdjoint = false): Operand | Floats {
  return (isOperator(value) ? undefined : asFloats(value, name)) ?? toOperand(value, name, needsAdjoint);
}

export function isMatrix<A extends Operand | Floats>(operand: A): operand is Exclude<A, CheckedOperator> {
  return !('apply' in operand);
}

/** Of an operator, a job reads only the shape. */
export function shapeOnly(rows: number, cols: number, dtype: DType, callback = NO_CALLBACK): HeldOperand {
  const stored: Held = { data: new Float64Array(0), rows, cols, order: 'col', dtype, largest: 0, entries: rows + cols };
  return { stored, callback, rounding: Number.EPSILON, rough: false };
}

function checkMatrix(call: Call, a: Dense | Csr | Floats, label: string, triangle: Use['triangle']): number {
  if ('indptr' in a) return checkEntries(call, a, label);
  if (triangle === undefined) return call.checkFinite(a, label);
  return call.pass(a, 'checkHermitian', { dtype: a.dtype, label, a, triangle, rounding: roundingOf(a.data) }).largest;
}

/** Checks a matrix of floats, and keeps it readable until its job ends. */
export function holdFloats(call: Call, given: Floats, label: string, triangle?: Use['triangle']): HeldOperand {
  const a = call.lasting(given);
  const { rows, cols, order } = a;
  const shape = shapeOnly(rows, cols, 'float64');
  const largest = checkMatrix(call, a, label, triangle);
  return { ...shape, stored: { ...shape.stored, order, largest, entries: rows * cols }, floats: a.data };
}

/** Checks the named operands, and keeps them usable until their job ends. */
export function holdOperands(
  call: Call,
  callbacks: Callbacks,
  named: readonly (readonly [name: string, operand: Operand])[],
  { dtype, triangle, width = 1 }: Use,
): HeldOperand[] {
  const registered = named.map(([, a]) => (isMatrix(a) ? NO_CALLBACK : callbacks.register(a, width)));
  const matrices = named.flatMap(([label, given]) => {
    if (!isMatrix(given)) return [];
    const rounding = roundingOf(given.data);
    const largest = checkMatrix(call, given, label, triangle);
    return [{ a: isSparse(given) ? widenCsr(given, dtype) : widen(given, dtype), largest, rounding }];
  });
  const held = holdAll(
    call,
    matrices.map(({ a }) => a),
    matrices.map(({ largest }) => largest),
  ).map((stored, k) => ({ stored, callback: NO_CALLBACK, rounding: matrices[k].rounding, rough: false }));
  let next = 0;
  return named.map(([, a], k) => (isMatrix(a) ? held[next++] : shapeOnly(a.rows, a.cols, dtype, registered[k])));
}
