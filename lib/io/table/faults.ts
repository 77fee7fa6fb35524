// What is said of a cell that cannot be read, in any format of table.
import { type LinAlgError, show } from '../../errors.js';
import { parseError } from '../faults.js';
import { lacksValue } from './cells.js';

/** `place` counts from 0. In a file without lines, `unit` is 'row'. */
export function cellError(
  source: string,
  line: number,
  place: number,
  name: string | undefined,
  cause: string,
  unit?: 'line' | 'row',
): LinAlgError {
  return parseError(source, line, place + 1, name ? `in ${show(name)}, ${cause}` : cause, unit);
}

export function unfit(cell: string): string {
  if (!lacksValue(cell)) return `${show(cell)} is not a number. Mend it, or exclude the column.`;
  const content = cell ? `${show(cell)}, a missing value` : 'empty';
  return `the cell is ${content}. Set missing to 'drop', 'mean' or 'nan', or exclude the column.`;
}

export function otherLength(length: number, expected: number): string {
  return `the array has ${length} entries, but those above it have ${expected}.`;
}

export const FILLED_LATE =
  'the column was set aside because the first rows leave it empty, but here it has a number. Name it in columns or in exclude.';
