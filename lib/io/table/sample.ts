// The first rows of a table, and what their columns hold.
import { parseError } from '../faults.js';
import { countsUp, type Delimiter, filled, isGap, isMissing, isValue, type Row } from './cells.js';
import { complexParts, hasBothParts, isBareUnit } from './complex.js';

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** 0.5-100 and 320i can be read as numbers, but among other text they are a range and a name. */
function couldBeText(cell: string): boolean {
  return /^\d+\.\d\d?-\d+[05]$/.test(cell) || (complexParts(cell) !== undefined && !hasBothParts(cell));
}

/** Whether numbers make up enough of a column that any text in it is a mistake. */
export function holdsNumbers(cells: string[]): boolean {
  let certain = 0;
  for (const cell of cells) if (isValue(cell) && !couldBeText(cell) && 10 * ++certain >= cells.length) return true;
  const present = cells.filter((cell) => !isMissing(cell));
  if (10 * certain >= present.length) return true;
  return present.every((cell) => isBareUnit(cell) || isValue(cell) || isGap(cell)) && present.some(isValue);
}

/** Text, or a count from 0 or 1. */
export function couldBeRowNames(cells: string[]): boolean {
  return !holdsNumbers(cells) || (countsUp(cells) && Number(cells[0]) <= 1);
}

export function columnOf(rows: Row[], j: number): string[] {
  return rows.map(({ cells }) => cells[j] ?? '');
}

/** What a label looks like: `S12` and `T7` have one pattern, `Ann` and `New York` another. */
export function patternOf(label: string): string {
  return label
    .replace(/\p{Lu}+/gu, 'A')
    .replace(/\p{Ll}+/gu, 'a')
    .replace(/\d+/g, '9')
    .replace(/Aa(?:[ -]?Aa)+/g, 'Aa');
}

export class Sample {
  /** Those that are not empty. */
  readonly rows: Row[];
  /** The usual number of cells in a row with numbers. */
  readonly width: number;
  /** The first row that is as wide as that, or starts with a number. Rows with gaps may precede it. */
  readonly firstFullRow: number;
  /** The columns that hold numbers from there on. */
  readonly numeric: number[];
  /** The first cells from there on. */
  readonly firstColumn: string[];
  /** Whether those are text. */
  readonly labelled: boolean;

  constructor(
    readonly source: string,
    rows: Row[],
    readonly delimiter: Delimiter,
  ) {
    this.rows = rows.filter(({ cells }) => filled(cells) > 0);
    const withNumbers = this.rows.filter(({ cells, text }) => !text.startsWith('# ') && cells.some(isValue));
    if (withNumbers.length === 0)
      throw parseError(source, rows.at(-1)?.number ?? 1, 1, 'the file has no row of numbers.');
    this.width = commonest(withNumbers.map(({ cells }) => filled(cells)));
    const first = withNumbers.find(({ cells }) => filled(cells) === this.width || isValue(cells[0])) as Row;
    this.firstFullRow = this.rows.indexOf(first);
    const below = withNumbers.slice(withNumbers.indexOf(first));
    this.numeric = Array.from({ length: this.width }, (_, j) => j).filter((j) => {
      const cells = columnOf(below, j);
      return cells.some(isValue) && holdsNumbers(cells);
    });
    this.firstColumn = columnOf(below, 0);
    this.labelled = !holdsNumbers(this.firstColumn);
  }
}
