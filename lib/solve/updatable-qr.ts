import { LinAlgError, misuse, requireInteger } from '../errors.js';
import { type DataLike, toColumn, toDense } from '../matrix/convert.js';
import { entryNorm } from '../matrix/entry-norms.js';
import { adopt, type Matrix } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import {
  allocate,
  type Dense,
  formatShape,
  real,
  requireMemory,
  requirePossible,
  transpose,
} from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { DEVICE_SCHEMA, type DeviceOptions } from '../runtime/device.js';
import { commit, job, type Plan, runAsync, runSync, within } from '../runtime/job.js';
import { type CallOptions, flag, integerFrom, type Schema } from '../runtime/options.js';
import { pack, triangleColumns, Unpacker } from '../runtime/saved-state.js';
import { Turns } from '../runtime/turns.js';
import { grow, planFit, type RealSolution, requireWidth, sideBySide, takeBatch } from './batch.js';
import { FIT_SCHEMA, type FitOptions, type LstsqResult, rcondFor } from './lstsq.js';
import { planProduct } from './matmul.js';
import { toSides } from './sides.js';

type RealSides = VectorLike | DataLike;

/** The options of {@link UpdatableQR}'s `from`. */
export interface UpdatableQrOptions extends CallOptions {
  /** Right-hand sides, which then follow every update. */
  b?: RealSides | undefined;
  /** Keeps the m × m matrix Q, which adding columns, removing rows and solving for a new `b` all need. */
  keepQ?: boolean | undefined;
}

/** The options of {@link UpdatableQR}'s `addRows` and `addColumns`. */
export interface InsertOptions extends CallOptions {
  /** The index that the first new row or column gets. The default is the end. */
  at?: number | undefined;
}

type WithSides<Options> = Options & { b?: RealSides | undefined };

const KIND = 'UPQR';
const SIDES = { b: (value: unknown) => value as RealSides };
const START_SCHEMA: Schema<UpdatableQrOptions> = { ...SIDES, keepQ: flag };
const INSERT_SCHEMA: Schema<InsertOptions> = { at: integerFrom(0) };
const COLUMNS_SCHEMA: Schema<InsertOptions & DeviceOptions> = { ...INSERT_SCHEMA, ...DEVICE_SCHEMA };
const ROWS_SCHEMA: Schema<WithSides<InsertOptions>> = { ...INSERT_SCHEMA, ...SIDES };
const SOLVE_SCHEMA: Schema<WithSides<FitOptions>> = { ...FIT_SCHEMA, ...SIDES };
const INTERNAL = Symbol('internal');

/** A = Q·[R; 0] and D = Qᵀ·B. Without Q, one row of lengths stands for the rows of D below R's. Never changed once made. */
interface State {
  rows: number;
  cols: number;
  sides: number;
  r: Float64Array;
  q: Float64Array | undefined;
  d: Float64Array;
  /** A bound on the length of any column. */
  size: number;
}

/** Zeros for a state of this shape, whose Q has `spare` columns of workspace before it. */
function blank(rows: number, cols: number, sides: number, keepQ: boolean, size: number, spare = 0): State {
  if (cols < 1 || rows < cols) {
    throw new LinAlgError(
      'ERR_SHAPE',
      `The matrix would be ${formatShape({ rows, cols })}, but needs a column, and as many rows as columns.`,
    );
  }
  if (keepQ) {
    requirePossible({ rows, cols: rows + spare, dtype: 'float64' }, 'Q');
    requireMemory(2 * rows * rows, 'Keeping Q through an update');
  }
  const q = keepQ ? allocate(rows * (rows + spare)) : undefined;
  return { rows, cols, sides, r: allocate(cols * cols), q, d: allocate((keepQ ? rows : cols + 1) * sides), size };
}

function takeRows(call: Call, input: unknown, right: unknown): { both: Dense; size: number; cols: number } {
  const a = toDense(input, 'a');
  return {
    ...takeBatch(call, right === undefined ? [a] : [a, toSides(right, a.rows, 'options.b')], ['a', 'options.b']),
    cols: a.cols,
  };
}

/**
 * A QR factorization of a real matrix with rows ≥ cols that follows blocks of rows and columns as they come and go, at a
 * fraction of the cost of factoring again. Calls run in the order made, and each happens whole or not at all.
 *
 * @example
 * ```ts
 * const factors = await UpdatableQR.from([[1, 0], [1, 1]], { b: [1, 3] });
 * await factors.addRows([[1, 2]], { b: [5] });
 * const { x } = await factors.solve(); // [1, 2]
 * ```
 */
export class UpdatableQR {
  #state: State;
  readonly #turns = new Turns();

  private constructor(mark: symbol, state: State) {
    if (mark !== INTERNAL) throw misuse('Make an UpdatableQR with UpdatableQR.from or UpdatableQR.fromSync.');
    this.#state = state;
  }

