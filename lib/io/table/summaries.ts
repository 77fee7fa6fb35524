// Rows that sum up other rows. A label only raises the question, since Total is also a company and Average a grade.
// The numbers answer it.
import { show } from '../../errors.js';
import { ambiguity } from '../faults.js';
import type { Row } from './cells.js';
import type { Layout } from './layout.js';
import type { TableOptions } from './options.js';
import { columnOf } from './sample.js';
import { type Meaning, meaningOf } from './summary-labels.js';
import { type Agreement, type Figure, type Statistic, Tally } from './tally.js';

/** A subtotal may cover this many earlier groups. */
const MAX_GROUPS = 16;
/** No table has more summary rows than this one after another. */
const MAX_RUN = 16;
/** Fewer labels are all different by chance. */
const MIN_NAMES = 4;
const MAX_REMEMBERED_LABELS = 4096;
/** A total within this share of the sum may be one that is out of date, or that counts rows which were left out. */
const NEAR_SUM = 0.1;
/** Labels of summaries stand at the left. */
const LABEL_COLUMNS = 3;

/** The table that the rows come from and go to. */
export interface RowSink {
  source: string;
  /** The numbers in a row. */
  width: number;
  /** A number for each chosen column, or two if they are complex. Undefined for what cannot be read. */
  figuresOf(row: Row): (Figure | undefined)[];
  /** Takes the row as data, and returns its numbers. */
  keep(row: Row): Float64Array;
  skip(row: Row): void;
}

/** A row whose label says that it is a summary. */
interface Claim extends Meaning {
  row: Row;
  column: number;
  /** The label in lower case. */
  key: string;
}

/** A covariance matrix may have a variable named total, whose row is then the sum of the others. */
function isSymmetric({ chosen }: Layout, body: Row[]): boolean {
  return (
    body.length === chosen.length &&
    body.length > 1 &&
    body.every(({ cells }, i) => chosen.every((column, j) => cells[column] === body[j].cells[chosen[i]]))
  );
}

/** `All` and an empty label claim less than `North Total` does. */
function saysTotal({ statistic, key }: Claim): boolean {
  return statistic === 'total' && key !== '';
}

/** These need no rounding, but an ordinary row can equal them. */
function isExact({ statistic }: Claim): boolean {
  return statistic === 'min' || statistic === 'max' || statistic === 'count';
}

function statisticsOf({ statistic, plain }: Claim): Statistic[] {
  if (statistic === 'whole') return ['sum', 'mean'];
  if (statistic === 'total') return plain ? ['sum', 'mean'] : ['sum'];
  return statistic === 'other' ? [] : [statistic];
}

/** Passes each row of a table on as data or as skipped. One with a telling label waits for the row after it. */
export class SummaryFilter {
  /** The columns whose text can mark a summary. */
  readonly labelColumns: number[];
  /** The rows between earlier summaries, oldest first, and those since the last. */
  readonly #groups: Tally[] = [];
  #current: Tally;
  /** The rows under a first row that claims to sum them up. */
  #below: Tally[] = [];
  #run: Claim[] = [];
  /** What each label has turned out to be. */
  readonly #verdicts = new Map<string, 'data' | 'summary'>();
  /** Whether a plain label has turned out to be data, as in a table of statistics. */
  #labelsAreData = false;

