// The option `preconditioner` of the iterative solvers.
import { LinAlgError, requireOneOf, wrongType } from '../errors.js';
import type { Matrix } from '../matrix/matrix.js';
import type { DType } from '../matrix/storage.js';
import { CHOICES, type Choice } from '../runtime/operations.js';
import {
  type CheckedOperator,
  isOperator,
  methodOf,
  type NamedFunction,
  type ProductLike,
} from '../runtime/operator.js';

/**
 * Multiplies by the inverse of a matrix M that is close to A, or for `'lsmr'` to AᴴA. M must be positive definite for
 * every method but `'gmres'`.
 *
 * - `'diagonal'`: the diagonal. `'cg'` and `'minres'` take its absolute values.
 * - `'incomplete'`: an incomplete Cholesky factorization, or for `'gmres'` an incomplete LU with column pivoting.
 * - A function, or an object with `apply(x)`. It is given a `Matrix`, or a `ComplexMatrix` if A is complex. An object
 *   with `dtype: 'float64'` gets the two parts of a complex vector as two real columns.
 * - An object with `solve(x)` or `solveSync(x)`, such as the factor of a nearby matrix.
 */
export type Preconditioner<M = Matrix> =
  | Choice<'Preconditioning'>
  | ((x: M) => ProductLike)
  | { apply(x: M): ProductLike }
  | { readonly dtype: 'float64'; apply(x: Matrix): ProductLike }
  | { solve(x: M): ProductLike }
  | { solveSync(x: M): ProductLike };

const NAME = 'options.preconditioner';

export function checkPreconditioner(value: unknown, name: string): Preconditioner<never> {
  if (typeof value === 'string') return requireOneOf(value, name, CHOICES.Preconditioning);
  const hasSolve = typeof value === 'object' && value !== null && ('solve' in value || 'solveSync' in value);
  if (typeof value === 'function' || isOperator(value) || hasSolve) return value as Preconditioner<never>;
  const words = CHOICES.Preconditioning.map((word) => `'${word}'`).join(', ');
  throw wrongType(name, `${words}, a function, or an object with apply, solve or solveSync`, value);
}

function functionOf(own: object, isAsync: boolean): NamedFunction {
  if (typeof own === 'function') return { name: NAME, run: (x) => own(x) };
  const keys = isAsync ? ['apply', 'solve', 'solveSync'] : ['apply', 'solveSync', 'solve'];
  return methodOf(own, keys.find((key) => key in own) ?? keys[0], NAME);
}

/** A user's own preconditioner, for n unknowns of this type. */
export function toPreconditioner(own: object, n: number, dtype: DType, isAsync: boolean): CheckedOperator {
  const { rows = n, cols = n, dtype: stated } = own as Record<string, unknown>;
  if (rows !== n || cols !== n)
    throw new LinAlgError('ERR_SHAPE', `${NAME} must have ${n} rows and columns, one for each unknown.`);
  const takesReals = stated === 'float64' && isOperator(own);
  return { rows: n, cols: n, dtype: takesReals ? 'float64' : dtype, apply: functionOf(own, isAsync) };
}
