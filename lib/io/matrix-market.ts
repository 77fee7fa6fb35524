// The Matrix Market exchange format (Boisvert, Pozo and Remington, NISTIR 5935, 1996).
import { type LinAlgError, show } from '../errors.js';
import type { Shape } from '../matrix/storage.js';
import type { Plan } from '../runtime/job.js';
import { type EntrySink, sinkFor } from './entries.js';
import { parseError } from './faults.js';
import { type LineSink, LineSplitter } from './lines.js';
import { parseNumber } from './number.js';
import type { Parser, ParserSettings } from './parser.js';
import { RowScanner } from './scanner.js';
import type { Sparseness } from './sparseness.js';

const LAYOUTS = ['coordinate', 'array'] as const;
const FIELDS = ['real', 'double', 'integer', 'unsigned-integer', 'complex', 'pattern'] as const;
const SYMMETRIES = ['general', 'symmetric', 'skew-symmetric', 'hermitian'] as const;

interface Banner {
  layout: (typeof LAYOUTS)[number];
  field: (typeof FIELDS)[number];
  symmetry: (typeof SYMMETRIES)[number];
}

/** One line's words, and errors that point at them. */
class Words {
  readonly words: string[];

  constructor(
    private readonly source: string,
    private readonly text: string,
    private readonly line: number,
  ) {
    this.words = text.trim().split(/\s+/);
  }

  error(k: number, cause: string): LinAlgError {
    const starts = Array.from(this.text.matchAll(/\S+/g), (match) => match.index);
    return parseError(this.source, this.line, 1 + (starts[k] ?? this.text.length), cause);
  }

  expect(names: string[]): void {
    const found = this.words.length;
    if (found === names.length) return;
    throw this.error(
      Math.min(found, names.length),
      `expected "${names.join(' ')}", but found ${found} value${found === 1 ? '' : 's'}.`,
    );
  }

  choice<T extends string>(k: number, choices: readonly T[]): T {
    const word = this.words[k]?.toLowerCase() as T;
    if (!choices.includes(word))
      throw this.error(k, `expected one of ${choices.join(', ')}, but found ${show(this.words[k] ?? '')}.`);
    return word;
  }

  number(k: number): number {
    const value = parseNumber(this.words[k]);
    if (value === undefined) {
      const hint = this.words[k].includes(',') ? ' Matrix Market takes a decimal point and no separators.' : '';
      throw this.error(k, `${show(this.words[k])} is not a number.${hint}`);
    }
    return value;
  }

  integer(k: number, what: string, min: number, max = Number.POSITIVE_INFINITY): number {
    const value = this.number(k);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    const range = Number.isFinite(max) ? `from ${min} to ${max}` : `of at least ${min}`;
    throw this.error(k, `${what} must be an integer ${range}, but is ${this.words[k]}.`);
  }
}

const isBanner = (line: Words): boolean => /^%%?matrixmarket$/i.test(line.words[0]);

function lacksBanner(line: Words, remedy = ''): LinAlgError {
  const example = '"%%MatrixMarket matrix coordinate real general"';
  return line.error(0, `a Matrix Market file must start with a line like ${example}.${remedy}`);
}

/** All but the symmetry follows from the number of values on the size line and on the first entry's. */
function inferBanner(size: Words, entry: Words | undefined): Banner {
  const layout = size.words.length === 2 ? 'array' : 'coordinate';
  const values = entry ? entry.words.length - (layout === 'array' ? 0 : 2) : 1;
  return { layout, field: values === 0 ? 'pattern' : values === 2 ? 'complex' : 'real', symmetry: 'general' };
}

function readBanner(line: Words): Banner {
  line.choice(1, ['matrix']);
  const banner = {
    layout: line.choice(2, LAYOUTS),
    field: line.choice(3, FIELDS),
    symmetry: line.choice(4, SYMMETRIES),
  };
  if (banner.layout === 'array' && banner.field === 'pattern') throw line.error(3, 'an array cannot be a pattern.');
  return banner;
}

