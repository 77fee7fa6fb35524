// What svds and eigsh share.

import { LinAlgError, misuse, requireInteger } from '../errors.js';
import { requireFloatRange, rounded } from '../matrix/floats.js';
import { type AnyMatrix, adopt, type Float32Matrix } from '../matrix/matrix.js';
import { inPrecisionOf, parts, type Shape } from '../matrix/storage.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import type { Held } from '../runtime/held.js';
import type { HeldOperand } from '../runtime/operand.js';
import { CHOICES, type Choice, type TruncatedReport, type TruncatedSettings } from '../runtime/operations.js';
import { integerFrom, MAX_COUNT, oneOf, positive, type Schema } from '../runtime/options.js';
import { checkPrecision, type InAnyPrecision, type PrecisionOption } from '../runtime/precision.js';
import { requireWorkspace } from '../runtime/workspace.js';

/**
 * An algorithm for a few eigenvalues or singular values, with what counts as one of its `iterations`.
 *
 * - `'block-lanczos'` (one block): it restarts, and its basis grows to at most 600 vectors if convergence is slow.
 * - `'randomized'` (two passes over the matrix, or one for `eigsh`): two to four iterations give a near-best
 *   approximation. In `svds` it finds only the largest values.
 * - `'block-krylov'` (the same): more accurate for as many passes, in up to 17 times the memory. In `svds` it finds
 *   only the largest values.
 * - `'nystrom'` (one pass): for `eigsh` on a positive semidefinite matrix, where it is more accurate than
 *   `'randomized'`. It finds only the largest values.
 * - `'lanczos'` (one vector): the fewest products, with full reorthogonalization. A second run looks for repeated
 *   values.
 * - `'subspace'` (one Chebyshev polynomial): the least memory, but slow on clustered values.
 * - `'trace-min'` (one inner solve): trace minimization, with the option `acceleration`.
 * - `'davidson'` (one block of corrections): Davidson's method, with the option `correction`.
 */
export type EigshMethod = Choice<'TruncatedMethod'>;
/** An algorithm of {@link svds}: any {@link EigshMethod} but `'nystrom'`. */
export type SvdsMethod = Exclude<EigshMethod, 'nystrom'>;

export const EIGSH_METHODS = ['auto', ...CHOICES.TruncatedMethod] as const;
export const SVDS_METHODS = EIGSH_METHODS.filter((method) => method !== 'nystrom');

/** The options that `svds` and `eigsh` share. */
export interface TruncatedOptions extends DeviceOptions, PrecisionOption {
  /** How many values to find. The default is 6, or all if there are fewer. */
  k?: number | undefined;
  /** The largest residual, relative to ‖A‖₂. The default is 1e-8, or 1e-6 in single precision, unless `iterations` is given. */
  tol?: number | undefined;
  /**
   * Without `tol`, exactly this many iterations run, and the result is not checked. With `tol` set, it is the most that
   * will run.
   */
  iterations?: number | undefined;
  /** How many vectors are carried along beyond `k`. The default is 10. */
  oversample?: number | undefined;
  /** The seed of the random start. The default is 0. */
  seed?: number | undefined;
  /** How `'trace-min'` speeds up its convergence. The default is `'both'`. */
  acceleration?: Choice<'Acceleration'> | undefined;
  /**
   * How `'davidson'` computes its corrections; `'incomplete'` uses an incomplete Cholesky factor. The default is
   * `'diagonal'`.
   */
  correction?: Choice<'Correction'> | undefined;
}

/** Rounding can keep residuals above a smaller tolerance than this. */
const ROUNDING_TOLERANCE = 1e-13;
export const checkSeed = integerFrom(0, Number.MAX_SAFE_INTEGER);

export const TRUNCATED_SCHEMA: Schema<InAnyPrecision<TruncatedOptions>> = {
  precision: checkPrecision,
  ...DEVICE_SCHEMA,
  k: integerFrom(1),
  tol: positive,
  iterations: integerFrom(0, MAX_COUNT),
  oversample: integerFrom(0),
  seed: checkSeed,
  acceleration: oneOf(CHOICES.Acceleration),
  correction: oneOf(CHOICES.Correction),
};

/** One request for a few values of a matrix. */
export class TruncatedRequest {
  readonly k: number;
  readonly settings: TruncatedSettings;
  /** Of a block of vectors. */
  readonly width: number;
  #hasOperator = false;

