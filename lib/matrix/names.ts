// The names that a table carries beside its numbers, and what a model does with them.
import { LinAlgError, show } from '../errors.js';
import { assemble, type Csr, forEachEntry } from './csr.js';
import type { Floats } from './floats.js';
import { type Dense, type Scalar, zeros } from './storage.js';
import { copyRows } from './submatrix.js';

/** A copy of the names on one side of what a user passed, if it has one for each of `count` lines. */
export function namesOf(given: unknown, side: 'columnNames' | 'rowNames', count: number): string[] | undefined {
  const names = (given as Record<string, unknown> | null | undefined)?.[side];
  const copy = Array.isArray(names) && names.length === count ? [...names] : undefined;
  return copy?.every((name) => typeof name === 'string') ? copy : undefined;
}

type Table = Dense | Csr | Floats;

function pickColumns(a: Table, places: number[], name: string): Table {
  if (!('indptr' in a)) {
    const picked = zeros<Scalar>({ ...a, cols: places.length }, name, 'row');
    copyRows(a, places, (i) => i, picked, 0, a.rows);
    return picked as Table;
  }
  const [rowIndices, colIndices, values]: number[][] = [[], [], []];
  const targets = new Map(places.map((place, j) => [place, j]));
  forEachEntry(a, (i, j, value) => {
    if (!targets.has(j)) return;
    rowIndices.push(i);
    colIndices.push(targets.get(j) as number);
    values.push(value);
  });
  return assemble({ rows: a.rows, cols: places.length, rowIndices, colIndices, values }, name);
}

/**
 * The columns of the real table `a` that a model was fitted to, in its order. They are taken by position if either side
 * has no names, or if the two share none.
 */
export function matchColumns<A extends Table>(
  a: A,
  given: unknown,
  wanted: readonly string[] | undefined,
  name: string,
): A {
  const names = wanted && namesOf(given, 'columnNames', a.cols);
  if (!names || (names.length === wanted.length && names.every((each, j) => each === wanted[j]))) return a;
  const places = new Map<string, number>();
  for (const [j, each] of names.entries()) places.set(each, places.has(each) ? -1 : j);
  if (names.length === wanted.length && !wanted.some((each) => places.has(each))) return a;
  const seen = new Set<string>();
  const picked = wanted.map((each) => {
    const place = places.get(each);
    if (place !== undefined && place >= 0 && seen.size < seen.add(each).size) return place;
    const fault =
      place === undefined ? `lacks the column ${show(each)}` : `cannot be matched by the repeated name ${show(each)}`;
    throw new LinAlgError('ERR_SHAPE', `${name} ${fault}. The model was fitted to ${show(wanted)}.`);
  });
  return pickColumns(a, picked, name) as A;
}

/**
 * For two tables whose rows are about to be paired by position. Names that show different orders or different rows are
 * an error. Those that may only follow different schemes get the warning that is returned.
 */
export function compareRowNames(
  [first, second]: (readonly string[] | undefined)[],
  [firstName, secondName]: string[],
): string | undefined {
  const row = first && second ? first.findIndex((each, i) => i < second.length && each !== second[i]) : -1;
  if (!first || !second || row < 0) return undefined;
  const cause = `The row names disagree: where ${firstName} has ${show(first[row])}, ${secondName} has ${show(second[row])}.`;
  const known = new Set(first);
  const countsFromZeroOrOne = (names: readonly string[]): boolean =>
    ['0', '1'].includes(names[0]) && names.every((each, i) => Number(each) === Number(names[0]) + i);
  if (!second.some((each) => known.has(each)) || (countsFromZeroOrOne(first) && countsFromZeroOrOne(second)))
    return `${cause} The rows were paired in their order.`;
  throw new LinAlgError('ERR_SHAPE', `${cause} Put the same rows in the same order, or join the two tables.`, { row });
}
