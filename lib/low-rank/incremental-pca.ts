import { LinAlgError, requireInteger } from '../errors.js';
import type { DataLike } from '../matrix/convert.js';
import { allocate } from '../matrix/storage.js';
import { type Batches, type Consumer, consume, consumeSync, type SyncBatches } from '../runtime/batches.js';
import type { Call } from '../runtime/call.js';
import { commit, job, type Plan, within } from '../runtime/job.js';
import { type CallOptions, integerFrom, readSettings, type Schema } from '../runtime/options.js';
import { checkPrecision, type Precision, type PrecisionOption } from '../runtime/precision.js';
import { pack, Unpacker } from '../runtime/saved-state.js';
import { Turns } from '../runtime/turns.js';
import { grow } from '../solve/batch.js';
import {
  type Batch,
  type Dominant,
  fixSigns,
  openDominant,
  planCentred,
  planTriplets,
  planUpdate,
  saveDominant,
  startDominant,
  takeVectors,
} from './dominant.js';
import { PcaModel } from './pca-model.js';

/** The settings of an {@link IncrementalPca}. */
export interface IncrementalPcaOptions<P extends Precision = 'double'> extends PrecisionOption<P> {
  /** The number of components. */
  k: number;
  /** How many components are tracked beyond `k`, to make the first `k` more accurate. The default is 10. */
  oversample?: number | undefined;
}

interface State {
  /** Of the centred samples, as columns. */
  readonly dominant: Dominant;
  readonly mean: Float64Array;
  /** The Frobenius norm of the centred samples. */
  readonly total: number;
}

const KIND = 'IPCA';
/** The two have one layout. An earlier release would open a single-precision stream and give models of doubles. */
const VERSIONS = { double: 1, single: 2 };
const SCHEMA: Schema<IncrementalPcaOptions<Precision>> = {
  precision: checkPrecision,
  k: integerFrom(1),
  oversample: integerFrom(0),
};

function* planSamples(call: Call, state: State, batch: Batch): Plan<State> {
  const { rows, cols } = batch.work;
  if (cols === 0) return state;
  grow(0, batch.size * Math.sqrt(cols));
  const mean = state.mean.slice();
  const centring = { own: allocate(rows), pull: allocate(rows) };
  const dtype = batch.work.dtype === 'float32' ? 'float32' : 'float64';
  const input = { dtype, samples: batch.work, seen: state.dominant.cols, mean, centring } as const;
  yield* within(0, 0.05, job('findCentring', 20 * rows * cols, input));
  let added = 0;
  const update = planUpdate(call, state.dominant, { work: batch.work, size: 0 }, function* (samples) {
    const { columns, length } = yield* planCentred(samples, centring);
    added = Math.hypot(added, length);
    return columns;
  });
  const dominant = yield* within(0.05, 1, update);
  return {
    dominant: { ...dominant, size: grow(state.dominant.size, added) },
    mean,
    total: Math.hypot(state.total, added),
  };
}

/**
 * Principal components of samples that arrive in batches, about their running mean, in memory that does not grow.
 *
 * @example
 * ```ts
 * const stream = new IncrementalPca(2, { k: 1 });
 * await stream.addRows([[1, 0], [2, 0]]);
 * await stream.addRows([[3, 0]]);
 * const { mean, variances } = await stream.model(); // [2, 0] and [1]
 * ```
 */
export class IncrementalPca<P extends Precision = 'double'> {
  #precision: Precision;
  #k: number;
  #state: State;
  readonly #turns = new Turns();

  /**
   * Starts a stream without samples.
   *
   * @param cols - The number of features.
   */
  constructor(cols: number, options: IncrementalPcaOptions<P>) {
    const { k, oversample = 10, precision = 'double' } = readSettings(options, SCHEMA);
    this.#precision = precision;
    this.#k = requireInteger(k, 'options.k', 1, requireInteger(cols, 'cols', 1, 2 ** 31 - 1));
    const maxRank = Math.min(cols, this.#k + oversample);
    const dominant = startDominant(cols, { method: 'skl', maxRank, threshold: 0, block: 0, rightVectors: false });
    this.#state = { dominant, mean: allocate(cols), total: 0 };
  }

  /** The number of samples taken in so far. */
  get rows(): number {
    return this.#state.dominant.cols;
  }

  /** The number of features. */
  get cols(): number {
    return this.#state.mean.length;
  }

  /** Takes in samples, a row each. A batch that is refused or aborted changes nothing. */
  addRows(x: DataLike, options?: CallOptions): Promise<void> {
    return this.#turns.runAsync(options, {}, (call) =>
      this.#planAdd(call, takeVectors(call, x, 'x', 'rows', this.cols)),
    );
  }

