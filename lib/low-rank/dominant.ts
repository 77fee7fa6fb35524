// The state of an incremental SVD, A ≈ Q·R·Wᵀ. An update returns a new state and leaves the old one whole.

import { LinAlgError } from '../errors.js';
import { identityMatrix } from '../matrix/arithmetic.js';
import { requireReal, toDense } from '../matrix/convert.js';
import { asFloats, type Floats } from '../matrix/floats.js';
import {
  allocate,
  columnRange,
  type Dense,
  real,
  requireMemory,
  type Scalar,
  transpose,
  zeros,
} from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { job, type Plan, within } from '../runtime/job.js';
import { type Centring, CHOICES, type Choice } from '../runtime/operations.js';
import { damaged, type Unpacker } from '../runtime/saved-state.js';
import { grow } from '../solve/batch.js';
import { planProduct } from '../solve/matmul.js';
import { planSvd } from '../svd/svd.js';
import { trueValues } from '../svd/triplets.js';

export const UPDATE_METHODS = CHOICES.UpdateMethod;
export type UpdateMethod = Choice<'UpdateMethod'>;

export interface Dominant {
  readonly method: UpdateMethod;
  readonly maxRank: number;
  readonly threshold: number;
  /** The columns of one step; 0 to choose for each batch. */
  readonly block: number;
  readonly rightVectors: boolean;
  /** The columns so far, and a bound on their norm. */
  readonly cols: number;
  readonly size: number;
  readonly largestDropped: number;
  readonly allDropped: number;
  readonly q: Dense;
  readonly r: Dense;
  /** Each stands for W ← diag(W, I)·link. Doing that at once would take time quadratic in the length of the stream. */
  readonly links: readonly Dense[];
}

export interface Batch {
  readonly work: Dense<Scalar>;
  readonly size: number;
}

/** Floats are widened about this many at a time. */
const SLAB_ENTRIES = 2 ** 20;

export function startDominant(
  rows: number,
  settings: Pick<Dominant, 'method' | 'maxRank' | 'threshold' | 'block' | 'rightVectors'>,
): Dominant {
  const none = new Float64Array(0);
  requireMemory(2 * rows * (settings.threshold > 0 ? 1 : settings.maxRank), 'The basis');
  return {
    ...settings,
    cols: 0,
    size: 0,
    largestDropped: 0,
    allDropped: 0,
    q: real(none, rows, 0),
    r: real(none, 0, 0),
    links: [],
  };
}

/** Checks new vectors of a given length, which are the rows or the columns of `input`, and copies them into columns. */
export function takeVectors(call: Call, input: unknown, name: string, side: 'rows' | 'columns', length: number): Batch {
  const given: Dense | Floats = asFloats(input, name) ?? requireReal(toDense(input, name), name);
  if (given.rows === 0 && given.cols === 0) return { work: real(allocate(0), length, 0), size: 0 };
  const [found, across] = side === 'rows' ? [given.cols, 'columns'] : [given.rows, 'rows'];
  if (found !== length) throw new LinAlgError('ERR_SHAPE', `${name} has ${found} ${across}, but must have ${length}.`);
  const order = side === 'rows' ? 'row' : 'col';
  // Floats are only read.
  const floats = given.dtype === 'float32' && given.order === order && call.lasting(given);
  const [{ work, largest }] = floats
    ? [{ work: floats, largest: call.checkFinite(floats, name) }]
    : call.workingCopies<Scalar>([given.dtype === 'float32' ? call.copy(given, order) : given], [name], order);
  return { work: side === 'rows' ? transpose(work) : work, size: largest * Math.sqrt(given.rows * given.cols) };
}

/** How many columns are taken at once: all if they are doubles, and otherwise a multiple of `block`. */
export function slabWidth({ rows, cols, dtype }: Dense<Scalar>, block = 1): number {
  return dtype === 'float32' ? block * Math.ceil(SLAB_ENTRIES / rows / block) : cols;
}

/** The columns as doubles, centred in their own memory if they are doubles already, and their norm. */
export function* planCentred(samples: Dense<Scalar>, centring: Centring): Plan<{ columns: Dense; length: number }> {
  const { rows, cols } = samples;
  const dtype = samples.dtype === 'float32' ? 'float32' : 'float64';
  const centred = dtype === 'float32' ? allocate(rows * cols) : (samples.data as Float64Array);
  const { length } = yield* job('loadCentred', 20 * rows * cols, { dtype, samples, centring, centred });
  return { columns: real(centred, rows, cols), length };
}

export function* planWidened(columns: Dense<Scalar>): Plan<Dense> {
  if (columns.dtype !== 'float32') return columns as Dense;
  const nothing = allocate(columns.rows);
  return (yield* planCentred(columns, { own: nothing, pull: nothing })).columns;
}

/** Baker's k/√2 columns a step, unless one step in the whole space is cheaper, as it is for short columns. */
function chooseBlock({ block, maxRank, threshold, q }: Dominant, count: number): number {
  if (block > 0) return block;
  const [m, k] = [q.rows, threshold > 0 ? Math.min(maxRank, q.cols + 16) : maxRank];
  const wide = Math.min(count, 16 * m + 4096);
  if (wide > m && m * m * (1 + (12 * m) / wide) < 25 * m * k + 1600 * k * k + 1e5) return wide;
  return Math.max(8, Math.round(k / Math.SQRT2));
}

