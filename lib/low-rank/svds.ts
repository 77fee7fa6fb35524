import { misuse } from '../errors.js';
import type { DataLike, MatrixLike } from '../matrix/convert.js';
import { requireRealForSingle } from '../matrix/floats.js';
import type { AnyMatrix, ComplexMatrix, Float32Matrix, Matrix, MatrixFor } from '../matrix/matrix.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { holdFloats, holdOperands, isMatrix, toOperand, toOperandOrFloats } from '../runtime/operand.js';
import { Callbacks, type ComplexOperator, type Operator } from '../runtime/operator.js';
import { flag, oneOf, type Schema } from '../runtime/options.js';
import {
  type InAnyPrecision,
  isSingle,
  type MatrixIn,
  type Precision,
  type WithPrecision,
} from '../runtime/precision.js';
import type { OperandLike } from './eigenproblem.js';
import {
  SVDS_METHODS,
  type SvdsMethod,
  TRUNCATED_SCHEMA,
  type TruncatedOptions,
  TruncatedRequest,
} from './truncated.js';

/** The options of {@link svds}. */
export interface SvdsOptions extends TruncatedOptions {
  /**
   * The algorithm. The default, `'auto'`, is `'block-lanczos'`, or `'randomized'` for the largest values by fixed
   * `iterations`.
   */
  method?: SvdsMethod | 'auto' | undefined;
  /** Which end of the singular values to find. The default is `'largest'`. */
  which?: 'largest' | 'smallest' | undefined;
  /**
   * `true` finds the smallest values through the inverse of a QR factor, and `false` forbids that. By default the call
   * chooses.
   */
  invert?: boolean | undefined;
  /** Adds `errorEstimate` to the result. */
  estimateError?: boolean | undefined;
}

/** The result of {@link svds}. */
export interface SvdsResult<M extends AnyMatrix | Float32Matrix = Matrix> {
  /** The left singular vectors, as columns. */
  u: M;
  /** The singular values, descending. */
  s: M['data'];
  /** The right singular vectors, as columns. */
  v: M;
  /** For each triplet, √(‖Av − σu‖² + ‖Aᴴu − σv‖²) / √2. */
  residuals: M['data'];
  /** The algorithm that ran. */
  method: SvdsMethod;
  /** How often the matrix, or its factor's inverse, was multiplied by a block of vectors. */
  passes: number;
  /** Whether the method ran on the inverse of a QR factor. */
  inverted: boolean;
  /** With `estimateError`: an estimate from below of ‖A − U·diag(s)·Vᴴ‖₂, by the power method. */
  errorEstimate?: number;
}

type Options = InAnyPrecision<SvdsOptions>;
type AnyResult = SvdsResult<AnyMatrix | Float32Matrix>;

const SCHEMA: Schema<Options> = {
  ...TRUNCATED_SCHEMA,
  method: oneOf(SVDS_METHODS),
  which: oneOf(['largest', 'smallest']),
  invert: flag,
  estimateError: flag,
};

function* planSvds(call: Call, input: unknown, options: Options): Plan<AnyResult> {
  // A GPU takes doubles.
  const given = (call.cudaLibrary ? toOperand : toOperandOrFloats)(input, 'a', true);
  if (isSingle(options)) requireRealForSingle(given, 'a');
  const { which = 'largest', invert, estimateError = false } = options;
  if (which !== 'smallest' && invert) throw misuse("options.invert needs options.which to be 'smallest'.");
  const request = new TruncatedRequest(given, options, which, ['randomized', 'block-krylov']);
  const { settings } = request;
  request.requireEntries(!isMatrix(given));
  if (invert && !isMatrix(given)) throw misuse('options.invert needs the entries of a, which is an operator.');
  const dtype = given.dtype === 'float32' ? 'float64' : given.dtype;
  const callbacks = new Callbacks(call, dtype);
  const a = request.inItsPrecision(
    given.dtype === 'float32'
      ? holdFloats(call, given, 'a')
      : holdOperands(call, callbacks, [['a', given]], { dtype, width: request.width })[0],
  );
  // A method that was asked for by name has its turn on AᴴA first.
  const isNamed = settings.method === options.method;
  const preference = isNamed ? 'last' : 'first';
  const inversion = invert === undefined ? preference : invert ? 'always' : 'never';
  const {
    search: report,
    u,
    inverted,
    errorEstimate,
  } = request.k === 0
    ? {
        search: request.nothing(),
        u: new Float64Array(0),
        inverted: false,
        errorEstimate: estimateError ? 0 : undefined,
      }
    : yield* job(
        'svds',
        request.flops(a.stored),
        { dtype, a, settings, inversion, isNamed, estimateError },
        callbacks.server,
      );
  const result: AnyResult = {
    u: request.vectors(u, 'rows', dtype),
    s: request.numbers(report.values),
    v: request.vectors(report.v, 'cols', dtype),
    residuals: request.numbers(report.residuals),
    method: report.method as SvdsMethod,
    passes: report.passes,
    inverted,
  };
  if (errorEstimate !== undefined) result.errorEstimate = errorEstimate;
  return request.judge(result, report);
}

/**
 * The `k` largest or smallest singular triplets of a matrix, from its products with blocks of vectors. It may be dense,
 * sparse or an operator. Repeated values are found as often as they occur.
 *
 * @returns `u` (m × k), `s` (descending), `v` (n × k) and the `residuals` of the triplets.
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE`, with the result so far as `partial`, if `tol` is not met.
 * @example
 * ```ts
 * const { s } = await svds([[3, 0], [4, 5]], { k: 1 }); // s ≈ [√45]
 * ```
 */
export function svds<P extends Precision = 'double'>(
  a: DataLike | Operator,
  options: WithPrecision<SvdsOptions, P>,
): Promise<SvdsResult<MatrixIn<P>>>;
export function svds(a: Operator, options?: SvdsOptions): Promise<SvdsResult>;
export function svds(a: ComplexOperator, options?: SvdsOptions): Promise<SvdsResult<ComplexMatrix>>;
export function svds<A extends MatrixLike>(a: A, options?: SvdsOptions): Promise<SvdsResult<MatrixFor<A>>>;
export function svds(a: OperandLike, options?: Options): Promise<AnyResult> {
  return runAsync(options, SCHEMA, (call, checked) => planSvds(call, a, checked));
}

/** The blocking form of {@link svds}. */
export function svdsSync<P extends Precision = 'double'>(
  a: DataLike | Operator,
  options: WithPrecision<SvdsOptions, P>,
): SvdsResult<MatrixIn<P>>;
export function svdsSync(a: Operator, options?: SvdsOptions): SvdsResult;
export function svdsSync(a: ComplexOperator, options?: SvdsOptions): SvdsResult<ComplexMatrix>;
export function svdsSync<A extends MatrixLike>(a: A, options?: SvdsOptions): SvdsResult<MatrixFor<A>>;
export function svdsSync(a: OperandLike, options?: Options): AnyResult {
  return runSync(options, SCHEMA, (call, checked) => planSvds(call, a, checked));
}
