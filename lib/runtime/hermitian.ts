import { roundingOf } from '../matrix/rounding.js';
import { allocate, type Dense, doubles, type Scalar } from '../matrix/storage.js';
import type { Call } from './call.js';
import { oneOf } from './options.js';

export const checkTriangle = oneOf(['lower', 'upper']);

const NAMES = ['a', 'options.b'];

/** Whether `a` is Hermitian up to the rounding of each entry. */
export function isHermitian(call: Call, a: Dense): boolean {
  return a.rows === a.cols && call.pass(a, 'isHermitian', { dtype: a.dtype, a }).hermitian;
}

/** Rounding leaves the inverse of a Hermitian matrix unsymmetric, by as much more as its condition number. */
export function makeHermitian(call: Call, a: Dense): void {
  call.pass(a, 'makeHermitian', { dtype: a.dtype, a });
}

/** Checks Hermitian matrices, then gives each a working copy of its lower triangle, stored by columns. */
export function loadHermitian<T extends Scalar>(
  call: Call,
  given: Dense<T>[],
  half: 'lower' | 'upper' | undefined,
): { work: Dense<T>; largest: number }[] {
  const triangle = half ?? 'both';
  const inputs = given.map((a) => call.settled(a));
  const checks = inputs.map((a, k) =>
    call.pass(a, 'checkHermitian', {
      dtype: a.dtype,
      label: NAMES[k],
      a,
      triangle,
      rounding: roundingOf(given[k].data),
    }),
  );
  return call.claim(...inputs).map((own, k) => {
    const a = own ?? inputs[k];
    const data = own?.data ?? allocate(doubles(a), a.dtype);
    call.pass(a, 'loadHermitian', { dtype: a.dtype, a, triangle, work: data });
    return {
      work: { data, rows: a.rows, cols: a.cols, order: 'col', dtype: a.dtype, owned: true },
      largest: checks[k].largest,
    };
  });
}
