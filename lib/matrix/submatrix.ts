import { inheritRounding } from './rounding.js';
import { type Dense, type Order, parts, placeOf, type Scalar, transpose, zeros } from './storage.js';

/** Fills the rows [from, to) of `part`, which is stored by rows: row i from these columns of row `rowAt(i)` of `a`. */
export function copyRows(
  a: Dense<Scalar>,
  columns: readonly number[],
  rowAt: (i: number) => number,
  part: Dense<Scalar>,
  from: number,
  to: number,
): void {
  const [step, offsets] = [parts(a.dtype), columns.map((j) => placeOf(a, 0, j))];
  for (let i = from, k = placeOf(part, from, 0); i < to; i++) {
    const start = placeOf(a, rowAt(i), 0);
    for (const offset of offsets) for (let p = 0; p < step; p++) part.data[k++] = a.data[start + offset + p];
  }
}

/** A copy of the rows and columns from the first of each pair up to the second, packed in `order`. */
export function blockOf<T extends Scalar>(
  a: Dense<T>,
  [top, bottom]: number[],
  [left, right]: number[],
  order: Order,
): Dense<T> {
  const block = zeros({ rows: bottom - top, cols: right - left, dtype: a.dtype }, 'the copy', order);
  const [from, to] = order === 'row' ? [a, block] : [transpose(a), transpose(block)];
  const [first, start] = order === 'row' ? [top, left] : [left, top];
  const [step, across] = [parts(a.dtype), placeOf(from, 0, 1)];
  for (let i = 0, k = 0; i < to.rows && to.cols > 0; i++) {
    for (let j = 0, place = placeOf(from, first + i, start); j < to.cols; j++, place += across)
      for (let part = 0; part < step; part++) block.data[k++] = a.data[place + part];
  }
  inheritRounding(block.data, a.data);
  return block;
}

export function repack<T extends Scalar>(a: Dense<T>, order: Order): Dense<T> {
  return blockOf(a, [0, a.rows], [0, a.cols], order);
}
