import { LinAlgError, requireInteger, wrongType } from '../errors.js';
import { type DataLike, toDense } from '../matrix/convert.js';
import { entryNorm } from '../matrix/entry-norms.js';
import type { VectorLike } from '../matrix/sequence.js';
import { allocate, columnRange, type Dense, requirePossible, zeros } from '../matrix/storage.js';
import { runNow } from '../runtime/addon.js';
import type { Call } from '../runtime/call.js';
import { commit, job, type Plan, within } from '../runtime/job.js';
import type { PackedTriangle } from '../runtime/operations.js';
import { type CallOptions, integerFrom, readSettings } from '../runtime/options.js';
import { pack, Unpacker } from '../runtime/saved-state.js';
import { Turns } from '../runtime/turns.js';
import { grow, planFit, type RealSolution, requireWidth, takeBatch } from './batch.js';
import { FIT_SCHEMA, type FitOptions, type LstsqResult, rcondFor } from './lstsq.js';
import { toSides, toSolution } from './sides.js';

/** The result of {@link IncrementalLeastSquares}'s `solve`. `x` is a vector if there is one right-hand side. */
export interface IncrementalSolution extends LstsqResult<RealSolution> {
  /** An estimate, from below, of the condition number of all the rows so far. `Infinity` until they have full rank. */
  condition: number;
  /** For each right-hand side, an estimate of the relative error that rounding may have left in `x`. */
  errorBounds: Float64Array;
  /**
   * The standard error of each entry of `x`, for independent errors of equal variance. It is `Infinity` until the rows
   * determine it.
   */
  standardErrors: RealSolution;
}

const KIND = 'ILSQ';

/**
 * Real least squares over any number of rows, which arrive in batches. It keeps only the triangular factor of [A b],
 * about n²/2 numbers.
 *
 * @example
 * ```ts
 * const fit = new IncrementalLeastSquares(2);
 * await fit.addRows([[1, 0], [1, 1]], [1, 3]);
 * await fit.addRows([[1, 2]], [5]);
 * const { x } = await fit.solve(); // [1, 2]
 * ```
 */
export class IncrementalLeastSquares {
  readonly #cols: number;
  readonly #order: number;
  readonly #packed: PackedTriangle;
  readonly #turns = new Turns();
  #rows = 0;
  #size = 0;

  /**
   * Starts a fit without rows. `options.rightHandSides` is the number of columns of b, by default 1.
   *
   * @param cols - The number of unknowns.
   */
  constructor(cols: number, options?: { rightHandSides?: number | undefined }) {
    const { rightHandSides = 1 } = readSettings(options, { rightHandSides: integerFrom(1) });
    this.#cols = requireInteger(cols, 'cols', 1);
    const order = cols + rightHandSides;
    requirePossible({ rows: order, cols: order, dtype: 'float64' }, 'the triangle');
    this.#order = order;
    this.#packed = { order, data: allocate(runNow('packedLength', { order }).length) };
  }

  /** The number of rows taken in so far. */
  get rows(): number {
    return this.#rows;
  }

  /** The number of unknowns. */
  get cols(): number {
    return this.#cols;
  }

  /** The number of columns of b. */
  get rightHandSides(): number {
    return this.#order - this.#cols;
  }

  /**
   * Takes in rows of A and their entries of b. Batches of a few hundred rows or more run fastest. A call that fails
   * changes nothing. Once it has begun to change the factor, it ignores its signal and runs to its end.
   */
  addRows(a: DataLike, b: VectorLike | DataLike, options?: CallOptions): Promise<void> {
    return this.#turns.runAsync(options, {}, (call) => this.#planRows(call, a, b));
  }

  /** The blocking form of {@link IncrementalLeastSquares.addRows}. */
  addRowsSync(a: DataLike, b: VectorLike | DataLike, options?: CallOptions): void {
    this.#turns.runSync(options, {}, (call) => this.#planRows(call, a, b));
  }

  /**
   * Takes in all the rows that `other` has seen, such as a shard that another process fitted and saved. It treats its
   * signal as `addRows` does.
   */
  merge(other: IncrementalLeastSquares, options?: CallOptions): Promise<void> {
    return this.#turns.runAsync(options, {}, (call) => this.#planMerge(call, other));
  }

  /** The blocking form of {@link IncrementalLeastSquares.merge}. */
  mergeSync(other: IncrementalLeastSquares, options?: CallOptions): void {
    this.#turns.runSync(options, {}, (call) => this.#planMerge(call, other));
  }

  /**
   * The solution for the rows so far, as {@link lstsq} would give it, with its error estimates. It needs n² doubles
   * while it runs.
   */
  solve(options?: FitOptions): Promise<IncrementalSolution> {
    return this.#turns.runAsync(options, FIT_SCHEMA, (call, checked) => this.#planSolve(call, checked));
  }

