// What eig, schur and pseudospectrum share.

import { misuse, outOfRange } from '../errors.js';
import { toDense } from '../matrix/convert.js';
import type { ComplexVector } from '../matrix/matrix.js';
import { allocate, type Dense, doubles, parts, requireMemory, requireSquare, widen } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { CHOICES, type Choice, type SchurReport, type SchurSettings } from '../runtime/operations.js';
import { type CallOptions, flag, oneOf, type Schema } from '../runtime/options.js';

/**
 * An algorithm for the Schur form.
 *
 * - `'multishift'`: the QR iteration with many shifts and aggressive early deflation, on all threads.
 * - `'extended'`: a QR iteration on a product of rotators, in complex arithmetic. It is slower, but keeps the tiny
 *   values of a graded Hessenberg matrix.
 * - `'lapack'`: LAPACK's `gees`, or `gges` for a pencil. It runs on one thread and cannot be interrupted.
 */
export type SchurMethod = Exclude<Choice<'SchurMethod'>, 'auto'>;

const PATTERNS = {
  hessenberg: 'l',
  'inverse-hessenberg': 'r',
  cmv: 'lr',
  mixed: 'lllrrlrrrrllrllllrr',
  adaptive: 'adaptive',
};

/** The options that `eig`, `eigvals` and `schur` share. */
export interface IterationOptions extends CallOptions {
  /** The algorithm. The default, `'auto'`, is `'multishift'`, and turns to `'lapack'` if that fails to converge. */
  method?: SchurMethod | 'auto' | undefined;
  /** Whether to use aggressive early deflation. The default is true. */
  earlyDeflation?: boolean | undefined;
  /**
   * For `'extended'`: the order of the rotators, by name or as a repeating string of the letters `l` and `r`. The
   * default is `'hessenberg'`. With `'adaptive'`, each step adds the letter with which its shift should converge
   * faster.
   */
  pattern?: keyof typeof PATTERNS | (string & {}) | undefined;
  /**
   * For `'extended'`: with `false`, only a block's last rotator is tested for deflation, until the iteration stalls.
   * The default is true.
   */
  rotatorDeflation?: boolean | undefined;
  /** For `'extended'`: whether to try to split the matrix in the middle. The default is true. */
  middleDeflation?: boolean | undefined;
}

/** What the iteration did. All are 0 for `'lapack'`. */
export interface IterationStatistics {
  /** The number of sweeps. For `'extended'`, each single step counts as one. */
  sweeps: number;
  /** The number of shifts that were applied. */
  shifts: number;
  /** Splits that the standard test found. */
  deflations: number;
  /** Eigenvalues that aggressive early deflation found. */
  earlyDeflations: number;
  /** Splits that `'extended'` found in the middle of the matrix. */
  middleDeflations: number;
}

/** What the results of `eig`, `schur` and `qz` share. */
export interface IterationResult {
  /**
   * The eigenvalues, in no particular order unless `sort` is set. Conjugate pairs of a real matrix are exact and
   * adjacent, with the positive `im` first.
   */
  values: ComplexVector;
  /** The algorithm that ran. */
  method: SchurMethod;
  /** Counts of what the iteration did. */
  statistics: IterationStatistics;
}

export const ITERATION_SCHEMA: Schema<IterationOptions> = {
  method: oneOf(CHOICES.SchurMethod),
  earlyDeflation: flag,
  pattern(value, name) {
    if (typeof value === 'string' && Object.hasOwn(PATTERNS, value)) return PATTERNS[value as keyof typeof PATTERNS];
    if (typeof value === 'string' && /^[lr]+$/.test(value)) return value;
    throw outOfRange(name, `one of '${Object.keys(PATTERNS).join("', '")}', or a string of the letters l and r`, value);
  },
  rotatorDeflation: flag,
  middleDeflation: flag,
};

/** A checked square matrix, in the working copy that its method needs. */
export class Iteration {
  readonly work: Dense;
  readonly n: number;
  readonly real: boolean;
  readonly values: ComplexVector;
  readonly #options: IterationOptions;

  /** `extraSquares` is the n² doubles that the caller needs besides the matrix and its Schur vectors. */
  constructor(call: Call, input: unknown, options: IterationOptions, extraSquares: number) {
    const extended = options.method === 'extended';
    if (!extended && (options.pattern ?? options.rotatorDeflation ?? options.middleDeflation) !== undefined) {
      throw misuse("options.pattern, rotatorDeflation and middleDeflation need method: 'extended'.");
    }
    const given = toDense(input, 'a');
    this.n = requireSquare(given, 'a');
    this.real = given.dtype === 'float64';
    const dtype = extended ? 'complex128' : given.dtype;
    requireMemory(2 * doubles({ ...given, dtype }) + extraSquares * this.n ** 2, `An eigenproblem of order ${this.n}`);
    this.work = call.workingCopies([widen(given, dtype)], ['a'])[0].work;
    this.values = { re: allocate(this.n), im: allocate(this.n) };
    this.#options = options;
  }

  get flops(): number {
    return (this.#options.method === 'extended' ? 100 : 15) * parts(this.work.dtype) ** 2 * this.n ** 3;
  }

  settings(permute: boolean): SchurSettings {
    const {
      method = 'auto',
      pattern = 'l',
      rotatorDeflation = true,
      earlyDeflation = true,
      middleDeflation = true,
    } = this.#options;
    return { method, permute, pattern, rotatorDeflation, earlyDeflation, middleDeflation };
  }

  result({ method, ...statistics }: SchurReport): IterationResult {
    return { values: this.values, method: method as SchurMethod, statistics };
  }
}
