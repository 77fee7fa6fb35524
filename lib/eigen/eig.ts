import { misuse, outOfRange } from '../errors.js';
import type { MatrixLike } from '../matrix/convert.js';
import { adopt, type ComplexMatrix, type ComplexVector } from '../matrix/matrix.js';
import { allocate, type Dense, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { flag, type Schema } from '../runtime/options.js';
import { ITERATION_SCHEMA, Iteration, type IterationOptions, type IterationResult } from './iteration.js';
import { Pencil, type PencilValues } from './pencil.js';

/** The options of {@link eigvals}. */
export interface EigvalsOptions extends IterationOptions {
  /**
   * `true` (the default) permutes and scales the matrix first, `'permute'` only permutes it, and `false` does neither.
   * If scaling has spoiled the residual of an eigenvector, `eig` starts again without it.
   */
  balance?: boolean | 'permute' | undefined;
  /** Any matrix of A's size, singular or not, for the problem A·x = λ·B·x. The method `'extended'` does not take it. */
  b?: MatrixLike | undefined;
}

/** The options of {@link eig}. */
export interface EigOptions extends EigvalsOptions {
  /** Also finds the left eigenvectors. */
  left?: boolean | undefined;
  /** Also finds each eigenvalue's condition number. It is not offered with `b`. */
  conditionNumbers?: boolean | undefined;
}

/** The result of {@link eig}. With the option `b` it also has the members of {@link PencilValues}. */
export interface EigResult extends IterationResult, Partial<PencilValues> {
  /** Column j is the unit x with A·x = λ·x, or λ·B·x, for the j-th value. Its largest entry is real and positive. */
  vectors: ComplexMatrix;
  /** With `left`: column j is the unit y with yᴴ·A = λ·yᴴ, or λ·yᴴ·B. */
  left?: ComplexMatrix;
  /**
   * With `conditionNumbers`: 1/|yᴴx| for each value. The value's error is about ε·‖A‖ times this. For a defective
   * matrix it is huge, and may be `Infinity`.
   */
  conditionNumbers?: Float64Array;
}

export function checkBalance(value: unknown, name: string): boolean | 'permute' {
  if (typeof value === 'boolean' || value === 'permute') return value;
  throw outOfRange(name, "true, false or 'permute'", value);
}

const VALUES_SCHEMA: Schema<EigvalsOptions> = {
  ...ITERATION_SCHEMA,
  balance: checkBalance,
  b: (value) => value as MatrixLike,
};
const SCHEMA: Schema<EigOptions> = { ...VALUES_SCHEMA, left: flag, conditionNumbers: flag };

type WithPencil<Options> = Options & { b: MatrixLike };
type Outcome = IterationResult & Partial<PencilValues>;

/** `extraSquares` is the n² doubles that the caller needs for its results. */
function toProblem(call: Call, a: unknown, options: EigOptions, extraSquares: number): Iteration | Pencil {
  if (options.b === undefined) return new Iteration(call, a, options, extraSquares);
  if (options.conditionNumbers) throw misuse('options.conditionNumbers is not offered with options.b.');
  return new Pencil(call, a, options.b, 'options.b', options, extraSquares);
}

function* iterate(
  problem: Iteration | Pencil,
  { balance = true }: EigvalsOptions,
  right?: Float64Array,
  left?: Float64Array,
  conditions?: Float64Array,
): Plan<Outcome> {
  const [scale, permute] = [balance === true, balance !== false];
  if (problem instanceof Pencil) {
    const { a, b, flops, spectrum } = problem;
    const settings = problem.settings(permute);
    return problem.result(
      yield* job('eigPencil', flops, { dtype: a.dtype, a, b, scale, settings, spectrum, right, left }),
    );
  }
  const { work: a, real, flops, values } = problem;
  const settings = problem.settings(permute);
  return problem.result(
    yield* job('eig', flops, { dtype: a.dtype, a, scale, real, settings, values, right, left, conditions }),
  );
}

function* planEig(call: Call, a: unknown, options: EigOptions): Plan<EigResult> {
  const bothSides = options.left || options.conditionNumbers;
  const problem = toProblem(call, a, options, bothSides ? 4 : 2);
  const square = (): Dense =>
    zeros({ rows: problem.n, cols: problem.n, dtype: 'complex128' }, 'the matrix of eigenvectors');
  const right = square();
  const left = bothSides ? square() : undefined;
  const conditions = options.conditionNumbers ? allocate(problem.n) : undefined;
  const { values, ...rest } = yield* iterate(problem, options, right.data, left?.data, conditions);
  const result: EigResult = { values, vectors: adopt(right) as ComplexMatrix, ...rest };
  if (left && options.left) result.left = adopt(left) as ComplexMatrix;
  if (conditions) result.conditionNumbers = conditions;
  return result;
}

function* planEigvals(call: Call, a: unknown, options: EigvalsOptions): Plan<ComplexVector & Partial<PencilValues>> {
  const { values, alpha, beta } = yield* iterate(toProblem(call, a, options, 0), options);
  return alpha && beta ? { ...values, alpha, beta } : values;
}

/**
 * The eigenvalues and eigenvectors of any square matrix, off the main thread, in O(n³) time.
 * A defective matrix gets an answer too: its vectors are then nearly parallel, and its condition numbers huge.
 *
 * With `options.b` they are those of A·x = λ·B·x. Each value then also comes as `alpha`/`beta`. A singular B has
 * infinite values, for which `beta` is 0 and `values.re` is `Infinity`.
 *
 * @throws {@link LinAlgError} `ERR_SHAPE`, `ERR_NON_FINITE` or `ERR_TOO_LARGE` if `a` or `b` is unfit.
 * @throws {@link LinAlgError} `ERR_SINGULAR` if A − λ·B is singular for every λ.
 * @see {@link eigh}, which is much faster for a symmetric matrix.
 * @example
 * ```ts
 * const { values } = await eig([[0, -1], [1, 0]]); // values.re = [0, 0], values.im = [1, -1]
 * const pencil = await eig([[6, 1], [0, 1]], { b: [[2, 1], [0, 0]] }); // pencil.values.re = [3, Infinity]
 * ```
 */
export function eig(a: MatrixLike, options: WithPencil<EigOptions>): Promise<EigResult & PencilValues>;
export function eig(a: MatrixLike, options?: EigOptions): Promise<EigResult>;
export function eig(a: MatrixLike, options?: EigOptions): Promise<EigResult> {
  return runAsync(options, SCHEMA, (call, checked) => planEig(call, a, checked));
}

/** The blocking form of {@link eig}. */
export function eigSync(a: MatrixLike, options: WithPencil<EigOptions>): EigResult & PencilValues;
export function eigSync(a: MatrixLike, options?: EigOptions): EigResult;
export function eigSync(a: MatrixLike, options?: EigOptions): EigResult {
  return runSync(options, SCHEMA, (call, checked) => planEig(call, a, checked));
}

/** The eigenvalues alone of any square matrix, or with `options.b` of a pencil. See {@link eig}. */
export function eigvals(a: MatrixLike, options: WithPencil<EigvalsOptions>): Promise<ComplexVector & PencilValues>;
export function eigvals(a: MatrixLike, options?: EigvalsOptions): Promise<ComplexVector>;
export function eigvals(a: MatrixLike, options?: EigvalsOptions): Promise<ComplexVector> {
  return runAsync(options, VALUES_SCHEMA, (call, checked) => planEigvals(call, a, checked));
}

/** The blocking form of {@link eigvals}. */
export function eigvalsSync(a: MatrixLike, options: WithPencil<EigvalsOptions>): ComplexVector & PencilValues;
export function eigvalsSync(a: MatrixLike, options?: EigvalsOptions): ComplexVector;
export function eigvalsSync(a: MatrixLike, options?: EigvalsOptions): ComplexVector {
  return runSync(options, VALUES_SCHEMA, (call, checked) => planEigvals(call, a, checked));
}
