import { LinAlgError, misuse, requireInteger, wrongType } from '../errors.js';
import type { Complex } from '../matrix/convert.js';
import { adopt, type ComplexMatrix, type ComplexVector, toComplexVector } from '../matrix/matrix.js';
import { parts } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import type { HeldOperand } from '../runtime/operand.js';
import type { Report } from '../runtime/operations.js';
import { type CallOptions, finite, integerFrom, MAX_COUNT, oneOf, positive, type Schema } from '../runtime/options.js';
import { requireWorkspace } from '../runtime/workspace.js';
import { checkedLater, Eigenproblem, type OperandLike, type StartLike } from './eigenproblem.js';
import { checkSeed } from './truncated.js';

/** The options of {@link eigs}. */
export interface EigsOptions extends CallOptions {
  /** How many values to find. The default is 6, or all if there are fewer. It may cut a conjugate pair in two. */
  k?: number | undefined;
  /** The values of largest magnitude (the default), the rightmost or the leftmost. */
  which?: 'magnitude' | 'largest-real' | 'smallest-real' | undefined;
  /** Asks for the values nearest to this point, which are found through a sparse LU factorization. */
  sigma?: number | Complex | undefined;
  /** The second matrix of A·x = λ·B·x. Without `sigma` it is factored, so it must not be singular. */
  b?: OperandLike | undefined;
  /** The largest residual, relative to its eigenvalue. The default is 1e-12, and more than 1e-6 counts as 1e-6. */
  tol?: number | undefined;
  /** The most steps that may run. By default they go on for as long as they make progress. */
  iterations?: number | undefined;
  /** A vector that is near the wanted ones, or several. */
  start?: StartLike | undefined;
  /** The seed of the random start. The default is fixed, so calls repeat their results. */
  seed?: number | undefined;
}

/** The result of {@link eigs}. */
export interface EigsResult {
  /**
   * The eigenvalues, with the best match for `which` or `sigma` first. Of a conjugate pair, the value with the positive
   * imaginary part comes first.
   */
  values: ComplexVector;
  /** Column j is the unit vector of the j-th value. Its largest entry is real and positive. */
  vectors: ComplexMatrix;
  /** For each pair, ‖Av − λBv‖. */
  residuals: Float64Array;
  /** The algorithm that ran. */
  method: 'krylov-schur';
  /** How often the matrix, or its factor's inverse, was multiplied by a vector. */
  passes: number;
}

export const EIGS_ENDS = ['magnitude', 'largest-real', 'smallest-real'] as const;
const DEFAULT_TOLERANCE = 1e-12;
/** For a job's place in the queue. */
const LIKELY_PASSES = 200;

function checkPoint(value: unknown, name: string): Complex {
  if (typeof value === 'number') return { re: finite(value, name), im: 0 };
  if (typeof value !== 'object' || value === null) throw wrongType(name, 'a number, or { re, im }', value);
  const { re, im } = value as Record<string, unknown>;
  return { re: finite(re, `${name}.re`), im: finite(im, `${name}.im`) };
}

export const EIGS_SCHEMA: Schema<EigsOptions> = {
  k: integerFrom(1),
  which: oneOf(EIGS_ENDS),
  sigma: checkPoint,
  b: checkedLater,
  tol: positive,
  iterations: integerFrom(1, MAX_COUNT),
  start: checkedLater,
  seed: checkSeed,
};

function describeFailure({ verdict, error }: Report<'eigs'>, { sigma, iterations }: EigsOptions): string {
  const cause = {
    trusted: '',
    'large-residual': `stopped with a residual of ${error.toExponential(1)} of the norm`,
    'no-digits': 'found values whose digits it cannot vouch for: they are too sensitive, or too small beside the norm',
    incomplete: 'could not rule out that it missed a wanted value, or a copy of one',
  }[verdict];
  const remedies = [
    iterations !== undefined && 'more options.iterations',
    sigma === undefined ? 'an options.sigma near the values that you want' : 'a nearer options.sigma',
    'another options.k',
  ];
  return `'krylov-schur' ${cause}. Try ${remedies.filter(Boolean).join(', or ')}. The values of this error's \`partial\` result may be wrong.`;
}

/** Its options have been checked. Later jobs of the call must use `held`, since `a` may have been transferred. */
export function* planEigsAndHold(
  call: Call,
  a: unknown,
  options: EigsOptions,
): Plan<{ result: EigsResult; held: HeldOperand }> {
  const { which = 'magnitude', tol = DEFAULT_TOLERANCE, iterations, seed = 0 } = options;
  const sigma = options.sigma as Complex | undefined;
  if (sigma && which !== 'magnitude')
    throw misuse('options.sigma asks for the values nearest to it. Leave options.which out.');
  const given = new Eigenproblem(a, options, sigma !== undefined && sigma.im !== 0);
  const { order, dtype } = given;
  const k = options.k === undefined ? Math.min(6, order) : requireInteger(options.k, 'options.k', 1, order);
  requireWorkspace(
    'eigsWorkspace',
    { dtype, order, k },
    { side: order, dtype, title: () => `Finding ${k} values`, matrix: 'a block of vectors' },
  );
  const { problem, server } = given.hold(call, k);
  const flops = LIKELY_PASSES * parts(dtype) ** 2 * (8 * problem.a.stored.entries + 16 * order * (k + 12));
  const [sigmaRe, sigmaIm] = [sigma?.re ?? 0, sigma?.im ?? 0];
  const extremity = sigma ? 'nearest' : which;
  const none = new Float64Array(0);
  const report: Report<'eigs'> =
    order === 0
      ? { verdict: 'trusted', error: 0, passes: 0, values: none, vectors: none, residuals: none }
      : yield* job(
          'eigs',
          flops,
          { dtype, problem, k, extremity, sigmaRe, sigmaIm, tolerance: tol, iterations, seed },
          server,
        );
  const result: EigsResult = {
    values: toComplexVector(report.values),
    vectors: adopt({ data: report.vectors, rows: order, cols: k, order: 'col', dtype: 'complex128' }) as ComplexMatrix,
    residuals: report.residuals,
    method: 'krylov-schur',
    passes: report.passes,
  };
  if (report.verdict === 'trusted') return { result, held: problem.a };
  throw new LinAlgError('ERR_NO_CONVERGENCE', describeFailure(report, options), { partial: result });
}

function* planEigs(call: Call, a: unknown, options: EigsOptions): Plan<EigsResult> {
  return (yield* planEigsAndHold(call, a, options)).result;
}

/**
 * A few eigenpairs of any square matrix, dense, sparse or given by its products: those of largest magnitude, the
 * rightmost, the leftmost, or the nearest to `sigma`. Repeated values are found as often as they occur.
 *
 * @returns `values` as `{ re, im }`, the most wanted first; complex `vectors` (n × k); and the `residuals` of the pairs.
 * @throws {@link LinAlgError} `ERR_NO_CONVERGENCE`, with the result so far as `partial`; or with `sigma` or `b`,
 * `ERR_SINGULAR` and `ERR_TOO_LARGE`.
 * @example
 * ```ts
 * const { values } = await eigs([[1, 2], [3, 2]], { k: 1 }); // values.re ≈ [4]
 * ```
 */
export function eigs(a: OperandLike, options?: EigsOptions): Promise<EigsResult> {
  return runAsync(options, EIGS_SCHEMA, (call, checked) => planEigs(call, a, checked));
}

/** The blocking form of {@link eigs}. */
export function eigsSync(a: OperandLike, options?: EigsOptions): EigsResult {
  return runSync(options, EIGS_SCHEMA, (call, checked) => planEigs(call, a, checked));
}