  /** The blocking form of {@link IncrementalLeastSquares.solve}. */
  solveSync(options?: FitOptions): IncrementalSolution {
    return this.#turns.runSync(options, FIT_SCHEMA, (call, checked) => this.#planSolve(call, checked));
  }

  /** The whole state, in a form that every later version opens. No call on this object may be pending. */
  toBytes(): Uint8Array {
    this.#turns.requireIdle();
    const triangle = {
      length: (this.#order * (this.#order + 1)) / 2,
      writeTo: (columns: Float64Array) => runNow('copyColumns', { packed: this.#packed, columns, saves: true }),
    };
    return pack(KIND, [[this.#rows, this.#cols, this.rightHandSides, this.#size], triangle]);
  }

  /**
   * Opens what `toBytes` saved.
   *
   * @throws {@link LinAlgError} `ERR_PARSE` if the bytes are cut short or damaged.
   */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): IncrementalLeastSquares {
    const saved = new Unpacker(bytes, KIND);
    const [rows, cols, rightHandSides, [size]] = [saved.integer(0), saved.integer(1), saved.integer(1), saved.take(1)];
    const order = cols + rightHandSides;
    const length = (order * (order + 1)) / 2;
    saved.expectRest(length);
    const fit = new IncrementalLeastSquares(cols, { rightHandSides });
    runNow('copyColumns', { packed: fit.#packed, columns: saved.take(length), saves: false });
    fit.#rows = rows;
    fit.#size = size;
    return fit;
  }

  #unpack(call: Call): Dense {
    const square = zeros({ rows: this.#order, cols: this.#order, dtype: 'float64' }, 'the triangle');
    call.pass(square, 'unpack', { packed: this.#packed, square: square.data });
    return square;
  }

  #planRows(call: Call, input: unknown, right: unknown): Plan<void> {
    const given = toDense(input, 'a');
    const a = given.rows === 0 ? { ...given, cols: this.#cols } : given;
    const b = toSides(right, a.rows);
    requireWidth('a', a.cols, this.#cols);
    if (a.rows > 0) requireWidth('b', b.cols, this.rightHandSides);
    const { both, size } = takeBatch(call, [a, b], ['a', 'b']);
    return this.#absorb(both, a.rows, size);
  }

  #planMerge(call: Call, other: IncrementalLeastSquares): Plan<void> {
    if (!(other instanceof Object && #packed in other) || other === this)
      throw wrongType('other', 'another IncrementalLeastSquares', other);
    other.#turns.requireIdle();
    if (other.#cols !== this.#cols || other.#order !== this.#order) {
      throw new LinAlgError('ERR_SHAPE', 'other must have as many columns and right-hand sides as this accumulator.');
    }
    return this.#absorb(other.#unpack(call), other.#rows, other.#size);
  }

  /** `batch` stands for `rows` rows of data. */
  *#absorb(batch: Dense, rows: number, size: number): Plan<void> {
    if (rows === 0) return;
    const order = this.#order;
    const total = grow(this.#size, size);
    let short = batch;
    if (batch.rows > 8 * order) {
      // Nearly all of a tall batch's work is then on the batch alone, where it can be aborted.
      short = zeros({ rows: order, cols: order, dtype: 'float64' }, 'the triangle');
      yield* within(0, 0.95, job('triangularize', 2 * batch.rows * order ** 2, { a: batch, r: short.data }));
    }
    // There is no room for a second triangle, so this one changes in place.
    yield* commit();
    yield* job('absorb', 2 * short.rows * order ** 2, { packed: this.#packed, batch: short });
    this.#rows += rows;
    this.#size = total;
  }

  *#planSolve(call: Call, options: FitOptions): Plan<IncrementalSolution> {
    const n = this.#cols;
    const spreads = allocate(n);
    const { result, x, norm, condition } = yield* planFit(
      this.#unpack(call),
      n,
      rcondFor(options, this.#rows, n),
      spreads,
    );
    const determined = result.rank === n && this.#rows > n;
    const errors = x.data.map((_, k) =>
      determined
        ? (result.residualNorms[Math.floor(k / n)] / Math.sqrt(this.#rows - n)) * spreads[k % n] || 0
        : Number.POSITIVE_INFINITY,
    );
    const errorBounds = result.residualNorms.map((residual, j) => {
      const misfit = residual / norm / entryNorm(columnRange(x, j, j + 1), 2) || 0;
      return (Number.EPSILON / 2) * condition * (misfit > 0 ? 1 + condition * misfit : 1);
    });
    return {
      ...result,
      condition,
      errorBounds,
      standardErrors: toSolution({ ...x, data: errors }, x.cols === 1) as RealSolution,
    };
  }
}
