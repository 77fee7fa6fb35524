import { misuse } from '../errors.js';
import type { DataLike, MatrixLike, RealMatrixLike } from '../matrix/convert.js';
import type { AnyMatrix, ComplexMatrix, Float32Matrix, Matrix, MatrixFor } from '../matrix/matrix.js';
import type { Call } from '../runtime/call.js';
import { checkTriangle } from '../runtime/hermitian.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES, type Choice } from '../runtime/operations.js';
import type { ComplexOperator, Operator } from '../runtime/operator.js';
import { finite, flag, oneOf, type Schema } from '../runtime/options.js';
import type { InAnyPrecision, MatrixIn, Precision, WithPrecision } from '../runtime/precision.js';
import { checkSubset } from '../runtime/subset.js';
import { checkedLater, Eigenproblem, type OperandLike, type StartLike } from './eigenproblem.js';
import {
  EIGSH_METHODS,
  type EigshMethod,
  TRUNCATED_SCHEMA,
  type TruncatedOptions,
  TruncatedRequest,
} from './truncated.js';

/** The options of {@link eigsh}. `B` is the type of the mass matrix. */
export interface EigshOptions<B = RealMatrixLike | Operator> extends TruncatedOptions {
  /** The algorithm. The default, `'auto'`, is `'block-lanczos'`, or `'randomized'` for fixed `iterations`. */
  method?: EigshMethod | 'auto' | undefined;
  /** An end of the spectrum, or (the default, as in SciPy) the values of largest magnitude. */
  which?: 'largest' | 'smallest' | 'magnitude' | undefined;
  /** Reads only this half of the matrix, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
  /** The mass matrix of A·x = λ·B·x: positive definite or semidefinite. */
  b?: B | undefined;
  /** Asks for the `k` values nearest to this number, which may be an eigenvalue. It cannot be combined with `which`. */
  sigma?: number | undefined;
  /**
   * Asks for all values with low < λ ≤ high, as `{ value: [low, high] }`. Either end may be infinite. It cannot be
   * combined with `k`, `which` or `sigma`.
   */
  subset?: { value: readonly [number, number] | readonly number[] } | undefined;
  /**
   * A vector, or a matrix of them, near the wanted ones. A poor start cannot cause a wrong answer, because the check
   * for missed values does not depend on it.
   */
  start?: StartLike | undefined;
  /**
   * `true` iterates on the inverse of a factor of A − σB. `false` uses only products; `b` must then be definite and,
   * with its diagonal scaled to 1, well conditioned. By default the call chooses by cost.
   */
  invert?: boolean | undefined;
}

/** The result of {@link eigsh}. */
export interface EigshResult<M extends AnyMatrix | Float32Matrix = Matrix> {
  /** The eigenvalues, ascending. A repeated one comes as often as it occurs. */
  values: M['data'];
  /** The eigenvectors, as columns. They are orthonormal, or with `b` such that VᴴBV = I. */
  vectors: M;
  /** For each pair, ‖Av − λBv‖. */
  residuals: M['data'];
  /** The algorithm that ran. */
  method: EigshMethod;
  /** How often the matrix, or its factor's inverse, was multiplied by a block of vectors. */
  passes: number;
  /** Whether the method ran on the inverse of a shifted factor. */
  inverted: boolean;
  /**
   * Whether counts of inertia have shown that no wanted value is missing. It is false for a result from products alone.
   */
  certified: boolean;
}

type Options = EigshOptions<OperandLike>;
type AnyOptions = InAnyPrecision<Options>;
type AnyResult = EigshResult<AnyMatrix | Float32Matrix>;

const SCHEMA: Schema<AnyOptions> = {
  ...TRUNCATED_SCHEMA,
  method: oneOf(EIGSH_METHODS),
  which: oneOf(CHOICES.Which),
  triangle: checkTriangle,
  b: checkedLater,
  sigma: finite,
  subset(given, name) {
    const { value } = checkSubset(given, name);
    if (!value) throw misuse(`${name} must be { value: [low, high] } here. For the first values, set options.k.`);
    return { value };
  },
  start: checkedLater,
  invert: flag,
};

const INVERTING_METHODS: readonly string[] = ['auto', 'lanczos', 'block-lanczos', 'block-krylov'];

