import { inheritRounding } from '../matrix/rounding.js';
import { type Dense, parts, placeOf, zeros } from '../matrix/storage.js';
import type { Plan } from '../runtime/job.js';
import { inSlices } from './slices.js';

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, k) => from + k);
}

/** A copy of some columns of `a`, in which row i is its row `rowAt(i)`. */
export function* select(a: Dense, rows: number, rowAt: (i: number) => number, columns: readonly number[]): Plan<Dense> {
  const part = zeros({ rows, cols: columns.length, dtype: a.dtype }, 'a part of the matrix', 'row');
  const [step, offsets] = [parts(a.dtype), columns.map((j) => placeOf(a, 0, j))];
  yield* inSlices(columns.length > 0 ? rows : 0, 2 * columns.length, (from, to) => {
    for (let i = from, k = placeOf(part, from, 0); i < to; i++) {
      const start = placeOf(a, rowAt(i), 0);
      for (const offset of offsets) for (let p = 0; p < step; p++) part.data[k++] = a.data[start + offset + p];
    }
  });
  inheritRounding(part.data, a.data);
  return part;
}
