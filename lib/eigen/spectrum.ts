// What the dense, banded and tridiagonal eigenproblems share.

import { type AnyMatrix, adopt, type Float32Matrix, type Matrix, type MatrixWith } from '../matrix/matrix.js';
import { allocate, type DType, inPrecisionOf, type Numbers, type Scalar, zeros } from '../matrix/storage.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import { CHOICES, type Choice, type EighReport, type EighSettings } from '../runtime/operations.js';
import { oneOf, type Schema } from '../runtime/options.js';
import { checkSubset, type Subset, subsetBounds } from '../runtime/subset.js';
import { requireWorkspace } from '../runtime/workspace.js';

/**
 * An algorithm for symmetric and Hermitian matrices.
 *
 * - `'dc'`: divide and conquer, the fastest for all pairs.
 * - `'qr'`: the QR iteration, for small matrices. It needs the least memory, since it forms the vectors in the working
 *   copy.
 * - `'mrrr'`: multiple relatively robust representations, for a subset of the pairs. It finds values alone by
 *   bisection.
 * - `'bisection'`: bisection and inverse iteration, for a subset of the values.
 * - `'jacobi'`: Jacobi's method. It is far slower, but keeps the tiny values of a graded definite matrix.
 * - `'lapack'`: LAPACK's `syevd`, `heevd` or `stevd`. It runs on one thread and cannot be interrupted.
 */
export type EighMethod = Exclude<Choice<'EighMethod'>, 'auto'>;

/** The options of every symmetric or Hermitian eigenproblem: dense, banded or tridiagonal. */
export interface SpectrumOptions extends DeviceOptions {
  /**
   * The algorithm. The default, `'auto'`, chooses by the order and the subset. For a small subset it takes `'mrrr'` or
   * `'bisection'`, whose bound on errors is 500·n·ε and not 30·n·ε.
   */
  method?: EighMethod | 'auto' | undefined;
  /** Finds only these eigenvalues, and their vectors. Index 0 is the smallest value. The result may be empty. */
  subset?: Subset | undefined;
}

/** The result of {@link eigh}, {@link eighBanded} and {@link eighTridiagonal}. */
export interface EighResult<M extends AnyMatrix | Float32Matrix = Matrix> {
  /** The eigenvalues, ascending. */
  values: M['data'];
  /** Column j is the unit eigenvector of `values[j]`. Its largest entry is real and positive. */
  vectors: M;
  /** The algorithm that ran. */
  method: EighMethod;
  /**
   * After `'mrrr'` or `'bisection'`: how many vectors failed their check and were computed again by a safer method. It
   * is absent if none did.
   */
  rescued?: number;
}

export const SPECTRUM_SCHEMA: Schema<SpectrumOptions> = {
  ...DEVICE_SCHEMA,
  method: oneOf(CHOICES.EighMethod),
  subset: checkSubset,
};

/** One request for eigenvalues of a matrix of order n, with or without their vectors. */
export class SpectrumRequest<T extends Scalar = DType> {
  readonly settings: EighSettings;
  /** The vectors wanted; for a subset by value, the least that there can be. */
  readonly columns: number;

  constructor(
    readonly n: number,
    readonly dtype: T,
    readonly options: SpectrumOptions,
    readonly vectors: boolean,
  ) {
    const subset = subsetBounds(options.subset, n);
    this.settings = { method: options.method ?? 'auto', vectors, subset };
    this.columns = vectors && !options.subset?.value ? subset.to - subset.from : 0;
  }

  /** Refuses a job that needs more than the process can have. `width` is that of a band. */
  requireMemory(storage: Choice<'HermitianStorage'>, width = 0): void {
    const { n, dtype, settings } = this;
    const problem = {
      side: n,
      dtype,
      title: () => `An eigenproblem of order ${n}`,
      matrix: 'the matrix of eigenvectors',
    };
    requireWorkspace('eighWorkspace', { dtype, n, storage, width, settings }, problem);
  }

  /** Room for the vectors, if all are wanted. */
  storage(): Numbers<T> | undefined {
    const { n, dtype } = this;
    return this.columns === n ? zeros({ rows: n, cols: n, dtype }, 'the matrix of eigenvectors').data : undefined;
  }

  /** The rough cost of the tridiagonal problem and of carrying its vectors back. */
  get flops(): number {
    const { n, options } = this;
    const columns = this.vectors && options.subset?.value ? n / 4 : this.columns;
    return n * n * (100 + 3 * columns + (options.method === 'jacobi' ? 100 * n : 0));
  }

  result(report: EighReport, allValues: Float64Array, storage: Numbers<T> | undefined): EighResult<MatrixWith<T>> {
    const values = inPrecisionOf(
      this.dtype,
      report.count === undefined ? allValues : allValues.slice(0, report.count),
    ) as MatrixWith<T>['data'];
    const cols = this.vectors ? values.length : 0;
    const data =
      (report.vectors as Numbers<T> | undefined) ?? (cols > 0 && storage ? storage : allocate(0, this.dtype));
    const vectors = adopt({ data, rows: this.n, cols, order: 'col', dtype: this.dtype });
    const result = { values, vectors, method: report.method as EighMethod };
    return report.rescued ? { ...result, rescued: report.rescued } : result;
  }
}
