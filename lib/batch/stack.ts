import { LinAlgError, requireInteger, requireOneOf, wrongType } from '../errors.js';
import { isVector, type MatrixLike, type RealMatrixLike, toDense, toVector } from '../matrix/convert.js';
import { type AnyMatrix, adopt, type Matrix } from '../matrix/matrix.js';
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

export type RealStackLike = (FlatStack & { readonly dtype?: 'float64' }) | readonly RealMatrixLike[];
/** With the `dtype` `'complex128'`, `data` interleaves real and imaginary parts. */
export type StackLike = (FlatStack & { readonly dtype?: DType }) | readonly MatrixLike[];

/** A checked stack. `rows` and `cols` are those of an item. Without a `count`, it is one matrix that stands for all. */
export interface Stack extends Dense {
  readonly count: number | undefined;
}

/** The matrices of a result, one after another. */
export class MatrixStack<M extends AnyMatrix = Matrix> {
  readonly data: Float64Array;
  readonly count: number;
  readonly rows: number;
  readonly cols: number;
  /** Whether the rows or the columns of each item are contiguous. */
  readonly order: Order;
  readonly dtype: M['dtype'];

  /** @param source - `{ data, count, rows, cols, order? }`, whose `Float64Array` is shared, or an array of matrices. */
  constructor(source: M extends Matrix ? RealStackLike : StackLike) {
    const { data, count, rows, cols, order, dtype } = toStack(source, 'source');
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
    return adopt({ data: data.subarray(k * length, (k + 1) * length), rows, cols, order, dtype }) as M;
  }

  *[Symbol.iterator](): Generator<M> {
    for (let k = 0; k < this.count; k++) yield this.at(k);
  }

  toJSON(): FlatStack & { dtype: M['dtype'] } {
    return { ...this, data: Array.from(this.data) };
  }

  toString(): string {
    return `MatrixStack of ${this.count} × (${formatShape(this)})${this.dtype === 'float64' ? '' : ', complex'}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** The whole stack as a matrix with a row for each item, in the same memory. */
export function asRows({ data, count = 1, rows, cols, dtype, owned }: Stack): Dense {
  return { data, rows: count, cols: rows * cols, order: 'row', dtype, owned };
}

export function widenStack(a: Stack, dtype: DType): Stack {
  return a.dtype === dtype ? a : { ...a, data: widen(asRows(a), dtype).data, dtype, owned: true };
}

function fromFlat(value: Record<string, unknown>, name: string): Stack & { count: number } {
  const [count, rows, cols] = ['count', 'rows', 'cols'].map((key) =>
    requireInteger(value[key], `${name}.${key}`, 0, 2 ** 31 - 1),
  );
  const order = requireOneOf(value.order ?? 'row', `${name}.order`, ['row', 'col'] as const);
  const dtype = requireOneOf(value.dtype ?? 'float64', `${name}.dtype`, ['float64', 'complex128'] as const);
  const values = requireSequence(value.data, `${name}.data`);
  requirePossible({ rows: count, cols: rows * cols, dtype }, name);
  const length = count * rows * cols * parts(dtype);
  if (values.length !== length) {
    const message = `${name}.data has ${values.length} numbers, but ${count} matrices of ${formatShape({ rows, cols })} have ${length}.`;
    throw new LinAlgError('ERR_SHAPE', message);
  }
  const data = toFloat64(values, length, `${name}.data`);
  return { data, count, rows, cols, order, dtype, owned: data !== values };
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
