// Improving an incremental SVD by reading its columns again (Baker, 2004, chapter 6).
import { LinAlgError } from '../errors.js';
import { columnRange, type Dense, type Scalar, transpose, zeros } from '../matrix/storage.js';
import type { Consumer } from '../runtime/batches.js';
import type { Call } from '../runtime/call.js';
import type { Plan } from '../runtime/job.js';
import { planProduct } from '../solve/matmul.js';
import {
  type Dominant,
  planRightProduct,
  planTriplets,
  planUpdate,
  planWidened,
  slabWidth,
  takeVectors,
} from './dominant.js';

export interface DenseTriplets {
  u: Dense;
  s: Float64Array;
  v: Dense;
}

function requireSameColumns(read: number, expected: number): void {
  if (read === expected) return;
  throw new LinAlgError(
    'ERR_SHAPE',
    `A pass over the batches gave ${read} columns, but ${expected} were added. Give the same columns in the same order; ` +
      'for several passes, as an array or as a function that starts them anew.',
  );
}

/** Goes on over [A A … A], and keeps the right vectors of the last copy. */
export function echoing(first: Dominant, passes: number): Consumer<DenseTriplets> {
  let state: Dominant = { ...first, method: 'skl', rightVectors: false, links: [] };
  let current = -1;
  return {
    passes,
    *take(call, batch, pass) {
      if (pass !== current) {
        requireSameColumns(pass > current + 1 ? 0 : state.cols, first.cols);
        state = { ...state, cols: 0, rightVectors: pass === passes - 1 };
        current = pass;
      }
      state = yield* planUpdate(call, state, takeVectors(call, batch, 'batch', 'columns', first.q.rows));
    },
    *finish(call) {
      requireSameColumns(current === passes - 1 ? state.cols : 0, first.cols);
      const m = yield* planRightProduct(call, state, state.cols, transpose(state.r));
      return yield* planTriplets(call, state.q, m, Math.min(m.rows, m.cols));
    },
  };
}

/** Widens Q by the first `extra` columns of A to a basis B, and factors B·BᵀA exactly. */
export function partialCorrection(first: Dominant, extra: number): Consumer<DenseTriplets> {
  const { rows, cols: rank } = first.q;
  const wanted = Math.min(extra, rows - rank, first.cols);
  let wide: Dominant = {
    ...first,
    method: 'skl',
    maxRank: rank + wanted,
    threshold: 0,
    block: 0,
    rightVectors: false,
    links: [],
  };
  const m = zeros({ rows: wide.maxRank, cols: first.cols, dtype: 'float64' }, 'the projected data');
  const waiting: Dense<Scalar>[] = [];
  let [read, projected] = [0, 0];
  return {
    passes: 1,
    *take(call: Call, batch: unknown): Plan<void> {
      const { work } = takeVectors(call, batch, 'batch', 'columns', rows);
      read += work.cols;
      if (read > first.cols) requireSameColumns(read, first.cols);
      wide = yield* planUpdate(call, wide, {
        work: columnRange(work, 0, Math.min(work.cols, wide.maxRank - wide.q.cols)),
        size: 0,
      });
      // The source may reuse the memory of a batch that has to wait.
      if (wide.q.cols < wide.maxRank) return void waiting.push(work.owned ? work : call.copy(work));
      waiting.push(work);
      for (const columns of waiting.splice(0)) {
        for (let from = 0, width = slabWidth(columns); from < columns.cols; from += width) {
          const slab = yield* planWidened(columnRange(columns, from, Math.min(columns.cols, from + width)));
          m.data.set((yield* planProduct(call, transpose(wide.q), slab)).data, projected * m.rows);
          projected += slab.cols;
        }
      }
    },
    *finish(call) {
      requireSameColumns(read, first.cols);
      return yield* planTriplets(call, wide.q, m, rank);
    },
  };
}