/** Gᵀ·Wᵀ, for a G with a row for each column of W. */
export function* planRightProduct(call: Call, { links }: Dominant, cols: number, g: Dense): Plan<Dense> {
  const result = zeros({ rows: g.cols, cols, dtype: 'float64' }, 'the right vectors');
  let carried = transpose(g);
  for (let t = links.length - 1, end = cols; t >= 0; t--) {
    const product = yield* planProduct(call, carried, transpose(links[t]));
    const own = t === 0 ? end : product.cols - links[t - 1].cols;
    end -= own;
    result.data.set(columnRange(product, product.cols - own, product.cols).data, end * g.cols);
    carried = columnRange(product, 0, product.cols - own);
  }
  return result;
}

function* planFold(call: Call, state: Dominant): Plan<Dominant> {
  const identity = identityMatrix(state.q.cols, 'float64');
  return { ...state, links: [call.copy(transpose(yield* planRightProduct(call, state, state.cols, identity)), 'col')] };
}

/** `load` gives the doubles that stand for some columns of the batch. */
export function* planUpdate(call: Call, before: Dominant, { work, size }: Batch, load = planWidened): Plan<Dominant> {
  let state: Dominant = { ...before, size: grow(before.size, size) };
  const { method, maxRank, threshold, rightVectors } = state;
  const block = Math.min(work.cols, chooseBlock(state, work.cols));
  // Within a job, the link grows with every step.
  const perJob = rightVectors ? block * Math.ceil(256 / block) : slabWidth(work, block);
  for (let first = 0; first < work.cols; first += perJob) {
    const done = first / work.cols;
    const columns = yield* within(done, done, load(columnRange(work, first, Math.min(work.cols, first + perJob))));
    const { rows, cols } = columns;
    const { q, r } = state;
    const width = Math.min(maxRank, q.cols + cols) + Math.min(block, rows);
    const flops = 8 * cols * width * (rows + 20 * width);
    const report = yield* within(
      done,
      (first + cols) / work.cols,
      job('updateDominant', flops, { q, r, columns, method, maxRank, threshold, block, rightVectors }),
    );
    state = {
      ...state,
      cols: state.cols + cols,
      largestDropped: Math.max(state.largestDropped, report.largestDropped),
      allDropped: Math.hypot(state.allDropped, report.allDropped),
      q: real(report.q, rows, report.rank),
      r: real(report.r, report.rank, report.rank),
      links: rightVectors ? [...state.links, real(report.link, q.cols + cols, report.rank)] : [],
    };
    if (state.links.length > 16 && (state.links.length * report.rank > state.cols || state.links.length > 1024))
      state = yield* within(0, 0, planFold(call, state));
  }
  return state;
}

/** The leading `count` triplets of basis·M. */
export function* planTriplets(
  call: Call,
  basis: Dense,
  m: Dense,
  count: number,
): Plan<{ u: Dense; s: Float64Array; v: Dense }> {
  const small = yield* within(0, 0.5, planSvd(call, call.copy(m), {}, true));
  const u = yield* within(0.5, 1, planProduct(call, basis, columnRange(small.u, 0, count)));
  return { u, s: trueValues(small).slice(0, count), v: call.copy(columnRange(small.v, 0, count)) };
}

/** Gives the columns of `leader` the signs of right singular vectors, and turns `follower` to match. */
export function fixSigns(call: Call, leader: Dense, follower = columnRange(leader, 0, 0)): void {
  call.pass(leader, 'fixSigns', { leader, follower });
}

export function saveDominant(state: Dominant): ArrayLike<number>[] {
  const { q, r, links } = state;
  return [
    [
      q.rows,
      UPDATE_METHODS.indexOf(state.method),
      state.maxRank,
      state.block,
      Number(state.rightVectors),
      state.cols,
      q.cols,
    ],
    [state.threshold, state.size, state.largestDropped, state.allDropped],
    q.data,
    r.data,
    [links.length],
    ...links.flatMap((link) => [[link.rows, link.cols], link.data]),
  ];
}

export function openDominant(saved: Unpacker): Dominant {
  const matrix = (rows: number, cols: number): Dense => real(saved.take(rows * cols).slice(), rows, cols);
  const rows = saved.integer(1, 2 ** 31 - 1);
  const method = UPDATE_METHODS[saved.integer(0, UPDATE_METHODS.length - 1)];
  const [maxRank, block, rightVectors, cols] = [
    saved.integer(1, rows),
    saved.integer(0),
    saved.integer(0, 1) === 1,
    saved.integer(0),
  ];
  const rank = saved.integer(0, Math.min(maxRank, cols));
  const [threshold, size, largestDropped, allDropped] = saved.take(4);
  const [q, r] = [matrix(rows, rank), matrix(rank, rank)];
  const links: Dense[] = [];
  let covered = 0;
  for (let left = saved.integer(0, rightVectors ? cols : 0); left > 0; left--) {
    const inner = links.at(-1)?.cols ?? 0;
    const link = matrix(saved.integer(inner + 1), saved.integer(0, maxRank));
    covered += link.rows - inner;
    links.push(link);
  }
  if (rightVectors && (covered !== cols || (links.at(-1)?.cols ?? 0) !== rank))
    throw damaged('its right vectors do not match its sizes');
  return { method, maxRank, threshold, block, rightVectors, cols, size, largestDropped, allDropped, q, r, links };
}
