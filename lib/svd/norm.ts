import { LinAlgError, outOfRange, wrongType } from '../errors.js';
import { type ComplexVectorLike, isVector, type MatrixLike, toColumn, toDense, toVector } from '../matrix/convert.js';
import { entryNorm, lineSums } from '../matrix/entry-norms.js';
import type { VectorLike } from '../matrix/sequence.js';
import { allocate, columnRange, type Dense, requireSquare, transpose } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { type Plan, pause, runAsync, runSync, within } from '../runtime/job.js';
import { type CallOptions, type Check, integerFrom, type Schema } from '../runtime/options.js';
import { planInverse } from './rank.js';
import { planSvd } from './svd.js';
import { trueValues } from './triplets.js';

type Order = number | 'fro' | 'nuc';

/** The options of {@link norm} and {@link cond}. */
export interface NormOptions extends CallOptions {
  /**
   * Which norm, as in NumPy. For a matrix: `'fro'`, `'nuc'` (the sum of the singular values), 2 (the largest singular
   * value), 1 (the largest column sum) or `Infinity` (the largest row sum); negating a number gives the smallest
   * instead. For a vector: any number.
   */
  ord?: Order | undefined;
}

const ENTRIES_PER_TURN = 2 ** 19;

const SCHEMA: Schema<NormOptions> = {
  ord(value, name) {
    if (value === 'fro' || value === 'nuc' || (typeof value === 'number' && !Number.isNaN(value))) return value;
    throw (typeof value === 'string' || typeof value === 'number' ? outOfRange : wrongType)(
      name,
      "a number, 'fro' or 'nuc'",
      value,
    );
  },
};

/** The options with which {@link norm} gives a norm for each column or row. */
export interface AxisNormOptions extends NormOptions {
  /** As in NumPy: 0 gives the vector norm of each column, and 1 that of each row. */
  axis: 0 | 1;
}

const NORM_SCHEMA: Schema<Partial<AxisNormOptions>> = { ...SCHEMA, axis: integerFrom(0, 1) as Check<0 | 1> };

function* planAxisNorms(call: Call, input: unknown, ord: Order, axis: 0 | 1): Plan<Float64Array> {
  if (typeof ord === 'string') throw outOfRange('options.ord', 'a number along an axis', ord);
  const given = toDense(input, 'a');
  const order = axis === 0 ? 'col' : 'row';
  const packed = call.isAsync || given.order !== order ? call.copy(given, order) : call.settled(given);
  call.checkFinite(packed, 'a');
  const lines = axis === 0 ? packed : transpose(packed);
  const norms = allocate(lines.cols);
  const linesPerTurn = Math.ceil(ENTRIES_PER_TURN / (16 + lines.rows));
  for (let j = 0; j < norms.length; j++) {
    norms[j] = entryNorm(columnRange(lines, j, j + 1), ord);
    if ((j + 1) % linesPerTurn === 0) yield* pause();
  }
  return norms;
}

function requireMatrixOrder(ord: Order): void {
  if (typeof ord === 'number' && ![1, 2, Number.POSITIVE_INFINITY].includes(Math.abs(ord))) {
    throw outOfRange('options.ord', "one of 'fro', 'nuc', ±1, ±2 and ±Infinity for a matrix", ord);
  }
}

function extreme(values: Float64Array, sign: number): number {
  return values.length === 0
    ? 0
    : values.reduce((best, value) => (sign > 0 ? Math.max(best, value) : Math.min(best, value)));
}

function normOfValues(s: Float64Array, ord: Order): number {
  return typeof ord === 'number' ? extreme(s, ord) : entryNorm(toColumn(s, 's'), ord === 'nuc' ? 1 : 2);
}

function normOfLines(a: Dense, ord: number): number {
  return extreme(lineSums(a, Math.abs(ord) === 1 ? 'col' : 'row'), ord);
}

