// Input that came as floats, for the functions that read it without a copy in doubles.
import { types } from 'node:util';
import { isFlat, layoutOfFlat } from './convert.js';
import { hasLength } from './sequence.js';
import { type Dense, toBeFilled, zeros } from './storage.js';

export type Floats = Dense<'float32'>;

function fromRows(rows: readonly unknown[], name: string): Floats | undefined {
  const first = rows[0];
  if (!types.isFloat32Array(first)) return undefined;
  const cols = first.length;
  const all = zeros({ rows: rows.length, cols, dtype: 'float32' }, name, 'row');
  toBeFilled(all.data);
  for (let i = 0; i < all.rows; i++) {
    const row = rows[i];
    if (!types.isFloat32Array(row) || !hasLength(row, cols)) return undefined;
    all.data.set(row, i * cols);
  }
  return all;
}

/** Rows that are all `Float32Array`s, or a real matrix on one, which is not copied. Undefined for any other input. */
export function asFloats(given: unknown, name: string): Floats | undefined {
  if (Array.isArray(given)) return fromRows(given, name);
  if (!isFlat(given)) return undefined;
  const { data } = given;
  if (!types.isFloat32Array(data)) return undefined;
  const layout = layoutOfFlat(given, data, name);
  return layout.dtype === 'complex128' ? undefined : { ...layout, data, dtype: 'float32', owned: false };
}
