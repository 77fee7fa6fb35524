import { types } from 'node:util';
import { LinAlgError, misuse, requireInteger, requireOneOf, wrongType } from '../errors.js';
import { type AnyCsrLike, asDense, type Csr, isCsr, type RealCsrLike, toCsr } from './csr.js';
import {
  fromIndexed,
  fromMathjsSparse,
  fromStrided,
  type IndexedMatrix,
  isArrowTable,
  isIndexed,
  isStrided,
  type MathjsMatrix,
  type StridedArray,
  unwrapMathjs,
} from './foreign.js';
import { inheritRounding } from './rounding.js';
import { copiesAtOnce, isSequence, requireSequence, toFloat64, toNumber, type VectorLike } from './sequence.js';
import {
  type Dense,
  DTYPES,
  type DType,
  doubles,
  formatShape,
  type Order,
  requirePossible,
  type Shape,
  widen,
  zeros,
} from './storage.js';

/** A complex number. */
export interface Complex {
  /** The real part. */
  readonly re: number;
  /** The imaginary part. */
  readonly im: number;
}

export type ComplexVectorLike = { readonly re: VectorLike; readonly im: VectorLike };

/** A matrix as one flat array, by rows unless `order` is `'col'`. */
export interface FlatMatrix {
  readonly data: VectorLike;
  readonly rows: number;
  readonly cols: number;
  readonly order?: Order;
}

/** Any form of matrix whose type shows that it is real. */
export type RealMatrixLike =
  readonly VectorLike[] | RealCsrLike | IndexedMatrix | (FlatMatrix & { readonly dtype?: 'float64' | 'float32' });

/** Anything that a function accepts as a matrix: an array of rows, flat data with a shape, sparse rows, or a matrix of another library. */
export type MatrixLike =
  | RealMatrixLike
  | readonly (readonly (number | Complex)[])[]
  | (FlatMatrix & { readonly dtype?: DType | 'float32' })
  | AnyCsrLike
  | UntypedMatrix;

/** Other libraries' matrices whose types do not say whether they are real. */
export type UntypedMatrix = StridedArray | MathjsMatrix;

/** For the functions that take real data only, and check that when they are called. */
export type DataLike = RealMatrixLike | UntypedMatrix | (FlatMatrix & { readonly dtype: DType | 'float32' });

const ORDERS = ['row', 'col'] as const;

/** Whether an argument that may be either is a vector and not a matrix. */
export function isVector(given: unknown): boolean {
  if (isStrided(given)) return (given.shape as number[]).length === 1;
  if (typeof given === 'object' && given !== null && 're' in given) return true;
  const value = unwrapMathjs(given);
  return types.isTypedArray(value) || (Array.isArray(value) && !isSequence(value[0]));
}

function rowOf(rows: readonly unknown[], i: number, name: string): ArrayLike<unknown> {
  const row = rows[i];
  if (!isSequence(row)) throw wrongType(`${name}[${i}]`, 'a row (an array of numbers)', row);
  return row;
}

function fromRows(value: readonly unknown[], name: string): Dense {
  const rows = value.length;
  const cols = rows === 0 ? 0 : rowOf(value, 0, name).length;
  let result: Dense = zeros({ rows, cols, dtype: 'float64' }, name, 'row');
  let { data } = result;
  let stride = 1;

  for (let i = 0; i < rows; i++) {
    const row = rowOf(value, i, name);
    if (row.length !== cols) {
      const message = `${name} is ragged: row ${i} has ${row.length} entries, but row 0 has ${cols}. Give every row the same length.`;
      throw new LinAlgError('ERR_SHAPE', message, { row: i });
    }
    if (stride === 1 && copiesAtOnce(row, data, i * cols, cols)) continue;
    for (let j = 0; j < cols; j++) {
      const entry = row[j];
      if (typeof entry === 'number') {
        data[stride * (i * cols + j)] = entry;
      } else if (typeof entry === 'object' && entry !== null && 're' in entry) {
        result = widen(result, 'complex128');
        data = result.data;
        stride = 2;
        data[2 * (i * cols + j)] = toNumber(entry.re, `${name}[${i}][${j}].re`);
        data[2 * (i * cols + j) + 1] = toNumber((entry as Complex).im, `${name}[${i}][${j}].im`);
      } else {
        data[stride * (i * cols + j)] = toNumber(entry, `${name}[${i}][${j}]`);
      }
    }
  }
  if (rows > 0) inheritRounding(data, rowOf(value, 0, name));
  return result;
}

