import { LinAlgError } from '../errors.js';
import { toDense } from '../matrix/convert.js';
import { commonType, type Dense, formatShape, requireSquare, widen } from '../matrix/storage.js';

/** The argument `a` and a second one called `name`, as square matrices of one size and one type of entry. */
export function toSquarePair(first: unknown, second: unknown, name: string): Dense[] {
  const [a, b] = [toDense(first, 'a'), toDense(second, name)];
  if (requireSquare(a, 'a') !== requireSquare(b, name))
    throw new LinAlgError('ERR_SHAPE', `${name} must be ${formatShape(a)} as a is, but is ${formatShape(b)}.`);
  return [a, b].map((each) => widen(each, commonType(a, b)));
}
