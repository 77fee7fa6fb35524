import { inheritRounding } from '../matrix/rounding.js';
import { type Dense, zeros } from '../matrix/storage.js';
import { copyRows } from '../matrix/submatrix.js';
import type { Plan } from '../runtime/job.js';
import { inSlices } from './slices.js';

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, k) => from + k);
}

/** A copy of some columns of `a`, in which row i is its row `rowAt(i)`. */
export function* select(a: Dense, rows: number, rowAt: (i: number) => number, columns: readonly number[]): Plan<Dense> {
  const part = zeros({ rows, cols: columns.length, dtype: a.dtype }, 'a part of the matrix', 'row');
  yield* inSlices(columns.length > 0 ? rows : 0, 2 * columns.length, (from, to) =>
    copyRows(a, columns, rowAt, part, from, to),
  );
  inheritRounding(part.data, a.data);
  return part;
}
