import { show } from '../errors.js';
import { type DataLike, isVector, requireReal, toColumn, toDense } from '../matrix/convert.js';
import { isCsr } from '../matrix/csr.js';
import { rounded } from '../matrix/floats.js';
import { formatName, formatNumber } from '../matrix/format.js';
import { adopt, adoptReal, type Matrix } from '../matrix/matrix.js';
import { matchColumns, namesOf } from '../matrix/names.js';
import type { VectorLike } from '../matrix/sequence.js';
import { type Dense, inPrecisionOf, type Scalar, transpose, zeros } from '../matrix/storage.js';
import { runNow } from '../runtime/addon.js';
import { ifSolved } from '../runtime/at-once.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { CallOptions } from '../runtime/options.js';
import {
  checkPrecision,
  type MatrixIn,
  type NumbersIn,
  type Precision,
  type PrecisionOption,
} from '../runtime/precision.js';
import { damaged } from '../runtime/saved-state.js';
import { requireWidth } from '../solve/batch.js';
import { planProduct } from '../solve/matmul.js';
import { planHoldSamples, toSamples } from './samples.js';
import { scaleColumn, whitening } from './whitening.js';

const METHODS = ['svd', 'covariance', 'block-lanczos', 'incremental'] as const;
export type PcaMethod = (typeof METHODS)[number];

const FORMAT = 'eigenworks-pca';
/** A reader of version 1 would ignore `whiten`, and one of version 2 `precision`. Each model takes the oldest that fits. */
const VERSIONS = { plain: 1, whitening: 2, single: 3 };

/** A model as `JSON.stringify` writes it. */
export interface PcaModelJson<P extends Precision = 'double'> {
  /** Marks the JSON as a model. */
  format: typeof FORMAT;
  /** The version of the format: 1, or 2 for a model that whitens, or 3 for one in single precision. */
  version: number;
  /** The algorithm that fitted the model. */
  method: PcaMethod;
  /** What is subtracted from each feature. */
  mean: number[];
  /** What each feature is then divided by. */
  scale: number[];
  /** The roots of the variances, which unlike those cannot overflow. */
  deviations: number[];
  /** Each variance as a share of the total. */
  explainedRatio: number[];
  /** The entries of the components, one component after another. */
  components: number[];
  /** The names of the features, if the model has them. */
  names?: string[];
  /** Whether scores are scaled to unit variance. */
  whiten?: boolean;
  /** The precision of the model's results. */
  precision?: P;
}

export interface PcaParts {
  method: PcaMethod;
  mean: Float64Array;
  scale: Float64Array;
  deviations: Float64Array;
  explainedRatio: Float64Array;
  components: Float64Array;
  names?: readonly string[] | undefined;
  whiten?: boolean;
  single?: boolean;
}

type TransformOptions<P extends Precision> = CallOptions & PrecisionOption<P>;
type Scores = MatrixIn<Precision> | NumbersIn<Precision>;
/** What a model computes with. */
type Exact = { mean: Float64Array; scale: Float64Array; explainedRatio: Float64Array; components: Matrix };

const SCHEMA = { precision: checkPrecision };
/** Whitening would magnify float's rounding in the scores of a component below this share of the first. */
const LEAST_WHITENED_IN_FLOATS = 1e-2;

const MAX_ENTRIES_AT_ONCE = 2 ** 20;
const SHOWN = 6;

/** An empty array is a table without rows. */
function isSample(x: unknown): boolean {
  return isVector(x) && (x as unknown[]).length !== 0;
}

/** Principal components, and the maps between samples and their scores. */
export class PcaModel<P extends Precision = 'double'> {
  /** The components, as the orthonormal columns of a features × k matrix. The largest entry of each is positive. */
  readonly components: MatrixIn<P>;
  /** The variance of the scores along each component, descending, with the divisor n − 1. */
  readonly variances: NumbersIn<P>;
  /** Each variance as a share of the total variance of all features. */
  readonly explainedRatio: NumbersIn<P>;
  /** What is subtracted from each feature; zeros without centring. */
  readonly mean: NumbersIn<P>;
  /** What each feature is then divided by; ones without scaling. */
  readonly scale: NumbersIn<P>;
  /** The algorithm that fitted the model. */
  readonly method: PcaMethod;
  /** The names of the features, if the model was fitted to a table that has `columnNames`. */
  readonly names: readonly string[] | undefined;
  /** Whether scores are scaled to unit variance. `variances` are those of the scores before that scaling. */
  readonly whiten: boolean;
  /** Of a model in single precision, whose public arrays are rounded. A rounded mean would shift every score. */
  readonly #unrounded: Exact | undefined;
  readonly #deviations: Float64Array;
  readonly #factors: Float64Array | undefined;

