// Sorts the rows of a text table whose layout is settled into data and the rest.
import { show } from '../../errors.js';
import { parseError } from '../faults.js';
import type { ParserSettings } from '../parser.js';
import { type CellUse, RowScanner } from '../scanner.js';
import { MAX_LISTED_LINES, TableBuilder } from './builder.js';
import { filled, isComment, isValue, type Row } from './cells.js';
import { FILLED_LATE } from './faults.js';
import type { Layout } from './layout.js';
import { isNote } from './notes.js';
import { NumberReader } from './numbers.js';
import type { TableOptions } from './options.js';
import { SummaryFilter } from './summaries.js';

/** The first line at which one of the columns is undefined. */
function firstInDoubt(columns: (string | undefined)[][], from: number, to: number): number {
  for (let k = from; k < to && columns.length > 0; k++)
    for (const cells of columns) if (cells[k] === undefined) return k;
  return to;
}

export class RowCollector {
  readonly #builder: TableBuilder;
  readonly #reader: NumberReader;
  readonly #summaries: SummaryFilter;
  /** Empty rows since the last row of data. They are reported only if another follows. */
  readonly #emptyLines: number[] = [];
  /** The first note since the last row of data. */
  #footer: Row | undefined;
  /** The last line that was not empty. */
  #lastLine: number;
  /** Null if no row of this table is plain. */
  #scanner: RowScanner | null | undefined;
  /** The columns whose text the scanner finds, and what it found last. */
  readonly #textColumns: number[];
  #scanned: { scan: number; texts: (string | undefined)[][] } = { scan: 0, texts: [] };