  /** `body` holds the sampled rows of data. */
  constructor(
    private readonly sink: RowSink,
    private readonly layout: Layout,
    private readonly choice: TableOptions['summaries'],
    body: Row[],
  ) {
    const columns = new Set([0, ...layout.setAside.slice(0, LABEL_COLUMNS).map(({ column }) => column)]);
    const keepsAll = choice === 'keep' || (!choice && layout.names && isSymmetric(layout, body));
    this.labelColumns = keepsAll ? [] : [...columns];
    this.#current = new Tally(this.sink.width);
    if (this.#claimOf(body[0])?.plain) this.#below = this.#tallyBelow(body.slice(1));
    if (!choice) this.#judgeRecurringLabels(body);
  }

  push(row: Row): void {
    const claim = this.#claimOf(row);
    if (!claim || this.#run.length === MAX_RUN) this.#settle(false);
    if (claim) this.#run.push(claim);
    else this.#keep(row);
  }

  /** Whether some rows wait for the next. */
  get isWaiting(): boolean {
    return this.#run.length > 0;
  }

  /** Whether this cell could make its row a summary. */
  mayMark(cell: string, column: number): boolean {
    return this.labelColumns.includes(column) && this.#meaningAt(cell, column) !== undefined;
  }

  /** Takes note of rows of data, one after another in `values`. */
  count(values: Float64Array): void {
    if (this.labelColumns.length > 0) this.#current.add(values);
  }

  finish(): void {
    this.#settle(true);
  }

  #meaningAt(label: string, column: number): Meaning | undefined {
    // A spreadsheet's row of sums often has no label.
    return label === '' && column === this.layout.rowNames ? { statistic: 'total', plain: false } : meaningOf(label);
  }

  #claimOf(row: Row): Claim | undefined {
    for (const column of this.labelColumns) {
      const label = row.cells[column] ?? '';
      const meaning = this.#meaningAt(label, column);
      const key = meaning ? label.toLowerCase() : '';
      if (meaning && this.#verdicts.get(key) !== 'data') return { ...meaning, row, column, key };
    }
    return undefined;
  }

  /** A label that recurs among unique names marks subtotals. One on two rows in succession is a grade, as Average is. */
  #judgeRecurringLabels(body: Row[]): void {
    for (const column of this.labelColumns) {
      const labels = columnOf(body, column).map((label) => label.toLowerCase());
      const names = labels.filter((label) => !meaningOf(label)?.plain);
      const amongNames = names.length >= MIN_NAMES && new Set(names).size === names.length;
      for (const [i, label] of labels.entries()) {
        const meaning = meaningOf(label);
        if (meaning?.statistic === 'mean' && label === labels[i + 1]) this.#verdicts.set(label, 'data');
        else if (meaning?.plain && amongNames && labels.includes(label, i + 2)) this.#verdicts.set(label, 'summary');
      }
    }
  }

  /** The rows up to the next summary, and all of them. */
  #tallyBelow(rows: Row[]): Tally[] {
    if (rows.length === 0) return [];
    const [first, all] = [new Tally(this.sink.width), new Tally(this.sink.width)];
    for (const [i, row] of rows.entries()) {
      if (this.#claimOf(row)?.plain) continue;
      const values = Float64Array.from(this.sink.figuresOf(row), (figure) => figure?.value ?? Number.NaN);
      if (all.count === i) first.add(values);
      all.add(values);
    }
    return [first, all].filter(({ count }) => count > 1);
  }

