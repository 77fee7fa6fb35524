import { allocate, type Dense, doubles } from '../matrix/storage.js';
import type { Call } from './call.js';
import { isComplex, operand } from './operations.js';
import { oneOf } from './options.js';

export const checkTriangle = oneOf(['lower', 'upper']);

const NAMES = ['a', 'options.b'];

/** Checks Hermitian matrices, then gives each a working copy of its lower triangle, stored by columns. */
export function loadHermitian(
  call: Call,
  given: Dense[],
  triangle: 'lower' | 'upper' | undefined,
): { work: Float64Array; largest: number }[] {
  const half = triangle ?? 'both';
  const inputs = given.map((a) => call.settled(a));
  const checks = inputs.map((a, k) => call.pass(a, 'checkHermitian', isComplex(a), NAMES[k], ...operand(a), half));
  return call.claim(...inputs).map((own, k) => {
    const a = own ?? inputs[k];
    const work = own?.data ?? allocate(doubles(a));
    call.pass(a, 'loadHermitian', isComplex(a), ...operand(a), half, work);
    return { work, largest: checks[k].largest };
  });
}
