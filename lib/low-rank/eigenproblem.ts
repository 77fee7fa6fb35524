// What eigsh and eigs share: a matrix or operator, another for a pencil, and a start.

import { LinAlgError, misuse } from '../errors.js';
import { memoryLimit } from '../limits.js';
import { type ComplexVectorLike, isVector, type MatrixLike, toDense, toVector } from '../matrix/convert.js';
import { type Floats, requireRealForSingle } from '../matrix/floats.js';
import { splitParts } from '../matrix/parts.js';
import type { VectorLike } from '../matrix/sequence.js';
import { type Dense, type DType, formatShape, requireSquare, widen, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import type { ProductServer } from '../runtime/job.js';
import {
  type HeldOperand,
  holdFloats,
  holdOperands,
  isMatrix,
  type Operand,
  shapeOnly,
  toOperand,
  toOperandOrFloats,
} from '../runtime/operand.js';
import type { Choice, EigenproblemInput } from '../runtime/operations.js';
import { Callbacks, type ComplexOperator, type Operator } from '../runtime/operator.js';

/** A matrix, or an operator that gives its products. */
export type OperandLike = MatrixLike | Operator | ComplexOperator;
/** A vector, or a matrix with one in each column. */
export type StartLike = VectorLike | ComplexVectorLike | MatrixLike;

/** For options that can be checked only together with the matrix. */
export function checkedLater<T>(value: unknown): T {
  return value as T;
}

export interface HeldEigenproblem {
  problem: EigenproblemInput & { a: HeldOperand };
  server: ProductServer | undefined;
}

/** A·x = λ·B·x, as the caller gave it. */
export class Eigenproblem {
  readonly order: number;
  readonly dtype: DType;
  readonly #operands: [name: string, operand: Operand | Floats][];
  readonly #start: Dense | undefined;

  /** `needsComplex` makes even real matrices complex. */
  constructor(
    a: unknown,
    { b, start, precision }: { b?: unknown; start?: unknown; precision?: unknown },
    needsComplex = false,
  ) {
    const first = (precision === 'single' && b === undefined ? toOperandOrFloats : toOperand)(a, 'a');
    this.order = requireSquare(first, 'a');
    this.#operands = [['a', first]];
    if (b !== undefined) {
      const second = toOperand(b, 'options.b');
      if (second.rows !== this.order || second.cols !== this.order)
        throw new LinAlgError('ERR_SHAPE', `options.b is ${formatShape(second)}, but a is ${formatShape(first)}.`);
      this.#operands.push(['options.b', second]);
    }
    if (start !== undefined) {
      this.#start = (isVector(start) ? toVector : toDense)(start, 'options.start');
      if (this.#start.rows !== this.order)
        throw new LinAlgError('ERR_SHAPE', `options.start has ${this.#start.rows} rows, but a has ${this.order}.`);
    }
    for (const [name, operand] of precision === 'single' ? this.#operands : []) requireRealForSingle(operand, name);
    const isComplex = needsComplex || this.#operands.some(([, { dtype }]) => dtype === 'complex128');
    this.dtype = isComplex ? 'complex128' : 'float64';
  }

  get hasOperator(): boolean {
    return this.#operands.some(([, operand]) => !isMatrix(operand));
  }

  /** With `triangle`, the matrices must be Hermitian. `width` is that of the blocks that an operator may be given. */
  hold(call: Call, width: number, triangle?: Choice<'Triangle'>): HeldEigenproblem {
    const { dtype, order } = this;
    if (triangle && triangle !== 'both' && !isMatrix(this.#operands[0][1]))
      throw misuse('options.triangle needs the entries of a, which is an operator.');
    const start = this.#startOn(call);
    const callbacks = new Callbacks(call, dtype);
    const [[, first]] = this.#operands;
    const [a, b] =
      first.dtype === 'float32'
        ? [holdFloats(call, first, 'a', triangle)]
        : holdOperands(call, callbacks, this.#operands as [string, Operand][], { dtype, triangle, width });
    const hasB = this.#operands.length > 1;
    return {
      problem: { a, b: hasB ? b : shapeOnly(order, order, dtype), hasB, start, memory: memoryLimit() },
      server: callbacks.server,
    };
  }

  /** A real problem starts from both parts of a complex vector. */
  #startOn(call: Call): Dense {
    if (!this.#start) return zeros({ rows: this.order, cols: 0, dtype: this.dtype }, 'options.start');
    const start = call.copy(this.#start, 'col');
    call.checkFinite(start, 'options.start');
    return start.dtype === 'complex128' && this.dtype === 'float64' ? splitParts(start) : widen(start, this.dtype);
  }
}
