import { LinAlgError } from '../errors.js';
import { inheritRounding } from '../matrix/rounding.js';
import { type Dense, type Scalar, zeros } from '../matrix/storage.js';
import { copyRows } from '../matrix/submatrix.js';
import type { Plan } from '../runtime/job.js';
import { inSlices } from './slices.js';

const MAX_LISTED = 2 ** 25;

/** Lists of columns or lines lie on the JavaScript heap, whose overflow would end the process. */
export function requireListable(count: number, what: string): number {
  if (count <= MAX_LISTED) return count;
  throw new LinAlgError('ERR_TOO_LARGE', `This would list ${count} ${what}, but the limit is ${MAX_LISTED}.`);
}

export function range(from: number, to: number): number[] {
  requireListable(to - from, 'rows or columns');
  return Array.from({ length: to - from }, (_, k) => from + k);
}

/** A copy of some columns of `a`, in which row i is its row `rowAt(i)`. */
export function* select<T extends Scalar>(
  a: Dense<T>,
  rows: number,
  rowAt: (i: number) => number,
  columns: readonly number[],
): Plan<Dense<T>> {
  const part = zeros({ rows, cols: columns.length, dtype: a.dtype }, 'a part of the matrix', 'row');
  yield* inSlices(columns.length > 0 ? rows : 0, 2 * columns.length, (from, to) =>
    copyRows(a, columns, rowAt, part, from, to),
  );
  inheritRounding(part.data, a.data);
  return part;
}
