// What qz and eig share for a pencil.

import { misuse } from '../errors.js';
import type { ComplexVector } from '../matrix/matrix.js';
import { allocate, type Dense, doubles, parts, requireMemory } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import type { QzSettings, SchurReport } from '../runtime/operations.js';
import type { IterationOptions, IterationResult, SchurMethod } from './iteration.js';
import { toSquarePair } from './square-pair.js';

/** The eigenvalues of a pencil as quotients `alpha`/`beta`, which can also express infinite ones. */
export interface PencilValues {
  /** The numerator of each eigenvalue. */
  alpha: ComplexVector;
  /** The denominator of each eigenvalue. It is never negative, and exactly 0 for an infinite eigenvalue. */
  beta: Float64Array;
}

/** Two checked square matrices, in working copies. */
export class Pencil {
  readonly a: Dense;
  readonly b: Dense;
  readonly n: number;
  readonly spectrum: PencilValues & { values: ComplexVector };
  readonly #options: IterationOptions;

  /** `extraSquares` is the n² doubles that the caller needs besides the matrices and their Schur vectors. */
  constructor(call: Call, a: unknown, b: unknown, name: string, options: IterationOptions, extraSquares: number) {
    if (
      options.method === 'extended' ||
      (options.pattern ?? options.rotatorDeflation ?? options.middleDeflation) !== undefined
    )
      throw misuse("The method 'extended' and its options are not offered for a pencil.");
    const given = toSquarePair(a, b, name);
    const n = given[0].rows;
    requireMemory(8 * doubles(given[0]) + extraSquares * n ** 2, `A pencil of order ${n}`);
    [this.a, this.b] = call.workingCopies(given, ['a', name]).map(({ work }) => work);
    this.n = n;
    const vector = (): ComplexVector => ({ re: allocate(n), im: allocate(n) });
    this.spectrum = { values: vector(), alpha: vector(), beta: allocate(n) };
    this.#options = options;
  }

  get flops(): number {
    return 45 * parts(this.a.dtype) ** 2 * this.n ** 3;
  }

  settings(permute: boolean): QzSettings {
    const { method = 'auto', earlyDeflation = true } = this.#options;
    return { method, permute, earlyDeflation };
  }

  result({ method, ...statistics }: SchurReport): IterationResult & PencilValues {
    return { ...this.spectrum, method: method as SchurMethod, statistics };
  }
}
