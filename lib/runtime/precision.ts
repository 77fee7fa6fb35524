// The option `precision`, and the types that follow from it.
import { misuse } from '../errors.js';
import type { Float32Matrix, Matrix } from '../matrix/matrix.js';
import { oneOf } from './options.js';

/** The precision of a call's results: doubles or floats. */
export type Precision = 'double' | 'single';

/** Options of type `any` count as double, which is the default. */
export type ByPrecision<P, Double, Single> = 0 extends 1 & P ? Double : P extends 'single' ? Single : Double;
export type NumbersIn<P> = ByPrecision<P, Float64Array, Float32Array>;
export type MatrixIn<P> = ByPrecision<P, Matrix, Float32Matrix>;

/** The option of the calls that have a single-precision form. */
export interface PrecisionOption<P extends Precision = 'double'> {
  /**
   * With `'single'`, floats are not widened to doubles, and the results are floats. It is for real data. The default is
   * `'double'`.
   */
  precision?: P | undefined;
}

/** The options of a call that states its precision. */
export type WithPrecision<Options, P extends Precision> = Omit<Options, 'precision'> & { precision: P };
export type InAnyPrecision<Options> = Omit<Options, 'precision'> & PrecisionOption<Precision>;

export const checkPrecision = oneOf<Precision>(['double', 'single']);

export function noSingleForm(what: string): Error {
  return misuse(`${what} has no single-precision form. Leave it out, or options.precision.`, RangeError);
}

/** Whether a call is in single precision. If so, it must have none of the `refused` options or methods. */
export function isSingle(
  options: PrecisionOption<Precision> & { method?: string | undefined },
  refused: readonly string[] = [],
): boolean {
  if (options.precision !== 'single') return false;
  for (const name of refused) {
    if (options.method === name) throw noSingleForm(`options.method '${name}'`);
    if (name in options) throw noSingleForm(`options.${name}`);
  }
  return true;
}