  /** Factors a real matrix with at least as many rows as columns. */
  static async from(a: DataLike, options?: UpdatableQrOptions): Promise<UpdatableQR> {
    return runAsync(options, START_SCHEMA, (call, checked) => UpdatableQR.#planStart(call, a, checked));
  }

  /** The blocking form of {@link UpdatableQR.from}. */
  static fromSync(a: DataLike, options?: UpdatableQrOptions): UpdatableQR {
    return runSync(options, START_SCHEMA, (call, checked) => UpdatableQR.#planStart(call, a, checked));
  }

  /** The number of rows that the matrix has now. */
  get rows(): number {
    return this.#state.rows;
  }

  /** The number of columns that the matrix has now. */
  get cols(): number {
    return this.#state.cols;
  }

  /** A copy of the n × n triangle R. */
  get r(): Matrix {
    return adopt(real(this.#state.r.slice(), this.cols, this.cols)) as Matrix;
  }

  /** A copy of the m × m matrix Q, if it is kept. */
  get q(): Matrix | undefined {
    return this.#state.q && (adopt(real(this.#state.q.slice(), this.rows, this.rows)) as Matrix);
  }

  /** Inserts rows. If the factorization has right-hand sides, `options.b` gives their entries for the new rows. */
  addRows(a: DataLike, options?: WithSides<InsertOptions>): Promise<void> {
    return this.#turns.runAsync(options, ROWS_SCHEMA, (call, checked) =>
      this.#addRows(takeRows(call, a, checked.b), checked),
    );
  }

  /** The blocking form of {@link UpdatableQR.addRows}. */
  addRowsSync(a: DataLike, options?: WithSides<InsertOptions>): void {
    this.#turns.runSync(options, ROWS_SCHEMA, (call, checked) => this.#addRows(takeRows(call, a, checked.b), checked));
  }

  /** Inserts the columns of an m × p matrix. Needs `keepQ`. */
  addColumns(a: DataLike, options?: InsertOptions & DeviceOptions): Promise<void> {
    return this.#turns.runAsync(options, COLUMNS_SCHEMA, (call, checked) =>
      this.#addColumns(takeRows(call, a, undefined), checked),
    );
  }

  /** The blocking form of {@link UpdatableQR.addColumns}. */
  addColumnsSync(a: DataLike, options?: InsertOptions & DeviceOptions): void {
    this.#turns.runSync(options, COLUMNS_SCHEMA, (call, checked) =>
      this.#addColumns(takeRows(call, a, undefined), checked),
    );
  }

  /** Removes `count` rows from index `at` on. Needs `keepQ`. */
  removeRows(at: number, count = 1, options?: DeviceOptions): Promise<void> {
    return this.#turns.runAsync(options, DEVICE_SCHEMA, () => this.#removeRows(at, count));
  }

  /** The blocking form of {@link UpdatableQR.removeRows}. */
  removeRowsSync(at: number, count = 1, options?: DeviceOptions): void {
    this.#turns.runSync(options, DEVICE_SCHEMA, () => this.#removeRows(at, count));
  }

  /** Removes `count` columns from index `at` on. */
  removeColumns(at: number, count = 1, options?: CallOptions): Promise<void> {
    return this.#turns.runAsync(options, {}, () => this.#removeColumns(at, count));
  }

  /** The blocking form of {@link UpdatableQR.removeColumns}. */
  removeColumnsSync(at: number, count = 1, options?: CallOptions): void {
    this.#turns.runSync(options, {}, () => this.#removeColumns(at, count));
  }

  /**
   * What {@link lstsq} would give, for the factorization's own right-hand sides or, with `keepQ`, for `options.b`. `x`
   * is a vector if there is one right-hand side.
   */
  solve(options?: WithSides<FitOptions>): Promise<LstsqResult<RealSolution>> {
    return this.#turns.runAsync(options, SOLVE_SCHEMA, (call, checked) => this.#planSolve(call, checked));
  }

  /** The blocking form of {@link UpdatableQR.solve}. */
  solveSync(options?: WithSides<FitOptions>): LstsqResult<RealSolution> {
    return this.#turns.runSync(options, SOLVE_SCHEMA, (call, checked) => this.#planSolve(call, checked));
  }

  /** The whole state, in a form that every later version opens. No call on this object may be pending. */
  toBytes(): Uint8Array {
    this.#turns.requireIdle();
    const { rows, cols, sides, r, q, d, size } = this.#state;
    return pack(KIND, [[rows, cols, sides, q ? 1 : 0, size], ...triangleColumns(r, cols), d, q ?? []]);
  }

  /**
   * Opens what `toBytes` saved.
   *
   * @throws {@link LinAlgError} `ERR_PARSE` if the bytes are cut short or damaged.
   */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): UpdatableQR {
    const saved = new Unpacker(bytes, KIND);
    const rows = saved.integer(1);
    const [cols, sides, keepQ, [size]] = [
      saved.integer(1, rows),
      saved.integer(0),
      saved.integer(0, 1) === 1,
      saved.take(1),
    ];
    saved.expectRest((cols * (cols + 1)) / 2 + (keepQ ? rows * (sides + rows) : (cols + 1) * sides));
    const state = blank(rows, cols, sides, keepQ, size);
    for (const array of [...triangleColumns(state.r, cols), state.d, state.q]) array?.set(saved.take(array.length));
    return new UpdatableQR(INTERNAL, state);
  }

