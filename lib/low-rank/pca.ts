import { LinAlgError, outOfRange, requireInteger, wrongType } from '../errors.js';
import type { DataLike } from '../matrix/convert.js';
import { requireFloatRange, rounded } from '../matrix/floats.js';
import { adopt } from '../matrix/matrix.js';
import { namesOf } from '../matrix/names.js';
import { allocate, type Dense, formatShape, type Scalar } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, pause, runAsync, runSync } from '../runtime/job.js';
import { CHOICES, type Choice } from '../runtime/operations.js';
import { type CallOptions, flag, oneOf, type Schema } from '../runtime/options.js';
import {
  checkPrecision,
  type InAnyPrecision,
  isSingle,
  type MatrixIn,
  type Precision,
  type PrecisionOption,
  type WithPrecision,
} from '../runtime/precision.js';
import { requireWorkspace } from '../runtime/workspace.js';
import { grow } from '../solve/batch.js';
import { type PcaMethod, PcaModel } from './pca-model.js';
import { planHoldSamples, toSamples } from './samples.js';
import { checkSeed } from './truncated.js';
import { scaleColumn, whitening } from './whitening.js';

/** The options of {@link pca}. */
export interface PcaOptions extends CallOptions, PrecisionOption {
  /** The number of components or, between 0 and 1, the share of the variance that they must hold. The default is all. */
  k?: number | undefined;
  /** Subtracts the mean of each feature. The default is true. Means far larger than the spread cost no accuracy. */
  center?: boolean | undefined;
  /**
   * Divides each feature by its standard deviation. A feature whose deviation is at most 4ε times its mean counts as
   * constant: it is treated as zero, and gets a `scale` of 1.
   */
  scale?: boolean | undefined;
  /** Scales the scores to unit variance. A component whose variance is mere rounding gets scores of zero. */
  whiten?: boolean | undefined;
  /**
   * The algorithm. `'svd'` is the most accurate. `'covariance'` is faster, with errors of ε times the largest variance.
   * `'block-lanczos'` needs only products with the data. The default, `'auto'`, is the fastest that is accurate for the
   * input.
   */
  method?: Choice<'PcaMethod'> | undefined;
  /** The seed of the random start of `'block-lanczos'`. The default is fixed, so calls repeat their results. */
  seed?: number | undefined;
}

/** A model, with the scores of the samples that it was fitted to, a row each. */
export type PcaResult<P extends Precision = 'double'> = PcaModel<P> & { readonly scores: MatrixIn<P> };

type Options = InAnyPrecision<PcaOptions>;

const ROWS_WORTH_A_PAUSE = 2 ** 14;

const SCHEMA: Schema<Options> = {
  precision: checkPrecision,
  k(value, name) {
    if (typeof value === 'number' && value > 0 && (value < 1 || Number.isInteger(value))) return value;
    throw (typeof value === 'number' ? outOfRange : wrongType)(name, 'a count, or a share between 0 and 1', value);
  },
  center: flag,
  scale: flag,
  whiten: flag,
  method: oneOf(CHOICES.PcaMethod),
  seed: checkSeed,
};

function* planPca(call: Call, input: unknown, options: Options): Plan<PcaResult<Precision>> {
  const given = toSamples(input);
  const { rows, cols } = given;
  if (rows < 2 || cols < 1) {
    throw new LinAlgError(
      'ERR_SHAPE',
      `x is ${formatShape(given)}, but a variance needs at least two samples, a row each, of at least one feature.`,
    );
  }
  const names = namesOf(input, 'columnNames', cols);
  const limit = Math.min(rows, cols);
  const { k = limit, center = true, scale: scales = false, method = 'auto', seed = 0 } = options;
  const [count, share] = k < 1 ? [1, k] : [requireInteger(k, 'options.k', 1, limit), 0];
  const single = isSingle(options);
  const settings = { count, share, center, scale: scales, method, seed, single };
  requireWorkspace(
    'pcaWorkspace',
    { rows, cols, settings },
    {
      side: Math.max(rows, cols),
      dtype: 'float64',
      title: () => `A PCA of ${formatShape(given)}`,
      matrix: `the result for k = ${count}`,
    },
  );
  const x = yield* planHoldSamples(call, given, (largest) =>
    single ? requireFloatRange(largest, 'x') : grow(0, (largest / 16) * rows),
  );

  const [mean, scale] = [allocate(cols), allocate(cols)];
  const room =
    share === 0
      ? { [single ? 'floatScores' : 'scores']: allocate<Scalar>(rows * count, single ? 'float32' : 'float64') }
      : {};
  const flops = (x.entries + rows + cols) * (60 + Math.min(2 * limit, 100 * count));
  const report = yield* job('pca', flops, { dtype: x.dtype, x, settings, mean, scale, ...room });
  const { deviations, explainedRatio, components } = report;
  const parts = { method: report.method as PcaMethod, mean, scale, deviations, explainedRatio, components, names };
  const data = report.scores ?? report.floatScores ?? room.scores ?? room.floatScores;
  const dtype = data instanceof Float32Array ? 'float32' : 'float64';
  const scores: Dense<Scalar> = { data, rows, cols: deviations.length, order: 'col', dtype, owned: true };
  const { whiten = false } = options;
  for (const [j, factor] of whiten ? whitening(parts).entries() : []) {
    scaleColumn(scores, j, factor);
    if (rows > ROWS_WORTH_A_PAUSE) yield* pause();
  }
  const model = new PcaModel<Precision>({ ...parts, whiten, single });
  return Object.assign(model, {
    scores: adopt<Scalar>(single && dtype === 'float64' ? rounded(scores as Dense) : scores) as MatrixIn<Precision>,
  });
}

/**
 * Principal component analysis of dense or sparse data. A sparse matrix stays sparse, centred or not.
 *
 * @param x - A row for each sample, and a column for each feature.
 * @returns `components` (features × k), `variances`, `explainedRatio`, `mean`, `scores` and a table's `names`,
 * with `transform` and `inverseTransform`. `JSON.stringify` saves the model, and `PcaModel.fromJSON` opens it.
 * @throws {@link LinAlgError} `ERR_SHAPE` for fewer than two samples, or `ERR_NON_FINITE`.
 * @example
 * ```ts
 * const { variances } = await pca([[1, 0], [2, 0]]); // variances ≈ [0.5, 0]
 * ```
 */
export function pca<P extends Precision = 'double'>(
  x: DataLike,
  options: WithPrecision<PcaOptions, P>,
): Promise<PcaResult<P>>;
export function pca(x: DataLike, options?: PcaOptions): Promise<PcaResult>;
export function pca(x: DataLike, options?: Options): Promise<PcaResult<Precision>> {
  return runAsync(options, SCHEMA, (call, checked) => planPca(call, x, checked));
}

/** The blocking form of {@link pca}. */
export function pcaSync<P extends Precision = 'double'>(
  x: DataLike,
  options: WithPrecision<PcaOptions, P>,
): PcaResult<P>;
export function pcaSync(x: DataLike, options?: PcaOptions): PcaResult;
export function pcaSync(x: DataLike, options?: Options): PcaResult<Precision> {
  return runSync(options, SCHEMA, (call, checked) => planPca(call, x, checked));
}
