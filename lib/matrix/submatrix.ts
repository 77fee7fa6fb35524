import { type Dense, parts, placeOf } from './storage.js';

/** Fills the rows [from, to) of `part`, which is stored by rows: row i from these columns of row `rowAt(i)` of `a`. */
export function copyRows(
  a: Dense,
  columns: readonly number[],
  rowAt: (i: number) => number,
  part: Dense,
  from: number,
  to: number,
): void {
  const [step, offsets] = [parts(a.dtype), columns.map((j) => placeOf(a, 0, j))];
  for (let i = from, k = placeOf(part, from, 0); i < to; i++) {
    const start = placeOf(a, rowAt(i), 0);
    for (const offset of offsets) for (let p = 0; p < step; p++) part.data[k++] = a.data[start + offset + p];
  }
}