/** Whether this is `{ data, rows, cols }`, and not another library's matrix that also has `data`. */
export function isFlat(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || !('data' in value) || unwrapMathjs(value) !== value) return false;
  return !(isCsr(value) || isStrided(value) || isIndexed(value) || isArrowTable(value));
}

/** Floats are real, and are widened unless a function reads them in place. */
export function dtypeOf({ dtype }: Record<string, unknown>, name: string): DType {
  return dtype === 'float32' ? 'float64' : requireOneOf(dtype ?? 'float64', `${name}.dtype`, DTYPES);
}

/** Checks the fields of a flat matrix against its `values`. */
export function layoutOfFlat(
  value: Record<string, unknown>,
  values: ArrayLike<unknown>,
  name: string,
): Shape & { order: Order } {
  const rows = requireInteger(value.rows, `${name}.rows`, 0);
  const cols = requireInteger(value.cols, `${name}.cols`, 0);
  const order = requireOneOf(value.order ?? 'row', `${name}.order`, ORDERS);
  const dtype = dtypeOf(value, name);
  const shape = { rows, cols, dtype };
  requirePossible(shape, name);
  if (values.length !== doubles(shape)) {
    const hint = values.length === 0 ? ' Was its buffer transferred, as `overwrite: true` does?' : '';
    throw new LinAlgError(
      'ERR_SHAPE',
      `${name}.data has ${values.length} numbers, but a ${formatShape(shape)} ${dtype} matrix has ${doubles(shape)}.${hint}`,
    );
  }
  return { rows, cols, order, dtype };
}

function fromFlat(value: Record<string, unknown>, values: ArrayLike<unknown>, name: string): Dense {
  const layout = layoutOfFlat(value, values, name);
  const { rows, cols, order, dtype } = layout;
  const data = toFloat64(values, doubles(layout), `${name}.data`);
  return { data, rows, cols, order, dtype, owned: data !== values };
}

/** Checks the form of what a user passed as a matrix, dense or sparse. A `Float64Array` in it is not copied. */
export function toStorage(given: unknown, name: string): Dense | Csr {
  const value = unwrapMathjs(given);
  if (Array.isArray(value)) return fromRows(value, name);
  if (isCsr(value)) return toCsr(value, name);
  if (isStrided(value)) return fromStrided(value, 2, name);
  if (isIndexed(value)) return fromIndexed(value, name);
  if (isArrowTable(value)) throw misuse(`${name} is an Arrow table. Pass it through readMatrix first.`);
  if (typeof value === 'object' && value !== null && 'data' in value)
    return fromFlat(value, requireSequence(value.data, `${name}.data`), name);
  const sparse = fromMathjsSparse(value, name);
  if (sparse) return sparse;
  throw wrongType(name, 'a matrix (an array of rows, or { data, rows, cols })', value);
}

/** The same, with a sparse matrix expanded. */
export function toDense(value: unknown, name: string): Dense {
  return asDense(toStorage(value, name), name);
}

/** Checks a real vector, which becomes one column. */
export function toColumn(given: unknown, name: string): Dense {
  if (isStrided(given)) return requireReal(fromStrided(given, 1, name), name);
  const value = requireSequence(unwrapMathjs(given), name);
  const shape = { rows: value.length, cols: 1, dtype: 'float64' } as const;
  requirePossible(shape, name);
  const data = toFloat64(value, shape.rows, name);
  return { data, rows: shape.rows, cols: 1, order: 'col', dtype: 'float64', owned: data !== value };
}

export function requireReal<A extends Dense | Csr>(a: A, name: string): A {
  if (a.dtype !== 'float64') throw misuse(`${name} is complex, but only real data can be used here.`);
  return a;
}

/** The same for a vector that may also be complex, as `{ re, im }`. */
export function toVector(value: unknown, name: string): Dense {
  if (isStrided(value)) return fromStrided(value, 1, name);
  if (typeof value !== 'object' || value === null || !('re' in value && 'im' in value)) return toColumn(value, name);
  const [re, im] = [toColumn(value.re, `${name}.re`), toColumn(value.im, `${name}.im`)];
  if (re.rows !== im.rows) throw new LinAlgError('ERR_SHAPE', `${name}.re and ${name}.im must have the same length.`);
  const both = widen(re, 'complex128');
  for (let k = 0; k < im.rows; k++) both.data[2 * k + 1] = im.data[k];
  return both;
}
