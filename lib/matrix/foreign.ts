// The arrays of other libraries, recognized by their fields: ndarray, stdlib, numpy-ts, ml-matrix and mathjs.
import { types } from 'node:util';
import { LinAlgError, requireInteger, wrongType } from '../errors.js';
import { type Csr, toCsr, transposeCsr } from './csr.js';
import { inheritRounding } from './rounding.js';
import { isSequence, requireSequence, toNumber } from './sequence.js';
import { type Dense, type DType, parts, requirePossible, zeros } from './storage.js';

/** An array of ndarray, stdlib or numpy-ts. */
export interface StridedArray {
  readonly data: unknown;
  readonly shape: ArrayLike<number>;
}

/** A matrix of ml-matrix, or one of its views. */
export interface IndexedMatrix {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** A dense or sparse matrix of mathjs. */
export interface MathjsMatrix {
  size(): number[];
  storage(): string;
}

/** A table of apache-arrow, or of a library with the same members. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: {
    readonly fields: readonly { readonly name: string; readonly type: unknown }[];
    readonly metadata?: { get(key: string): string | undefined } | null | undefined;
  };
  getChildAt(index: number): Iterable<unknown> | null;
}

type Fields = Record<string, unknown>;

function hasFields(value: unknown, ...names: string[]): value is Fields {
  return typeof value === 'object' && value !== null && names.every((name) => name in value);
}

export function isArrowTable(value: unknown): value is ArrowTable {
  if (!hasFields(value, 'numRows', 'schema', 'getChildAt') || !hasFields(value.schema, 'fields')) return false;
  return Array.isArray(value.schema.fields) && typeof value.getChildAt === 'function';
}

export function isStrided(value: unknown): value is Fields {
  return hasFields(value, 'data', 'shape') && isSequence(value.shape);
}

/** The nested arrays of a dense mathjs matrix, or else the value itself. */
export function unwrapMathjs(value: unknown): unknown {
  return hasFields(value, '_data', '_size') && Array.isArray(value._data) ? value._data : value;
}

/** Its numbers, with the parts of a complex entry side by side. */
function numbersOf(data: unknown, dtype: DType, name: string): ArrayLike<unknown> {
  if (isSequence(data) || dtype === 'float64' || !hasFields(data, 'buffer', 'byteOffset', 'length'))
    return requireSequence(data, name);
  // stdlib's complex arrays wrap a typed one.
  const Parts = data.BYTES_PER_ELEMENT === 8 ? Float32Array : Float64Array;
  const { buffer, byteOffset, length } = data;
  if (!types.isAnyArrayBuffer(buffer)) throw wrongType(name, 'a typed array', data);
  const start = requireInteger(byteOffset, `${name}.byteOffset`, 0, buffer.byteLength) / Parts.BYTES_PER_ELEMENT;
  const whole = new Parts(buffer as ArrayBuffer, 0, Math.floor(buffer.byteLength / Parts.BYTES_PER_ELEMENT));
  return whole.subarray(start, start + 2 * requireInteger(length, `${name}.length`, 0));
}

/** A vector becomes one column. Packed doubles are shared; any other layout or type is copied. */
export function fromStrided(value: Fields, dimensions: 1 | 2, name: string): Dense {
  const shape = requireSequence(value.shape, `${name}.shape`);
  if (shape.length !== dimensions)
    throw new LinAlgError(
      'ERR_SHAPE',
      `${name} has ${shape.length} dimensions, but must have ${dimensions}. Reshape it.`,
    );
  const [rows, cols] = [0, 1].map((k) => (k < dimensions ? requireInteger(shape[k], `${name}.shape[${k}]`, 0) : 1));
  const strides = requireSequence(value.strides ?? value.stride ?? [cols, 1], `${name}.strides`);
  const [down, across] = [0, 1].map((k) =>
    k < dimensions ? requireInteger(strides[k], `${name}.strides[${k}]`, -(2 ** 53)) : 0,
  );
  const offset = requireInteger(
    value.offset ?? (value.storage as Fields | undefined)?.offset ?? 0,
    `${name}.offset`,
    0,
  );
  const dtype = /^complex/.test(String(value.dtype)) ? 'complex128' : 'float64';
  requirePossible({ rows, cols, dtype }, name);
  if (rows * cols === 0) return zeros({ rows, cols, dtype }, name);

  const step = parts(dtype);
  const data = numbersOf(value.data, dtype, `${name}.data`);
  const corner = (pick: typeof Math.min): number => offset + pick(0, (rows - 1) * down) + pick(0, (cols - 1) * across);
  if (corner(Math.min) < 0 || step * (corner(Math.max) + 1) > data.length)
    throw new LinAlgError('ERR_SHAPE', `The shape and strides of ${name} reach outside its ${data.length} numbers.`);
  const byRows = (cols === 1 || across === 1) && (rows === 1 || down === cols);
  const byColumns = (rows === 1 || down === 1) && (cols === 1 || across === rows);
  if (types.isFloat64Array(data) && (byRows || byColumns)) {
    const packed = data.subarray(step * offset, step * (offset + rows * cols));
    return { data: packed, rows, cols, order: byColumns ? 'col' : 'row', dtype, owned: false };
  }
  const copy = zeros({ rows, cols, dtype }, name, Math.abs(across) < Math.abs(down) && cols > 1 ? 'row' : 'col');
  const [lines, length, between, along] =
    copy.order === 'row' ? [rows, cols, down, across] : [cols, rows, across, down];
  for (let line = 0, k = 0; line < lines; line++) {
    for (let i = 0; i < length * step; i++, k++) {
      const place = step * (offset + line * between + Math.floor(i / step) * along) + (i % step);
      const entry = data[place];
      copy.data[k] = typeof entry === 'number' ? entry : toNumber(entry, `${name}.data[${place}]`);
    }
  }
  inheritRounding(copy.data, data);
  return copy;
}

export function isIndexed(value: unknown): value is Fields {
  return hasFields(value, 'rows', 'columns', 'get') && typeof value.get === 'function';
}

export function fromIndexed(value: Fields, name: string): Dense {
  const [rows, cols] = ['rows', 'columns'].map((side) => requireInteger(value[side], `${name}.${side}`, 0));
  const copy = zeros({ rows, cols, dtype: 'float64' }, name, 'row');
  for (let i = 0; i < rows && cols > 0; i++) {
    for (let j = 0; j < cols; j++) {
      const entry: unknown = (value as unknown as IndexedMatrix).get(i, j);
      copy.data[i * cols + j] = typeof entry === 'number' ? entry : toNumber(entry, `${name}.get(${i}, ${j})`);
    }
  }
  return copy;
}

/** The rows of a sparse mathjs matrix, which holds compressed columns; undefined for anything else. */
export function fromMathjsSparse(value: unknown, name: string): Csr | undefined {
  if (!hasFields(value, '_ptr', '_index', '_size')) return undefined;
  const size = requireSequence(value._size, `${name}._size`);
  // A pattern has no values.
  const data = value._values ?? new Float64Array(requireSequence(value._index, `${name}._index`).length).fill(1);
  return transposeCsr(toCsr({ rows: size[1], cols: size[0], indptr: value._ptr, indices: value._index, data }, name));
}
