import { LinAlgError, misuse } from '../errors.js';
import { memoryLimit } from '../limits.js';
import { type MatrixLike, toStorage } from '../matrix/convert.js';
import { type Csr, widenCsr } from '../matrix/csr.js';
import type { Matrix, MatrixFor } from '../matrix/matrix.js';
import { roundingOf } from '../matrix/rounding.js';
import { type Dense, type DType, formatShape, parts, requireSquare, widen } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { isSparse } from '../runtime/held.js';
import { commit, job, type Plan, runAsync, runSync } from '../runtime/job.js';
import { CHOICES, type Choice, type Report } from '../runtime/operations.js';
import { type CallOptions, flag, oneOf, type Schema } from '../runtime/options.js';
import { Turns } from '../runtime/turns.js';
import { type ScalarFor, type SlogdetResult, toSlogdet } from './det.js';
import { solveInPlace } from './in-place.js';
import { type AnySolution, type SidesLike, type Solution, toSides } from './sides.js';
import { squareSystem } from './solve.js';
import { sparseSystem } from './sparse.js';

/** The options of {@link factorize}. */
export interface FactorizeOptions extends CallOptions {
  /**
   * `'positive-definite'` is Cholesky's factorization, `'symmetric'` (or Hermitian) is LDLᵀ, and `'general'` is LU. The
   * default, `'auto'`, takes the first of those that the matrix allows.
   */
  structure?: Choice<'Structure'> | undefined;
  /**
   * The order of elimination, which decides how sparse the factor is: minimum degree (`'amd'`), nested dissection, or
   * the order given (`'natural'`). The default, `'auto'`, takes minimum degree, or dissection where that is worth its
   * cost.
   */
  ordering?: Choice<'Ordering'> | undefined;
}

/** The options of a {@link Factorization}'s `solve`. */
export interface FactorSolveOptions extends CallOptions {
  /** Solves `Aᴴ·x = b` instead. */
  adjoint?: boolean | undefined;
}

/** How many eigenvalues of a symmetric or Hermitian matrix have each sign. */
export interface Inertia {
  /** The number of negative eigenvalues. */
  readonly negative: number;
  /** The number of eigenvalues that are lost in the rounding errors of the scaled matrix. */
  readonly zero: number;
  /** The number of positive eigenvalues. */
  readonly positive: number;
}

/** A factored matrix. Calls on it take effect in the order in which they were made. */
export interface Factorization<M = Matrix> {
  /** The number of rows of the matrix. */
  readonly rows: number;
  /** The number of columns of the matrix. */
  readonly cols: number;
  /** The kind of factorization that was used. */
  readonly structure: Exclude<Choice<'Structure'>, 'auto'>;
  /** The order of elimination that was used. It is `undefined` for a dense factor. */
  readonly ordering: Exclude<Choice<'Ordering'>, 'auto'> | undefined;
  /** How many numbers the factors hold: those of L, or of L and U. */
  readonly entries: number;
  /** How many eigenvalues have each sign. It is `undefined` if the structure is `'general'`. */
  readonly inertia: Inertia | undefined;

  /**
   * Solves `A·x = b` for a vector, or for a matrix with a column for each system.
   *
   * @throws {@link LinAlgError} `ERR_SINGULAR` if the inertia has zeros.
   */
  solve<B extends SidesLike>(b: B, options?: FactorSolveOptions): Promise<Solution<M, B>>;
  /** The blocking form of {@link Factorization.solve}. */
  solveSync<B extends SidesLike>(b: B, options?: FactorSolveOptions): Solution<M, B>;
  /** The sign of the determinant, and the natural logarithm of its size. */
  slogdet(options?: CallOptions): Promise<SlogdetResult<ScalarFor<M>>>;
  /** The blocking form of {@link Factorization.slogdet}. */
  slogdetSync(options?: CallOptions): SlogdetResult<ScalarFor<M>>;
  /**
   * Makes this the factor of a matrix with the same pattern, without ordering it again, and returns it. A failure
   * changes nothing.
   *
   * @throws {@link LinAlgError} `ERR_SHAPE` for an entry that the factor has no place for.
   */
  refactor(a: MatrixLike, options?: CallOptions): Promise<this>;
  /** The blocking form of {@link Factorization.refactor}. */
  refactorSync(a: MatrixLike, options?: CallOptions): this;
}

const SCHEMA: Schema<FactorizeOptions> = { structure: oneOf(CHOICES.Structure), ordering: oneOf(CHOICES.Ordering) };
const SOLVE_SCHEMA: Schema<FactorSolveOptions> = { adjoint: flag };

type Factored = Report<'factorize'>;

/** Takes its snapshot at once, and asks for the `earlier` factor only when its job starts. */
function planFactors(
  call: Call,
  given: Dense | Csr,
  { structure = 'auto', ordering = 'auto' }: FactorizeOptions,
  earlier: () => object | undefined,
): Plan<Factored> {
  const rounding = roundingOf(given.data);
  const { a, flops } = isSparse(given) ? sparseSystem(call, given, 0) : squareSystem(call, given, 0);
  return (function* () {
    const input = { dtype: a.dtype, a: { largest: 0, ...a }, structure, ordering, rounding, memory: memoryLimit() };
    return yield* job('factorize', flops, { earlier: earlier(), ...input });
  })();
}

class Factor implements Factorization<never> {
  readonly rows: number;
  readonly cols: number;
  readonly #dtype: DType;
  readonly #settings: FactorizeOptions;
  readonly #turns = new Turns();
  /** Ends once every `refactor` so far has. Solves wait for that, but not for each other. */
  #refactored: Promise<unknown> | undefined;
  #factored: Factored;

