import { misuse, outOfRange, requireInteger } from '../errors.js';
import type { DataLike } from '../matrix/convert.js';
import { adoptReal, type Matrix } from '../matrix/matrix.js';
import { type Dense, transpose } from '../matrix/storage.js';
import { type Batches, type Consumer, consume, consumeSync, type SyncBatches } from '../runtime/batches.js';
import type { Call } from '../runtime/call.js';
import { commit, type Plan } from '../runtime/job.js';
import { type CallOptions, flag, integerFrom, oneOf, positive, readSettings, type Schema } from '../runtime/options.js';
import { pack, Unpacker } from '../runtime/saved-state.js';
import { Turns } from '../runtime/turns.js';
import {
  type Batch,
  type Dominant,
  fixSigns,
  openDominant,
  planRightProduct,
  planTriplets,
  planUpdate,
  saveDominant,
  startDominant,
  takeVectors,
  UPDATE_METHODS,
  type UpdateMethod,
} from './dominant.js';
import { type DenseTriplets, echoing, partialCorrection } from './second-pass.js';

/** The settings of an {@link IncrementalSvd}. It needs `k`, `threshold` or both. */
export interface IncrementalSvdOptions {
  /** The rank to keep. With `threshold`, it is the highest rank that may be kept. */
  k?: number | undefined;
  /** Keeps only the singular values that reach this absolute size. */
  threshold?: number | undefined;
  /**
   * The algorithm. `'skl'` (the default) takes a block of columns at each step, with explicit singular vectors.
   * `'geninc'` gives the same result with fewer operations on the basis. `'urv'` takes one column, with one reflector.
   * `'bidiagonal'` takes one column, with O(k²) work on the small factor, but tracks a subspace only: use `basis()`,
   * since `svd()` is refused.
   */
  method?: UpdateMethod | undefined;
  /** How many columns `'skl'` and `'geninc'` take in one step. By default it is chosen for each batch. */
  block?: number | undefined;
  /** Also keeps the right vectors, which grow with the stream. */
  rightVectors?: boolean | undefined;
}

/** The result of {@link IncrementalSvd}'s `svd`. */
export interface IncrementalSvdResult {
  /** The left singular vectors, as columns. */
  u: Matrix;
  /** The singular values, descending. They are never above the true values. */
  s: Float64Array;
  /** With `rightVectors`: the right singular vectors, with a row for each column taken in. */
  v?: Matrix;
  /** Guaranteed, up to rounding: ‖A − U·diag(s)·Vᵀ‖₂ is at most this. */
  errorBound: number;
  /**
   * Estimates of the error, which are not bounds. They assume that what was dropped is like noise, and can be too
   * small.
   */
  estimates: {
    /** An estimate from below of ‖A − U·diag(s)·Vᵀ‖₂. */
    error: number;
    /** The error in each singular value. */
    values: Float64Array;
    /** The largest angle to the true left subspace, in radians. */
    leftAngle: number;
    /** The same for the right subspace. */
    rightAngle: number;
  };
  /** The algorithm that ran. */
  method: UpdateMethod;
}

/** The result of {@link IncrementalSvd}'s `echo` and `correct`. */
export interface RefinedSvd {
  /** The left singular vectors, as columns. */
  u: Matrix;
  /** The singular values, descending. */
  s: Float64Array;
  /** The right singular vectors, as columns. */
  v: Matrix;
}

/** The options of {@link IncrementalSvd}'s `echo`. */
export interface EchoOptions extends CallOptions {
  /** How often the data is read again. The default is 1. */
  passes?: number | undefined;
}

/** The options of {@link IncrementalSvd}'s `correct`. */
export interface CorrectOptions extends CallOptions {
  /** How many directions are added to the basis. The default is the rank. */
  extra?: number | undefined;
}

