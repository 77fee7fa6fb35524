// Matrices that a job only reads, dense or sparse.
import { LinAlgError } from '../errors.js';
import { type Csr, forEachEntry } from '../matrix/csr.js';
import type { Dense, Shape } from '../matrix/storage.js';
import type { Call } from './call.js';
import { operand, type SparseOperand, type StoredOperand } from './operations.js';

export interface Held extends Shape {
  /** The entries that one product reads. */
  readonly entries: number;
  readonly operand: StoredOperand;
}

export function isSparse(a: Dense | Csr): a is Csr {
  return 'indptr' in a;
}

/** Throws `ERR_NON_FINITE`, or returns the largest magnitude of an entry. */
export function checkEntries(call: Call, a: Dense | Csr, name: string): number {
  if (!isSparse(a)) return call.checkFinite(a, name);
  let largest = 0;
  for (let k = 0; k < a.data.length; k++) largest = Math.max(largest, Math.abs(a.data[k]));
  if (Number.isFinite(largest)) return largest;
  forEachEntry(a, (row, column, value) => {
    if (Number.isFinite(value)) return;
    const message = `${name} has ${value} at row ${row}, column ${column}. Every entry must be finite.`;
    throw new LinAlgError('ERR_NON_FINITE', message, { row, column });
  });
  throw new LinAlgError('ERR_NON_FINITE', `${name} was changed by another thread while it was being read.`);
}

export function sparseOperand(call: Call, a: Csr): SparseOperand {
  const values: Dense = { data: a.data, rows: a.data.length, cols: 1, order: 'col', dtype: 'float64', owned: false };
  return [a.rows, a.cols, a.indptr, a.indices, call.readable(values)[0].data];
}

/** Keeps a checked matrix readable until its job ends. */
export function hold(call: Call, a: Dense | Csr, largest: number): Held {
  const { rows, cols } = a;
  if (isSparse(a))
    return {
      rows,
      cols,
      dtype: 'float64',
      entries: a.data.length,
      operand: [true, ...sparseOperand(call, a), largest],
    };
  return {
    rows,
    cols,
    dtype: a.dtype,
    entries: rows * cols,
    operand: [false, ...operand(call.readable(a)[0]), largest],
  };
}
