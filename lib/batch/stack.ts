import { types } from 'node:util';
import { LinAlgError, requireInteger, requireOneOf, wrongType } from '../errors.js';
import { dtypeOf, isVector, type MatrixLike, type RealMatrixLike, toDense, toVector } from '../matrix/convert.js';
import { requireItemsAboveUnderflow, requireRealForSingle, rounded } from '../matrix/floats.js';
import { type AnyMatrix, adopt, type Float32Matrix, type Matrix } from '../matrix/matrix.js';
import { inheritRounding } from '../matrix/rounding.js';
import { isSequence, requireSequence, toFloat64, type VectorLike } from '../matrix/sequence.js';
import {
  allocate,
  type Dense,
  type DType,
  doubles,
  formatShape,
  type Order,
  parts,
  requirePossible,
  type Scalar,
  toBeFilled,
  widen,
} from '../matrix/storage.js';
import { repack } from '../matrix/submatrix.js';

/** `count` matrices of one shape, one after another in `data`. Each is stored by rows unless `order` is `'col'`. */
export interface FlatStack {
  readonly data: VectorLike;
  readonly count: number;
  readonly rows: number;
  readonly cols: number;
  readonly order?: Order;
}

export type RealStackLike = (FlatStack & { readonly dtype?: 'float64' | 'float32' }) | readonly RealMatrixLike[];
/**
 * A stack of matrices of one shape: flat data, or an array of matrices. With the `dtype` `'complex128'`, `data`
 * interleaves real and imaginary parts.
 */
export type StackLike = (FlatStack & { readonly dtype?: Scalar }) | readonly MatrixLike[];

/** A checked stack. `rows` and `cols` are those of an item. Without a `count`, it is one matrix that stands for all. */
export interface Stack<T extends Scalar = DType> extends Dense<T> {
  readonly count: number | undefined;
}

/** The matrices of a result, one after another. */
export class MatrixStack<M extends AnyMatrix | Float32Matrix = Matrix> {
  /** The entries of all items, item after item. */
  readonly data: M['data'];
  /** The number of items. */
  readonly count: number;
  /** The number of rows of each item. */
  readonly rows: number;
  /** The number of columns of each item. */
  readonly cols: number;
  /** Whether the rows or the columns of each item are contiguous. */
  readonly order: Order;
  /** The type of the entries. */
  readonly dtype: M['dtype'];

  /**
   * Makes a stack.
   *
   * @param source - `{ data, count, rows, cols, order? }`, whose `Float64Array` is shared, or an array of matrices. With
   * the `dtype` `'float32'` it holds floats.
   */
  constructor(source: M extends Matrix ? RealStackLike : StackLike) {
    const { data, count, rows, cols, order, dtype } = toStackAsItIs(source, 'source');
    this.data = data;
    this.count = count;
    this.rows = rows;
    this.cols = cols;
    this.order = order;
    this.dtype = dtype;
  }

  /** Item `index`, as a view of the same `data`. A negative index counts from the end. */
  at(index: number): M {
    const { data, count, rows, cols, order, dtype } = this;
    const k = (requireInteger(index, 'index', -count, count - 1) + count) % count;
    const length = doubles(this);
    return adopt<Scalar>({ data: data.subarray(k * length, (k + 1) * length), rows, cols, order, dtype }) as M;
  }

  /** Yields each item, as `at` gives it. */
  *[Symbol.iterator](): Generator<M> {
    for (let k = 0; k < this.count; k++) yield this.at(k);
  }

  /** The fields with `data` as a plain array, which is valid input. */
  toJSON(): FlatStack & { dtype: M['dtype'] } {
    return { ...this, data: Array.from(this.data) };
  }

