// A matrix as the pieces of a file. Every number is written with the fewest digits that read back to the same bits.
import { LinAlgError, misuse } from '../errors.js';
import { asDense, type Csr } from '../matrix/csr.js';
import { type Dense, parts, placeOf, type Scalar, zeros } from '../matrix/storage.js';
import type { WrittenFormat } from './formats.js';
import { writeNpyHeader } from './npy.js';
import { quoteNames } from './table/cells.js';
import { SAMPLE_LINES } from './table/layout.js';
import { CORNER, mayBeHeader } from './table/numeric-header.js';
import { MAX_LISTING_WIDTH, startsWithSize } from './table/size-line.js';

/** The names that a written table gets. */
export interface Names {
  /**
   * A header for each column of a CSV or TSV file. The default is the one that `readMatrix` found, if the matrix has
   * it.
   */
  columnNames?: readonly string[] | undefined;
  /** A name for each row. */
  rowNames?: readonly string[] | undefined;
}

/** A piece of the file, and the share of the file that ends with it. */
export type Piece = [bytes: Uint8Array, fraction: number];

const digits = (x: number): string => (Object.is(x, -0) ? '-0' : String(x));

/** `head`, then `text(k)` for each k below `count`, then `tail`. */
function* joined(head: string, count: number, text: (k: number) => string, tail = ''): Generator<Piece> {
  let piece = head;
  for (let k = 0; k < count; k++) {
    piece += text(k);
    if (piece.length < 2 ** 18) continue;
    yield [Buffer.from(piece), k / count];
    piece = '';
  }
  yield [Buffer.from(piece + tail), 1];
}

/** Whether a reader would ask if the first row is a header, or the size of the matrix. */
function hasDoubtfulFirstRow(a: Dense): boolean {
  const corner = (height: number, width: number): string[][] =>
    Array.from({ length: Math.min(a.rows, height) }, (_, i) =>
      Array.from({ length: Math.min(a.cols, width) }, (_, j) => digits(a.data[placeOf(a, i, j)])),
    );
  const rows = corner(SAMPLE_LINES, MAX_LISTING_WIDTH + 1);
  const listing = { rows, complete: a.rows < SAMPLE_LINES, commented: false, spaced: true };
  return startsWithSize(listing) || mayBeHeader(corner(CORNER.rows, CORNER.cols));
}

function table(a: Dense, delimiter: string, { columnNames, rowNames }: Names): Generator<Piece> {
  const { rows, cols, data } = a;
  if (a.dtype !== 'float64') throw misuse('A table cannot hold complex numbers. Use .npy, .mtx or .json.');
  if (rows * cols === 0)
    throw new LinAlgError('ERR_SHAPE', 'A table cannot hold an empty matrix. Use .npy, .mtx or .json.');
  if ((columnNames?.length ?? cols) !== cols || (rowNames?.length ?? rows) !== rows)
    throw new LinAlgError('ERR_SHAPE', `The matrix needs ${cols} column names and ${rows} row names, or none.`);
  const names = columnNames ?? (rowNames && Array.from({ length: cols }, (_, j) => String(j)));
  const head = names ? `${quoteNames(rowNames ? ['', ...names] : names, delimiter)}\n` : '';
  // A number with an exponent is neither a name nor a size.
  const exponent = !names && hasDoubtfulFirstRow(a) ? 'e0' : '';
  return joined(head, rows * cols, (k) => {
    const [i, j] = [Math.floor(k / cols), k % cols];
    const cell = digits(data[placeOf(a, i, j)]) + (k === 0 ? exponent : '');
    return `${rowNames && j === 0 ? quoteNames([rowNames[i]], delimiter) + delimiter : ''}${cell}${j === cols - 1 ? '\n' : delimiter}`;
  });
}

/** A column of text. */
export interface Label {
  name: string;
  values: readonly string[];
}

/** A table with a header, whose labels follow its numbers. */
export function* encodeLabelled(
  a: Dense,
  delimiter: string,
  { columnNames = [], rowNames }: Names,
  labels: Label[],
): Generator<Uint8Array> {
  const line = (first: string | undefined, cells: string[]): string =>
    `${[...(first === undefined ? [] : [quoteNames([first], delimiter)]), ...cells].join(delimiter)}\n`;
  const quote = (cell: string): string => (/^-?[\d.]+$/.test(cell) ? cell : quoteNames([cell], delimiter));
  const head = `${quoteNames([...(rowNames ? [''] : []), ...columnNames, ...labels.map(({ name }) => name)], delimiter)}\n`;
  const row = (i: number): string => {
    const numbers = Array.from({ length: a.cols }, (_, j) => digits(a.data[placeOf(a, i, j)]));
    return line(rowNames?.[i], [...numbers, ...labels.map(({ values }) => quote(values[i]))]);
  };
  for (const [bytes] of joined(head, a.rows, row)) yield bytes;
}

