// Matrices that a user's function stands for, and how a job calls such a function.
import { LinAlgError, misuse, requireInteger, requireOneOf, wrongType } from '../errors.js';
import { type ComplexVectorLike, isVector, type MatrixLike, toDense, toVector } from '../matrix/convert.js';
import { MAX_INDEX } from '../matrix/csr.js';
import { type AnyMatrix, adopt, type ComplexMatrix, type Matrix } from '../matrix/matrix.js';
import { joinParts, splitParts } from '../matrix/parts.js';
import type { VectorLike } from '../matrix/sequence.js';
import {
  allocate,
  type Dense,
  DTYPES,
  type DType,
  formatShape,
  parts,
  requireMemory,
  widen,
} from '../matrix/storage.js';
import { runNow } from './addon.js';
import type { Call } from './call.js';
import type { ProductServer } from './job.js';
import type { CallbackInput } from './operations.js';

type Product = MatrixLike | VectorLike | ComplexVectorLike;
/**
 * What an operator returns: a matrix with as many columns as `x`, or a vector if `x` has one column. In an async call
 * it may be a promise of either.
 */
export type ProductLike = Product | PromiseLike<Product>;

/** The members that every operator has. */
interface Products<M> {
  /** The number of rows of A. */
  readonly rows: number;
  /** The number of columns of A. */
  readonly cols: number;
  /** Returns A·x. `x` has one or more columns, stored one after another, and the function may keep or change it. */
  apply(x: M): ProductLike;
  /** Returns Aᴴ·x, in the same way. `svds` and `'lsmr'` need it. */
  applyAdjoint?(x: M): ProductLike;
}

/** A real matrix that is known by its products. */
export interface Operator extends Products<Matrix> {
  /** The default, `'float64'`, makes `x` a `Matrix`. */
  readonly dtype?: 'float64' | undefined;
}

/** A complex matrix that is known by its products. */
export interface ComplexOperator extends Products<ComplexMatrix> {
  /** Makes `x` a `ComplexMatrix`. */
  readonly dtype: 'complex128';
}

/** A user's function, and what errors call it. */
export interface NamedFunction {
  readonly name: string;
  run(x: AnyMatrix): unknown;
}

/** An operator whose fields have been read once and checked. Its functions are given vectors of its `dtype`. */
export interface CheckedOperator {
  readonly rows: number;
  readonly cols: number;
  readonly dtype: DType;
  readonly apply: NamedFunction;
  readonly applyAdjoint?: NamedFunction | undefined;
}

/** The matrices of ml-matrix have a method `apply` too, but call their width `columns`. */
export function isOperator(value: unknown): value is object {
  return typeof value === 'object' && value !== null && 'apply' in value && !('columns' in value);
}

/** The method `key` of a user's object, bound to it. */
export function methodOf(owner: object, key: string, name: string): NamedFunction {
  const method: unknown = Reflect.get(owner, key);
  if (typeof method !== 'function') throw wrongType(`${name}.${key}`, 'a function', method);
  return { name: `${name}.${key}`, run: (x) => Reflect.apply(method, owner, [x]) };
}

export function toOperator(value: object, name: string, needsAdjoint: boolean): CheckedOperator {
  const { rows, cols, dtype = 'float64' } = value as Record<string, unknown>;
  return {
    rows: requireInteger(rows, `${name}.rows`, 0, MAX_INDEX),
    cols: requireInteger(cols, `${name}.cols`, 0, MAX_INDEX),
    dtype: requireOneOf(dtype, `${name}.dtype`, DTYPES),
    apply: methodOf(value, 'apply', name),
    applyAdjoint: needsAdjoint ? methodOf(value, 'applyAdjoint', name) : undefined,
  };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Checks what a user's function returned for `x`. */
function toProduct(value: unknown, x: Omit<Dense, 'data'>, rows: number, source: string): Dense {
  const name = `the result of ${source}`;
  const y = isVector(value) ? toVector(value, name) : toDense(value, name);
  if (y.rows !== rows || y.cols !== x.cols) {
    const wanted = formatShape({ rows, cols: x.cols });
    throw new LinAlgError(
      'ERR_SHAPE',
      `${source} returned ${formatShape(y)} for ${formatShape(x)}, but must return ${wanted}.`,
    );
  }
  if (y.dtype !== x.dtype && x.dtype === 'float64')
    throw misuse(`${source} returned complex numbers for real ones. Give the matrix the dtype 'complex128'.`);
  runNow('checkFinite', { dtype: y.dtype, label: name, a: y });
  return widen(y, x.dtype);
}

/** In place of a callback that a job does not have. */
export const NO_CALLBACK: CallbackInput = { callee: 0 };

/** The operators of one job, whose scalar is `dtype`. Register them before the call holds any input. */
export class Callbacks {
  readonly #registered: { operator: CheckedOperator; exchange: Float64Array }[] = [];

  constructor(
    private readonly call: Call,
    private readonly dtype: DType,
  ) {}

  /** What the job needs to ask for products with up to `width` vectors at a time. */
  register(operator: CheckedOperator, width = 1): CallbackInput {
    this.call.expectCallbacks();
    const doubles = parts(this.dtype) * Math.max(1, operator.rows, operator.cols) * width;
    requireMemory(doubles, `The argument of ${operator.apply.name}`);
    const exchange = allocate(doubles);
    return { callee: this.#registered.push({ operator, exchange }) - 1, exchange };
  }

  /** For `job`. Undefined if there is nothing to call. */
  get server(): ProductServer | undefined {
    return this.#registered.length === 0
      ? undefined
      : (callee, adjoint, vectors) => this.#serve(callee, adjoint, vectors);
  }

  #serve(callee: number, adjoint: boolean, vectors: number): Promise<void> | undefined {
    const { dtype } = this;
    const { operator, exchange } = this.#registered[callee];
    const [from, to] = adjoint ? [operator.rows, operator.cols] : [operator.cols, operator.rows];
    const { name, run } = (adjoint ? operator.applyAdjoint : operator.apply) as NamedFunction;
    const data = exchange.slice(0, parts(dtype) * from * vectors);
    const asked: Dense = { data, rows: from, cols: vectors, order: 'col', dtype, owned: true };
    // A real operator takes the two parts of a complex vector as two vectors.
    const x = operator.dtype === dtype ? asked : splitParts(asked);

    const deliver = (value: unknown): undefined => {
      const product = toProduct(value, x, to, name);
      const y = x === asked ? product : joinParts(product);
      runNow('copy', { dtype, from: y, to: exchange.subarray(0, parts(dtype) * to * vectors) });
    };
    const value = run(adopt(x));
    if (!isThenable(value)) return deliver(value);
    if (this.call.isAsync) return Promise.resolve(value).then(deliver);
    // Nobody else will see this promise, and its rejection must not end the process.
    Promise.resolve(value).catch(() => {});
    throw misuse(`${name} returned a promise, which a Sync call cannot wait for. Use the async form.`);
  }
}
