// Rows within a table that are words about it: the units under its header, and the notes under its last row.
import { filled, isComment, isGap, isValue, type Row } from './cells.js';
import { readsAsTitle } from './first-row.js';
import type { TableOptions } from './options.js';
import { Sample } from './sample.js';

const PREFIXED = '[nµμumcdkhMGT]?(?:m|g|s|l|L|mol|M|Pa|N|J|W|Wh|V|A|Hz|K|B|eV|bar|cal|S|T|Ω|t)';
const NAMED =
  '%|‰|°[CFK]?|deg(?:rees?|\\.? ?[CF])?|[CF]|rad|ft|in|inch(?:es)?|yd|mi|miles?|lbs?|oz|gal|mpg|mph|kph|hp|psi|rpm|dB|ppm|ppb|ppt|bpm|mmHg|ha|h|hrs?|hours?|min|minutes?|sec|seconds?|d|days?|weeks?|months?|y|yrs?|years?|counts?|units?|percent|pct|\\p{Sc}|USD|EUR|GBP|CHF|JPY|(?:kilo|centi|milli)?(?:met(?:er|re)|gram|lit(?:er|re))s?';
const FACTOR = `(?:1000 ?)?(?:(?:cu|sq)\\.? ?)?(?:${PREFIXED}|${NAMED})(?:\\^?-?[1-4]|[²³])?\\.?`;
const UNIT = new RegExp(`^(?:[([].{1,24}[)\\]]|(?:1(?=/)|${FACTOR})(?:[/*· .]${FACTOR}){0,3})$`, 'u');

const NOTE_WORD =
  /^(?:data )?(?:sources?|notes?|nb|n\.b|remarks?|footnotes?|legend|key|copyright|(?:last )?updated?|generated|exported|created|downloaded|printed|retrieved|end of|quellen?|anmerkung(?:en)?|hinweis|fuente|fonte|bron|källa|kilde)\b/i;
/** Its year may fall under a column of numbers. */
const CITATION = /^(?:data )?sources?: [^,"]+, (?:19|20)\d\d\.?$/i;
/** Marks of footnotes, the count of rows that a database prints, and the end of a block of Markdown. */
const NOTE_MARK = /^(?:[*†‡©¹²³]+ ?[\p{L}\d]|[([]\d+ rows?\b|\(?[\da-z]\) \p{L}|\d+ rows? |```)/u;

/** Whether the row gives a unit, or nothing, for each column of numbers. */
function givesUnits({ cells }: Row, numeric: readonly number[]): boolean {
  const over = numeric.map((j) => cells[j] ?? '');
  if (over.some(isValue)) return false;
  const named = over.filter((cell) => !isGap(cell));
  // A dash stands for a number that has no unit. In a row with a label it is a missing value.
  if (named.length === 0) return over.every((cell) => cell === '-') && !numeric.includes(0) && cells[0] === '';
  const units = named.filter((cell) => UNIT.test(cell));
  return (
    units.length === named.length ||
    (2 * units.length >= named.length && (2 * units.length > named.length || /[/°²³]/.test(units[0])))
  );
}

/**
 * Whether a row that follows the data is a note. A short row with a plain label is not, since it may be data that was
 * cut off. `isSetOff`: an empty line, or another note, precedes it.
 */
export function isNote(
  { cells, text: line }: Row,
  numeric: readonly number[],
  width: number,
  isSetOff: boolean,
): boolean {
  const holdsFigure = (j: number): boolean => isValue(cells[j] ?? '') || /^[[{][-\s\d]/.test(cells[j] ?? '');
  if (CITATION.test(line)) return true;
  if (holdsFigure(numeric[0]) && holdsFigure(numeric[numeric.length - 1])) return false;
  if (cells[0] !== '' && isGap(cells[0])) return false;
  const text = cells.slice(0, filled(cells)).join(' ').trim();
  const words = text.split(' ').length;
  const isMarked = NOTE_MARK.test(text) || (NOTE_WORD.test(text) && (text.includes(':') || cells.length < width));
  if (numeric.some(holdsFigure)) return isMarked && (cells.length !== width || cells[0].includes(':'));
  const isPhrase = words > 1 && /\p{L}{3}/u.test(text);
  // A label may be followed by nothing but gaps.
  if (cells.length >= width && numeric.every((j) => isGap(cells[j])))
    return filled(cells) === 1 && (isMarked || (isSetOff && isPhrase));
  const couldBeRow = cells.length === width && filled(cells) > 1;
  return isMarked || (isPhrase && (isSetOff || (!couldBeRow && (text.includes(': ') || words > width + 3))));
}

/** The row of units between the names and the first numbers, which are in row `first`. */
function findUnits({ rows, numeric, width, delimiter }: Sample, first: number, options: TableOptions): Row | undefined {
  const [names, units] = [rows[first - 2], rows[first - 1]];
  if (!names || options.header === false || isComment(names, 0) || !givesUnits(units, numeric)) return undefined;
  const namesEach =
    [width, units.cells.length].includes(filled(names.cells)) && numeric.every((j) => names.cells[j] !== '');
  // Names such as t and V are units too, and a title may happen to have as many cells.
  const isTitle =
    (delimiter === ' ' && readsAsTitle(names)) ||
    (names.text.includes(', ') && !units.text.includes(', ') && units.cells.every((cell) => cell.length === 1));
  const asked = [...(options.columns ?? []), ...(options.labels ?? []), ...(options.exclude ?? [])];
  const isAskedFor = asked.some(
    (name) => units.cells.includes(name as string) && !names.cells.includes(name as string),
  );
  return namesEach && !isTitle && !isAskedFor ? units : undefined;
}

/** The sample without the notes at its end, and without its row of units. */
export function withoutNotes(sample: Sample, options: TableOptions): [Sample, units: Row | undefined] {
  const { source, rows, delimiter, numeric, width } = sample;
  const first = rows.findIndex(({ cells }) => numeric.some((j) => isValue(cells[j] ?? '')));
  if (first < 0) return [sample, undefined];
  const units = findUnits(sample, first, options);
  let end = rows.length;
  while (end > first + 1 && isNote(rows[end - 1], numeric, width, true)) end--;
  while (end < rows.length && !isNote(rows[end], numeric, width, rows[end].number > rows[end - 1].number + 1)) end++;
  const kept = rows.slice(0, end).filter((row) => row !== units);
  return [kept.length === rows.length ? sample : new Sample(source, kept, delimiter), units];
}