function matrixMarket(a: Dense | Csr): Generator<Piece> {
  const { rows, cols, data, dtype } = a;
  const kind = `${dtype === 'float64' ? 'real' : 'complex'} general`;
  const entryAt = (place: number): string =>
    dtype === 'float64' ? digits(data[place]) : `${digits(data[place])} ${digits(data[place + 1])}`;
  if ('indptr' in a) {
    const count = a.indices.length;
    let i = 0;
    return joined(`%%MatrixMarket matrix coordinate ${kind}\n${rows} ${cols} ${count}\n`, count, (k) => {
      while (k >= a.indptr[i + 1]) i++;
      return `${i + 1} ${a.indices[k] + 1} ${entryAt(parts(dtype) * k)}\n`;
    });
  }
  return joined(
    `%%MatrixMarket matrix array ${kind}\n${rows} ${cols}\n`,
    rows * cols,
    (k) => `${entryAt(placeOf(a, k % rows, Math.floor(k / rows)))}\n`,
  );
}

/** JSON has no word for infinity, but its parsers read 1e999 as that. Python's keeps the sign of −0.0 only. */
export function jsonNumber(x: number): string {
  if (Number.isNaN(x)) throw new LinAlgError('ERR_NON_FINITE', 'JSON cannot hold NaN. Use another format.');
  return Object.is(x, -0) ? '-0.0' : String(x).replace('Infinity', '1e999');
}

function* json(a: Dense | Csr): Generator<Piece> {
  const { rows, cols, data } = a;
  const list = (head: string, values: ArrayLike<number>, tail = ''): Generator<Piece> =>
    joined(`${head}[`, values.length, (k) => (k > 0 ? ',' : '') + jsonNumber(values[k]), `]${tail}`);
  if ('indptr' in a) {
    for (const [bytes] of list(`{"rows":${rows},"cols":${cols},"indptr":`, a.indptr)) yield [bytes, 0];
    for (const [bytes] of list(',"indices":', a.indices)) yield [bytes, 0];
    yield* list(',"data":', data, a.dtype === 'float64' ? '}\n' : `,"dtype":"${a.dtype}"}\n`);
  } else if (a.dtype !== 'float64' || rows * cols === 0) {
    yield* list(`{"rows":${rows},"cols":${cols},"order":"${a.order}","dtype":"${a.dtype}","data":`, data, '}\n');
  } else {
    const cell = (k: number): string => jsonNumber(data[placeOf(a, Math.floor(k / cols), k % cols)]);
    yield* joined('[[', rows * cols, (k) => (k === 0 ? '' : k % cols === 0 ? '],\n[' : ',') + cell(k), ']]\n');
  }
}

function* npy(a: Dense<Scalar>): Generator<Piece> {
  yield [writeNpyHeader(a), 0];
  const { buffer, byteOffset, byteLength } = a.data;
  for (let at = 0; at < byteLength; at += 2 ** 22)
    yield [new Uint8Array(buffer, byteOffset + at, Math.min(2 ** 22, byteLength - at)), at / byteLength];
}

/** For each float, a double with few digits that rounds to it. Nine digits always do. */
function shortened(a: Dense<'float32'>): Dense {
  const result = zeros({ ...a, dtype: 'float64' }, 'the matrix', a.order);
  for (const [k, x] of a.data.entries()) {
    let count = 6;
    while (count < 9 && Math.fround(Number(x.toPrecision(count))) !== x) count++;
    result.data[k] = x === 0 ? x : Number(x.toPrecision(count));
  }
  return result;
}

export function encode(a: Dense | Csr | Dense<'float32'>, format: WrittenFormat, names: Names): Generator<Piece> {
  if (a.dtype === 'float32') return format === 'npy' ? npy(a) : encode(shortened(a), format, names);
  if (format === 'matrix-market') return matrixMarket(a);
  if (format === 'json') return json(a);
  const dense = asDense(a, 'a');
  return format === 'npy' ? npy(dense) : table(dense, format === 'csv' ? ',' : '\t', names);
}
