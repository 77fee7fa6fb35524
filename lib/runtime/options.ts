import { misuse, outOfRange, requireInteger, requireOneOf, wrongType } from '../errors.js';

/** What `onProgress` is told. */
export interface Progress {
  /** What is being computed, such as `'reduction'`. */
  stage: string;
  /** The share of the whole call that is done. It never falls, and ends at 1. */
  fraction: number;
}

/** The options of every call. */
export interface CallOptions {
  /**
   * Stops the work; the call then fails with the signal's reason. An update that has begun to change its object ignores
   * the signal and succeeds.
   */
  signal?: AbortSignal | undefined;
  /** Called as the work advances. If it throws, the work stops and the call fails with that error. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** The most threads to use. The default is the whole budget, `info().threads`. */
  threads?: number | undefined;
  /**
   * Lets the call use the input's memory instead of a copy. A `Sync` call leaves its contents unspecified. An async
   * call takes the buffer, leaving it detached.
   */
  overwrite?: boolean | undefined;
}

/** Checks one option's value and returns it in the form that the call uses. */
export type Check<T> = (value: unknown, name: string) => T;

/** A check for each of a function's own options. */
export type Schema<Options> = { readonly [Key in Exclude<keyof Options, keyof CallOptions>]-?: Check<Options[Key]> };

const MAX_THREADS = 64;

export function oneOf<const T extends string>(choices: readonly T[]): Check<T> {
  return (value, name) => requireOneOf(value, name, choices);
}

/** The most iterations that an option may ask for. */
export const MAX_COUNT = 2 ** 31 - 1;

export function integerFrom(min: number, max?: number): Check<number> {
  return (value, name) => requireInteger(value, name, min, max);
}

export function finite(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, 'a finite number', value);
}

export function nonNegative(value: unknown, name: string): number {
  if (typeof value === 'number' && value >= 0 && value < Number.POSITIVE_INFINITY) return value;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, 'a finite number that is not negative', value);
}

export function positive(value: unknown, name: string): number {
  if (typeof value === 'number' && value > 0 && value < Number.POSITIVE_INFINITY) return value;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, 'a positive, finite number', value);
}

export function flag(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'true or false', value);
  return value;
}

const COMMON: Record<keyof CallOptions, Check<unknown>> = {
  signal(value, name) {
    if (!(value instanceof AbortSignal)) throw wrongType(name, 'an AbortSignal', value);
    return value;
  },
  onProgress(value, name) {
    if (typeof value !== 'function') throw wrongType(name, 'a function', value);
    return value;
  },
  threads: (value, name) => Math.min(requireInteger(value, name, 1), MAX_THREADS),
  overwrite: flag,
};

type Checks = Readonly<Record<string, Check<unknown>>>;

function readChecked(given: unknown, own: Checks, common: Checks): object {
  const options: Record<string, unknown> = {};
  if (given === undefined) return options;
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw wrongType('options', 'an object', given);

  for (const [key, value] of Object.entries(given)) {
    const checks = Object.hasOwn(own, key) ? own : common;
    if (!Object.hasOwn(checks, key)) {
      const valid = [...Object.keys(own), ...Object.keys(common)].join(', ');
      throw misuse(`options.${key} is not an option here. The options are: ${valid}.`);
    }
    if (value !== undefined) options[key] = checks[key](value, `options.${key}`);
  }
  return options;
}

/** A checked copy of the user's options, each of which is read exactly once. */
export function readOptions<Options extends CallOptions>(given: unknown, schema: Schema<Options>): Options {
  return readChecked(given, schema, COMMON) as Options;
}

/** The same for a constructor, which has none of the options of a call. */
export function readSettings<C extends Checks>(given: unknown, checks: C): { [Key in keyof C]?: ReturnType<C[Key]> } {
  return readChecked(given, checks, {});
}

/** Singular values up to this share of the largest are lost in rounding. */
export function defaultRcond(rows: number, cols: number, epsilon = Number.EPSILON): number {
  return epsilon * Math.max(rows, cols);
}
