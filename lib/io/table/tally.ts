// Running statistics of a table's columns, against which a row that claims to be a total or a mean is checked.

/** A number as it is written. */
export interface Figure {
  value: number;
  /** What its last digit is worth. */
  unit: number;
}

export type Statistic = 'sum' | 'mean' | 'min' | 'max' | 'count';

/** How many of a row's figures could be checked, and how many of those passed. */
export interface Agreement {
  checked: number;
  passed: number;
}

/** A figure may be off by its last digit, but by no more than this share: a small integer must be exact. */
const MAX_ROUNDING = 0.02;
const ROWS_AT_ONCE = 32;

/** Apart from the class, so that its compiled code outlives a table. */
function tally(
  values: Float64Array,
  sums: Float64Array,
  mins: Float64Array,
  maxes: Float64Array,
  gaps: Float64Array,
): void {
  const width = sums.length;
  // A few rows at a time stay in the cache while each column is run down.
  for (let first = 0; first < values.length; first += ROWS_AT_ONCE * width) {
    const end = Math.min(values.length, first + ROWS_AT_ONCE * width);
    for (let j = 0; j < width; j++) {
      let sum = sums[j];
      let min = mins[j];
      let max = maxes[j];
      for (let k = first + j; k < end; k += width) {
        const value = values[k];
        if (Number.isNaN(value)) gaps[j]++;
        else sum += value;
        if (value < min) min = value;
        if (value > max) max = value;
      }
      sums[j] = sum;
      mins[j] = min;
      maxes[j] = max;
    }
  }
}

export class Tally {
  count = 0;
  readonly #sum: Float64Array;
  readonly #gaps: Float64Array;
  readonly #min: Float64Array;
  readonly #max: Float64Array;

  constructor(private readonly width: number) {
    this.#sum = new Float64Array(width);
    this.#gaps = new Float64Array(width);
    this.#min = new Float64Array(width).fill(Number.POSITIVE_INFINITY);
    this.#max = new Float64Array(width).fill(Number.NEGATIVE_INFINITY);
  }

  /** Any number of rows, one after another. */
  add(values: Float64Array): void {
    this.count += values.length / this.width;
    tally(values, this.#sum, this.#min, this.#max, this.#gaps);
  }

  joinedWith(other: Tally): Tally {
    const both = new Tally(this.width);
    both.count = this.count + other.count;
    for (let j = 0; j < this.width; j++) {
      both.#sum[j] = this.#sum[j] + other.#sum[j];
      both.#gaps[j] = this.#gaps[j] + other.#gaps[j];
      both.#min[j] = Math.min(this.#min[j], other.#min[j]);
      both.#max[j] = Math.max(this.#max[j], other.#max[j]);
    }
    return both;
  }

  /** Each figure may be any of the statistics, as a row of totals often gives the mean of a rate. */
  compare(figures: (Figure | undefined)[], statistics: Statistic[]): Agreement {
    const agreement = { checked: 0, passed: 0 };
    for (const [j, figure] of figures.entries()) {
      if (!figure || this.#repeatsConstant(j, figure)) continue;
      agreement.checked++;
      if (statistics.some((statistic) => this.#agrees(j, figure, statistic))) agreement.passed++;
    }
    return agreement;
  }

  /** Whether every figure lies between these multiples of its column's sum. */
  isNearSum(figures: (Figure | undefined)[], least: number, most: number): boolean {
    const ratios = figures.flatMap((figure, j) => (figure ? figure.value / this.#sum[j] : []));
    return this.count > 1 && ratios.every((ratio) => ratio >= least && ratio <= most);
  }

  /** Another zero, or the same year again, proves nothing. */
  #repeatsConstant(j: number, { value }: Figure): boolean {
    return value === this.#min[j] && value === this.#max[j] && (this.count > 1 || value === 0);
  }

  #agrees(j: number, { value, unit }: Figure, statistic: Statistic): boolean {
    const [sum, min, max, count] = [this.#sum[j], this.#min[j], this.#max[j], this.count - this.#gaps[j]];
    if (statistic !== 'sum' && statistic !== 'mean') return value === { min, max, count }[statistic];
    const expected = statistic === 'sum' ? sum : sum / count;
    // The terms of a sum may have been rounded after it was taken.
    const lastDigit = statistic === 'sum' && unit < 1 ? unit * Math.sqrt(this.count) : unit / 2;
    const rounding = unit < 1 && statistic === 'mean' ? lastDigit : Math.min(lastDigit, MAX_ROUNDING * Math.abs(value));
    return Math.abs(value - expected) <= rounding + 1e-12 * this.count * Math.max(Math.abs(min), Math.abs(max));
  }
}
