// Which columns of a table make its matrix, and why the others are set aside.
import { misuse, outOfRange, show } from '../../errors.js';
import { type Plan, pause } from '../../runtime/job.js';
import type { SetAside } from '../parser.js';
import { Effort } from '../slices.js';
import { entriesOf } from './arrays.js';
import { countsUp, isMissing, lacksValue } from './cells.js';
import type { TableOptions } from './options.js';
import { holdsNumbers } from './sample.js';
import { meaningOf } from './summary-labels.js';

const STEPS_PER_CELL = 40;

export interface Columns {
  chosen: number[];
  /** The chosen columns whose cells are arrays, with the length of those. */
  arrays: Map<number, number>;
  setAside: SetAside[];
  /** Unnamed columns that have been empty so far, and must stay so. */
  blank: number[];
  /** Named ones that have been empty so far. Those that are set aside must hold no number, and the others nothing else. */
  unfilled: number[];
  onTrial: number[];
}

/** Cells beyond `width` must be empty. */
export interface Heading {
  width: number;
  names: string[] | undefined;
}

export interface Column {
  place: number;
  /** Undefined if the table has no header. */
  name: string | undefined;
  /** Of the first rows. */
  cells: string[];
  /** What the file itself says that they are. */
  stated?: 'text' | 'index' | undefined;
}

export interface ColumnSource extends Heading {
  columnAt(place: number): Column;
  /** Whether its first rows are all that it has. */
  complete: boolean;
  /** Whether it is read as one matrix, which can still lose a column at the end. */
  whole: boolean;
  /** Whether its arrays are written as text, and so may have been meant as that. */
  arraysAreText: boolean;
  /** Throws if the column may only seem to hold numbers. */
  refuseDoubtful?(column: Column): void;
}

/** The places of the columns that an option names. */
export function placesOf(
  options: TableOptions,
  option: 'columns' | 'labels' | 'exclude',
  { names, width }: Heading,
): number[] {
  const { firstColumn = 0 } = options;
  return (options[option] ?? []).map((column, k) => {
    const place = typeof column === 'number' ? column : (names?.indexOf(column) ?? -1);
    if (place >= 0 && place < width && (typeof column === 'number' || names?.lastIndexOf(column) === place))
      return place;
    const listed = names?.slice(0, 24).map(show).join(', ') + (width > 24 ? ', …' : '');
    const known = names ? `, or a name that occurs once among ${listed}` : '';
    throw outOfRange(
      `options.${option}[${k}]`,
      `a column from ${firstColumn} to ${firstColumn + width - 1}${known}`,
      typeof column === 'number' ? firstColumn + column : column,
    );
  });
}

/** The columns that `columns` names and `exclude` does not, or undefined without `columns`. */
export function pickedOf(
  options: TableOptions,
  heading: Heading,
): [picked: number[] | undefined, excluded: Set<number>] {
  const excluded = new Set(placesOf(options, 'exclude', heading));
  const picked = options.columns && placesOf(options, 'columns', heading).filter((place) => !excluded.has(place));
  return [picked && options.choosesText ? [...new Set(picked)] : picked, excluded];
}

export function nothingLeft(source: string): Error {
  return misuse(`options.exclude leaves no column of numbers in ${source}.`, RangeError);
}

export function isIdName(name: string): boolean {
  return /^(?:.*[_. ])?(?:id|index|no\.?|key)$/i.test(name);
}

function isBlank({ place, name, cells }: Column): boolean {
  return (name === '' || (name === undefined && place === 0)) && cells.every((cell) => cell === '');
}

/** The row names of R and pandas, which may be numbers. */
function isIndex({ place, name, cells, stated }: Column): boolean {
  if (name === undefined) return false;
  if (stated === 'index' || /^(Unnamed: \d+(\.\d+)?|row[._ ]?names?|__index_level_\d+__)$/i.test(name)) return true;
  return place === 0 && (name === '' || (/^(index|\.\.\.1)$/i.test(name) && countsUp(cells)));
}

/** Points such as (40.7, -74.0), spaced as Python prints a tuple. */
function holdsPoints({ name, cells }: Column): boolean {
  const isPoint = (cell: string): boolean => /^\([-\d.]+, [-\d.]+\)$/.test(cell);
  return Boolean(name) && cells.every((cell) => isPoint(cell) || isMissing(cell)) && cells.some(isPoint);
}

