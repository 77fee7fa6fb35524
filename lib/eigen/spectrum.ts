// What the dense, banded and tridiagonal eigenproblems share.

import { type AnyMatrix, adopt, type Matrix } from '../matrix/matrix.js';
import { type DType, parts, requireMemory, requirePossible, zeros } from '../matrix/storage.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import type { EighReport, EighSettings } from '../runtime/operations.js';
import { oneOf, type Schema } from '../runtime/options.js';
import { checkSubset, type Subset, subsetBounds } from '../runtime/subset.js';

export const EIGH_METHODS = ['auto', 'qr', 'dc', 'mrrr', 'bisection', 'jacobi', 'lapack'] as const;
export type EighMethod = Exclude<(typeof EIGH_METHODS)[number], 'auto'>;

export interface SpectrumOptions extends DeviceOptions {
  /** The algorithm. The default, `'auto'`, is the fastest that is accurate for the input. */
  method?: EighMethod | 'auto' | undefined;
  /** Finds only these eigenvalues, and their vectors. */
  subset?: Subset | undefined;
}

export interface EighResult<M extends AnyMatrix = Matrix> {
  /** The eigenvalues, ascending. */
  values: Float64Array;
  /** Column j is the unit eigenvector of `values[j]`. Its largest entry is real and positive. */
  vectors: M;
  /** The algorithm that ran. */
  method: EighMethod;
  /** Present if some vectors failed the check after `'mrrr'` or `'bisection'`: how many a safer method finished. */
  rescued?: number;
}

export const SPECTRUM_SCHEMA: Schema<SpectrumOptions> = {
  ...DEVICE_SCHEMA,
  method: oneOf(EIGH_METHODS),
  subset: checkSubset,
};

/** One request for eigenvalues of a matrix of order n, with or without their vectors. */
export class SpectrumRequest {
  readonly settings: EighSettings;
  /** The vectors wanted; for a subset by value, the least that there can be. */
  readonly columns: number;

  constructor(
    readonly n: number,
    readonly dtype: DType,
    readonly options: SpectrumOptions,
    readonly vectors: boolean,
  ) {
    const bounds = subsetBounds(options.subset, n);
    this.settings = [options.method ?? 'auto', vectors, ...bounds];
    this.columns = vectors && !options.subset?.value ? bounds[1] - bounds[0] : 0;
  }

  /** Refuses a job that needs more than the process can have, given that it holds `held` entries besides. */
  requireMemory(held: number): void {
    const { n, dtype, columns } = this;
    const { method = 'auto' } = this.options;
    const selective = method === 'mrrr' || method === 'bisection' || (method === 'auto' && 2 * columns < n);
    const cols = method === 'jacobi' || (this.vectors && !selective) ? n : columns;
    requirePossible({ rows: n, cols, dtype }, 'the matrix of eigenvectors');
    requireMemory(parts(dtype) * (held + (method === 'qr' ? 1 : 1.5) * n * cols), `An eigenproblem of order ${n}`);
  }

  /** Room for the vectors, if all are wanted. */
  storage(): Float64Array | undefined {
    const { n, dtype } = this;
    return this.columns === n ? zeros({ rows: n, cols: n, dtype }, 'the matrix of eigenvectors').data : undefined;
  }

  /** The rough cost of the tridiagonal problem and of carrying its vectors back. */
  get flops(): number {
    const { n, options } = this;
    const columns = this.vectors && options.subset?.value ? n / 4 : this.columns;
    return n * n * (100 + 3 * columns + (options.method === 'jacobi' ? 100 * n : 0));
  }

  result(report: EighReport, allValues: Float64Array, storage: Float64Array | undefined): EighResult<AnyMatrix> {
    const values = report.count === undefined ? allValues : allValues.slice(0, report.count);
    const cols = this.vectors ? values.length : 0;
    const data = report.vectors ?? (cols > 0 && storage ? storage : new Float64Array(0));
    const vectors = adopt({ data, rows: this.n, cols, order: 'col', dtype: this.dtype });
    const result = { values, vectors, method: report.method as EighMethod };
    return report.rescued ? { ...result, rescued: report.rescued } : result;
  }
}