  /** The number of items, their shape and their type. */
  toString(): string {
    return `MatrixStack of ${this.count} × (${formatShape(this)})${{ float64: '', float32: ', floats', complex128: ', complex' }[this.dtype]}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** The whole stack as a matrix with a row for each item, in the same memory. */
export function asRows<T extends Scalar>({ data, count = 1, rows, cols, dtype, owned }: Stack<T>): Dense<T> {
  return { data, rows: count, cols: rows * cols, order: 'row', dtype, owned };
}

export function widenStack(a: Stack, dtype: DType): Stack {
  return a.dtype === dtype ? a : { ...a, data: widen(asRows(a), dtype).data, dtype, owned: true };
}

/** Checks the fields of a flat stack against its `values`. */
function layoutOf(
  value: Record<string, unknown>,
  values: ArrayLike<unknown>,
  name: string,
): Omit<Stack, 'data' | 'owned'> & { count: number } {
  const [count, rows, cols] = ['count', 'rows', 'cols'].map((key) =>
    requireInteger(value[key], `${name}.${key}`, 0, 2 ** 31 - 1),
  );
  const order = requireOneOf(value.order ?? 'row', `${name}.order`, ['row', 'col'] as const);
  const dtype = dtypeOf(value, name);
  requirePossible({ rows: count, cols: rows * cols, dtype }, name);
  const length = count * rows * cols * parts(dtype);
  if (values.length !== length) {
    const message = `${name}.data has ${values.length} numbers, but ${count} matrices of ${formatShape({ rows, cols })} have ${length}.`;
    throw new LinAlgError('ERR_SHAPE', message);
  }
  return { count, rows, cols, order, dtype };
}

function fromFlat(value: Record<string, unknown>, name: string): Stack & { count: number } {
  const values = requireSequence(value.data, `${name}.data`);
  const layout = layoutOf(value, values, name);
  const data = toFloat64(values, layout.count * doubles(layout), `${name}.data`);
  return { ...layout, data, owned: data !== values };
}

function fromMatrices(matrices: readonly unknown[], name: string): Stack & { count: number } {
  const count = matrices.length;
  const first = count > 0 ? toDense(matrices[0], `${name}[0]`) : toDense([], name);
  const { rows, cols, order } = first;
  requirePossible({ rows: count, cols: rows * cols, dtype: first.dtype }, name);
  let stack: Stack = { ...first, data: toBeFilled(allocate(count * doubles(first))), count, owned: true };
  inheritRounding(stack.data, first.data);
  for (let index = 0; index < count; index++) {
    const item = index === 0 ? first : toDense(matrices[index], `${name}[${index}]`);
    if (item.rows !== rows || item.cols !== cols) {
      const message = `${name}[${index}] is ${formatShape(item)}, but ${name}[0] is ${formatShape(first)}. A stack has one shape.`;
      throw new LinAlgError('ERR_SHAPE', message, { index });
    }
    if (item.dtype === 'complex128') stack = widenStack(stack, item.dtype);
    const fitted = widen(item.order === order ? item : repack(item, order), stack.dtype);
    stack.data.set(fitted.data, index * fitted.data.length);
  }
  return { ...stack, count };
}

/** An array of rows is one matrix, and so no stack. */
function isStack(value: unknown): boolean {
  if (!Array.isArray(value)) return typeof value === 'object' && value !== null && 'count' in value;
  const [first] = value;
  return (
    value.length === 0 ||
    (typeof first === 'object' && (isSequence(first) ? first.length === 0 || isSequence(first[0]) : !isVector(first)))
  );
}

export function toStack(value: unknown, name: string): Stack & { count: number } {
  if (!isStack(value)) throw wrongType(name, 'a stack ({ data, count, rows, cols }, or an array of matrices)', value);
  return Array.isArray(value) ? fromMatrices(value, name) : fromFlat(value as Record<string, unknown>, name);
}

/** The same for an operand that may also be one matrix, or one vector as a column. */
export function toStackOrSingle(value: unknown, name: string): Stack {
  if (isStack(value)) return toStack(value, name);
  return { ...(isVector(value) ? toVector(value, name) : toDense(value, name)), count: undefined };
}

/** An operand in floats. A flat stack of them is not copied, and `read` takes any other. */
export function toFloatStack<Read extends Stack>(
  value: unknown,
  name: string,
  read: (value: unknown, name: string) => Read,
): Stack<'float32'> & Pick<Read, 'count'> {
  const { data } = (isStack(value) && !Array.isArray(value) ? value : {}) as { data?: unknown };
  if (types.isFloat32Array(data)) {
    const layout = layoutOf(value as Record<string, unknown>, data, name);
    requireRealForSingle(layout, name);
    return { ...layout, data, dtype: 'float32', owned: false };
  }
  const stack = read(value, name);
  requireRealForSingle(stack, name);
  requireItemsAboveUnderflow(stack.data, doubles(stack), name);
  return { ...stack, data: rounded(asRows(stack)).data, dtype: 'float32', owned: true };
}

/** A stack keeps floats only if its `dtype` says so. */
export function toStackAsItIs(value: unknown, name: string): Stack<Scalar> & { count: number } {
  const isFloats = (value as { dtype?: unknown } | undefined)?.dtype === 'float32';
  return isFloats ? toFloatStack(value, name, toStack) : toStack(value, name);
}
