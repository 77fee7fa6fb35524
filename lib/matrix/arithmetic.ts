// The everyday arithmetic of dense matrices. It is written for the smallest, where any call to the addon would cost more.
import { LinAlgError, wrongType } from '../errors.js';
import type { Complex } from './convert.js';
import { inheritRounding } from './rounding.js';
import { toNumber } from './sequence.js';
import { allocate, commonType, type Dense, formatShape, parts, placeOf, widen, zeros } from './storage.js';

function like(a: Dense, data: Float64Array): Dense {
  inheritRounding(data, a.data);
  return { data, rows: a.rows, cols: a.cols, order: a.order, dtype: a.dtype, owned: true };
}

export function toComplex(value: unknown, name: string): Complex {
  if (typeof value !== 'object') return { re: toNumber(value, name), im: 0 };
  if (value === null || !('re' in value)) throw wrongType(name, 'a number or { re, im }', value);
  return { re: toNumber(value.re, `${name}.re`), im: toNumber((value as Complex).im, `${name}.im`) };
}

/** a + sign·b. */
export function addDense(given: Dense, other: Dense, sign: 1 | -1): Dense {
  if (given.rows !== other.rows || given.cols !== other.cols)
    throw new LinAlgError('ERR_SHAPE', `The matrix is ${formatShape(given)}, but the other is ${formatShape(other)}.`);
  const dtype = commonType(given, other);
  const a = widen(given, dtype);
  const [x, y] = [a.data, widen(other, dtype).data];
  const sum = allocate(x.length);
  if (a.order === other.order) {
    for (let k = 0; k < sum.length; k++) sum[k] = x[k] + sign * y[k];
  } else {
    const step = parts(dtype);
    const length = a.order === 'row' ? a.cols : a.rows;
    const lines = a.order === 'row' ? a.rows : a.cols;
    for (let line = 0, k = 0; line < lines && length > 0; line++)
      for (let i = 0; i < length; i++)
        for (let part = 0; part < step; part++, k++) sum[k] = x[k] + sign * y[step * (line + i * lines) + part];
  }
  inheritRounding(sum, y);
  return like(a, sum);
}

export function scaleDense(given: Dense, factor: unknown): Dense {
  const { re, im } = toComplex(factor, 'factor');
  const a = typeof factor === 'object' ? widen(given, 'complex128') : given;
  const [x, product] = [a.data, allocate(a.data.length)];
  if (im === 0) for (let k = 0; k < x.length; k++) product[k] = re * x[k];
  for (let k = 0; im !== 0 && k < x.length; k += 2) {
    product[k] = re * x[k] - im * x[k + 1];
    product[k + 1] = re * x[k + 1] + im * x[k];
  }
  return like(a, product);
}

/** The square matrix with the column `values` on a diagonal. */
export function diagonalMatrix(values: Dense, offset: number): Dense {
  const n = values.rows + Math.abs(offset);
  const a = zeros({ rows: n, cols: n, dtype: values.dtype }, 'the matrix');
  const step = parts(a.dtype);
  for (let k = 0; k < values.rows; k++) {
    const place = placeOf(a, k + Math.max(0, -offset), k + Math.max(0, offset));
    for (let part = 0; part < step; part++) a.data[place + part] = values.data[step * k + part];
  }
  return a;
}

export function identityMatrix(n: number, dtype: Dense['dtype']): Dense {
  const a = zeros({ rows: n, cols: n, dtype }, 'the identity');
  for (let k = 0; k < n; k++) a.data[placeOf(a, k, k)] = 1;
  return a;
}

/** The given columns side by side. */
export function joinColumns(columns: Dense[], dtype: Dense['dtype']): Dense {
  const rows = columns[0]?.rows ?? 0;
  const a = zeros({ rows, cols: columns.length, dtype }, 'the matrix');
  for (const [j, column] of columns.entries()) {
    if (column.rows !== rows)
      throw new LinAlgError('ERR_SHAPE', `Column ${j} has ${column.rows} entries, but column 0 has ${rows}.`);
    a.data.set(widen(column, dtype).data, placeOf(a, 0, j));
  }
  return a;
}
