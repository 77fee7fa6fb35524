// What the dense and the bidiagonal SVD share.

import { misuse } from '../errors.js';
import { type AnyMatrix, adopt, type Float32Matrix, type Matrix, type MatrixWith } from '../matrix/matrix.js';
import {
  allocate,
  type Dense,
  type DType,
  inPrecisionOf,
  type Numbers,
  parts,
  type Scalar,
  type Shape,
  scaleByPowerOfTwo,
  zeros,
} from '../matrix/storage.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import { CHOICES, type Choice, type SvdReport, type SvdRoom, type SvdSettings } from '../runtime/operations.js';
import { flag, integerFrom, oneOf, type Schema } from '../runtime/options.js';
import { checkPrecision, type InAnyPrecision, type PrecisionOption } from '../runtime/precision.js';
import { checkSubset, type Subset, subsetBounds } from '../runtime/subset.js';
import { requireWorkspace } from '../runtime/workspace.js';

/**
 * An algorithm for the SVD.
 *
 * - `'dc'`: divide and conquer, the fastest for all triplets.
 * - `'qr'`: the QR iteration, for small matrices, and for the tiny values of a bidiagonal matrix with their vectors.
 * - `'mrrr'`, `'bisection'`: for a subset. `'mrrr'` finds values alone by bisection.
 * - `'jacobi'`: one-sided Jacobi. It keeps the tiny values of a tall or square matrix with badly scaled columns, or of
 *   a wide one with badly scaled rows.
 * - `'block-jacobi'`: two-sided block Jacobi, for studying that method.
 * - `'lapack'`: LAPACK's `gesdd`, or `gesvd` where that fails. It runs on one thread and cannot be interrupted.
 */
export type SvdMethod = Exclude<Choice<'SvdMethod'>, 'auto'>;

/** The options of {@link svdBidiagonal} and {@link svdvalsBidiagonal}. */
export interface SvdBidiagonalOptions extends DeviceOptions {
  /**
   * The algorithm. The default, `'auto'`, chooses by the order and the subset, and turns to another method if its
   * choice fails to converge. For a small subset it takes `'mrrr'`, whose bound on errors is 500·n·ε and not 30·n·ε.
   */
  method?: SvdMethod | 'auto' | undefined;
  /** Finds only these triplets. Index 0 is the largest singular value. */
  subset?: Subset | undefined;
  /**
   * What precedes `'jacobi'` and `'block-jacobi'`: nothing, a pivoted QR factorization, or (the default, `'qr-lq'`)
   * that and then an LQ factorization.
   */
  precondition?: Choice<'JacobiPreconditioner'> | undefined;
  /** For `'block-jacobi'`: the number of blocks along each side. The default is 8. */
  blocks?: number | undefined;
}

/** The options of {@link svd} and {@link svdvals}. */
export interface SvdOptions extends SvdBidiagonalOptions, PrecisionOption {
  /**
   * How the matrix is brought to bidiagonal form. The default is `'auto'`. The Jacobi methods and `'lapack'` ignore it.
   */
  reduction?: Choice<'SvdReduction'> | undefined;
  /** Makes `u` and `v` square. It cannot be combined with `subset`. By default they have min(m, n) columns. */
  full?: boolean | undefined;
}

/** The result of {@link svd} and {@link svdBidiagonal}. */
export interface SvdResult<M extends AnyMatrix | Float32Matrix = Matrix> {
  /** The left singular vectors, as columns. */
  u: M;
  /** The singular values, descending. */
  s: M['data'];
  /** The right singular vectors, as columns (not Vᴴ). The largest entry of each is real and positive. */
  v: M;
  /** The algorithm that ran. */
  method: SvdMethod;
  /** For `'block-jacobi'`: the number of its parallel steps. */
  steps?: number;
  /**
   * After `'mrrr'` or `'bisection'`: how many vectors failed their check and were computed again by a safer method. It
   * is absent if none did.
   */
  rescued?: number;
}

export const BIDIAGONAL_SCHEMA: Schema<SvdBidiagonalOptions> = {
  ...DEVICE_SCHEMA,
  method: oneOf(CHOICES.SvdMethod),
  subset: checkSubset,
  precondition: oneOf(CHOICES.JacobiPreconditioner),
  blocks: integerFrom(2, 1024),
};

export type AnySvdOptions = InAnyPrecision<SvdOptions>;

