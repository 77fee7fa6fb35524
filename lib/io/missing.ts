// What becomes of missing values, which the parsers have read as NaN.
import { show } from '../errors.js';
import { asDense } from '../matrix/csr.js';
import { type Dense, parts, placeOf, type Scalar } from '../matrix/storage.js';
import type { Plan } from '../runtime/job.js';
import { fileError } from './faults.js';
import type { Loaded, TableDetails } from './parser.js';
import { range, requireListable, select } from './select.js';
import { inSlices } from './slices.js';

export type Policy = 'drop' | 'nan' | 'mean';

/** Calls `visit` with each entry's row, column and place in `data`. */
function forEachEntry(a: Dense<Scalar>, visit: (i: number, j: number, place: number) => void): Plan<void> {
  const [down, across] = [placeOf(a, 1, 0), placeOf(a, 0, 1)];
  return inSlices(a.rows, 4 * a.cols, (from, to) => {
    for (let i = from; i < to; i++) for (let j = 0; j < a.cols; j++) visit(i, j, i * down + j * across);
  });
}

function isGapAt({ data, dtype }: Dense<Scalar>, place: number): boolean {
  return Number.isNaN(data[place]) || (dtype === 'complex128' && Number.isNaN(data[place + 1]));
}

/** Of the values that are present, over any number of batches. */
export class ColumnMeans {
  readonly #counts: number[] = [];
  /** For each part of each column, its sum and what rounding took from that. */
  readonly #sums: number[] = [];
  readonly #errors: number[] = [];

  add(a: Dense<Scalar>): Plan<void> {
    const [counts, sums, errors, step] = [this.#counts, this.#sums, this.#errors, parts(a.dtype)];
    while (counts.length < a.cols) counts.push(0);
    while (sums.length < step * a.cols) errors[sums.push(0) - 1] = 0;
    return forEachEntry(a, (_, j, place) => {
      if (isGapAt(a, place)) return;
      counts[j]++;
      for (let k = step * j, at = place; k < step * (j + 1); k++, at++) {
        const total = sums[k] + a.data[at];
        const taken = total - sums[k];
        errors[k] += sums[k] - (total - taken) + (a.data[at] - taken);
        sums[k] = total;
      }
    });
  }

  /** NaN for a column without values. */
  of(j: number, part: number, step: number): number {
    const k = step * j + part;
    return (this.#sums[k] + (Number.isFinite(this.#sums[k]) ? this.#errors[k] : 0)) / this.#counts[j];
  }
}

function* countGaps(a: Dense<Scalar>): Plan<{ counts: number[]; rowHasGap: Uint8Array }> {
  const [counts, rowHasGap] = [new Array<number>(a.cols).fill(0), new Uint8Array(a.rows)];
  yield* forEachEntry(a, (i, j, place) => {
    if (!isGapAt(a, place)) return;
    counts[j]++;
    rowHasGap[i] = 1;
  });
  return { counts, rowHasGap };
}

/** Sets aside the columns of a table that have turned out to be empty. */
function* withoutColumns({ matrix, details = {}, origin }: Loaded, empty: number[]): Plan<Loaded> {
  const { columnNames = [], setAside = [], percentColumns } = details;
  const gone = new Set(empty);
  const kept = range(0, matrix.cols).filter((j) => !gone.has(j));
  const added = empty.map((j) => ({
    column: origin.columnOf(j),
    name: columnNames[j],
    reason: 'text' as const,
    values: new Array<string>(matrix.rows).fill(''),
  }));
  return {
    matrix: yield* select(matrix as Dense<Scalar>, matrix.rows, (i) => i, kept),
    origin: { ...origin, columnOf: (j) => origin.columnOf(kept[j]) },
    details: {
      ...details,
      columnNames: kept.map((j) => columnNames[j]),
      setAside: [...setAside, ...added].sort((p, q) => p.column - q.column),
      ...(percentColumns && { percentColumns: percentColumns.map((j) => kept.indexOf(j)) }),
    },
  };
}

function* dropRows({ details = {}, origin }: Loaded, a: Dense<Scalar>, rowHasGap: Uint8Array): Plan<Loaded> {
  const droppedLines: number[] = [];
  const kept = new Int32Array(a.rows);
  let count = 0;
  yield* inSlices(a.rows, 8, (from, to) => {
    for (let i = from; i < to; i++) {
      if (rowHasGap[i]) droppedLines.push(origin.lineOf(i));
      else kept[count++] = i;
    }
    requireListable(droppedLines.length, 'dropped lines');
  });
  const left: TableDetails = { ...details, droppedLines };
  for (const { values } of count < a.rows ? (details.setAside ?? []) : []) {
    if (!values) continue;
    yield* inSlices(count, 4, (from, to) => {
      for (let i = from; i < to; i++) values[i] = values[kept[i]];
    });
    // The row names are one of these arrays.
    values.length = count;
  }
  return {
    matrix: count < a.rows ? yield* select(a, count, (i) => kept[i], range(0, a.cols)) : a,
    details: left,
    origin: { ...origin, lineOf: (i) => origin.lineOf(kept[i]) },
  };
}

function* fillMeans(a: Dense<Scalar>, means: ColumnMeans): Plan<void> {
  const step = parts(a.dtype);
  yield* forEachEntry(a, (_, j, place) => {
    if (isGapAt(a, place)) for (let part = 0; part < step; part++) a.data[place + part] = means.of(j, part, step);
  });
}

export interface GapRule {
  source: string;
  policy: Policy;
  /** Whether the matrix is the whole file. */
  whole: boolean;
  /** Of the whole file, if the matrix is only a batch. */
  means: ColumnMeans | undefined;
}

/** The matrix after the policy, with the counts of what was missing and the lines that were dropped. */
export function* resolveGaps(given: Loaded, rule: GapRule): Plan<Loaded> {
  const { source, policy, whole } = rule;
  requireListable(given.matrix.cols, 'counts of missing values');
  if ('indptr' in given.matrix && !given.matrix.data.includes(Number.NaN)) {
    const missingCounts = new Array<number>(given.matrix.cols).fill(0);
    return { ...given, details: { missingCounts, droppedLines: [] } };
  }
  const a = asDense(given.matrix, source);
  const { counts, rowHasGap } = yield* countGaps(a);
  const empty = given.onTrial?.filter((j) => counts[j] === a.rows) ?? [];
  if (empty.length > 0 && empty.length < a.cols) return yield* resolveGaps(yield* withoutColumns(given, empty), rule);

  const nameOf = (j: number): string => show(given.details?.columnNames?.[j] ?? given.origin.columnOf(j) + 1);
  const counted = { ...given, matrix: a, details: { ...given.details, missingCounts: counts, droppedLines: [] } };
  if (policy === 'nan' || a.rows === 0) return counted;
  if (policy === 'drop') {
    if (!whole || rowHasGap.includes(0)) return yield* dropRows(counted, a, rowHasGap);
    const worst = counts.reduce((most, count, j) => (count > counts[most] ? j : most), 0);
    const cause = `every row has a missing value. Exclude columns such as ${nameOf(worst)}, which lacks ${counts[worst]}.`;
    throw fileError(source, cause);
  }
  const means = rule.means ?? new ColumnMeans();
  if (!rule.means) yield* means.add(a);
  const meanless = counts.findIndex((count, j) => count > 0 && Number.isNaN(means.of(j, 0, parts(a.dtype))));
  if (meanless >= 0) throw fileError(source, `the column ${nameOf(meanless)} has no mean to fill it with. Exclude it.`);
  yield* fillMeans(a, means);
  return counted;
}