  /** `sample` holds the first rows, which are still to be added. */
  constructor(
    private readonly settings: ParserSettings,
    readonly layout: Layout,
    private readonly options: TableOptions,
    sample: Row[],
  ) {
    const body = sample.filter((row) => filled(row.cells) > 0 && !isComment(row, layout.width));
    this.#builder = new TableBuilder(settings, layout, options);
    this.#reader = new NumberReader(settings.source, layout, options, body, this.#builder.width);
    const sink = {
      source: settings.source,
      width: this.#builder.width,
      figuresOf: (row: Row) => this.#reader.figuresOf(row),
      keep: (row: Row) => this.#keep(row),
      skip: ({ number }: Row) => this.#builder.skip(number, true),
    };
    this.#summaries = new SummaryFilter(sink, layout, options.summaries, body);
    this.#lastLine = layout.firstLine;
    this.#textColumns = layout.setAside
      .filter(({ column, reason }) => reason !== 'not chosen' || this.#summaries.labelColumns.includes(column))
      .map(({ column }) => column);
    for (const line of layout.titles) this.#builder.skip(line, true);
    for (const [place, unit] of this.#reader.units) if (unit === '%') this.#builder.percentages.add(place);
  }

  add(row: Row): void {
    const { cells, number } = row;
    const { width, blank, chosen, firstLine } = this.layout;
    const length = filled(cells);
    if (length === 0) {
      if (this.#emptyLines.length < MAX_LISTED_LINES) this.#emptyLines.push(number);
      return;
    }
    const isSetOff = number > this.#lastLine + 1 || this.#footer !== undefined;
    this.#lastLine = number;
    const isRemark = isComment(row, width) || this.#repeatsHeader(row);
    if (isRemark || (number > firstLine && isNote(row, chosen, width, isSetOff))) {
      if (!isRemark) this.#footer ??= row;
      this.#builder.skip(number);
      return;
    }
    if (this.#footer) {
      const cause = `${show(this.#footer.text)} reads as a note, but more rows follow it. Remove it, or start it with '# '.`;
      throw parseError(this.settings.source, this.#footer.number, 1, cause);
    }
    const stray = length > width ? cells.findIndex((cell, j) => j >= width && cell) : blank.find((j) => cells[j]);
    if (stray !== undefined)
      throw this.#reader.error(row, stray, `${show(cells[stray])} lies outside the columns of the rows before it.`);
    this.#summaries.push(row);
  }

  scanner(): RowScanner | undefined {
    if (this.#scanner === undefined) this.#scanner = this.#newScanner();
    if (this.#scanner) this.#scanner.format.decimalMark = this.#reader.mark;
    return this.#scanner ?? undefined;
  }

  /** Takes lines of a scan as data, until one needs more than its numbers and labels to decide. Returns that one. */
  addPlain(scanner: RowScanner, from: number, to: number, line: number): number {
    if (this.#footer || this.#emptyLines.length > 0 || this.#summaries.isWaiting) return from;
    const texts = this.#textsOf(scanner);
    const stop = firstInDoubt(Object.values(texts), from, to);
    const values = scanner.numbers.subarray(from * scanner.width, stop * scanner.width);
    this.#summaries.count(values);
    this.#builder.add(line, values, (place) => texts[place].slice(from, stop) as string[]);
    if (stop > from) this.#lastLine = line + stop - from - 1;
    return stop;
  }

  finish(): void {
    this.#summaries.finish();
    if (this.#builder.isEmpty)
      throw parseError(this.settings.source, this.layout.firstLine, 1, 'every row is a summary, so no data is left.');
    this.#builder.deliver();
  }

  /** By place and line. A cell that leaves a doubt whether its row is data is undefined. */
  #textsOf(scanner: RowScanner): (string | undefined)[][] {
    if (this.#scanned.scan === scanner.scans) return this.#scanned.texts;
    const { names, unfilled } = this.layout;
    this.#scanned = { scan: scanner.scans, texts: [] };
    for (const [slot, place] of this.#textColumns.entries()) {
      const mustBeEmpty = unfilled.includes(place);
      this.#scanned.texts[place] = scanner.textColumn(slot, (cell) => {
        const mayBeHeader = place === 0 && cell === names?.[0];
        const isDoubtful = mayBeHeader || this.#summaries.mayMark(cell, place) || (mustBeEmpty && isValue(cell));
        return isDoubtful ? undefined : this.#builder.keep(cell);
      });
    }
    return this.#scanned.texts;
  }

  #newScanner(): RowScanner | null {
    const { width, chosen, blank, arrays, delimiter } = this.layout;
    const columns: CellUse[] = Array.from({ length: width }, () => ({ role: 'ignored' }));
    for (const j of blank) columns[j] = { role: 'blank' };
    for (const [slot, j] of chosen.entries()) columns[j] = { role: 'number', slot };
    for (const [slot, j] of this.#textColumns.entries()) columns[j] = { role: 'text', slot };
    const usesEachOnce = columns.filter(({ role }) => role === 'number').length === chosen.length;
    if (!usesEachOnce || arrays.size + this.#reader.units.size > 0 || this.options.dtype === 'complex128') return null;
    const { allowsGaps, mark } = this.#reader;
    return new RowScanner(columns, { delimiter, decimalMark: mark, isTable: true, allowsGaps });
  }

  /** As it does where files were joined. A header of numbers alone cannot be told from data. */
  #repeatsHeader({ cells }: Row): boolean {
    const { names } = this.layout;
    return names?.every((name, j) => cells[j] === name) === true && !names.every(isValue);
  }

  #keep(row: Row): Float64Array {
    const values = this.#reader.read(row);
    // A short row may have lost any of its cells, so that the others are in the wrong columns.
    const { cells } = row;
    const { setAside, unfilled } = this.layout;
    const lost = setAside.find(({ column }) => column >= cells.length && !unfilled.includes(column));
    if (lost) throw this.#reader.unreadable(row, lost.column);
    const late = unfilled.find((j) => cells[j] && isValue(cells[j]));
    if (late !== undefined) throw this.#reader.error(row, late, FILLED_LATE);
    this.#builder.add(row.number, values, (place) => [this.#builder.keep(cells[place] ?? '')]);
    while (this.#emptyLines[0] < row.number) this.#builder.skip(this.#emptyLines.shift() as number);
    return values;
  }
}