function isText(column: Column, { dtype }: TableOptions): boolean {
  if (column.stated === 'text') return true;
  if (dtype !== 'complex128') return holdsPoints(column) || !holdsNumbers(column.cells);
  return !holdsNumbers(column.cells) && !column.cells.every((cell) => cell === 'I');
}

function namesRows({ place, cells }: Column): boolean {
  const names = cells.filter((cell) => meaningOf(cell)?.statistic !== 'total');
  return place === 0 && new Set(names).size === names.length;
}

/** The length that nine in ten of its cells have as arrays. Lists of many lengths, such as tags, are text. */
function arrayLength({ cells }: Column, isWanted: boolean, least: number): number | undefined {
  const first = cells.find((cell) => !lacksValue(cell));
  const length = first === undefined ? undefined : entriesOf(first)?.length;
  if (length === undefined || isWanted) return length;
  if (length < least) return undefined;
  const present = cells.filter((cell) => !lacksValue(cell));
  const others = present.filter((cell) => entriesOf(cell)?.length !== length);
  return others.length <= Math.max(present.length / 10, length > 8 ? 1 : 0) ? length : undefined;
}

export function* sortColumns(source: ColumnSource, options: TableOptions): Plan<Columns> {
  const [picked, excluded] = pickedOf(options, source);
  const [wanted, labels] = [new Set(picked), new Set(placesOf(options, 'labels', source))];
  const sorted: Columns = {
    chosen: picked ?? [],
    arrays: new Map(),
    setAside: [],
    blank: [],
    unfilled: [],
    onTrial: [],
  };
  const setAside = ({ place, name }: Column, reason: SetAside['reason']): void =>
    void sorted.setAside.push({ column: place, name: name || String(place), reason });
  const mayFillLater = !source.complete && source.whole && (options.missing ?? 'error') !== 'error';
  const withArrays: [Column, length: number][] = [];
  const effort = new Effort();
  let onlyIds = true;

  for (let place = 0; place < source.width; place++) {
    const column = source.columnAt(place);
    if (effort.spend(STEPS_PER_CELL * column.cells.length)) yield* pause();
    const length = arrayLength(column, wanted.has(place), source.arraysAreText ? 2 : 1);
    const isLeftOut = picked !== undefined || excluded.has(place);
    if (length && wanted.has(place)) sorted.arrays.set(place, length);
    if (labels.has(place)) setAside(column, 'label');
    else if (wanted.has(place) && options.choosesText && !length && isText(column, options)) setAside(column, 'label');
    else if (wanted.has(place)) continue;
    else if (isBlank(column)) sorted.blank.push(place);
    else if (isIndex(column)) setAside(column, 'row names');
    else if (length && !isLeftOut) withArrays.push([column, length]);
    else if (length) setAside(column, source.arraysAreText && picked ? 'text' : 'not chosen');
    else if (isText(column, options)) setAside(column, namesRows(column) ? 'row names' : 'text');
    else if (isLeftOut) setAside(column, 'not chosen');
    else if (column.name && column.cells.every((cell) => lacksValue(cell) && !/^nan$/i.test(cell))) {
      if (mayFillLater) sorted.chosen.push(place);
      else setAside(column, 'text');
      (mayFillLater ? sorted.onTrial : sorted.unfilled).push(place);
    } else {
      source.refuseDoubtful?.(column);
      sorted.chosen.push(place);
      onlyIds &&= countsUp(column.cells) || isIdName(column.name ?? '');
    }
  }

  for (const [column, length] of withArrays) {
    if (source.arraysAreText && !onlyIds) setAside(column, namesRows(column) ? 'row names' : 'text');
    else sorted.arrays.set(column.place, length);
  }
  // If arrays of several lengths are all that there is, the error should be about the first that differs.
  for (const { column: place } of picked || sorted.chosen.length + sorted.arrays.size > 0 ? [] : sorted.setAside) {
    const length = !excluded.has(place) && !labels.has(place) && arrayLength(source.columnAt(place), true, 2);
    if (length) sorted.arrays.set(place, length);
  }
  if (!picked) sorted.chosen = [...sorted.chosen, ...sorted.arrays.keys()].sort((p, q) => p - q);
  if (options.choosesText)
    sorted.chosen = sorted.chosen.filter((j) => !sorted.setAside.some(({ column }) => column === j));
  sorted.setAside.sort((p, q) => p.column - q.column);
  return sorted;
}