function* planNorm(call: Call, input: unknown, { ord, axis }: Partial<AxisNormOptions>): Plan<number | Float64Array> {
  if (axis !== undefined) return yield* planAxisNorms(call, input, ord ?? 2, axis);
  if (isVector(input)) {
    if (typeof ord === 'string') throw outOfRange('options.ord', 'a number for a vector', ord);
    const x = call.settled(toVector(input, 'a'));
    call.checkFinite(x, 'a');
    return entryNorm(x, ord ?? 2);
  }
  const a = call.settled(toDense(input, 'a'));
  requireMatrixOrder(ord ?? 'fro');
  if (ord === 'nuc' || ord === 2 || ord === -2)
    return normOfValues(trueValues(yield* planSvd(call, a, {}, false)), ord);
  call.checkFinite(a, 'a');
  return typeof ord === 'number' ? normOfLines(a, ord) : entryNorm(a, 2);
}

function* planCond(call: Call, input: unknown, { ord = 2 }: NormOptions): Plan<number> {
  const a = call.settled(toDense(input, 'a'));
  requireMatrixOrder(ord);
  if (a.rows * a.cols === 0) throw new LinAlgError('ERR_SHAPE', 'a is empty, and so has no condition number.');
  if (ord !== 2 && ord !== -2) requireSquare(a, 'a');

  if (typeof ord === 'string' || Math.abs(ord) === 2) {
    const { s } = yield* planSvd(call, a, {}, false);
    const [largest, smallest] = [s[0], s[s.length - 1]];
    if (smallest === 0) return ord === -2 ? 0 : Number.POSITIVE_INFINITY;
    return (
      normOfValues(
        s.map((value) => value / largest),
        ord,
      ) *
      normOfValues(
        s.map((value) => largest / value),
        ord,
      )
    );
  }
  // The product of the two norms does not depend on the scale, though each alone could overflow.
  const largest = call.checkFinite(a, 'a') || 1;
  const unit = { ...a, data: a.data.map((x) => x / largest), owned: true };
  const own = normOfLines(unit, ord);
  const factors = yield* within(0, 0.85, planSvd(call, unit, {}, true));
  if (factors.s[a.rows - 1] === 0) return Number.POSITIVE_INFINITY;
  return own * normOfLines(yield* within(0.85, 1, planInverse(call, factors, a.rows)), ord);
}

/**
 * The norm of a matrix or a vector: by default, the root of the sum of the squared entries.
 *
 * @example
 * ```ts
 * await norm([3, 4]); // 5
 * await norm([[1, -2], [3, 4]], { ord: 1 }); // 6
 * ```
 */
export function norm(a: MatrixLike, options: AxisNormOptions): Promise<Float64Array>;
export function norm(a: MatrixLike | VectorLike | ComplexVectorLike, options?: NormOptions): Promise<number>;
export function norm(a: unknown, options?: NormOptions): Promise<number | Float64Array> {
  return runAsync(options, NORM_SCHEMA, (call, checked) => planNorm(call, a, checked));
}

/** The blocking form of {@link norm}. */
export function normSync(a: MatrixLike, options: AxisNormOptions): Float64Array;
export function normSync(a: MatrixLike | VectorLike | ComplexVectorLike, options?: NormOptions): number;
export function normSync(a: unknown, options?: NormOptions): number | Float64Array {
  return runSync(options, NORM_SCHEMA, (call, checked) => planNorm(call, a, checked));
}

/**
 * The condition number ‖A‖·‖A⁻¹‖: by default the largest singular value over the smallest, for any shape.
 * It is `Infinity` if a singular value is zero. Orders other than ±2 need a square matrix.
 */
export function cond(a: MatrixLike, options?: NormOptions): Promise<number> {
  return runAsync(options, SCHEMA, (call, checked) => planCond(call, a, checked));
}

/** The blocking form of {@link cond}. */
export function condSync(a: MatrixLike, options?: NormOptions): number {
  return runSync(options, SCHEMA, (call, checked) => planCond(call, a, checked));
}
