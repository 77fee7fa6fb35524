import { inspect } from 'node:util';

/** The stable codes of {@link LinAlgError}. */
export type LinAlgErrorCode =
  | 'ERR_SHAPE'
  | 'ERR_NON_FINITE'
  | 'ERR_NOT_SYMMETRIC'
  | 'ERR_NOT_POSITIVE_DEFINITE'
  | 'ERR_SINGULAR'
  | 'ERR_NO_CONVERGENCE'
  | 'ERR_TOO_LARGE'
  | 'ERR_PARSE'
  | 'ERR_UNAVAILABLE';

export type ErrorDetails = Partial<Omit<LinAlgError, 'name' | 'message' | 'stack' | 'code'>>;

/** The data, the problem or the machine is unfit for a call. Misuse of the API is a `TypeError` or `RangeError`. */
export class LinAlgError extends Error {
  /** What went wrong, as a stable code. */
  readonly code: LinAlgErrorCode;
  /** The row of the offending entry, from 0. */
  declare readonly row?: number;
  /** Its column, from 0; for `ERR_PARSE`, the column in the line, from 1. */
  declare readonly column?: number;
  /** For `ERR_PARSE`, the line of the file, from 1. */
  declare readonly line?: number;
  /** For `ERR_NOT_POSITIVE_DEFINITE` from a factorization, the first pivot that is not positive, from 0. */
  declare readonly pivot?: number;
  /** For `ERR_SINGULAR` from a linear system or an inverse, an estimate of the condition number. */
  declare readonly condition?: number;

  /** For `ERR_TOO_LARGE` from a full queue: the bytes that pending calls hold. A later try can succeed. */
  declare readonly queuedBytes?: number;
  /** For `ERR_TOO_LARGE` from a sparse factorization: the fewest entries that the factor would hold. */
  declare readonly entries?: number;
  /** For the same error: the least memory that computing the factor would take. */
  declare readonly bytes?: number;
  /** From `eigenworks/batch`, the index of the offending item. */
  declare readonly index?: number;
  /** From `productSvd`, the index of the offending factor. */
  declare readonly factor?: number;
  /**
   * For `ERR_NO_CONVERGENCE` from `svds`, `eigsh`, `eigs` and the iterative solvers, the result as far as it got, with
   * its residuals. Its values may be wrong.
   */
  declare readonly partial?: object;

  /** Makes an error, with `details` as its further properties. */
  constructor(code: LinAlgErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    Object.assign(this, details);
  }

  static {
    LinAlgError.prototype.name = 'LinAlgError';
  }
}

/** A short description of any value, which runs none of the value's own formatting code. */
export function show(value: unknown): string {
  const limits = { depth: 0, maxArrayLength: 4, maxStringLength: 40, breakLength: Number.POSITIVE_INFINITY };
  const text = inspect(value, { ...limits, customInspect: false });
  return text.length > 120 ? `${text.slice(0, 120)}…` : text;
}

export function misuse(message: string, Kind: ErrorConstructor = TypeError): Error {
  return Object.assign(new Kind(message), { code: 'ERR_INVALID_ARGUMENT' });
}

export function wrongType(name: string, expected: string, value: unknown): Error {
  return misuse(`${name} must be ${expected}, but is ${show(value)}.`);
}

export function outOfRange(name: string, expected: string, value: unknown): Error {
  return misuse(`${name} must be ${expected}, but is ${show(value)}.`, RangeError);
}

export function requireInteger(value: unknown, name: string, min: number, max = Number.POSITIVE_INFINITY): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return (value as number) + 0;
  const expected = Number.isFinite(max) ? `an integer from ${min} to ${max}` : `an integer of at least ${min}`;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, expected, value);
}

export function requireOneOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const expected = `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
  throw (typeof value === 'string' ? outOfRange : wrongType)(name, expected, value);
}