export const SVD_SCHEMA: Schema<AnySvdOptions> = {
  precision: checkPrecision,
  ...BIDIAGONAL_SCHEMA,
  reduction: oneOf(CHOICES.SvdReduction),
  full: flag,
};

/** An SVD whose values are still 2^exponent times too large, and so have not overflowed. */
export interface ScaledSvd<T extends Scalar = DType> {
  u: Dense<T>;
  s: Float64Array;
  v: Dense<T>;
  exponent: number;
  report: SvdReport;
}

/** One request for singular values of a matrix with rows ≥ cols, with or without their vectors. */
export class TripletRequest<T extends Scalar = DType> {
  readonly settings: SvdSettings;
  readonly #count: number;
  readonly #all: boolean;
  readonly #full: boolean;
  #values: Float64Array = new Float64Array(0);
  #u: Numbers<T> | undefined;
  #v: Numbers<T> | undefined;

  constructor(
    readonly shape: Shape<T>,
    readonly options: AnySvdOptions,
    readonly vectors: boolean,
    form: 'dense' | 'bidiagonal',
  ) {
    const { rows, cols, dtype } = shape;
    const { full, subset, method = 'auto', reduction = 'auto', precondition = 'qr-lq', blocks = 8 } = options;
    if (full && subset) throw misuse('options.full and options.subset cannot be used together.');
    const bounds = subsetBounds(subset, cols);
    this.#count = bounds.to - bounds.from;
    this.#all = vectors && !subset?.value && this.#count === cols;
    this.#full = vectors && full === true;
    this.settings = { method, reduction, precondition, blocks, vectors, full: this.#full, subset: bounds };
    requireWorkspace(
      'svdWorkspace',
      { dtype, rows, cols, bidiagonal: form === 'bidiagonal', settings: this.settings },
      { side: rows, dtype, title: () => `The SVD of ${rows} × ${cols}`, matrix: 'the matrix of singular vectors' },
    );
  }

  get flops(): number {
    const { rows, cols, dtype } = this.shape;
    const wanted = this.vectors ? this.#count : 0;
    const sweeps = this.options.method?.endsWith('jacobi') ? 100 * cols ** 3 : 0;
    return (
      parts(dtype) ** 2 * (cols * cols * (200 + 4 * wanted) + 4 * rows * cols * (this.#full ? rows : wanted) + sweeps)
    );
  }

  /** Allocates the result. A thin U takes the place of `work`, if given. */
  room(work?: Numbers<T>): SvdRoom {
    const { rows, cols, dtype } = this.shape;
    const width = this.#full ? rows : cols;
    this.#values = allocate(cols);
    if (this.#all) {
      this.#u = work && width === cols ? work : zeros({ rows, cols: width, dtype }, 'u').data;
      this.#v = zeros({ rows: cols, cols, dtype }, 'v').data;
    }
    return { values: this.#values, u: this.#u, v: this.#v };
  }

  result(report: SvdReport): ScaledSvd<T> {
    const { rows, cols, dtype } = this.shape;
    const s = report.count === undefined ? this.#values : this.#values.slice(0, report.count);
    const count = this.vectors ? s.length : 0;
    const side = (data: Numbers<T> | undefined, height: number, width: number): Dense<T> => ({
      data: data ?? allocate(0, dtype),
      rows: height,
      cols: width,
      order: 'col',
      dtype,
      owned: true,
    });
    const u = side((report.u as Numbers<T> | undefined) ?? this.#u, rows, this.#full ? rows : count);
    return {
      u,
      s,
      v: side((report.v as Numbers<T> | undefined) ?? this.#v, cols, count),
      exponent: report.exponent ?? 0,
      report,
    };
  }
}

export function trueValues<T extends Scalar>({ u, s, exponent }: ScaledSvd<T>): Numbers<T> {
  scaleByPowerOfTwo(s, -exponent);
  return inPrecisionOf(u.dtype, s);
}

export function publish<T extends Scalar>(scaled: ScaledSvd<T>): SvdResult<MatrixWith<T>> {
  const { method, steps, rescued } = scaled.report;
  const result: SvdResult<MatrixWith<T>> = {
    u: adopt(scaled.u),
    s: trueValues(scaled) as MatrixWith<T>['data'],
    v: adopt(scaled.v),
    method: method as SvdMethod,
  };
  if (steps !== undefined) result.steps = steps;
  if (rescued !== undefined) result.rescued = rescued;
  return result;
}