/** Checks that the options ask for one thing, and says whether and when a factor is to be used. */
function chooseInversion(options: AnyOptions): Choice<'Inversion'> {
  const { sigma, subset, invert, which = 'magnitude', method = 'auto', iterations, tol } = options;
  if (subset && [options.k, sigma, options.which].some((value) => value !== undefined))
    throw misuse('options.subset asks for all the values in its interval. Leave out options.k, sigma and which.');
  if (sigma !== undefined && which !== 'magnitude')
    throw misuse('options.sigma asks for the values nearest to it. Leave options.which out, or use options.subset.');
  const cause = subset ? 'subset' : sigma !== undefined ? 'sigma' : invert ? 'invert' : undefined;
  if (!cause) return invert === false || method !== 'auto' || iterations !== undefined ? 'never' : 'first';
  if (invert === false) throw misuse(`options.${cause} needs a factorization. Leave options.invert out.`);
  if (!INVERTING_METHODS.includes(method))
    throw misuse(`options.${cause} needs a Lanczos method, but options.method is '${method}'. Leave it out.`);
  if (iterations !== undefined && tol === undefined)
    throw misuse(`With options.${cause}, options.iterations can only be a limit. Give options.tol too.`);
  return 'always';
}

function* planEigsh(call: Call, a: unknown, options: AnyOptions): Plan<AnyResult> {
  const given = new Eigenproblem(a, options);
  const { order, dtype } = given;
  const { which = 'magnitude', triangle = 'both', sigma, subset } = options;
  const inversion = chooseInversion(options);
  const request = new TruncatedRequest({ rows: order, cols: order }, options, which, ['nystrom']);
  request.requireEntries(given.hasOperator);
  const { problem: held, server } = given.hold(call, request.width, triangle);
  const problem = { ...held, a: request.inItsPrecision(held.a) };
  const [low, high] = subset?.value ?? [0, 0];
  const { search, inverted, certified } =
    order === 0
      ? { search: request.nothing(), inverted: false, certified: true }
      : yield* job(
          'eigsh',
          request.flops(problem.a.stored) / 2,
          {
            dtype,
            problem,
            settings: request.settings,
            triangle,
            region: subset ? 'interval' : sigma !== undefined ? 'nearest' : which,
            sigma: sigma ?? 0,
            low,
            high,
            inversion,
          },
          server,
        );
  const { v, method, passes } = search;
  const [values, residuals] = [request.numbers(search.values), request.numbers(search.residuals)];
  const vectors = request.vectors(v, 'rows', dtype, values.length);
  return request.judge({ values, vectors, residuals, method, passes, inverted, certified }, search, inverted);
}

/**
 * A few eigenpairs of a symmetric or Hermitian matrix, dense, sparse or given by its products: at an end of the
 * spectrum, nearest to `sigma`, or in an interval. With `b` they are the modes of A·x = λ·B·x. Repeated values are found
 * as often as they occur.
 *
 * @returns `values` (ascending), `vectors` (n × k), the `residuals` of the pairs, and whether they are `certified`.
 * @throws {@link LinAlgError} `ERR_NOT_SYMMETRIC`, `ERR_NOT_POSITIVE_DEFINITE` for `b`, `ERR_TOO_LARGE` if a factor is
 * needed and cannot fit; or `ERR_NO_CONVERGENCE`, with the result so far as `partial`.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if `a` and `b` have a null vector in common.
 * @example
 * ```ts
 * const { values } = await eigsh([[5, 2], [2, 2]], { k: 1, which: 'smallest' }); // values ≈ [1]
 * ```
 */
export function eigsh<P extends Precision = 'double'>(
  a: DataLike | Operator,
  options: WithPrecision<EigshOptions, P>,
): Promise<EigshResult<MatrixIn<P>>>;
export function eigsh(a: Operator, options?: EigshOptions): Promise<EigshResult>;
export function eigsh(a: ComplexOperator, options?: Options): Promise<EigshResult<ComplexMatrix>>;
export function eigsh<A extends MatrixLike>(a: A, options?: EigshOptions): Promise<EigshResult<MatrixFor<A>>>;
export function eigsh(a: OperandLike, options?: Options): Promise<EigshResult<AnyMatrix>>;
export function eigsh(a: OperandLike, options?: AnyOptions): Promise<AnyResult> {
  return runAsync(options, SCHEMA, (call, checked) => planEigsh(call, a, checked));
}

/** The blocking form of {@link eigsh}. */
export function eigshSync<P extends Precision = 'double'>(
  a: DataLike | Operator,
  options: WithPrecision<EigshOptions, P>,
): EigshResult<MatrixIn<P>>;
export function eigshSync(a: Operator, options?: EigshOptions): EigshResult;
export function eigshSync(a: ComplexOperator, options?: Options): EigshResult<ComplexMatrix>;
export function eigshSync<A extends MatrixLike>(a: A, options?: EigshOptions): EigshResult<MatrixFor<A>>;
export function eigshSync(a: OperandLike, options?: Options): EigshResult<AnyMatrix>;
export function eigshSync(a: OperandLike, options?: AnyOptions): AnyResult {
  return runSync(options, SCHEMA, (call, checked) => planEigsh(call, a, checked));
}
