// Sums, multiples and diagonals of sparse matrices. No entry is ever dropped, so a pattern does not depend on the values.
import { LinAlgError } from '../errors.js';
import { scaleDense } from './arithmetic.js';
import { addAt, type Csr, forEachEntry, MAX_INDEX, transposeCsr, valuesOf, widenCsr } from './csr.js';
import { inheritRounding } from './rounding.js';
import { allocate, commonType, type Dense, formatShape, parts, requireMemory, zeros } from './storage.js';

/** Whether no row's columns ever fall. */
function isSorted({ rows, indptr, indices }: Csr): boolean {
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i] + 1; k < indptr[i + 1]; k++) if (indices[k] < indices[k - 1]) return false;
  }
  return true;
}

function sorted(a: Csr): Csr {
  return isSorted(a) ? a : transposeCsr(transposeCsr(a));
}

/** A + sign·B, for sorted matrices of one shape and type, by merging each pair of rows. */
function merge(a: Csr, sign: 1 | -1, b: Csr): Csr {
  const { rows, cols, dtype } = a;
  const step = parts(dtype);
  const most = a.indices.length + b.indices.length;
  if (most > MAX_INDEX) throw new LinAlgError('ERR_TOO_LARGE', 'The terms of a sum must have fewer than 2^31 entries.');
  requireMemory(2 * step * most, 'The sum');
  const [indptr, indices, data] = [new Int32Array(rows + 1), new Int32Array(most), allocate(step * most)];
  let count = 0;
  for (let i = 0, p = 0, q = 0; i < rows; indptr[++i] = count) {
    const [endA, endB] = [a.indptr[i + 1], b.indptr[i + 1]];
    while (p < endA || q < endB) {
      const isFromA = q === endB || (p < endA && a.indices[p] <= b.indices[q]);
      const j = isFromA ? a.indices[p] : b.indices[q];
      if (count === indptr[i] || indices[count - 1] !== j) indices[count++] = j;
      for (let part = 0; part < step; part++)
        data[step * (count - 1) + part] += isFromA ? a.data[step * p + part] : sign * b.data[step * q + part];
      if (isFromA) p++;
      else q++;
    }
  }
  const fitted =
    count === most ? { indices, data } : { indices: indices.slice(0, count), data: data.slice(0, step * count) };
  for (const term of [a, b]) inheritRounding(fitted.data, term.data);
  return { rows, cols, indptr, ...fitted, dtype };
}

/** A + sign·B, with sorted rows that hold each column once. */
export function sum(a: Csr, sign: 1 | -1, b: Csr): Csr {
  if (a.rows !== b.rows || a.cols !== b.cols)
    throw new LinAlgError('ERR_SHAPE', `other is ${formatShape(b)}, but must be ${formatShape(a)} like this matrix.`);
  const dtype = commonType(a, b);
  return merge(widenCsr(sorted(a), dtype), sign, widenCsr(sorted(b), dtype));
}

/** factor·A, in the same form. */
export function multiple(a: Csr, factor: unknown): Csr {
  const nothing = { ...a, indptr: new Int32Array(a.rows + 1), indices: new Int32Array(0), data: new Float64Array(0) };
  const merged = sum(a, 1, nothing);
  const { data, dtype } = scaleDense(valuesOf(merged), factor);
  return { ...merged, data, dtype };
}

/** The least square matrix that has a copy of the column `values` on the diagonal j − i = `offset`. */
export function fromDiagonal(values: Dense, offset: number): Csr {
  const { rows: count, dtype } = values;
  const n = count + Math.abs(offset);
  requireMemory(n + values.data.length, 'The matrix');
  const [firstRow, firstColumn] = [Math.max(0, -offset), Math.max(0, offset)];
  const indptr = new Int32Array(n + 1).map((_, i) => Math.min(count, Math.max(0, i - firstRow)));
  const indices = new Int32Array(count).map((_, k) => firstColumn + k);
  return { rows: n, cols: n, indptr, indices, data: new Float64Array(values.data), dtype };
}

/** The diagonal j − i = `offset`, as a column. */
export function diagonalOf(a: Csr, offset: number): Dense {
  const length = Math.max(0, Math.min(a.rows + Math.min(0, offset), a.cols - Math.max(0, offset)));
  const diagonal = zeros({ rows: length, cols: 1, dtype: a.dtype }, 'the diagonal');
  forEachEntry(a, (i, j, re, im) => {
    if (j - i === offset) addAt(diagonal.data, parts(a.dtype) * Math.min(i, j), re, im);
  });
  return diagonal;
}
