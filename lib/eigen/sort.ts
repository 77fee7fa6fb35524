// Brings chosen eigenvalues to the top of a Schur form.
import { LinAlgError, requireOneOf } from '../errors.js';
import type { ComplexVector } from '../matrix/matrix.js';
import type { DType } from '../matrix/storage.js';
import { type Plan, within } from '../runtime/job.js';

/**
 * Says whether an eigenvalue is to come first. It is asked again about a value that sorting has moved by more than
 * rounding.
 */
export type Selector = (re: number, im: number) => boolean;

const REGIONS = {
  lhp: (re) => re < 0,
  rhp: (re) => re >= 0 && re < Number.POSITIVE_INFINITY,
  iuc: (re, im) => Math.hypot(re, im) <= 1,
  ouc: (re, im) => Math.hypot(re, im) > 1,
} satisfies Record<string, Selector>;

export type Region = keyof typeof REGIONS;

export function checkSort(value: unknown, name: string): Region | Selector {
  return typeof value === 'function'
    ? (value as Selector)
    : requireOneOf(value, name, Object.keys(REGIONS) as Region[]);
}

const MAX_ROUNDS = 6;
/** A caller's selector may compare with a value that it has seen, so it is not asked again after a smaller change. */
const NEGLIGIBLE_CHANGE = 2 ** -40;

/** A real form keeps its conjugate pairs together, so choosing one value chooses both. */
function joinPairs(flags: Float64Array, { im }: ComplexVector): void {
  for (let k = 0; k < flags.length; k++) if (im[k] > 0) flags[k] = flags[k + 1] = flags[k] || flags[k + 1];
}

/** The values that were flagged, then the others. */
function partition(part: Float64Array, flags: Float64Array): number[] {
  return [...part.filter((_, k) => flags[k]), ...part.filter((_, k) => !flags[k])];
}

/**
 * Sorts a form by the job `reorder`, which rewrites `values`, and returns how many were selected. Exchanges perturb the
 * values, and can move a sensitive one across the boundary, so the form is sorted again until none is on the wrong side.
 */
export function* planSort(
  dtype: DType,
  values: ComplexVector,
  sort: Region | Selector,
  reorder: (flags: Float64Array) => Plan<{ selected: number }>,
): Plan<number> {
  const { re, im } = values;
  const isNamed = typeof sort !== 'function';
  const selects: Selector = isNamed ? REGIONS[sort] : sort;
  let flags = re.map((x, k) => (selects(x, im[k]) ? 1 : 0));
  if (dtype === 'float64') joinPairs(flags, values);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const [oldRe, oldIm] = [partition(re, flags), partition(im, flags)];
    const { selected } = yield* within(round === 0 ? 0 : 1, 1, reorder(flags));
    const differs = (x: number, old: number): boolean => Math.abs(x - old) > NEGLIGIBLE_CHANGE * Math.abs(old);
    const asks = (k: number): boolean => isNamed || differs(re[k], oldRe[k]) || differs(im[k], oldIm[k]);
    flags = re.map((x, k) => ((asks(k) ? selects(x, im[k]) : k < selected) ? 1 : 0));
    if (dtype === 'float64') joinPairs(flags, values);
    if (flags.every((flag, k) => flag === Number(k < selected))) return selected;
  }
  throw new LinAlgError(
    'ERR_NO_CONVERGENCE',
    'Some eigenvalues are so close to the boundary of options.sort that sorting moves them across it. ' +
      'Give a function that leaves them a margin.',
  );
}