  constructor(factored: Factored, { rows, dtype }: Dense | Csr, settings: FactorizeOptions) {
    this.rows = this.cols = rows;
    this.#dtype = dtype;
    this.#settings = settings;
    this.#factored = factored;
  }

  get structure(): Factorization['structure'] {
    return this.#factored.structure as Factorization['structure'];
  }
  get ordering(): Factorization['ordering'] {
    return this.#factored.ordering as Factorization['ordering'];
  }
  get entries(): number {
    return this.#factored.entries;
  }
  get inertia(): Inertia | undefined {
    return this.#factored.inertia && { ...this.#factored.inertia };
  }

  solve(b: SidesLike, options?: FactorSolveOptions): Promise<never> {
    const [current, turn] = this.#current();
    return runAsync(
      options,
      SOLVE_SCHEMA,
      (call, checked) => this.#planSolve(call, b, checked, current),
      turn,
    ) as never;
  }

  solveSync(b: SidesLike, options?: FactorSolveOptions): never {
    this.#turns.requireIdle();
    const [current] = this.#current();
    return runSync(options, SOLVE_SCHEMA, (call, checked) => this.#planSolve(call, b, checked, current)) as never;
  }

  async slogdet(options?: CallOptions): Promise<SlogdetResult<never>> {
    const [current, turn] = this.#current();
    await runAsync(options, {}, () => commit(), turn);
    return toSlogdet(current().determinant, this.#dtype) as never;
  }

  slogdetSync(options?: CallOptions): SlogdetResult<never> {
    this.#turns.runSync(options, {}, () => commit());
    return toSlogdet(this.#factored.determinant, this.#dtype) as never;
  }

  refactor(a: MatrixLike, options?: CallOptions): Promise<this> {
    const result = this.#turns.runAsync(options, {}, (call) => this.#planRefactor(call, a));
    const ended: Promise<unknown> = Promise.allSettled([this.#refactored, result]).then(() => {
      if (this.#refactored === ended) this.#refactored = undefined;
    });
    this.#refactored = ended;
    return result;
  }

  refactorSync(a: MatrixLike, options?: CallOptions): this {
    return this.#turns.runSync(options, {}, (call) => this.#planRefactor(call, a));
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Factorization ${formatShape(this)}, ${this.structure}, entries: ${this.entries}`;
  }

  /** The factor as the calls so far will leave it, and what to wait for before asking for it. */
  #current(): [() => Factored, Promise<unknown> | undefined] {
    let factored = this.#factored;
    const turn =
      this.#refactored &&
      this.#turns.take(async (earlier) => {
        await earlier;
        factored = this.#factored;
      });
    return [() => factored, turn];
  }

  #planSolve(
    call: Call,
    b: unknown,
    { adjoint = false }: FactorSolveOptions,
    current: () => Factored,
  ): Plan<AnySolution> {
    const dtype = this.#dtype;
    return solveInPlace(call, toSides(b, this.rows), dtype, (x) => {
      const { handle, entries } = current();
      return job('solveWithFactor', parts(dtype) ** 2 * entries * (16 + 8 * x.cols), { dtype, handle, adjoint, b: x });
    });
  }

  #planRefactor(call: Call, input: unknown): Plan<this> {
    const given = toStorage(input, 'a');
    if (requireSquare(given, 'a') !== this.rows)
      throw new LinAlgError('ERR_SHAPE', `a is ${formatShape(given)}, but the factor is ${formatShape(this)}.`);
    if (parts(given.dtype) > parts(this.#dtype)) throw misuse('a is complex, but the factor is real. Factor it anew.');
    const a = isSparse(given) ? widenCsr(given, this.#dtype) : widen(given, this.#dtype);
    return this.#replaceBy(planFactors(call, a, this.#settings, () => this.#factored.handle));
  }

  *#replaceBy(plan: Plan<Factored>): Plan<this> {
    const factored = yield* plan;
    yield* commit();
    this.#factored = factored;
    return this;
  }
}

function* planFactorize(call: Call, input: unknown, { structure, ordering }: FactorizeOptions): Plan<Factor> {
  const given = toStorage(input, 'a');
  requireSquare(given, 'a');
  const settings = { structure, ordering };
  return new Factor(yield* planFactors(call, given, settings, () => undefined), given, settings);
}

/**
 * Factors a square matrix, dense or sparse, to solve with it many times. A sparse one stays sparse.
 *
 * @throws {@link LinAlgError} `ERR_SINGULAR`, unless the matrix is symmetric: its factor then tells the inertia.
 * @throws {@link LinAlgError} `ERR_NOT_SYMMETRIC` or `ERR_NOT_POSITIVE_DEFINITE` if it lacks the `structure` given.
 * @throws {@link LinAlgError} `ERR_TOO_LARGE` if the factor cannot fit in memory.
 * @example
 * ```ts
 * const factor = await factorize([[2, 1], [1, -3]]);
 * factor.inertia; // { negative: 1, zero: 0, positive: 1 }
 * await factor.solve([3, -2]); // [1, 1]
 * ```
 */
export function factorize<A extends MatrixLike>(
  a: A,
  options?: FactorizeOptions,
): Promise<Factorization<MatrixFor<A>>> {
  return runAsync(options, SCHEMA, (call, checked) => planFactorize(call, a, checked)) as never;
}

/** The blocking form of {@link factorize}. */
export function factorizeSync<A extends MatrixLike>(a: A, options?: FactorizeOptions): Factorization<MatrixFor<A>> {
  return runSync(options, SCHEMA, (call, checked) => planFactorize(call, a, checked)) as never;
}
