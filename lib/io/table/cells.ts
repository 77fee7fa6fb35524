// The cells of a table: how a line falls into them, and which of them are numbers.
import { requireFromHere } from '../../runtime/addon.js';
import { parseError } from '../faults.js';
import { parseNumber } from '../number.js';
import { quoteArrays } from './arrays.js';
import { complexParts, quoteComplex } from './complex.js';

/** A space stands for any run of spaces and tabs. */
export const DELIMITERS = [',', '\t', ';', '|', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];
export type DecimalMark = '.' | ',';

export interface Line {
  text: string;
  /** From 1. A quoted cell can make a record span several. */
  number: number;
}

export interface Row extends Line {
  cells: string[];
}

const MAX_COLUMNS = 2 ** 22;

let papa: typeof import('papaparse') | undefined;

/** Not exported: a declaration that named this package would need its types, which users do not have. */
function csvLibrary(): typeof import('papaparse') {
  papa ??= requireFromHere('papaparse') as typeof import('papaparse');
  return papa;
}

/** In quotes, so that a number stays a name; and behind an apostrophe if a spreadsheet would run it as a formula. */
export function quoteNames(names: readonly string[], delimiter: string): string {
  return csvLibrary().unparse([names], { delimiter, quotes: true, escapeFormulae: /^[=+\-@\t\r]/ });
}

/** Faster than `split` followed by `map`. */
function splitAt(text: string, mark: string): string[] {
  const cells: string[] = [];
  let from = 0;
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, from)) {
    cells.push(text.slice(from, at).trim());
    from = at + 1;
  }
  cells.push(text.slice(from).trim());
  return cells;
}

/** Trimmed cells, or undefined if a quoted one does not end properly. */
export function splitCells(line: string, delimiter: Delimiter): string[] | undefined {
  const text = quoteArrays(quoteComplex(line, delimiter));
  if (!text.includes('"')) return delimiter === ' ' ? text.trim().split(/[ \t]+/) : splitAt(text, delimiter);
  // The library takes a quote for the start of a cell only if no space precedes it.
  const tidy = text.replace(/("[^"]*")|[ \t]+/g, (match, quoted, at: number) => {
    if (quoted) return match;
    if (delimiter === ' ') return at === 0 || at + match.length === text.length ? '' : ' ';
    const around = (text[at - 1] ?? delimiter) + (text[at + match.length] ?? delimiter);
    return around === `${delimiter}"` || around === `"${delimiter}` ? match.replaceAll(' ', '') : match;
  });
  const { data, errors } = csvLibrary().parse<string[]>(tidy, { delimiter, newline: '\n' });
  return errors.length > 0 || data.length !== 1 ? undefined : data[0].map((cell) => cell.trim());
}

export function toRow(source: string, line: Line, delimiter: Delimiter): Row {
  const cells = splitCells(line.text, delimiter);
  if (!cells)
    throw parseError(
      source,
      line.number,
      1,
      'a quoted cell has a stray or missing quote. Double the quotes within a cell.',
    );
  if (cells.length > MAX_COLUMNS)
    throw parseError(source, line.number, 1, `the line has more than ${MAX_COLUMNS} cells.`);
  return { text: line.text, number: line.number, cells };
}

/** The number of cells, without the empty ones at the end. */
export function filled(cells: string[]): number {
  let count = cells.length;
  while (count > 0 && cells[count - 1] === '') count--;
  return count;
}

/** Whether a quoted cell is still open at the end of the text. An inch mark within a cell opens none. */
export function endsInQuotes(text: string, open: boolean): boolean {
  let inside = open;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    if (inside && text[at + 1] === '"') at++;
    else if (inside || at === 0 || ',;\t| '.includes(text[at - 1])) inside = !inside;
  }
  return inside;
}

const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[ '’\u00a0\u202f]\d{3})+)(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’\u00a0\u202f]\d{3})+)(?:,\d*)?$/,
};