const KIND = 'ISVD';
const SCHEMA: Schema<IncrementalSvdOptions> = {
  k: integerFrom(1),
  threshold: positive,
  method: oneOf(UPDATE_METHODS),
  block: integerFrom(1, 2 ** 31 - 1),
  rightVectors: flag,
};
const ECHO_SCHEMA: Schema<EchoOptions> = { passes: integerFrom(1, 1000) };
const CORRECT_SCHEMA: Schema<CorrectOptions> = { extra: integerFrom(0) };

const publish = ({ data, rows, cols }: Dense): Matrix => adoptReal(data, rows, cols);

function published(consumer: Consumer<DenseTriplets>): Consumer<RefinedSvd> {
  return {
    ...consumer,
    *finish(call) {
      const { u, s, v } = yield* consumer.finish(call);
      fixSigns(call, v, u);
      return { u: publish(u), s, v: publish(v) };
    },
  };
}

/** Baker's estimates, from the largest value μ that any step dropped. */
function estimate(s: Float64Array, mu: number): IncrementalSvdResult['estimates'] {
  const last = s.at(-1) ?? 0;
  const angle = (other: number): number => {
    if (mu === 0) return 0;
    return last > mu ? Math.atan2((mu / last) * (other / last), 1 - (mu / last) ** 2) : Math.PI / 2;
  };
  const values = s.map((value) => (value > mu / 2 ? (mu / value / 2) * mu : mu));
  return { error: mu, values, leftAngle: angle(mu), rightAngle: angle(2 * s[0]) };
}

/**
 * The dominant singular triplets of columns that arrive in batches and are read once, in O(rows·k) memory. For data
 * in rows, add `batch.T`, or see {@link IncrementalPca}.
 *
 * @example
 * ```ts
 * const tracker = new IncrementalSvd(2, { k: 1 });
 * await tracker.addColumns([[3], [4]]);
 * await tracker.addColumns([[6, 6], [8, 8]]);
 * const { s, errorBound } = await tracker.svd(); // s ≈ [15], errorBound ≈ 0
 * ```
 */
export class IncrementalSvd {
  #state: Dominant;
  readonly #turns = new Turns();