  #keep(row: Row): void {
    this.count(this.sink.keep(row));
  }

  #skip({ row, key }: Claim): void {
    this.sink.skip(row);
    if (this.#verdicts.size < MAX_REMEMBERED_LABELS) this.#verdicts.set(key, 'summary');
    if (this.#current.count === 0) return;
    this.#groups.push(this.#current);
    this.#current = new Tally(this.sink.width);
    if (this.#groups.length > MAX_GROUPS) this.#groups.splice(0, 2, this.#groups[0].joinedWith(this.#groups[1]));
  }

  /** The stretches of rows that a summary could cover: the last group, the last two, and so on. */
  #spans({ row }: Claim): Tally[] {
    if (row.number === this.layout.firstLine) return this.#below;
    const spans = [this.#current];
    for (const group of this.#groups.toReversed()) spans.push(group.joinedWith(spans[spans.length - 1]));
    return spans.filter(({ count }) => count > 0);
  }

  /** With the span that fits best. */
  #agreement(claim: Claim): Agreement {
    const figures = this.sink.figuresOf(claim.row);
    // A copy of a single row is its summary, but one integer is often repeated by chance.
    const oneRowWillDo = this.#groups.length > 0 || saysTotal(claim) || figures.length > 1 || figures[0]?.unit !== 1;
    return this.#spans(claim)
      .filter(({ count }) => count > 1 || oneRowWillDo)
      .map((span) => span.compare(figures, statisticsOf(claim)))
      .reduce((best, each) => (each.passed > best.passed ? each : best), { checked: 0, passed: 0 });
  }

  #agreesMostly(claim: Claim, least = 1): boolean {
    const { checked, passed } = this.#agreement(claim);
    return passed >= least && 2 * passed > checked;
  }

  #agreesWholly(claim: Claim): boolean {
    const { checked, passed } = this.#agreement(claim);
    return passed > 1 && passed === checked;
  }

  #isProven(claim: Claim): boolean {
    const { statistic, plain } = claim;
    if (this.choice === 'skip' && (plain || saysTotal(claim))) return true;
    if (statistic === 'other' || isExact(claim)) return false;
    // One number is easily near a mean, or the sum of two others, by chance.
    return this.#agreesMostly(claim, plain || saysTotal(claim) ? 1 : 2);
  }

  /** A row beside a proven one, as a standard deviation stands under a mean. */
  #isCompanion(claim: Claim, proven: Claim, atEnd: boolean): boolean {
    if (claim.statistic !== 'other') return isExact(claim) && this.#agreesMostly(claim);
    // SD is also South Dakota, and SE Sweden.
    return claim.plain || (claim.row.number > proven.row.number && (atEnd || proven.statistic === 'mean'));
  }

  /** Whether a row that is not proven to be a summary looks too much like one to pass as data. */
  #isDoubtful(claim: Claim, atEnd: boolean): boolean {
    const { statistic, plain, key, column, row } = claim;
    if (/^(?:sub|grand)[ _-]?total/.test(key) || (plain && this.#verdicts.get(key) === 'summary')) return true;
    if (this.#labelsAreData || (column !== 0 && column !== this.layout.rowNames && statistic !== 'total')) return false;
    // Max is also a name, so every figure must agree.
    if (isExact(claim)) return atEnd && this.#agreesWholly(claim);
    if (!plain) return saysTotal(claim) && this.#agreement(claim).passed > 0;
    if (atEnd && row.number !== this.layout.firstLine) return column === this.layout.rowNames || statistic === 'total';
    if (statistic !== 'total') return false;
    const figures = this.sink.figuresOf(row);
    // A total at the top may cover more rows than have been read.
    const most = row.number === this.layout.firstLine ? Number.POSITIVE_INFINITY : 1 + NEAR_SUM;
    const isNear = this.#spans(claim).some((span) => span.isNearSum(figures, 1 - NEAR_SUM, most));
    return isNear || this.#agreement(claim).passed > 0;
  }

  /** Decides on the rows that are waiting. `atEnd` says that no row follows them. */
  #settle(atEnd: boolean): void {
    if (this.#run.length === 0) return;
    const run = this.#run.splice(0);
    let proven: Claim | undefined;
    for (const [k, claim] of run.entries()) {
      proven ??= run.slice(k).find((each) => this.#isProven(each));
      if (this.#verdicts.get(claim.key) === 'data') this.#keep(claim.row);
      else if (proven && (this.#isProven(claim) || this.#isCompanion(claim, proven, atEnd))) this.#skip(claim);
      else this.#keepUnlessDoubtful(claim, atEnd);
    }
  }

  #keepUnlessDoubtful(claim: Claim, atEnd: boolean): void {
    const { row, column, key, plain } = claim;
    if (!this.choice && this.#isDoubtful(claim, atEnd)) {
      const cause = `the row ${show(row.cells[column])} could sum up other rows, but its numbers do not bear that out`;
      throw ambiguity(this.sink.source, row.number, column + 1, cause, "summaries to 'skip' or 'keep'");
    }
    if (plain && this.#verdicts.size < MAX_REMEMBERED_LABELS) this.#verdicts.set(key, 'data');
    this.#labelsAreData ||= plain;
    this.#keep(row);
  }
}
