// A JSON file that is a single list of numbers or a single object: a matrix of ours, or a table as pandas saves one.
import type { LinAlgError } from '../../errors.js';
import { toStorage } from '../../matrix/convert.js';
import { type Plan, pause } from '../../runtime/job.js';
import { fileError } from '../faults.js';
import { Effort, inSlices } from '../slices.js';
import { STEPS_PER_VALUE } from '../table/records.js';
import { type ItemSource, isObject, type JsonObject, namedRowSink, sinkFor } from './items.js';
import { keyOf } from './values.js';

const MATRIX_FIELDS = [
  ['rows', 'cols', 'data'],
  ['data', 'shape'],
  ['_data', '_size'],
  ['_ptr', '_index', '_size'],
];

/** A row at a time. With a `header`, the rows are arrays under those names. */
interface Items {
  count: number;
  header?: string[];
  at(i: number): unknown;
}

/** pandas's orient='split'. */
function splitTable({ columns, index, data }: JsonObject): Items | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data) || !data.every(Array.isArray)) return undefined;
  const names = columns.map(String);
  if (!Array.isArray(index)) return { count: data.length, header: names, at: (i) => data[i] };
  return { count: data.length, header: ['', ...names], at: (i) => [index[i], ...data[i]] };
}

/** An array for each column. */
function columnArrays(document: JsonObject): Items | undefined {
  const columns = Object.values(document);
  const isColumn = (column: unknown): column is unknown[] =>
    Array.isArray(column) && column.length === (columns[0] as unknown[]).length && !isObject(column[0]);
  if (columns.length === 0 || !columns.every(isColumn) || (columns.length === 1 && Array.isArray(columns[0][0])))
    return undefined;
  const header = Object.keys(document).map(keyOf);
  return { count: columns[0].length, header, at: (i) => columns.map((column) => column[i]) };
}

/** pandas's default: for each column, an object from the row names to the cells. */
function* columnObjects(document: JsonObject): Plan<Items | undefined> {
  const columns = Object.values(document);
  if (columns.length === 0 || !columns.every(isObject)) return undefined;
  const names = new Set<string>();
  for (const column of columns) {
    const keys = Object.keys(column);
    yield* inSlices(keys.length, 4 * STEPS_PER_VALUE, (from, to) => {
      for (let k = from; k < to; k++) names.add(keys[k]);
    });
  }
  const rows = [...names];
  const header = ['', ...Object.keys(document).map(keyOf)];
  return { count: rows.length, header, at: (i) => [keyOf(rows[i]), ...columns.map((column) => column[rows[i]])] };
}

/** The one list of rows or records within an envelope such as `{ "count": 2, "results": […] }`. */
function envelope(document: JsonObject): Items | undefined {
  const lists = Object.values(document).filter((field) => Array.isArray(field) && typeof field[0] === 'object');
  const [list] = lists as unknown[][];
  return lists.length === 1 ? { count: list.length, at: (i) => list[i] } : undefined;
}

function deliverMatrix(document: unknown, { settings }: ItemSource): void {
  let matrix: ReturnType<typeof toStorage>;
  try {
    matrix = toStorage(document, 'the matrix');
  } catch (error) {
    const { code, message } = error as LinAlgError;
    throw code === 'ERR_TOO_LARGE' ? error : fileError(settings.source, message);
  }
  settings.admit(Math.max(1, matrix.rows) * Math.max(1, matrix.cols));
  settings.deliver({ matrix });
}

function* itemsOf(document: unknown, isRecord: boolean): Plan<Items | undefined> {
  if (Array.isArray(document) && isRecord) return { count: 1, at: () => document };
  if (Array.isArray(document))
    return document.length === 0 ? undefined : { count: document.length, at: (i) => [document[i]] };
  if (!isObject(document) || MATRIX_FIELDS.some((names) => names.every((name) => name in document))) return undefined;
  const single = { count: 1, at: () => document };
  if (isRecord) return single;
  return splitTable(document) ?? columnArrays(document) ?? (yield* columnObjects(document)) ?? envelope(document);
}

/** `isRecord`: the file has JSON Lines, and so this is its only row. */
export function* readDocument(document: unknown, from: ItemSource, isRecord: boolean): Plan<void> {
  const items = yield* itemsOf(document, isRecord);
  if (!items) return deliverMatrix(document, from);
  const { count, header } = items;
  const sink = header ? namedRowSink(from, header) : sinkFor(items.at(0), from);
  const effort = new Effort();
  for (let i = 0; i < count; i++) {
    const item = items.at(i);
    const work = sink.add(item, i + 1);
    if (work) yield* work;
    if (effort.spend(STEPS_PER_VALUE * (Array.isArray(item) ? 4 + item.length : 64))) yield* pause();
  }
  yield* sink.finish();
}
