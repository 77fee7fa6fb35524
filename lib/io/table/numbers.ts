// The numbers in a row of a table, or the reason why they cannot be read.
import { type LinAlgError, show } from '../../errors.js';
import { parseNumber } from '../number.js';
import { entriesOf } from './arrays.js';
import { type DecimalMark, isDecorated, isNumber, lacksValue, markOf, type Row, readCell, splitUnit } from './cells.js';
import { complexParts } from './complex.js';
import { cellError, otherLength, unfit } from './faults.js';
import type { Layout } from './layout.js';
import type { TableOptions } from './options.js';
import type { Figure } from './tally.js';

/** What the last digit of a number is worth. */
function unitOf(text: string, mark: DecimalMark): number {
  const decimals = /^\d*/.exec(text.split(mark)[1] ?? '')?.[0].length ?? 0;
  const exponent = /[\d.,](?:[edq^*]+|(?=[+-]))([+-]?\d+)$/i.exec(text)?.[1] ?? 0;
  return 10 ** (Number(exponent) - decimals);
}

/** x / 100, rounded once. The shortest digits of x are those that the file has. */
function hundredth(x: number): number {
  const [mantissa, exponent] = x.toExponential().split('e');
  return exponent === undefined || x === 0 ? x : Number(`${mantissa}e${Number(exponent) - 2}`);
}

export class NumberReader {
  /** The sign of percent or currency that the numbers of a column have, by its place. */
  readonly units = new Map<number, string>();
  readonly allowsGaps: boolean;
  readonly #complex: boolean;
  readonly #values: Float64Array;
  #mark: DecimalMark | undefined;

  /** The rows of `sample` vote on the decimal mark. A row has `width` numbers. */
  constructor(
    private readonly source: string,
    private readonly layout: Layout,
    private readonly options: TableOptions,
    sample: Row[],
    width: number,
  ) {
    this.#complex = options.dtype === 'complex128';
    this.#values = new Float64Array(width);
    this.allowsGaps = (options.missing ?? 'error') !== 'error';
    for (const j of layout.chosen) {
      const first = sample.find(({ cells }) => /[1-9]/.test(cells[j] ?? ''));
      const unit = first && splitUnit(first.cells[j])?.[1];
      if (unit) this.units.set(j, unit);
    }
    this.#mark = options.decimal ?? this.#vote(sample);
  }

  /** Undefined until a cell has shown it. */
  get mark(): DecimalMark | undefined {
    return this.#mark;
  }

  /** The row's numbers, in an array that the next call overwrites. */
  read(row: Row): Float64Array {
    let k = 0;
    for (const j of this.layout.chosen) {
      const cell = row.cells[j];
      if (cell === undefined) throw this.unreadable(row, j);
      if (this.layout.arrays.has(j)) k = this.#readArray(row, j, k);
      else if (this.#complex) for (const part of this.#partsOf(cell)) this.#values[k++] = this.#number(row, j, part);
      else this.#values[k++] = this.#number(row, j, cell);
    }
    return this.#values;
  }

  /** The same for a row that may have gaps. Arrays are no part of a summary. */
  figuresOf({ cells }: Row): (Figure | undefined)[] {
    const mark = this.#mark ?? this.#usualMark();
    return this.layout.chosen.flatMap((j) => {
      const length = this.layout.arrays.get(j);
      if (length) return new Array(length * (this.#complex ? 2 : 1)).fill(undefined);
      return this.#partsOf(cells[j] ?? '').map((part) => {
        const [text, unit] = splitUnit(part) ?? [part];
        const [value, scale] = [readCell(text, mark), unit === '%' ? 0.01 : 1];
        return value === undefined || Number.isNaN(value)
          ? undefined
          : { value: value * scale, unit: unitOf(text, mark) * scale };
      });
    });
  }

  error({ number }: Row, j: number, cause: string): LinAlgError {
    return cellError(this.source, number, j, this.layout.names?.[j], cause);
  }

  unreadable(row: Row, j: number): LinAlgError {
    const { firstLine, names } = this.layout;
    const couldBeNames =
      row.number === firstLine && !names && this.options.header === undefined && !complexParts(row.cells[j] ?? '');
    const hint = couldBeNames
      ? " If this line holds names, set header to true; if it is a title, start it with '# '."
      : '';
    return this.error(row, j, this.#fault(row, j) + hint);
  }

  #partsOf(cell: string): string[] {
    return this.#complex ? (complexParts(cell) ?? [cell, '0']) : [cell];
  }

  #vote(rows: Row[]): DecimalMark | undefined {
    const votes = { '.': 0, ',': 0, either: 0, none: 0 };
    const hasCommas = rows.some(({ cells }) =>
      this.layout.chosen.some((j) => !this.layout.arrays.has(j) && cells[j]?.includes(',')),
    );
    for (const { cells } of rows) {
      for (const j of this.layout.chosen)
        for (const part of this.#partsOf(cells[j] ?? ''))
          votes[markOf((this.units.has(j) && splitUnit(part)?.[0]) || part) ?? 'none']++;
      // Without commas, one plain decimal point settles it.
      if (votes['.'] > votes[','] && !hasCommas) break;
    }
    if (votes['.'] + votes[','] === 0) return undefined;
    return votes['.'] >= votes[','] ? '.' : ',';
  }

  /** Semicolons come with decimal commas, and everything else with points. */
  #usualMark(): DecimalMark {
    return this.layout.delimiter === ';' ? ',' : '.';
  }

