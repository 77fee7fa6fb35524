// What the functions on stacks share: their options, the checks of shapes, and the job.

import { LinAlgError } from '../errors.js';
import type { AnyMatrix, Float32Matrix } from '../matrix/matrix.js';
import { FLOAT_EPSILON, roundingOf } from '../matrix/rounding.js';
import {
  allocate,
  commonType,
  formatShape,
  type Numbers,
  parts,
  requireMemory,
  requirePossible,
  requireSquare,
  type Scalar,
} from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan } from '../runtime/job.js';
import type { Choice } from '../runtime/operations.js';
import { type CallOptions, defaultRcond, oneOf, type Schema } from '../runtime/options.js';
import { checkPrecision, isSingle, type Precision, type PrecisionOption } from '../runtime/precision.js';
import { asRows, MatrixStack, type Stack, toFloatStack, toStack, toStackOrSingle, widenStack } from './stack.js';

/** The options of every call on a stack. */
export interface BatchOptions<P extends Precision = 'double'> extends CallOptions, PrecisionOption<P> {
  /**
   * By default the call fails with the error of the first bad item, which has its `index`. With `'nan'`, that item's
   * results are NaN and it is listed in `failed`.
   */
  onFailure?: 'throw' | 'nan' | undefined;
}

export const BATCH_SCHEMA: Schema<BatchOptions<Precision>> = {
  precision: checkPrecision,
  onFailure: oneOf(['throw', 'nan']),
};

type AnyOptions = BatchOptions<Precision> & { triangle?: 'lower' | 'upper' | undefined; rcond?: number | undefined };
type Routine = Choice<'Routine'>;

/** The rough flops for an item, in units of rows × columns × the longest side. */
const COST: Record<Routine, number> = {
  eigh: 60,
  eigvalsh: 30,
  eig: 200,
  svd: 100,
  svdvals: 50,
  solve: 6,
  lstsq: 60,
  inv: 12,
  det: 6,
  cholesky: 12,
  qr: 40,
  matmul: 12,
};
const TAKES_ANY_SHAPE: Routine[] = ['svd', 'svdvals', 'lstsq', 'qr', 'matmul'];
const NOTHING: Stack = {
  data: new Float64Array(0),
  rows: 0,
  cols: 0,
  order: 'col',
  dtype: 'float64',
  owned: true,
  count: undefined,
};

function countOf(a: Stack<Scalar>, b: Stack<Scalar>): number {
  const count = a.count ?? b.count ?? 1;
  if (count === (b.count ?? count)) return count;
  throw new LinAlgError('ERR_SHAPE', `a has ${a.count} items, but b has ${b.count}. Give as many, or a single matrix.`);
}

export type AnyItem = AnyMatrix | Float32Matrix;

/** The one or two operands, with one type of entry. */
function toOperands(operands: unknown[], single: boolean): Stack<Scalar>[] {
  const read = operands.length === 2 ? toStackOrSingle : toStack;
  const names = ['a', 'b'];
  if (single) {
    const [a, b = toFloatStack(NOTHING, 'b', () => NOTHING)] = operands.map((each, k) =>
      toFloatStack(each, names[k], read),
    );
    return [a, b];
  }
  const [a, b = NOTHING] = operands.map((each, k) => read(each, names[k]));
  return [a, b].map((each) => widenStack(each, commonType(a, b)));
}

/** A checked problem. Its results are asked for in the order of native/batch/item.hpp, and then filled by `solve`. */
export class Batch {
  readonly count: number;
  readonly dtype: Scalar;
  readonly a: Stack<Scalar>;
  readonly b: Stack<Scalar>;
  readonly #results: Numbers<Scalar>[] = [];
  #doubles = 0;

  constructor(
    private readonly routine: Routine,
    operands: unknown[],
    options: AnyOptions,
  ) {
    const isPair = operands.length === 2;
    const [a, b] = toOperands(operands, isSingle(options));
    this.count = countOf(a, b);
    if (!TAKES_ANY_SHAPE.includes(routine)) requireSquare(a, 'An item of a');
    const [needed, side] = routine === 'matmul' ? [a.cols, 'column'] : [a.rows, 'row'];
    if (isPair && b.rows !== needed && this.count > 0) {
      const message = `Items of a are ${formatShape(a)} and those of b ${formatShape(b)}, but b must have a row for each ${side} of a.`;
      throw new LinAlgError('ERR_SHAPE', message);
    }
    [this.a, this.b, this.dtype] = [a, b, a.dtype];
  }

  /** This many numbers for each item. */
  numbers(length: number): Numbers<Scalar> {
    requirePossible({ rows: this.count, cols: length, dtype: 'float64' }, 'the result');
    this.#doubles += (this.count * length) / (this.dtype === 'float32' ? 2 : 1);
    requireMemory(this.#doubles, 'The result');
    return this.#results[this.#results.push(allocate(this.count * length, this.dtype)) - 1];
  }

  matrices(rows: number, cols: number, dtype = this.dtype): MatrixStack<AnyItem> {
    const data = this.numbers(parts(dtype) * rows * cols);
    return new MatrixStack<AnyItem>({ data, count: this.count, rows, cols, order: 'col', dtype });
  }

  /** Returns the items that failed, and the method: its place among the routine's choices, or that the lanes ran. */
  *solve(call: Call, options: AnyOptions): Plan<{ failed: number[]; inLanes: boolean; method: number }> {
    const { routine, count, dtype } = this;
    if (count === 0) return { failed: [], inLanes: true, method: 1 };
    const rounding = roundingOf(this.a.data);
    const operands = [this.a, this.b];
    const [a, b] = call
      .readable(...operands.map(asRows))
      .map(({ data }, k) => ({ ...operands[k], data, single: operands[k].count === undefined }));
    const {
      onFailure,
      triangle = 'both',
      rcond = defaultRcond(a.rows, a.cols, dtype === 'float32' ? FLOAT_EPSILON : undefined),
    } = options;
    const flops =
      count * COST[routine] * parts(dtype) ** 2 * (a.rows * a.cols + 1) * Math.max(a.rows, a.cols, b.cols, 1);
    const settings = { routine, triangle, rounding, rcond, throws: onFailure !== 'nan' } as const;
    const report = yield* job('solveStack', flops, { dtype, ...settings, count, a, b, results: this.#results });
    return { ...report, failed: Array.from(report.failed) };
  }
}
