import type { Dense } from '../matrix/storage.js';

/** A matrix as the addon reads it. */
export type Operand = [data: Float64Array, rows: number, cols: number, rowMajor: boolean];

export function operand(a: Dense): Operand {
  return [a.data, a.rows, a.cols, a.order === 'row'];
}

export function isComplex(a: Pick<Dense, 'dtype'>): boolean {
  return a.dtype === 'complex128';
}

export type Triangle = 'both' | 'lower' | 'upper';

/** The places [from, to) in ascending order, among the values in (low, high]. */
export type SubsetBounds = [from: number, to: number, low: number, high: number];
export type EighSettings = [method: string, vectors: boolean, ...SubsetBounds];

export interface EighReport {
  method: string;
  /** How many values were found, if not all. */
  count?: number;
  rescued?: number;
  /** The vectors, unless they are in the array that the job was given. */
  vectors?: Float64Array;
}

/**
 * The addon's functions, by their own arguments and their report; native/binding reads them in this order.
 * Arguments are positional because reading a property through Node-API costs as much as a small eigenproblem's flops.
 * A bare `Float64Array` is packed by columns.
 */
export interface Operations {
  checkFinite(complex: boolean, name: string, ...a: Operand): { largest: number };
  copy(...args: [complex: boolean, ...from: Operand, to: Float64Array]): undefined;
  matmul(
    ...args: [complex: boolean, ...a: Operand, ...b: Operand, c: Float64Array, largestA: number, largestB: number]
  ): undefined;

  checkHermitian(...args: [complex: boolean, name: string, ...a: Operand, triangle: Triangle]): { largest: number };
  loadHermitian(...args: [complex: boolean, ...a: Operand, triangle: Triangle, work: Float64Array]): undefined;
  eigh(
    ...args: [
      complex: boolean,
      n: number,
      a: Float64Array,
      largest: number,
      b: Float64Array | undefined,
      values: Float64Array,
      reduction: string,
      ...EighSettings,
    ]
  ): EighReport;
  /** The values overwrite d. */
  eighTridiagonal(
    ...args: [n: number, d: Float64Array, e: Float64Array, vectors: Float64Array | undefined, ...EighSettings]
  ): EighReport;
  eighBanded(
    ...args: [
      complex: boolean,
      n: number,
      band: number,
      lower: Float64Array,
      values: Float64Array,
      vectors: Float64Array | undefined,
      ...EighSettings,
    ]
  ): EighReport;
}

export type OperationName = keyof Operations;
export type Report<Name extends OperationName> = ReturnType<Operations[Name]>;
