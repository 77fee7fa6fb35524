// From one table to the terms of a regression: the response, the numbers, and a column for each level of a category.
import { LinAlgError, misuse, outOfRange, show } from '../errors.js';
import type { SetAside, TableDetails } from '../io/parser.js';
import { range } from '../io/select.js';
import { cellError, unfit } from '../io/table/faults.js';
import { adoptReal, type Matrix } from '../matrix/matrix.js';
import { zeros } from '../matrix/storage.js';
import { Call } from '../runtime/call.js';
import { columnName, type Input } from './inputs.js';
import { sortLevels } from './levels.js';
import type { Task } from './task.js';

/** Fewer spellings than for a number, since None and ? may well be levels. */
const NO_LEVEL = /^(?:|NA|N\/A|n\/a|NaN|nan|null|NULL|<NA>|#N\/A)$/;
const MAX_LEVELS = 1000;

type ColumnName = string | number;

export interface Formula {
  response: ColumnName;
  weights?: ColumnName | undefined;
  intercept: boolean;
}

export interface Design {
  x: Matrix & { columnNames: string[] };
  y: Float64Array;
  weights: Float64Array | undefined;
  response: string;
  /** The names of the columns, before categories are spread out. */
  predictors: string[];
  /** For each category, the level that the others are compared with. */
  baselines: string[];
  rowNames: string[] | undefined;
  /** The line in the file of each row. */
  lines: number[];
}

/** A column of the file that takes part, and the columns of the design that it gives. */
interface Predictor {
  name: string;
  place: number;
  terms: [name: string, valueAt: (row: number) => number][];
}

function findNumbers(input: Input, wanted: ColumnName, flag: string): number {
  const { matrix, origin } = input;
  const isWanted = (name: string | undefined, place: number): boolean => wanted === name || wanted === place;
  const found = range(0, matrix.cols).filter((j) => isWanted(matrix.columnNames?.[j], origin.columnOf(j)));
  if (found.length === 1) return found[0];
  const known = range(0, Math.min(matrix.cols, 24)).map((j) => columnName(input, j));
  throw outOfRange(
    `options.${flag}`,
    `one column of numbers (${known.join(', ')})`,
    typeof wanted === 'number' ? wanted + 1 : wanted,
  );
}

/** The rows in which every category has a level. The others are dropped, if the flags allow that. */
function completeRows({ file, matrix, origin }: Input, categories: SetAside[], mayDrop: boolean): number[] {
  const rows = range(0, matrix.rows).filter((i) => {
    const lacking = categories.find(({ values = [] }) => NO_LEVEL.test(values[i]));
    if (!lacking) return true;
    const cause = unfit(lacking.values?.[i] ?? '').replace(", 'mean' or 'nan'", '');
    if (!mayDrop) throw cellError(file, origin.lineOf(i), lacking.column, lacking.name, cause, origin.unit);
    (matrix as TableDetails).droppedLines?.push(origin.lineOf(i));
    return false;
  });
  matrix.droppedLines?.sort((p, q) => p - q);
  return rows;
}

function levelsOf({ name, values = [] }: SetAside, rows: number[]): string[] {
  const levels = new Set(rows.map((i) => values[i]));
  if (levels.size >= 2 && levels.size < rows.length && levels.size <= MAX_LEVELS) return sortLevels(levels);
  const message = `${show(name)} has ${levels.size} different values in ${rows.length} rows, so it cannot be a category. Leave it out.`;
  throw new LinAlgError('ERR_SHAPE', message);
}

export async function readDesign(task: Task, file: string, formula: Formula): Promise<Design> {
  const { columns, missing } = task.inputs.options;
  const needed = [formula.response, ...(formula.weights === undefined ? [] : [formula.weights])];
  const given = { ...task.control, columns: columns && [...columns, ...needed] };
  const input = await task.inputs.read(file, given, { choosesText: true });
  const { origin } = input;
  if (input.matrix.dtype !== 'float64') throw misuse(`${file} is complex, but regress needs real numbers.`);
  const table = input.matrix as Matrix & TableDetails;
  new Call({}, false).checkFinite({ ...table, owned: false }, 'x');
  const [response, weights] = needed.map((wanted, k) => findNumbers(input, wanted, k === 0 ? 'response' : 'weights'));
  const categories = table.setAside?.filter(({ reason }) => reason === 'label') ?? [];
  table.setAside = table.setAside?.filter(({ reason }) => reason !== 'label') ?? [];
  const rows = completeRows(input, categories, missing === 'drop');

  const baselines: string[] = [];
  const numeric = range(0, table.cols)
    .filter((j) => j !== response && j !== weights)
    .map((j): Predictor => {
      const [name, values] = [columnName(input, j), table.col(j)];
      return { name, place: origin.columnOf(j), terms: [[name, (row) => values[row]]] };
    });
  const coded = categories.map((category, k): Predictor => {
    const { name, column, values = [] } = category;
    const levels = levelsOf(category, rows);
    // Without an intercept, the levels of the first category stand in for it.
    if (formula.intercept || k > 0) baselines.push(`${name} ${levels.shift()}`);
    return {
      name,
      place: column,
      terms: levels.map((level) => [name + level, (row) => Number(values[row] === level)]),
    };
  });
  const rankOf = ({ name, place }: Predictor): number => {
    const listed = columns?.findIndex((each) => each === name || each === place) ?? -1;
    return listed >= 0 ? listed : (columns?.length ?? 0) + place;
  };
  const predictors = [...numeric, ...coded].sort((p, q) => rankOf(p) - rankOf(q));
  const terms = predictors.flatMap((predictor) => predictor.terms);
  const { data } = zeros({ rows: rows.length, cols: terms.length, dtype: 'float64' }, 'the terms');
  for (const [j, [, valueAt]] of terms.entries()) data.set(rows.map(valueAt), j * rows.length);
  const kept = (j: number): Float64Array => Float64Array.from(rows, (i) => table.get(i, j));
  return {
    x: Object.assign(adoptReal(data, rows.length, terms.length), { columnNames: terms.map(([name]) => name) }),
    y: kept(response),
    weights: weights === undefined ? undefined : kept(weights),
    response: columnName(input, response),
    predictors: predictors.map(({ name }) => name),
    baselines,
    rowNames: table.rowNames && rows.map((i) => table.rowNames?.[i] as string),
    lines: rows.map(origin.lineOf),
  };
}
