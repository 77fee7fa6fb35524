// The plan of each function on stacks: what its result holds.

import { type ComplexMatrix, type ComplexVector, toComplexVector } from '../matrix/matrix.js';
import { parts } from '../matrix/storage.js';
import { checkTriangle } from '../runtime/hermitian.js';
import type { Planner } from '../runtime/job.js';
import { CHOICES, type Choice } from '../runtime/operations.js';
import type { Schema } from '../runtime/options.js';
import { type NumbersIn, noSingleForm, type Precision } from '../runtime/precision.js';
import { FIT_SCHEMA, type FitOptions } from '../solve/lstsq.js';
import { type AnyItem, BATCH_SCHEMA, Batch, type BatchOptions } from './plan.js';
import type {
  BatchResult,
  CholeskyBatch,
  EigBatch,
  EighBatch,
  LstsqBatch,
  ProductBatch,
  QrBatch,
  SolutionBatch,
  SvdBatch,
  ValuesBatch,
} from './results.js';
import type { MatrixStack } from './stack.js';

/** The options of `eigh`, `eigvalsh` and `cholesky` on a stack. */
export interface HermitianBatchOptions<P extends Precision = 'double'> extends BatchOptions<P> {
  /** Reads only this half of each matrix, instead of checking that the halves agree. */
  triangle?: 'lower' | 'upper' | undefined;
}

/** The options of `lstsq` on a stack. */
export interface LstsqBatchOptions<P extends Precision = 'double'> extends BatchOptions<P>, FitOptions {}

export const HERMITIAN_SCHEMA: Schema<HermitianBatchOptions<Precision>> = { ...BATCH_SCHEMA, triangle: checkTriangle };
export const LSTSQ_SCHEMA: Schema<LstsqBatchOptions<Precision>> = { ...BATCH_SCHEMA, ...FIT_SCHEMA };

type Routine<Result> = Planner<BatchOptions<Precision>, Result>;

/** `prepare` asks for the parts of the result. `methods` are the words for the method that ran, if there is a choice. */
function planOf<Fields, Method extends string = never>(
  routine: Choice<'Routine'>,
  operands: unknown[],
  prepare: (batch: Batch) => Fields,
  methods?: readonly Method[],
): Routine<Fields & BatchResult & { method: Exclude<Method, 'auto'> }> {
  return function* (call, options) {
    const batch = new Batch(routine, operands, options);
    const fields = prepare(batch);
    const { failed, inLanes, method } = yield* batch.solve(call, options);
    // No item has named its method if all have failed.
    const named = methods && {
      method: inLanes && methods.includes('jacobi' as Method) ? 'jacobi' : methods[method || 1],
    };
    return { ...fields, ...(named as { method: Exclude<Method, 'auto'> }), failed };
  };
}

const thinSide = ({ a }: Batch): number => Math.min(a.rows, a.cols);

export function eigh(a: unknown): Routine<EighBatch<AnyItem>> {
  return planOf(
    'eigh',
    [a],
    (batch) => ({ values: batch.numbers(batch.a.rows), vectors: batch.matrices(batch.a.rows, batch.a.rows) }),
    CHOICES.EighMethod,
  );
}

export function eigvalsh(a: unknown): Routine<ValuesBatch<NumbersIn<Precision>>> {
  return planOf('eigvalsh', [a], (batch) => ({ values: batch.numbers(batch.a.rows) }));
}

export function eig(a: unknown): Routine<EigBatch> {
  return planOf(
    'eig',
    [a],
    (batch) => {
      if (batch.dtype === 'float32') throw noSingleForm('eig, whose results are complex,');
      const n = batch.a.rows;
      const values = { re: batch.numbers(n), im: batch.numbers(n) } as ComplexVector;
      return { values, vectors: batch.matrices(n, n, 'complex128') as MatrixStack<ComplexMatrix> };
    },
    CHOICES.SchurMethod,
  );
}

export function svd(a: unknown): Routine<SvdBatch<AnyItem>> {
  return planOf(
    'svd',
    [a],
    (batch) => ({
      s: batch.numbers(thinSide(batch)),
      u: batch.matrices(batch.a.rows, thinSide(batch)),
      v: batch.matrices(batch.a.cols, thinSide(batch)),
    }),
    CHOICES.SvdMethod,
  );
}

export function svdvals(a: unknown): Routine<ValuesBatch<NumbersIn<Precision>>> {
  return planOf('svdvals', [a], (batch) => ({ values: batch.numbers(thinSide(batch)) }));
}

export function solve(a: unknown, b: unknown): Routine<SolutionBatch<AnyItem>> {
  return planOf('solve', [a, b], (batch) => ({ x: batch.matrices(batch.a.cols, batch.b.cols) }));
}

export function lstsq(a: unknown, b: unknown): Routine<LstsqBatch<AnyItem>> {
  return planOf('lstsq', [a, b], (batch) => ({
    x: batch.matrices(batch.a.cols, batch.b.cols),
    residualNorms: batch.numbers(batch.b.cols),
    rank: batch.numbers(1),
  }));
}

export function inv(a: unknown): Routine<SolutionBatch<AnyItem>> {
  return planOf('inv', [a], (batch) => ({ x: batch.matrices(batch.a.rows, batch.a.rows) }));
}

export function det(a: unknown): Routine<ValuesBatch<NumbersIn<Precision> | ComplexVector>> {
  return function* (call, options) {
    const batch = new Batch('det', [a], options);
    const values = batch.numbers(parts(batch.dtype));
    const { failed } = yield* batch.solve(call, options);
    return { values: batch.dtype === 'complex128' ? toComplexVector(values as Float64Array) : values, failed };
  };
}

export function cholesky(a: unknown): Routine<CholeskyBatch<AnyItem>> {
  return planOf('cholesky', [a], (batch) => ({ l: batch.matrices(batch.a.rows, batch.a.rows) }));
}

export function qr(a: unknown): Routine<QrBatch<AnyItem>> {
  return planOf('qr', [a], (batch) => ({
    q: batch.matrices(batch.a.rows, thinSide(batch)),
    r: batch.matrices(thinSide(batch), batch.a.cols),
    method: 'householder' as const,
  }));
}

export function matmul(a: unknown, b: unknown): Routine<ProductBatch<AnyItem>> {
  return planOf('matmul', [a, b], (batch) => ({ product: batch.matrices(batch.a.rows, batch.b.cols) }));
}