  /** `largestOnly` are the methods that cannot find the smallest values. */
  constructor(
    private readonly shape: Pick<Shape, 'rows' | 'cols'>,
    private readonly options: InAnyPrecision<TruncatedOptions> & { method?: EigshMethod | 'auto' | undefined },
    which: Choice<'Which'>,
    largestOnly: readonly EigshMethod[],
  ) {
    const { rows, cols } = shape;
    const limit = Math.min(rows, cols);
    const {
      k,
      oversample = 10,
      tol,
      iterations,
      seed = 0,
      method: named = 'auto',
      acceleration = 'both',
      correction = 'diagonal',
    } = options;
    const isFixed = iterations !== undefined && tol === undefined;
    const method = named !== 'auto' ? named : isFixed && which !== 'smallest' ? 'randomized' : 'block-lanczos';
    if (which === 'smallest' && largestOnly.includes(method))
      throw misuse(`'${method}' finds only the largest values. Leave options.method out.`, RangeError);
    this.k = k === undefined ? Math.min(6, limit) : requireInteger(k, 'options.k', 1, limit);
    this.width = Math.min(limit, this.k + oversample);
    if (options.acceleration && method !== 'trace-min')
      throw misuse("options.acceleration needs the method 'trace-min'.");
    if (options.correction && method !== 'davidson') throw misuse("options.correction needs the method 'davidson'.");
    const tolerance = isFixed ? 0 : (tol ?? (this.#isSingle ? 1e-6 : 1e-8));
    this.settings = {
      k: this.k,
      method,
      which,
      tolerance,
      iterations,
      oversample: this.width - this.k,
      seed,
      acceleration,
      correction,
      choosesBlock: named === 'auto' && iterations === undefined && options.oversample === undefined,
    };
    requireWorkspace(
      'truncatedWorkspace',
      { rows, cols, settings: this.settings },
      {
        side: Math.max(rows, cols),
        dtype: 'float64',
        title: () => `Finding ${this.k} values`,
        matrix: 'a block of vectors',
      },
    );
  }

  /** Refuses what needs the entries of a matrix, if there is an operator in its place. */
  requireEntries(hasOperator: boolean): void {
    this.#hasOperator = hasOperator;
    const { method, correction } = this.settings;
    if (hasOperator && method === 'davidson' && correction !== 'jacobi-davidson')
      throw misuse(`The correction '${correction}' needs a matrix's entries. For an operator, use 'jacobi-davidson'.`);
  }

  flops(a: Held): number {
    const passes = 3 + 2 * (this.options.iterations ?? 20);
    const iterating = passes * this.width * (4 * a.entries + 4 * (a.rows + a.cols) * this.width);
    const inWholeSpace = 10 * a.rows * a.cols * Math.min(a.rows, a.cols);
    const mayFillSpace = this.settings.choosesBlock && !this.#hasOperator;
    return parts(a.dtype) ** 2 * (mayFillSpace ? Math.min(iterating, inWholeSpace) : iterating);
  }

  get #isSingle(): boolean {
    return this.options.precision === 'single';
  }

  /** A sketch of fixed length tests no convergence, so in single precision its products can be taken in floats. */
  inItsPrecision(a: HeldOperand): HeldOperand {
    if (!this.#isSingle) return a;
    requireFloatRange(a.stored.largest, 'a');
    const { method, tolerance } = this.settings;
    return { ...a, rough: tolerance === 0 && (method === 'randomized' || method === 'block-krylov') };
  }

  numbers(values: Float64Array): Float64Array | Float32Array {
    return inPrecisionOf(this.#isSingle ? 'float32' : 'float64', values);
  }

  vectors(data: Float64Array, side: 'rows' | 'cols', dtype: Shape['dtype'], cols = this.k): AnyMatrix | Float32Matrix {
    const vectors = { data, rows: this.shape[side], cols, order: 'col', dtype } as const;
    return this.#isSingle ? adopt(rounded(vectors)) : adopt(vectors);
  }

  /** The report for a matrix that has no values. */
  nothing(): TruncatedReport {
    const none = new Float64Array(0);
    return {
      method: this.settings.method,
      verdict: 'trusted',
      values: none,
      v: none,
      residuals: none,
      passes: 0,
      error: 0,
    };
  }

  /** `result`, if the addon trusts it. */
  judge<Result extends object>(result: Result, { method, verdict, error }: TruncatedReport, isShifted = false): Result {
    if (verdict === 'trusted') return result;
    const causes = {
      'large-residual': `stopped with a residual of ${error.toExponential(1)} of the norm, above the tolerance of ${this.settings.tolerance}`,
      'no-digits':
        'found values that are too small beside the norm for their residuals to vouch for their digits. ' +
        'If a few huge entries stand for constraints, take their rows and columns out instead',
      incomplete: 'could not rule out that it missed a wanted value, or a copy of one',
    };
    throw new LinAlgError(
      'ERR_NO_CONVERGENCE',
      `'${method}' ${causes[verdict]}. ${this.#remedies(method, isShifted)} The values of this error's \`partial\` result may be wrong.`,
      { partial: result },
    );
  }

  /** Only changes whose results are judged in their turn. */
  #remedies(method: EigshMethod, isShifted: boolean): string {
    const { iterations, correction } = this.options;
    const isPreconditioned = correction === 'incomplete' || method !== this.settings.method;
    const remedies = [
      this.settings.tolerance < ROUNDING_TOLERANCE && `an options.tol of at least ${ROUNDING_TOLERANCE}`,
      iterations !== undefined && 'more options.iterations',
      isShifted ? 'another options.seed' : 'a larger options.oversample',
      !isShifted &&
        (isPreconditioned || this.#hasOperator ? 'another method' : "{ method: 'davidson', correction: 'incomplete' }"),
    ];
    return `Try ${remedies.filter(Boolean).join(', or ')}.`;
  }
}