  /** Until a cell has shown the decimal mark, only numbers that do not depend on it can be read. */
  #settleMark(row: Row, j: number, text: string): void {
    const mark = markOf(text);
    this.#mark = mark === 'either' ? this.#usualMark() : mark;
    if (mark !== 'either' || text.includes(this.#usualMark())) return;
    throw this.error(
      row,
      j,
      `${show(text)} is ambiguous: its mark could be decimal, or separate thousands. Set decimal to '.' or ','.`,
    );
  }

  #number(row: Row, j: number, cell: string): number {
    const unit = this.units.get(j);
    const [text, found] = (unit && splitUnit(cell)) || [cell];
    if (!this.#mark) this.#settleMark(row, j, text);
    const value = readCell(text, this.#mark ?? '.');
    if (value === undefined) return this.#gap(row, j, cell);
    // Among percentages, a bare 12 may mean 12% or 1200%.
    if (found !== unit && (found || (unit === '%' && value !== 0 && !Number.isNaN(value))))
      throw this.error(row, j, `${show(cell)} is not in ${unit}, as the numbers above it are.`);
    return found === '%' ? hundredth(value) : value;
  }

  #gap(row: Row, j: number, cell: string): number {
    if (this.allowsGaps && lacksValue(cell)) return Number.NaN;
    throw this.unreadable(row, j);
  }

  /** Writes the entries from place `k` on, and returns the place after them. */
  #readArray(row: Row, j: number, k: number): number {
    const [cell, length, step] = [row.cells[j], this.layout.arrays.get(j) as number, this.#complex ? 2 : 1];
    const entries = entriesOf(cell);
    if (!entries) this.#gap(row, j, cell);
    if (entries?.includes('...'))
      throw this.error(row, j, "the array was shortened with '...' when it was printed. Export it as a list.");
    if (entries && entries.length !== length) throw this.error(row, j, otherLength(entries.length, length));
    for (let i = 0; i < length; i++) {
      const value = entries ? parseNumber(entries[i]) : Number.NaN;
      if (value === undefined && !(this.allowsGaps && lacksValue(entries?.[i] ?? '')))
        throw this.error(row, j, unfit(entries?.[i] ?? ''));
      this.#values[k + step * i] = value ?? Number.NaN;
    }
    return k + step * length;
  }

  #fault({ cells }: Row, j: number): string {
    const cell = cells[j];
    if (cell === undefined) return `the row ends after ${cells.length} of its ${this.layout.width} cells.`;
    if (lacksValue(cell)) return unfit(cell);
    if (this.layout.arrays.has(j)) return `${show(cell)} is not an array of numbers, as the cells above it are.`;
    if (this.#partsOf(cell).every(isNumber))
      return `${show(cell)} does not fit the decimal mark '${this.#mark}' of the other numbers.`;
    // (1,234) is also an accountant's −1234.
    const orBrackets = isDecorated(cell) ? ' If its brackets mean a minus, save the column as plain numbers.' : '';
    if (complexParts(cell))
      return `${show(cell)} is a complex number. Set dtype to 'complex128', or choose other columns.${orBrackets}`;
    if (isDecorated(cell))
      return `${show(cell)} has brackets, or a unit that the column lacks. Save it as plain numbers, or exclude it.`;
    return unfit(cell);
  }
}
