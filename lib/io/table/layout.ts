// Works out from the first lines of a table how it is laid out. What they cannot settle is an error, not a guess.
import { show } from '../../errors.js';
import { type Plan, pause } from '../../runtime/job.js';
import { ambiguity, parseError } from '../faults.js';
import { inSlices, STEPS_PER_CHARACTER } from '../slices.js';
import { ARRAY_MASK, isArray } from './arrays.js';
import { type Delimiter, filled, isComment, isNumber, type Line, type Row, toRow } from './cells.js';
import { type Column, type Columns, type Heading, nothingLeft, sortColumns } from './columns.js';
import { complexParts, hasBothParts } from './complex.js';
import { chooseDelimiter, statedDelimiter } from './delimiter.js';
import { findFirstRow } from './first-row.js';
import { findHeader, type Header } from './header.js';
import { withoutNotes } from './notes.js';
import type { TableOptions } from './options.js';
import { columnOf, Sample } from './sample.js';
import { findSizeLine } from './size-line.js';

/** The layout is settled on this many lines at most. */
export const SAMPLE_LINES = 1000;

export interface Layout extends Heading, Columns {
  delimiter: Delimiter;
  /** The column of the row names, if any. */
  rowNames: number | undefined;
  /** The line of the first row of data. */
  firstLine: number;
  /** The lines before it that are not the header: titles, comments and units. */
  titles: number[];
}

function refuseSizeLine(source: string, lines: Line[], complete: boolean): void {
  const line = findSizeLine(lines, complete);
  if (!line) return;
  const cause =
    'this line could give the size of the matrix, as in a Matrix Market file without its banner, or be data';
  const remedy = "format to 'matrix-market' for such a file, or header to false for data, or to true to leave it out";
  throw ambiguity(source, line.number, 1, cause, remedy);
}

/** Without a header, a last column may be empty in most rows and still be one. */
function widthOf(sample: Sample, header: Header | undefined, body: Row[]): number {
  if (header) return Math.max(sample.width, filled(header.names));
  const widest = Math.max(sample.width, ...body.map(({ cells }) => filled(cells)));
  return body.every(({ cells }) => cells.length >= widest) ? widest : sample.width;
}

function noNumbers(source: string, rows: Row[]): Error {
  const complex = rows.some(({ cells }) => cells.some(hasBothParts));
  const hint = complex ? " If its cells are complex numbers, set dtype to 'complex128'." : '';
  return parseError(source, rows[0].number, 1, `the table has no column of numbers.${hint}`);
}

/** 0.5-100 is Fortran's 0.5e-100, but a named column of such round figures is more likely to hold ranges. */
function refuseRanges({ source }: Sample, body: Row[], { place, name, cells }: Column): void {
  if (!name || !cells.every((cell) => /^\d+\.\d\d?-\d\d0$/.test(cell))) return;
  if (body.some(({ text }) => /\d[ED][+-]\d/.test(text))) return;
  const cause = `${show(cells[0])} could be a range, or a number whose exponent has no E`;
  throw ambiguity(source, body[0].number, place + 1, cause, 'columns, with this one if it holds numbers');
}

/** `1 -2i` between spaces is one number or two. */
function refuseDetachedImaginary({ source, delimiter }: Sample, body: Row[], { place, cells }: Column): void {
  const isSignedImaginary = (cell: string): boolean => /^[+-]/.test(cell) && complexParts(cell)?.[0] === '0';
  if (delimiter !== ' ' || place === 0 || !cells.every(isSignedImaginary)) return;
  if (!columnOf(body, place - 1).every(isNumber)) return;
  const cause = `${show(cells[0])} could be a complex number, or the imaginary part of the cell before it`;
  const remedy = "delimiter to ' ' for the first, or remove the spaces within the numbers";
  throw ambiguity(source, body[0].number, place + 1, cause, remedy);
}

/** The rules for titles and headers know only cells of one number. */
function withMaskedArrays(row: Row): Row {
  return /[[{]/.test(row.text) ? { ...row, cells: row.cells.map((cell) => (isArray(cell) ? ARRAY_MASK : cell)) } : row;
}

/** The first lines of a table. */
export interface Opening {
  source: string;
  lines: Line[];
  /** Whether the file ends with them. */
  complete: boolean;
  /** Whether it is read as one matrix. */
  whole: boolean;
}

/** Returns the layout, and the rows that follow the titles and the header. */
export function* findLayout(
  { source, lines: all, complete, whole }: Opening,
  options: TableOptions,
): Plan<[Layout, Row[]]> {
  const stated = statedDelimiter(all[0]);
  const lines = stated ? all.slice(1) : all;
  if (options.header === undefined && !options.format) refuseSizeLine(source, lines, complete);
  const delimiter = options.delimiter ?? stated ?? chooseDelimiter(source, lines);
  const rows: Row[] = [];
  const characters = lines.reduce((sum, { text }) => sum + text.length, 0);
  yield* inSlices(lines.length, (STEPS_PER_CHARACTER * characters) / lines.length, (from, to) => {
    for (let k = from; k < to; k++) rows.push(toRow(source, lines[k], delimiter));
  });

  const withNotes = new Sample(source, rows.map(withMaskedArrays), delimiter);
  if (!complete) yield* pause();
  const [sample, units] = withoutNotes(withNotes, options);
  if (!complete) yield* pause();
  const first = findFirstRow(sample);
  const header = findHeader(sample, first, options);
  const start = header?.line === sample.rows[first].number ? first + 1 : first;
  const dataLines = new Set(sample.rows.slice(start).map(({ number }) => number));
  const body = rows.filter((row) => dataLines.has(row.number) && !isComment(row, sample.width));
  if (body.length === 0) throw noNumbers(source, sample.rows);
  if (!complete) yield* pause();

  const width = widthOf(sample, header, body);
  const names = header && Array.from({ length: width }, (_, j) => header.names[j] ?? '');
  const columnAt = (place: number): Column => ({ place, name: names?.[place], cells: columnOf(body, place) });
  const refuseDoubtful = (column: Column): void => {
    refuseRanges(sample, body, column);
    if (!options.delimiter) refuseDetachedImaginary(sample, body, column);
  };
  const columns = yield* sortColumns(
    { width, names, columnAt, complete, whole, arraysAreText: true, refuseDoubtful },
    options,
  );
  if (columns.chosen.length === 0) throw options.exclude ? nothingLeft(source) : noNumbers(source, sample.rows);

  const before = [...sample.rows.slice(0, start), ...(units ? [units] : [])].map(({ number }) => number);
  const layout = {
    ...columns,
    delimiter,
    width,
    names,
    rowNames: columns.setAside.find(({ reason }) => reason === 'row names')?.column,
    firstLine: body[0].number,
    titles: before.filter((number) => number !== header?.line),
  };
  // Empty rows after a title belong to it. After a header they are gaps in the data.
  const endsInTitle = before.length > 0 && before.at(-1) !== header?.line;
  const from = endsInTitle ? sample.rows[start].number : (header?.line ?? 0) + 1;
  return [layout, rows.filter(({ number }) => number >= from)];
}
