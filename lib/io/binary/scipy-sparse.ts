// The arrays that scipy.sparse.save_npz writes for each of its layouts.
import { show } from '../../errors.js';
import type { Csr } from '../../matrix/csr.js';
import { inheritRounding } from '../../matrix/rounding.js';
import { type Dense, placeOf } from '../../matrix/storage.js';
import type { Plan } from '../../runtime/job.js';
import { sinkFor } from '../entries.js';
import { fileError } from '../faults.js';
import type { ParserSettings } from '../parser.js';
import { inSlices } from '../slices.js';
import type { Sparseness } from '../sparseness.js';

const STEPS_PER_ENTRY = 8;

type NpyArray = Dense & { shape: number[] };

export interface SparseArrays {
  numbers(name: string): Plan<NpyArray>;
  word(name: string): Plan<string>;
}

interface Listing {
  arrays: SparseArrays;
  data: NpyArray;
  rows: number;
  cols: number;
  /** Puts entry (k, l) of `data` at row i and column j. */
  put(i: number, j: number, k: number, l: number): void;
  require(holds: boolean): void;
}

/** By rows, by columns, or by rows of blocks, where a plain entry is a block of one. */
function* listCompressed({ arrays, data, rows, cols, put, require }: Listing, byColumns: boolean): Plan<void> {
  const [indptr, indices] = [(yield* arrays.numbers('indptr')).data, (yield* arrays.numbers('indices')).data];
  const [, height = 1, width = 1] = data.shape;
  const lines = byColumns ? cols : rows / height;
  require(indptr.length === lines + 1 && indptr[0] === 0 && indices.length === data.rows);
  require(indptr[lines] <= data.rows && indptr.every((start, i) => i === 0 || start >= indptr[i - 1]));
  // The rows and columns of a block lie along the second and third axes, in the order of the whole array.
  const [down, across] = data.order === 'row' ? [width, 1] : [1, height];
  let line = 0;
  yield* inSlices(indptr[lines], STEPS_PER_ENTRY * data.cols, (from, to) => {
    for (let k = from; k < to; k++) {
      while (k >= indptr[line + 1]) line++;
      const [i, j] = byColumns ? [indices[k], line] : [line * height, indices[k] * width];
      for (let p = 0; p < height; p++) for (let q = 0; q < width; q++) put(i + p, j + q, k, p * down + q * across);
    }
  });
}

function* listCoordinates({ arrays, data, put, require }: Listing): Plan<void> {
  const [row, col] = [(yield* arrays.numbers('row')).data, (yield* arrays.numbers('col')).data];
  require(row.length === data.rows && col.length === data.rows && data.cols === 1);
  yield* inSlices(data.rows, STEPS_PER_ENTRY, (from, to) => {
    for (let k = from; k < to; k++) put(row[k], col[k], k, 0);
  });
}

/** Entry (k, j) of `data` lies in column j, on the diagonal `offsets[k]`. */
function* listDiagonals({ arrays, data, rows, cols, put, require }: Listing): Plan<void> {
  const offsets = (yield* arrays.numbers('offsets')).data;
  require(offsets.length === data.rows);
  yield* inSlices(Math.min(cols, data.cols), STEPS_PER_ENTRY * data.rows, (from, to) => {
    for (let j = from; j < to; j++)
      for (let k = 0; k < data.rows; k++) if (j >= offsets[k] && j - offsets[k] < rows) put(j - offsets[k], j, k, j);
  });
}

const LAYOUTS = new Map<string, (listing: Listing) => Plan<void>>([
  ['csr', (listing) => listCompressed(listing, false)],
  ['csc', (listing) => listCompressed(listing, true)],
  ['bsr', (listing) => listCompressed(listing, false)],
  ['coo', listCoordinates],
  ['dia', listDiagonals],
]);

export function* readScipySparse(
  arrays: SparseArrays,
  settings: ParserSettings,
  sparse: Sparseness,
): Plan<Dense | Csr> {
  const { source } = settings;
  const require = (holds: boolean): void => {
    if (!holds) throw fileError(source, 'the arrays of the sparse matrix do not fit together.');
  };
  const layout = yield* arrays.word('format');
  const list = LAYOUTS.get(layout);
  if (!list) throw fileError(source, `the sparse layout ${show(layout)} is unknown.`);
  const shape = (yield* arrays.numbers('shape')).data;
  if (shape.length !== 2)
    throw fileError(source, `it has ${shape.length} dimensions, but a matrix has two. Reshape it.`);
  require(shape.every((side) => Number.isInteger(side) && side >= 0));
  const [rows, cols] = shape;
  const data = yield* arrays.numbers('data');
  const sink = sinkFor({ rows, cols, dtype: data.dtype }, true, sparse, settings);
  const put = (i: number, j: number, k: number, l: number): void => {
    require(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && j >= 0 && i < rows && j < cols);
    const place = placeOf(data, k, l);
    sink.add(i, j, data.data[place], data.dtype === 'float64' ? 0 : data.data[place + 1]);
  };
  yield* list({ arrays, data, rows, cols, put, require });
  const matrix = yield* sink.finish();
  inheritRounding(matrix.data, data.data);
  return matrix;
}