  /** The blocking form of {@link IncrementalPca.addRows}. */
  addRowsSync(x: DataLike, options?: CallOptions): void {
    this.#turns.runSync(options, {}, (call) => this.#planAdd(call, takeVectors(call, x, 'x', 'rows', this.cols)));
  }

  /** Takes in every batch of an iterable or async iterable, as one update: all of them, or none. */
  addBatches(batches: Batches, options?: CallOptions): Promise<void> {
    return consume(this.#turns, batches, options, {}, () => this.#consumer());
  }

  /** The blocking form of {@link IncrementalPca.addBatches}. */
  addBatchesSync(batches: SyncBatches, options?: CallOptions): void {
    consumeSync(this.#turns, batches, options, {}, () => this.#consumer());
  }

  /** The model of the samples so far, of which there must be at least two. */
  model(options?: CallOptions): Promise<PcaModel<P>> {
    return this.#turns.runAsync(options, {}, (call) => this.#planModel(call));
  }

  /** The blocking form of {@link IncrementalPca.model}. */
  modelSync(options?: CallOptions): PcaModel<P> {
    return this.#turns.runSync(options, {}, (call) => this.#planModel(call));
  }

  /** The whole state, in a form that every later version opens. No call on this object may be pending. */
  toBytes(): Uint8Array {
    this.#turns.requireIdle();
    const { dominant, mean, total } = this.#state;
    return pack(KIND, [...saveDominant(dominant), [this.#k, total], mean], VERSIONS[this.#precision]);
  }

  /**
   * Opens what `toBytes` saved, in the precision that it had. For single precision, say so to TypeScript:
   * `IncrementalPca.fromBytes<'single'>(bytes)`.
   *
   * @throws {@link LinAlgError} `ERR_PARSE` if the bytes are cut short or damaged.
   */
  static fromBytes<P extends Precision = 'double'>(bytes: Uint8Array | ArrayBuffer): IncrementalPca<P> {
    const saved = new Unpacker(bytes, KIND, VERSIONS.single);
    const dominant = openDominant(saved);
    const opened = new IncrementalPca<P>(1, { k: 1 });
    opened.#precision = saved.version === VERSIONS.single ? 'single' : 'double';
    opened.#k = saved.integer(1, dominant.maxRank);
    opened.#state = { dominant, total: saved.take(1)[0], mean: saved.take(dominant.q.rows).slice() };
    saved.expectRest(0);
    return opened;
  }

  *#adopt(state: State): Plan<void> {
    yield* commit();
    this.#state = state;
  }

  *#planAdd(call: Call, batch: Batch): Plan<void> {
    yield* this.#adopt(yield* planSamples(call, this.#state, batch));
  }

  #consumer(): Consumer<void> {
    let state = this.#state;
    return {
      passes: 1,
      *take(call, batch) {
        state = yield* planSamples(call, state, takeVectors(call, batch, 'batch', 'rows', state.mean.length));
      },
      finish: () => this.#adopt(state),
    };
  }

  *#planModel(call: Call): Plan<PcaModel<P>> {
    const { dominant, mean, total } = this.#state;
    if (this.rows < 2)
      throw new LinAlgError(
        'ERR_SHAPE',
        `A variance needs at least two samples, but there are ${this.rows}. Add more.`,
      );
    const { u, s } = yield* planTriplets(call, dominant.q, dominant.r, Math.min(this.#k, dominant.q.cols));
    fixSigns(call, u);
    return new PcaModel<P>({
      single: this.#precision === 'single',
      method: 'incremental',
      mean: mean.slice(),
      scale: mean.map(() => 1),
      deviations: s.map((value) => value / Math.sqrt(this.rows - 1)),
      explainedRatio: s.map((value) => (total === 0 ? 0 : Math.min(1, (value / total) ** 2))),
      components: u.data,
    });
  }
}