/** Everything after the size line. */
class Entries {
  readonly sink: EntrySink;
  readonly shape: Shape;
  readonly expected: number;
  readonly scanner: RowScanner;
  count = 0;
  readonly #banner: Banner;
  readonly #names: string[];
  /** In an array file, the place of the next entry. */
  #row: number;
  #col = 0;
  /** In a symmetric file, the sign of i − j so far. */
  #side = 0;

  constructor(banner: Banner, size: Words, settings: ParserSettings, sparse: Sparseness) {
    const { layout, field, symmetry } = banner;
    const places = layout === 'coordinate' ? ['row', 'column'] : [];
    this.#banner = banner;
    this.#names = [...places, ...(field === 'pattern' ? [] : field === 'complex' ? ['real', 'imaginary'] : ['value'])];
    size.expect(layout === 'coordinate' ? ['rows', 'columns', 'entries'] : ['rows', 'columns']);
    const rows = size.integer(0, 'the number of rows', 0);
    const cols = size.integer(1, 'the number of columns', 0);
    if (symmetry !== 'general' && rows !== cols) throw size.error(1, `a ${symmetry} matrix must be square.`);

    this.shape = { rows, cols, dtype: field === 'complex' ? 'complex128' : 'float64' };
    this.sink = sinkFor(this.shape, layout === 'coordinate', sparse, settings);
    this.scanner = new RowScanner(
      this.#names.map((_, slot) => ({ role: 'number', slot })),
      { delimiter: ' ', decimalMark: '.', isTable: false, allowsGaps: false },
    );
    this.#row = this.#firstRow(0);
    if (layout === 'coordinate') this.expected = size.integer(2, 'the number of entries', 0);
    else this.expected = symmetry === 'general' ? rows * cols : (rows * (rows + 1 - 2 * this.#row)) / 2;
  }

  read(line: Words): void {
    if (this.count++ === this.expected)
      throw line.error(0, `the size line promises ${this.expected} entries, but there are more.`);
    line.expect(this.#names);
    const { layout, field, symmetry } = this.#banner;
    const first = layout === 'coordinate' ? 2 : 0;
    const [i, j] = layout === 'coordinate' ? this.#placeOf(line) : [this.#nextRow(), this.#col];
    const re = field === 'pattern' ? 1 : line.number(first);
    const im = field === 'complex' ? line.number(first + 1) : 0;
    if (i === j && symmetry === 'skew-symmetric' && (re !== 0 || im !== 0))
      throw line.error(first, 'the diagonal of a skew-symmetric matrix must be zero.');
    this.sink.add(i, j, re, im);
    if (i !== j && symmetry !== 'general') this.#mirror(i, j, re, im);
  }

  /** Takes entries of the scan, until one comes that `read` might find fault with. Returns that one. */
  readPlain(from: number, to: number): number {
    const { numbers, width } = this.scanner;
    const { rows, cols } = this.shape;
    const { layout, field, symmetry } = this.#banner;
    const [hasPlaces, isPattern, isComplex] = [layout === 'coordinate', field === 'pattern', field === 'complex'];
    const [first, end] = [hasPlaces ? 2 : 0, Math.min(to, from + this.expected - this.count)];
    const [isMirrored, isSkew] = [symmetry !== 'general', symmetry === 'skew-symmetric'];
    let k = from;
    for (let at = k * width; k < end; k++, at += width) {
      const i = hasPlaces ? (numbers[at] | 0) - 1 : this.#nextRow();
      const j = hasPlaces ? (numbers[at + 1] | 0) - 1 : this.#col;
      if (hasPlaces) {
        if (i + 1 !== numbers[at] || j + 1 !== numbers[at + 1] || i < 0 || j < 0 || i >= rows || j >= cols) break;
        if (isMirrored && (i === j ? isSkew : this.#side * (i - j) <= 0)) break;
      }
      const re = isPattern ? 1 : numbers[at + first];
      const im = isComplex ? numbers[at + first + 1] : 0;
      this.sink.add(i, j, re, im);
      if (isMirrored && i !== j) this.#mirror(i, j, re, im);
    }
    this.count += k - from;
    return k;
  }

  #mirror(i: number, j: number, re: number, im: number): void {
    const { symmetry } = this.#banner;
    this.sink.add(j, i, symmetry === 'skew-symmetric' ? -re : re, symmetry === 'symmetric' ? im : -im);
  }

  #firstRow(col: number): number {
    const { symmetry } = this.#banner;
    if (symmetry === 'general') return 0;
    return symmetry === 'skew-symmetric' ? col + 1 : col;
  }

  /** It may move on to the next column. */
  #nextRow(): number {
    if (this.#row === this.shape.rows) this.#row = this.#firstRow(++this.#col);
    return this.#row++;
  }

  #placeOf(line: Words): [number, number] {
    const i = line.integer(0, 'the row', 1, this.shape.rows) - 1;
    const j = line.integer(1, 'the column', 1, this.shape.cols) - 1;
    const { symmetry } = this.#banner;
    if (symmetry !== 'general' && i !== j) {
      // Mirroring both halves would silently double the matrix.
      if (this.#side * (i - j) < 0) {
        throw line.error(0, `a ${symmetry} file must hold one triangle only. If it holds both, declare it general.`);
      }
      this.#side = Math.sign(i - j);
    }
    return [i, j];
  }
}

interface MatrixMarketOptions {
  /** Only a file whose format the caller has stated may lack its banner. */
  format?: string | undefined;
  encoding?: string | undefined;
  sparse?: Sparseness | undefined;
}

/** Reads a file chunk by chunk. */
export class MatrixMarketParser implements Parser, LineSink {
  readonly #source: string;
  readonly #lines: LineSplitter;
  #banner: Banner | undefined;
  /** In a file without a banner, the size line, until the first entry shows what kind the file is. */
  #size: Words | undefined;
  #entries: Entries | undefined;

  constructor(
    private readonly settings: ParserSettings,
    private readonly options: MatrixMarketOptions,
  ) {
    this.#source = settings.source;
    this.#lines = new LineSplitter(this.#source, options.encoding, this);
  }

  push(bytes: Uint8Array): Plan<void> {
    return this.#lines.push(bytes);
  }

  *finish(): Plan<void> {
    const end = (yield* this.#lines.finish()) + 1;
    if (this.#size && !this.#entries) this.#begin(inferBanner(this.#size, undefined), this.#size);
    if (!this.#entries) {
      throw parseError(
        this.#source,
        end,
        1,
        this.#banner ? 'the file ends before its size line.' : 'the file is empty.',
      );
    }
    const { count, expected, sink } = this.#entries;
    if (count < expected)
      throw parseError(this.#source, end, 1, `the file ends after ${count} of its ${expected} entries.`);
    this.settings.deliver({ matrix: yield* sink.finish() });
  }

  takeLine(text: string, line: number): undefined {
    this.#read(new Words(this.#source, text, line));
  }

  scanner(): RowScanner | undefined {
    return this.#entries?.scanner;
  }

  takePlainRows(_: RowScanner, from: number, to: number): number {
    return (this.#entries as Entries).readPlain(from, to);
  }

  #read(line: Words): void {
    if (line.words[0] === '') return;
    if (!this.#banner && !this.#size && isBanner(line)) this.#banner = readBanner(line);
    else if (line.words[0].startsWith('%')) return;
    else if (this.#entries) this.#entries.read(line);
    else if (this.#banner) this.#begin(this.#banner, line);
    else this.#readWithoutBanner(line);
  }

  #readWithoutBanner(line: Words): void {
    if (this.#size) this.#begin(inferBanner(this.#size, line), this.#size).read(line);
    else if (!this.options.format)
      throw lacksBanner(line, " To read it as a general matrix without one, set format to 'matrix-market'.");
    else if (line.words[0].startsWith('#')) return;
    else if (!/^\d+$/.test(line.words[0])) throw lacksBanner(line);
    else this.#size = line;
  }

  #begin(banner: Banner, size: Words): Entries {
    this.#entries = new Entries(banner, size, this.settings, this.options.sparse ?? false);
    return this.#entries;
  }
}