  /** @internal Models come from `pca`, `IncrementalPca` and `PcaModel.fromJSON`. */
  constructor({
    method,
    mean,
    scale,
    deviations,
    explainedRatio,
    components,
    names,
    whiten = false,
    single,
  }: PcaParts) {
    const axes = adoptReal(components, mean.length, deviations.length);
    const published = (values: Float64Array): NumbersIn<P> =>
      inPrecisionOf(single ? 'float32' : 'float64', values) as NumbersIn<P>;
    this.components = (single ? adopt(rounded(axes)) : axes) as MatrixIn<P>;
    this.variances = published(deviations.map((x) => x * x));
    this.explainedRatio = published(explainedRatio);
    this.mean = published(mean);
    this.scale = published(scale);
    this.#unrounded = single ? { mean, scale, explainedRatio, components: axes } : undefined;
    this.method = method;
    this.names = names;
    this.whiten = whiten;
    this.#deviations = deviations;
    this.#factors = whiten ? whitening({ method, mean, scale, deviations, components }) : undefined;
  }

  /**
   * The scores of samples, a row each, dense or sparse. A table with `columnNames` is matched to the model's `names`,
   * so its columns may be in any order, and it may have others. The default `precision` is the model's.
   */
  transform<Q extends Precision = P>(x: DataLike, options?: TransformOptions<Q>): Promise<MatrixIn<Q>>;
  /** The scores of one sample. */
  transform<Q extends Precision = P>(x: VectorLike, options?: TransformOptions<Q>): Promise<NumbersIn<Q>>;
  transform(x: unknown, options?: TransformOptions<Precision>): Promise<Scores> {
    return (
      ifSolved(this.#scoresAtOnce(x, options)) ??
      runAsync(options, SCHEMA, (call, checked: TransformOptions<Precision>) => this.#planTransform(call, x, checked))
    );
  }

  /** The blocking form of {@link PcaModel.transform}. */
  transformSync<Q extends Precision = P>(x: DataLike, options?: TransformOptions<Q>): MatrixIn<Q>;
  transformSync<Q extends Precision = P>(x: VectorLike, options?: TransformOptions<Q>): NumbersIn<Q>;
  transformSync(x: unknown, options?: TransformOptions<Precision>): Scores {
    return (
      this.#scoresAtOnce(x, options) ??
      runSync(options, SCHEMA, (call, checked: TransformOptions<Precision>) => this.#planTransform(call, x, checked))
    );
  }

  /** The samples that these scores stand for, in the model's precision. */
  inverseTransform(scores: DataLike, options?: CallOptions): Promise<MatrixIn<P>> {
    return runAsync(options, {}, (call) => this.#planInverse(call, scores));
  }

  /** The blocking form of {@link PcaModel.inverseTransform}. */
  inverseTransformSync(scores: DataLike, options?: CallOptions): MatrixIn<P> {
    return runSync(options, {}, (call) => this.#planInverse(call, scores));
  }

  /** The model without any scores, in a form that every later version opens. */
  toJSON(): PcaModelJson<P> {
    const { mean, scale, explainedRatio, components } = this.#exact;
    return {
      format: FORMAT,
      version: this.#unrounded ? VERSIONS.single : this.whiten ? VERSIONS.whitening : VERSIONS.plain,
      method: this.method,
      mean: Array.from(mean),
      scale: Array.from(scale),
      deviations: Array.from(this.#deviations),
      explainedRatio: Array.from(explainedRatio),
      components: Array.from(components.data),
      ...(this.#unrounded && { precision: 'single' as P }),
      ...(this.names && { names: [...this.names] }),
      ...(this.whiten && { whiten: true }),
    };
  }

  /**
   * Opens what `JSON.stringify(model)` wrote, parsed or not, in the precision that it had. For a string of a model in
   * single precision, say so to TypeScript: `PcaModel.fromJSON<'single'>(text)`.
   *
   * @throws {@link LinAlgError} `ERR_PARSE` if it is not a whole model.
   */
  static fromJSON<P extends Precision = 'double'>(json: PcaModelJson<P> | string): PcaModel<P> {
    let fields: Record<string, unknown>;
    try {
      fields = { ...(typeof json === 'string' ? JSON.parse(json) : json) };
    } catch {
      throw damaged('it is not JSON');
    }
    if (fields.format !== FORMAT) throw damaged('it is not a PCA model');
    if (!Object.values(VERSIONS).includes(fields.version as number))
      throw damaged(`it has format version ${show(fields.version)}. Upgrade eigenworks`);
    const single = fields.version === VERSIONS.single;
    if (single !== (fields.precision === 'single'))
      throw damaged(`it has format version ${fields.version}, which does not fit its precision`);
    const whiten = single ? fields.whiten === true : fields.version === VERSIONS.whitening;
    if (whiten !== (fields.whiten ?? false))
      throw damaged(`it has format version ${fields.version}, which does not fit its whiten`);
    const numbers = (name: string, length?: number, least = -Number.MAX_VALUE): Float64Array => {
      const list = fields[name];
      const sound = Array.isArray(list) && list.length > 0 && list.length === (length ?? list.length);
      if (sound && list.findIndex((x) => !(Number.isFinite(x) && x >= least)) < 0) return Float64Array.from(list);
      throw damaged(`its ${name} are missing, of the wrong length, or out of range`);
    };
    const method = METHODS.find((name) => name === fields.method);
    if (!method) throw damaged('it names no method');
    const [mean, deviations] = [numbers('mean'), numbers('deviations', undefined, 0)];
    const names = namesOf({ columnNames: fields.names }, 'columnNames', mean.length);
    if (!names && fields.names !== undefined) throw damaged('its names are not one string for each feature');
    return new PcaModel<P>({
      single,
      names,
      whiten,
      method,
      mean,
      scale: numbers('scale', mean.length, 2 ** -1022),
      deviations,
      explainedRatio: numbers('explainedRatio', deviations.length, 0),
      components: numbers('components', mean.length * deviations.length),
    });
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const some = (items: string[]): string =>
      [...items.slice(0, SHOWN), ...(items.length > SHOWN ? ['…'] : [])].join(', ');
    const shares = Array.from(this.explainedRatio, (share) => `${(100 * share).toFixed(1)}%`);
    const { rows, cols } = this.components;
    return [
      `PcaModel of ${rows} feature${rows === 1 ? '' : 's'}, with ${cols} ${this.whiten ? 'whitened ' : ''}component${cols === 1 ? '' : 's'} by '${this.method}'`,
      ...(this.names ? [`  names: ${some(this.names.slice(0, SHOWN + 1).map(formatName))}`] : []),
      `  variances: ${some(Array.from(this.variances, (variance) => formatNumber(variance)))}`,
      `  explainedRatio: ${some(shares)}`,
    ].join('\n');
  }

  get #exact(): Exact {
    return this.#unrounded ?? (this as unknown as Exact);
  }

  /** Private copies, since users can reach the arrays of a model. */
  #snapshot(call: Call): { mean: Float64Array; scale: Float64Array; components: Dense } {
    const [mean, scale, components] = [
      toColumn(this.#exact.mean, 'mean'),
      toColumn(this.#exact.scale, 'scale'),
      toDense(this.#exact.components, 'components'),
    ].map((part) => call.copy(part));
    return { mean: mean.data, scale: scale.data, components };
  }

  /** One sample needs no snapshot of the model. Whatever is amiss is left for the ordinary way to report. */
  #scoresAtOnce(x: unknown, options: unknown): NumbersIn<Precision> | undefined {
    if (options !== undefined || !isSample(x)) return undefined;
    try {
      const { mean, scale, components } = this.#exact;
      if (components.rows * components.cols > MAX_ENTRIES_AT_ONCE) return undefined;
      const scores = new Float64Array(components.cols);
      if (!runNow('pcaScores', { sample: toColumn(x, 'x').data, mean, scale, components, scores }).finite)
        return undefined;
      const factors = this.#factors;
      const scaled = factors ? scores.map((score, j) => score * factors[j] + 0) : scores;
      return this.#unrounded ? new Float32Array(scaled) : scaled;
    } catch {
      return undefined;
    }
  }

  *#planTransform(call: Call, input: unknown, { precision }: PrecisionOption<Precision>): Plan<Scores> {
    const single = precision ? precision === 'single' : this.#unrounded !== undefined;
    const isOne = isSample(input);
    const table = isOne ? transpose(toColumn(input, 'x')) : toSamples(input);
    const given = matchColumns(table, input, this.names, 'x');
    const { mean, scale, components } = this.#snapshot(call);
    const magnifies =
      this.whiten && this.#deviations.some((each) => each < LEAST_WHITENED_IN_FLOATS * this.#deviations[0]);
    const inFloats = single && !isCsr(given) && !magnifies;
    const scores = zeros<Scalar>(
      { rows: given.rows, cols: components.cols, dtype: inFloats ? 'float32' : 'float64' },
      'the scores',
    );
    if (given.rows > 0) {
      requireWidth('x', given.cols, components.rows);
      const x = yield* planHoldSamples(call, given);
      yield* job('pcaTransform', 4 * x.entries * scores.cols, {
        dtype: x.dtype,
        x,
        mean,
        scale,
        components,
        [inFloats ? 'floatScores' : 'scores']: scores.data,
      });
      for (const [j, factor] of this.#factors?.entries() ?? []) scaleColumn(scores, j, factor);
    }
    const result = adopt<Scalar>(single && !inFloats ? rounded(scores as Dense) : scores) as MatrixIn<Precision>;
    return isOne ? result.data : result;
  }

  *#planInverse(call: Call, input: unknown): Plan<MatrixIn<P>> {
    const given = requireReal(toDense(input, 'scores'), 'scores');
    const { mean, scale, components } = this.#snapshot(call);
    const scores = given.rows === 0 ? { ...given, cols: components.cols } : given;
    requireWidth('scores', scores.cols, components.cols);
    call.checkFinite(scores, 'scores');
    for (const [j, deviation] of this.whiten ? this.#deviations.entries() : []) scaleColumn(components, j, deviation);
    const { data, rows: features, cols: samples } = yield* planProduct(call, components, transpose(scores));
    for (let k = 0; k < data.length; ) {
      for (let j = 0; j < features; j++, k++) data[k] = data[k] * scale[j] + mean[j];
    }
    const result = adoptReal(data, features, samples).T;
    return (this.#unrounded ? adopt(rounded(result)) : result) as MatrixIn<P>;
  }
}
