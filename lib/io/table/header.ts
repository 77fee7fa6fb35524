// Which line of a table names its columns, if any does.
import { ambiguity } from '../faults.js';
import { countsUp, filled, isMissing, isNumber, type Row, splitCells } from './cells.js';
import { isRemark, namesAllButRowNames, readsAsTitle } from './first-row.js';
import { blendsIn, mayBeHeader } from './numeric-header.js';
import type { TableOptions } from './options.js';
import { columnOf, couldBeRowNames, type Sample } from './sample.js';

export interface Header {
  /** The number of its line. */
  line: number;
  names: string[];
}

/** What the rules look at. */
interface Scene {
  sample: Sample;
  options: TableOptions;
  /** The lines before the first row that could be data. */
  above: Row[];
  /** That row and those after it. */
  body: Row[];
}

/** A rule gives the header, leaves the question to the next rule, or throws if the file is ambiguous. */
type Rule = (scene: Scene) => Header | undefined;

function headerOf({ number, cells }: Row): Header {
  return { line: number, names: cells };
}

function withRowNames({ number, cells }: Row): Header {
  return { line: number, names: ['', ...cells] };
}

/** NumPy and gnuplot write the names as a comment. */
function namesInComment({ sample, above }: Scene): Header | undefined {
  const last = above.at(-1);
  const cells = last?.text.startsWith('#') ? splitCells(last.text.slice(1), sample.delimiter) : undefined;
  // Octave's `# columns: 2` is a setting.
  const isSetting = cells?.length === 2 && cells[0].endsWith(':');
  return last && cells && filled(cells) === sample.width && !isSetting
    ? { line: last.number, names: cells }
    : undefined;
}

/** The last line before the data, unless comments set it apart and it could be a title. */
function lineAbove({ sample, above }: Scene): Row | undefined {
  const row = above.findLast((each) => !each.text.startsWith('#') && !isRemark(sample, each));
  const couldBeTitle = sample.delimiter === ' ' || sample.width === 1;
  return couldBeTitle && above.at(-1)?.text.startsWith('#') ? undefined : row;
}

function namesAboveEveryColumn(scene: Scene): Header | undefined {
  const { sample, options } = scene;
  const row = lineAbove(scene);
  if (!row || filled(row.cells) < sample.width) return undefined;
  // Names beyond the numbers are those of columns with empty cells. Words of a title are not.
  const isTitle = sample.delimiter === ' ' && filled(row.cells) > sample.width && !options.header;
  return isTitle ? undefined : headerOf(row);
}

function namesAsRWritesThem(scene: Scene): Header | undefined {
  const row = lineAbove(scene);
  return row && namesAllButRowNames(scene.sample, row) ? withRowNames(row) : undefined;
}

function firstRowAsHeader({ sample, body: [first, ...others] }: Scene): Header {
  const lacksCorner = first.cells.length === sample.width - 1 && couldBeRowNames(columnOf(others, 0));
  return lacksCorner ? withRowNames(first) : headerOf(first);
}

function firstRowOnRequest(scene: Scene): Header | undefined {
  return scene.options.header ? firstRowAsHeader(scene) : undefined;
}

/** Numbers in quotes, over numbers without. */
function quotedFirstRow(scene: Scene): Header | undefined {
  const [first, second] = scene.body;
  const endsInQuote = ({ text }: Row): boolean => text.trimEnd().endsWith('"');
  const quoted = second && endsInQuote(first) && !endsInQuote(second);
  // Quotes that the cell needs, as "1,300.25" does, say nothing.
  const needed = first.cells.at(-1)?.includes(scene.sample.delimiter) && first.cells.slice(1).every(isNumber);
  return quoted && !needed && isNumber(second.cells[scene.sample.width - 1] ?? '')
    ? firstRowAsHeader(scene)
    : undefined;
}

function namesOrData({ sample, body }: Scene): Error {
  const cause = 'this line could hold the names of the columns, or data';
  return ambiguity(sample.source, body[0].number, 1, cause, 'header to true for names, or to false for data');
}

/** pandas and R leave the cell above the row names empty. */
function firstRowWithEmptyCorner(scene: Scene): Header | undefined {
  const [first, ...others] = scene.body;
  const [corner, ...names] = first.cells.slice(0, scene.sample.width);
  const below = columnOf(others, 0);
  if (corner !== '' || names.length < scene.sample.width - 1 || names.some(isMissing) || !below.some(Boolean))
    return undefined;
  if (names[0] === '0' && countsUp(names)) return headerOf(first);
  if (!couldBeRowNames(below)) return undefined;
  if (blendsIn(scene.body.map(({ cells }) => cells))) throw namesOrData(scene);
  return headerOf(first);
}

function refuseNumbersThatMayBeNames(scene: Scene): undefined {
  if (mayBeHeader(scene.body.map(({ cells }) => cells))) throw namesOrData(scene);
}

function numbersUnderTitle(scene: Scene): Header | undefined {
  const last = scene.above.at(-1);
  if (!last || scene.sample.delimiter !== ' ' || !readsAsTitle(last)) return undefined;
  if (!mayBeHeader(scene.body.map(({ cells }) => cells))) return undefined;
  return firstRowOnRequest(scene) ?? refuseNumbersThatMayBeNames(scene);
}

function refuseTooFewNames({ sample, above }: Scene): undefined {
  const last = above.at(-1);
  if (!last || last.text.startsWith('#') || sample.delimiter === ' ' || last.cells.filter(Boolean).length < 2) return;
  if (isRemark(sample, last)) return;
  const cause = `this line has ${filled(last.cells)} cells, but the rows below have ${sample.width}`;
  throw ambiguity(sample.source, last.number, 1, cause, 'header to false if it is a title, or delimiter');
}

/** `1,5` under a single name, or `1,05`, may be one number. */
function refuseDecimalCommas({ sample, options, above, body }: Scene): undefined {
  if (sample.delimiter !== ',' || sample.width !== 2 || options.delimiter) return;
  if (!body.every(({ text }) => /^(?:[+-]?\d+(?:,\d+)?(?:[ed][+-]?\d+)?$|#)/i.test(text))) return;
  const oneName = above.at(-1)?.cells.filter(Boolean).length === 1;
  if (!oneName && !columnOf(body, 1).some((cell) => /^0\d/.test(cell))) return;
  const cause = 'it could hold two columns, or one with decimal commas';
  throw ambiguity(sample.source, body[0].number, 1, cause, "delimiter to ',' or ';'");
}

const RULES: Rule[] = [
  numbersUnderTitle,
  namesInComment,
  namesAboveEveryColumn,
  namesAsRWritesThem,
  firstRowOnRequest,
  quotedFirstRow,
  firstRowWithEmptyCorner,
  refuseNumbersThatMayBeNames,
  refuseTooFewNames,
  refuseDecimalCommas,
];

/** `first` is the place in `sample.rows` of the first row that could be data. */
export function findHeader(sample: Sample, first: number, options: TableOptions): Header | undefined {
  if (options.header === false) return undefined;
  const scene = { sample, options, above: sample.rows.slice(0, first), body: sample.rows.slice(first) };
  for (const rule of RULES) {
    const header = rule(scene);
    if (header) return header;
  }
  return undefined;
}