  /**
   * Starts a stream without columns.
   *
   * @param rows - The length of a column.
   */
  constructor(rows: number, options: IncrementalSvdOptions) {
    const { k, threshold = 0, method = 'skl', block, rightVectors = false } = readSettings(options, SCHEMA);
    requireInteger(rows, 'rows', 1, 2 ** 31 - 1);
    // Larger numbers have no use, and saved state could not hold them.
    if (threshold > 2 ** 1016) throw outOfRange('options.threshold', 'at most 2^1016', threshold);
    if (k === undefined && threshold === 0) throw misuse('options needs k, threshold or both.');
    const byColumns = method === 'urv' || method === 'bidiagonal';
    if (byColumns && (threshold > 0 || (block ?? 1) > 1))
      throw misuse(`'${method}' takes one column at a time at a fixed rank, so it has no use for threshold or block.`);
    if (method === 'bidiagonal' && rightVectors) throw misuse("'bidiagonal' tracks the left subspace only. Use 'urv'.");
    const maxRank = requireInteger(k ?? rows, 'options.k', 1, rows);
    this.#state = startDominant(rows, {
      method,
      maxRank,
      threshold,
      block: byColumns ? 1 : (block ?? 0),
      rightVectors,
    });
  }

  /** The length of a column. */
  get rows(): number {
    return this.#state.q.rows;
  }

  /** The number of columns taken in so far. */
  get cols(): number {
    return this.#state.cols;
  }

  /** The number of triplets that are kept now. */
  get rank(): number {
    return this.#state.q.cols;
  }

  /** Takes in columns. A batch that is refused or aborted changes nothing. */
  addColumns(a: DataLike, options?: CallOptions): Promise<void> {
    return this.#turns.runAsync(options, {}, (call) =>
      this.#planAdd(call, takeVectors(call, a, 'a', 'columns', this.rows)),
    );
  }

  /** The blocking form of {@link IncrementalSvd.addColumns}. */
  addColumnsSync(a: DataLike, options?: CallOptions): void {
    this.#turns.runSync(options, {}, (call) => this.#planAdd(call, takeVectors(call, a, 'a', 'columns', this.rows)));
  }

  /** An orthonormal basis of the tracked subspace. It is all that `'bidiagonal'` can give. */
  basis(): Matrix {
    this.#turns.requireIdle();
    return publish({ ...this.#state.q, data: this.#state.q.data.slice() });
  }

  /** The triplets so far, with a bound on their error. */
  svd(options?: CallOptions): Promise<IncrementalSvdResult> {
    return this.#turns.runAsync(options, {}, (call) => this.#planSvd(call));
  }

  /** The blocking form of {@link IncrementalSvd.svd}. */
  svdSync(options?: CallOptions): IncrementalSvdResult {
    return this.#turns.runSync(options, {}, (call) => this.#planSvd(call));
  }

  /** Better triplets, by streaming the same columns through again. This object is unchanged. */
  echo(batches: Batches, options?: EchoOptions): Promise<RefinedSvd> {
    return consume(this.#turns, batches, options, ECHO_SCHEMA, (checked) => this.#echo(checked));
  }

  /** The blocking form of {@link IncrementalSvd.echo}. */
  echoSync(batches: SyncBatches, options?: EchoOptions): RefinedSvd {
    return consumeSync(this.#turns, batches, options, ECHO_SCHEMA, (checked) => this.#echo(checked));
  }

  /** Better triplets, by projecting the same columns on a wider basis. This object is unchanged. */
  correct(batches: Batches, options?: CorrectOptions): Promise<RefinedSvd> {
    return consume(this.#turns, batches, options, CORRECT_SCHEMA, (checked) => this.#correct(checked));
  }

  /** The blocking form of {@link IncrementalSvd.correct}. */
  correctSync(batches: SyncBatches, options?: CorrectOptions): RefinedSvd {
    return consumeSync(this.#turns, batches, options, CORRECT_SCHEMA, (checked) => this.#correct(checked));
  }

  /** The whole state, in a form that every later version opens. No call on this object may be pending. */
  toBytes(): Uint8Array {
    this.#turns.requireIdle();
    return pack(KIND, saveDominant(this.#state));
  }

  /**
   * Opens what `toBytes` saved.
   *
   * @throws {@link LinAlgError} `ERR_PARSE` if the bytes are cut short or damaged.
   */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): IncrementalSvd {
    const saved = new Unpacker(bytes, KIND);
    const state = openDominant(saved);
    saved.expectRest(0);
    const opened = new IncrementalSvd(1, { k: 1 });
    opened.#state = state;
    return opened;
  }

  #factored(): Dominant {
    if (this.#state.method !== 'bidiagonal') return this.#state;
    throw misuse(
      "'bidiagonal' tracks a subspace only, and has no dependable singular values. Use basis() or correct(), or the method 'urv'.",
    );
  }

  #echo({ passes = 1 }: EchoOptions): Consumer<RefinedSvd> {
    return published(echoing(this.#factored(), passes));
  }

  #correct({ extra = this.rank }: CorrectOptions): Consumer<RefinedSvd> {
    return published(partialCorrection(this.#state, extra));
  }

  *#planAdd(call: Call, batch: Batch): Plan<void> {
    const next = yield* planUpdate(call, this.#state, batch);
    yield* commit();
    this.#state = next;
  }

  *#planSvd(call: Call): Plan<IncrementalSvdResult> {
    const state = this.#factored();
    const { u, s, v: turn } = yield* planTriplets(call, state.q, state.r, state.q.cols);
    const v = state.rightVectors
      ? call.copy(transpose(yield* planRightProduct(call, state, state.cols, turn)), 'col')
      : undefined;
    fixSigns(call, v ?? u, v && u);
    const estimates = estimate(s, state.largestDropped);
    return {
      u: publish(u),
      s,
      ...(v && { v: publish(v) }),
      errorBound: state.allDropped,
      estimates,
      method: state.method,
    };
  }
}