  static *#planStart(call: Call, a: unknown, { b, keepQ = false }: UpdatableQrOptions): Plan<UpdatableQR> {
    const { both, size, cols } = takeRows(call, a, b);
    const state = blank(both.rows, cols, both.cols - cols, keepQ, grow(0, size));
    yield* job('startQr', 4 * both.rows * cols * (keepQ ? both.rows : cols), { both, to: state });
    return new UpdatableQR(INTERNAL, state);
  }

  #requireQ(action: string): Float64Array {
    if (!this.#state.q) throw misuse(`${action} needs Q, which was not kept. Pass keepQ: true to UpdatableQR.from.`);
    return this.#state.q;
  }

  #flops(count: number): number {
    return 6 * count * (this.#state.q ? this.rows : this.cols) ** 2;
  }

  *#adopt(state: State): Plan<void> {
    yield* commit();
    this.#state = state;
  }

  *#addRows({ both, size, cols: width }: ReturnType<typeof takeRows>, options: InsertOptions): Plan<void> {
    const from = this.#state;
    const at = requireInteger(options.at ?? from.rows, 'options.at', 0, from.rows);
    if (both.rows === 0) return;
    requireWidth('a', width, from.cols);
    requireWidth('options.b', both.cols - width, from.sides);
    const to = blank(from.rows + both.rows, from.cols, from.sides, from.q !== undefined, grow(from.size, size));
    yield* job('insertRows', this.#flops(both.rows), { change: { from, to, at }, both: both.data });
    yield* this.#adopt(to);
  }

  *#addColumns({ both, size }: ReturnType<typeof takeRows>, options: InsertOptions): Plan<void> {
    const from = this.#state;
    this.#requireQ('Adding columns');
    const at = requireInteger(options.at ?? from.cols, 'options.at', 0, from.cols);
    if (both.rows !== from.rows)
      throw new LinAlgError('ERR_SHAPE', `a has ${both.rows} rows, but must have ${from.rows}.`);
    if (both.cols === 0) return;
    const to = blank(from.rows, from.cols + both.cols, from.sides, true, grow(0, Math.max(from.size, size)));
    yield* job('insertColumns', this.#flops(both.cols), { change: { from, to, at }, columns: both.data });
    yield* this.#adopt(to);
  }

  *#removeRows(at: number, count: number): Plan<void> {
    const from = this.#state;
    this.#requireQ('Removing rows');
    if (requireInteger(count, 'count', 0, from.rows - requireInteger(at, 'at', 0, from.rows)) === 0) return;
    const to = blank(from.rows - count, from.cols, from.sides, true, from.size, count);
    yield* job('removeRows', this.#flops(count), { change: { from, to, at } });
    yield* this.#adopt({ ...to, q: to.q?.subarray(to.rows * count) });
  }

  *#removeColumns(at: number, count: number): Plan<void> {
    const from = this.#state;
    if (requireInteger(count, 'count', 0, from.cols - requireInteger(at, 'at', 0, from.cols)) === 0) return;
    const to = blank(from.rows, from.cols - count, from.sides, from.q !== undefined, from.size);
    if (at + count === from.cols) to.q = from.q;
    yield* job('removeColumns', this.#flops(count), { change: { from, to, at } });
    yield* this.#adopt(to);
  }

  #planSolve(call: Call, options: WithSides<FitOptions>): Plan<LstsqResult<RealSolution>> {
    const given = options.b === undefined ? undefined : toSides(options.b, undefined, 'options.b');
    return this.#solve(call, given && takeBatch(call, [given], ['options.b']).both, options);
  }

  *#solve(call: Call, b: Dense | undefined, options: FitOptions): Plan<LstsqResult<RealSolution>> {
    const { rows, cols, sides, r, q, d } = this.#state;
    if (!b && sides === 0) throw misuse('There is nothing to solve for. Pass b here or to UpdatableQR.from.');
    const rotated = b
      ? yield* within(
          0,
          0.5,
          planProduct(
            call,
            transpose(real(this.#requireQ('Solving for a new b'), rows, rows)),
            toSides(b, rows, 'options.b'),
          ),
        )
      : real(d, q ? rows : cols + 1, sides);
    // Of the rows below R's, only the lengths matter.
    const short = real(allocate((cols + 1) * rotated.cols), cols + 1, rotated.cols);
    for (let j = 0; j < rotated.cols; j++) {
      const column = rotated.data.subarray(j * rotated.rows, (j + 1) * rotated.rows);
      short.data.set([...column.subarray(0, cols), entryNorm(toColumn(column.subarray(cols), 'b'), 2)], j * short.rows);
    }
    return (yield* within(
      0.5,
      1,
      planFit(sideBySide(call, [real(r, cols, cols), short]), cols, rcondFor(options, rows, cols)),
    )).result;
  }
}