export function readCell(cell: string, mark: DecimalMark): number | undefined {
  const plain = mark === '.' ? parseNumber(cell) : cell.includes('.') ? undefined : parseNumber(cell.replace(',', '.'));
  if (plain !== undefined) return plain;
  if (cell.includes('−')) return readCell(cell.replaceAll('−', '-'), mark);
  if (!GROUPED[mark].test(cell)) return undefined;
  return Number(cell.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '').replace(',', '.'));
}

export function isNumber(cell: string): boolean {
  return readCell(cell, '.') !== undefined || readCell(cell, ',') !== undefined;
}

/** The mark that the cell needs to be a number, or `'either'` if both make it one, but not the same. */
export function markOf(cell: string): DecimalMark | 'either' | undefined {
  if (!cell.includes('.') && !cell.includes(',')) return undefined;
  const point = readCell(cell, '.');
  const comma = readCell(cell, ',');
  if (Object.is(point, comma)) return undefined;
  if (point !== undefined && comma !== undefined) return 'either';
  return point === undefined ? ',' : '.';
}

export function isMissing(cell: string): boolean {
  return /^(?:|n\/?a|null|none|[-–—.?]|#(?:N\/?[A-Z]|ERROR|[A-Z/0]+[!?]))$/i.test(cell);
}

/** What people put in place of a number, beyond the usual spellings of a missing value. */
const PLACEHOLDER =
  /^(?:[-–—*?.#]+|n\.?[ad]\.?|n\/d|nil|missing|unknown|undefined|error|tbd|<NA>|\\N|NaT|\(null\)|#N\/A N\/A|-?1\.#(?:IND|QNAN))$/i;

/** Whether a cell in a column of numbers stands for one that is not there. */
export function lacksValue(cell: string): boolean {
  return isMissing(cell) || PLACEHOLDER.test(cell);
}

/** The same for a cell that could be a name. */
export function isGap(cell: string): boolean {
  // Sodium and neodymium.
  return cell !== 'Na' && cell !== 'Nd' && lacksValue(cell);
}

/** The number in a cell such as 12%, -$5 or 3,50 €, and its sign of percent or currency. */
export function splitUnit(cell: string): [number: string, unit: string] | undefined {
  const [, sign, before, number, after] =
    /^([+−-]?)(\p{Sc}?)\s?([+−-]?[\d.,](?:.*\d)?)\s?([%\p{Sc}]?)$/u.exec(cell) ?? [];
  return Boolean(before) === Boolean(after) ? undefined : [sign + number, before || after];
}

/** A number with a currency sign, a percent sign or an accountant's brackets. */
export function isDecorated(cell: string): boolean {
  const bare = cell.replace(/[\p{Sc}%()]/gu, '').trim();
  return bare !== cell && isNumber(bare);
}

/** Numbers of fixed width that have run together, or an expression in Mathematica's imaginary unit. */
function isUnreadableNumber(cell: string): boolean {
  return /^[+-]?\d*\.\d+[ED][+-]\d+-\d*\.\d|[\d\])]\*I\b|(?:^|[ (+-])I\/\d+$/.test(cell);
}

/** Whether the cell is meant as a number, real or complex, even if it cannot be read as one. */
export function isValue(cell: string): boolean {
  // Most names are settled by their first letter.
  if (/^[a-hk-mo-zABD-HK-MO-Z]/.test(cell) && !cell.includes('I')) return false;
  if (isNumber(cell) || isDecorated(cell) || isUnreadableNumber(cell)) return true;
  return /[\d+-]/.test(cell) && complexParts(cell) !== undefined;
}

export function isInteger(cell: string): boolean {
  return /^[+-]?\d+$/.test(cell);
}

export function countsUp(cells: string[]): boolean {
  return cells.every((cell, k) => isInteger(cell) && Number(cell) === Number(cells[0]) + k);
}

/** A line that starts with `#`, unless that is part of a cell in a full row. */
export function isComment({ text, cells }: Row, width: number): boolean {
  return text.startsWith('#') && !isMissing(cells[0]) && (cells.length !== width || text[1] === ' ');
}
