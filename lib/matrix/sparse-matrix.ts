import { requireInteger } from '../errors.js';
import { assemble, type Csr, type CsrLike, type Triplets, toCsr, transposeCsr } from './csr.js';
import { formatShape } from './storage.js';

/** A real sparse matrix in compressed rows (CSR). Entries at the same place add up. */
export class SparseMatrix implements Csr {
  readonly rows: number;
  readonly cols: number;
  /** Row i holds the entries from `indptr[i]` up to `indptr[i + 1]`. */
  readonly indptr: Int32Array;
  /** The column of each entry. */
  readonly indices: Int32Array;
  readonly data: Float64Array;

  /** The indices are copied and checked. A `Float64Array` of values is shared. */
  constructor(source: CsrLike) {
    ({
      rows: this.rows,
      cols: this.cols,
      indptr: this.indptr,
      indices: this.indices,
      data: this.data,
    } = toCsr(source, 'source'));
  }

  /**
   * From entries in any order.
   *
   * @example
   * ```ts
   * const a = SparseMatrix.fromTriplets({ rows: 2, cols: 2, rowIndices: [1, 0], colIndices: [1, 0], values: [4, 2] });
   * solveBandedSync(a, [2, 4]); // [1, 1]
   * ```
   */
  static fromTriplets(triplets: Triplets): SparseMatrix {
    return new SparseMatrix(assemble(triplets, 'triplets'));
  }

  /** The transpose, as a new matrix. */
  get T(): SparseMatrix {
    return new SparseMatrix(transposeCsr(toCsr(this, 'this')));
  }

  /** The entry in row `i` and column `j`, counted from 0. */
  get(i: number, j: number): number {
    const [row, col] = [requireInteger(i, 'i', 0, this.rows - 1), requireInteger(j, 'j', 0, this.cols - 1)];
    return this.data
      .subarray(this.indptr[row], this.indptr[row + 1])
      .reduce((sum, value, k) => (this.indices[this.indptr[row] + k] === col ? sum + value : sum), 0);
  }

  toJSON(): { rows: number; cols: number; indptr: number[]; indices: number[]; data: number[] } {
    const { rows, cols, indptr, indices, data } = this;
    return { rows, cols, indptr: Array.from(indptr), indices: Array.from(indices), data: Array.from(data) };
  }

  toString(): string {
    return `SparseMatrix ${formatShape(this)}, entries: ${this.data.length}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
