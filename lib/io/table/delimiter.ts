// Which mark separates the cells of a table.
import { show } from '../../errors.js';
import { ambiguity } from '../faults.js';
import { maskArrays } from './arrays.js';
import { DELIMITERS, type Delimiter, isNumber, isValue, type Line, splitCells, splitUnit } from './cells.js';
import { hasBothParts } from './complex.js';

/** The last lines of the sample are the least likely to be titles. */
const LINES_SCORED = 40;
const CHARACTERS_SCORED = 4096;
/** Spaces also occur within cells, so they must win clearly. */
const WEIGHT_OF_SPACES = 0.9;

/** Excel's way to state the delimiter: a first line such as `sep=;`. */
export function statedDelimiter(line: Line | undefined): Delimiter | undefined {
  return DELIMITERS.find((mark) => line?.text.replaceAll('"', '') === `sep=${mark}`);
}

/** How much of the text is numbers when it is cut at this mark. */
function score(texts: string[], delimiter: Delimiter): number {
  // Fortran's complex numbers may follow each other without a space.
  const occursIn = (text: string): boolean => text.includes(delimiter) || (delimiter === ' ' && text.includes(')('));
  if (delimiter !== ',' && !texts.some(occursIn)) return -1;
  const numbers = texts
    .flatMap((text) => splitCells(text, delimiter) ?? [])
    .filter((cell) => isNumber(splitUnit(cell)?.[0] ?? cell) || hasBothParts(cell));
  return numbers.reduce((sum, cell) => sum + cell.length + 1, 0) * (delimiter === ' ' ? WEIGHT_OF_SPACES : 1);
}

/** Nobody puts as many tabs into every line of numbers, and words between them, unless the tabs separate the cells. */
function isRuledByTabs(texts: string[]): boolean {
  const rows = texts.map((text) => splitCells(text, '\t') ?? []).filter((cells) => cells.length > 1);
  const data = rows.filter((cells) => cells.some(isValue));
  const hasPhrases = data.some((cells) => cells.some((cell) => /\p{L}{2}/u.test(cell) && /[ ,;]/.test(cell)));
  return 2 * data.length >= texts.length && hasPhrases && data.every((cells) => cells.length === data[0].length);
}

function bestDelimiter(lines: Line[]): Delimiter {
  const texts = lines
    .filter(({ text }) => text.trim() !== '')
    .slice(-LINES_SCORED)
    .map(({ text }) => maskArrays(text).slice(0, CHARACTERS_SCORED));
  if (isRuledByTabs(texts)) return '\t';
  const scores = DELIMITERS.map((delimiter) => score(texts, delimiter));
  const best = Math.max(...scores);
  // A mark that is on every line, between numbers, is meant as the delimiter even where commas score higher.
  const steady = (['\t', ';'] as const).find(
    (mark) => scores[DELIMITERS.indexOf(mark)] > best / 4 && texts.every((text) => text.includes(mark)),
  );
  return scores[DELIMITERS.indexOf(' ')] < best && steady ? steady : DELIMITERS[scores.indexOf(best)];
}

/** `132 179` is two numbers, or one whose thousands are set off by a space. Without commas, the latter scores higher. */
function spacesSeparateNumbers(source: string, lines: Line[]): boolean {
  const rows = lines.map(({ text }) => text.slice(0, CHARACTERS_SCORED).trim().split(/ +/));
  const isData = (words: string[]): boolean => words.every((word) => isValue(word) && !word.includes(','));
  const first = rows.findIndex(isData);
  const data = rows.slice(first).filter(([word]) => word !== '' && !word.startsWith('#'));
  const width = Math.max(...data.map((words) => words.length));
  if (first < 0 || width < 2 || !data.every(isData)) return false;
  const even = data.every((words) => words.length === width);
  const joined = data.map((words) => words.join(' '));
  if (!joined.every((text) => isNumber(text) || hasBothParts(text))) return even;
  if (joined.some((text) => hasBothParts(text) || / 0\d/.test(text))) return false;
  const wordsAbove = rows[first - 1]?.length;
  if (even ? wordsAbove === 1 : wordsAbove !== width) return false;
  const cause = `${show(joined.find((text) => text.includes(' ')))} could be one number or several`;
  throw ambiguity(source, lines[first].number, 1, cause, "delimiter to a space for several, or to ',' for one");
}

export function chooseDelimiter(source: string, lines: Line[]): Delimiter {
  const best = bestDelimiter(lines);
  return best === ',' && spacesSeparateNumbers(source, lines.slice(0, LINES_SCORED)) ? ' ' : best;
}
