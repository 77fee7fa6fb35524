// Right-hand sides, which may be one vector or the columns of a matrix. A solution takes the same form.
import { LinAlgError } from '../errors.js';
import {
  type ComplexVectorLike,
  isVector,
  type MatrixLike,
  type RealMatrixLike,
  toDense,
  toVector,
} from '../matrix/convert.js';
import { type AnyMatrix, adopt, type CommonMatrix, type ComplexVector } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import type { Dense } from '../matrix/storage.js';

/** Right-hand sides: a real vector, a complex one as `{ re, im }`, or a matrix with a column for each problem. */
export type SidesLike = VectorLike | ComplexVectorLike | MatrixLike;
export type AnySolution = Float64Array | ComplexVector | AnyMatrix;

/**
 * A solution in the form of its right-hand side: a vector for a vector, and a matrix for a matrix. It is complex if
 * either the matrix or the right-hand side is.
 */
export type Solution<A, B> = B extends ComplexVectorLike
  ? ComplexVector
  : B extends VectorLike
    ? A extends RealMatrixLike
      ? Float64Array
      : ComplexVector
    : CommonMatrix<A, B>;

export interface Sides extends Dense {
  readonly vector: boolean;
}

export function requireSides(b: Pick<Sides, 'rows' | 'vector'>, rows: number, name: string): void {
  if (b.rows === rows) return;
  throw new LinAlgError(
    'ERR_SHAPE',
    `${name} has ${b.rows} ${b.vector ? 'entries' : 'rows'}, but needs one for each of the matrix's ${rows} rows.`,
  );
}

export function toSides(value: unknown, rows: number | undefined, name = 'b'): Sides {
  const vector = isVector(value);
  const given = vector ? toVector(value, name) : toDense(value, name);
  // Adding a field to a spread object costs V8 a microsecond, which a small call would notice.
  const b = { vector, ...given };
  requireSides(b, rows ?? b.rows, name);
  return b;
}

export function toSolution(x: Dense, vector: boolean): AnySolution {
  if (!vector) return adopt(x);
  return x.dtype === 'float64' ? x.data : adopt(x).col(0);
}
