import type { SchurMethod } from '../eigen/iteration.js';
import { planSchur } from '../eigen/schur.js';
import { LinAlgError, misuse, outOfRange, requireInteger } from '../errors.js';
import { memoryLimit } from '../limits.js';
import { type MatrixLike, toStorage } from '../matrix/convert.js';
import type { Csr } from '../matrix/csr.js';
import { adopt, type ComplexVector, type Matrix, toComplexVector } from '../matrix/matrix.js';
import { type Dense, type DType, MAX_ENTRIES, parts, requireSquare, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { isSparse } from '../runtime/held.js';
import { job, type Plan, runAsync, runSync, within } from '../runtime/job.js';
import { holdOperands, shapeOnly } from '../runtime/operand.js';
import type { PseudospectrumInput } from '../runtime/operations.js';
import { Callbacks } from '../runtime/operator.js';
import { type CallOptions, flag, positive, type Schema } from '../runtime/options.js';
import { EIGS_SCHEMA, type EigsOptions, planEigsAndHold } from './eigs.js';

/** The options with which {@link pseudospectrum} gives a grid. */
export interface PseudospectrumGridOptions extends CallOptions {
  /** The grid's extent along the real axis, as `[min, max]`. The default covers the eigenvalues, with a margin. */
  re?: readonly number[] | undefined;
  /** The same for the imaginary axis. */
  im?: readonly number[] | undefined;
  /** The number of points along each axis, or `[along re, along im]`. The default is 50. */
  points?: number | readonly number[] | undefined;
}

/** The options with which {@link pseudospectrum} gives contours. */
export interface PseudospectrumContourOptions extends CallOptions {
  /** The levels of σ_min(A − zI) to trace. */
  epsilon: number | readonly number[];
  /**
   * The distance between points. By default each curve gets one that suits its size. Features narrower than this can be
   * missed.
   */
  step?: number | undefined;
}

/**
 * The options with which {@link pseudospectrum} keeps a matrix sparse. It also takes `k`, `which` and `sigma`, which
 * choose the eigenvalues as in {@link eigs}; only those get contours. A grid with `re` and `im` finds no eigenvalues
 * unless one of the three is given.
 */
export interface SparsePseudospectrumOptions extends Pick<EigsOptions, 'k' | 'which' | 'sigma'> {
  /** Factors A − zI at each point, and finds only a few eigenvalues. */
  sparse: true;
  /** The relative error of each σ_min. The default is 1e-6. */
  tol?: number | undefined;
}

/** What both results of {@link pseudospectrum} share. */
interface Spectrum<Method> {
  /** The eigenvalues: all of them, or for `'sparse-lu'` the chosen ones. */
  values: ComplexVector;
  /** The algorithm of the Schur form, or `'sparse-lu'`. */
  method: Method;
}

/** A grid from {@link pseudospectrum}. `re` and `im` are its axes. */
export interface PseudospectrumGrid<Method = SchurMethod> extends Spectrum<Method>, ComplexVector {
  /** `sigma.get(i, j)` is σ_min(A − zI) at z = `re[j]` + `im[i]`·i. */
  sigma: Matrix;
}

/** Contours from {@link pseudospectrum}. */
export interface PseudospectrumContours<Method = SchurMethod> extends Spectrum<Method> {
  /** Closed curves, whose last point joins the first, with the pseudospectrum on their left. */
  contours: (ComplexVector & { epsilon: number })[];
}

type Options = PseudospectrumGridOptions &
  Partial<PseudospectrumContourOptions & Omit<SparsePseudospectrumOptions, 'sparse'>> & {
    sparse?: boolean | undefined;
  };
type AnyMethod = SchurMethod | 'sparse-lu';
type Result = PseudospectrumGrid<AnyMethod> | PseudospectrumContours<AnyMethod>;

/** What σ_min is computed from. */
interface Source extends Spectrum<AnyMethod> {
  input: { dtype: DType; source: PseudospectrumInput };
  flopsPerPoint: number;
}

const DEFAULT_TOLERANCE = 1e-6;
/** Rounding allows no less. */
const LEAST_TOLERANCE = 1e-12;

function interval(value: unknown, name: string): number[] {
  const ends = Array.isArray(value) && value.length === 2 ? [value[0], value[1]] : [];
  if (!(ends.every(Number.isFinite) && ends[0] <= ends[1])) throw outOfRange(name, '[min, max]', value);
  return ends;
}

const SCHEMA: Schema<Options> = {
  re: interval,
  im: interval,
  points: (value, name) =>
    [0, 1].map((k) => requireInteger(Array.isArray(value) && value.length === 2 ? value[k] : value, name, 1)),
  epsilon: (value, name) => Array.from([value].flat(), (level) => positive(level, name)),
  step: positive,
  sparse: flag,
  k: EIGS_SCHEMA.k,
  which: EIGS_SCHEMA.which,
  sigma: EIGS_SCHEMA.sigma,
  tol: positive,
};

function axis([min, max]: readonly number[], points: number): Float64Array {
  return Float64Array.from({ length: points }, (_, k) =>
    points === 1 ? min / 2 + max / 2 : min * (1 - k / (points - 1)) + max * (k / (points - 1)),
  );
}

function surroundings(values: ComplexVector): number[][] {
  const extents = [values.re, values.im].map((part) => [
    part.reduce((a, b) => Math.min(a, b)),
    part.reduce((a, b) => Math.max(a, b)),
  ]);
  const margin =
    Math.max(...extents.map(([min, max]) => max / 4 - min / 4)) || Math.hypot(values.re[0], values.im[0]) / 4 || 1;
  return extents.map(([min, max]) => [min - margin, max + margin]);
}

function* planSchurSource(call: Call, a: Dense | Csr, given: unknown): Plan<Source> {
  const { t, values, method } = yield* planSchur(call, given, {});
  const { dtype } = a;
  const source = { t, a: shapeOnly(0, 0, dtype), valuesRe: values.re, valuesIm: values.im, tolerance: 0, memory: 0 };
  return { values, method, input: { dtype, source }, flopsPerPoint: 200 * (t.rows + 10) ** 2 };
}

function* planSparseSource(call: Call, a: Dense | Csr, options: Options): Plan<Source> {
  const { k, which, sigma, tol = DEFAULT_TOLERANCE } = options;
  const needsValues = !(options.re && options.im) || (k ?? which ?? sigma) !== undefined;
  const found = needsValues ? yield* planEigsAndHold(call, a, { k, which, sigma }) : undefined;
  const held = found?.held ?? holdOperands(call, new Callbacks(call, a.dtype), [['a', a]], { dtype: a.dtype })[0];
  const values = found?.result.values ?? { re: new Float64Array(0), im: new Float64Array(0) };
  const { dtype } = held.stored;
  const source = {
    t: zeros({ rows: 0, cols: 0, dtype }, 't'),
    a: held,
    valuesRe: values.re,
    valuesIm: values.im,
    tolerance: Math.max(tol, LEAST_TOLERANCE),
    memory: memoryLimit(),
  };
  return { values, method: 'sparse-lu', input: { dtype, source }, flopsPerPoint: 1e4 * (held.stored.entries + 100) };
}

function* planGrid(
  { input, values, flopsPerPoint }: Source,
  options: Options,
): Plan<ComplexVector & { sigma: Matrix }> {
  const [cols, rows] = (options.points as number[] | undefined) ?? [50, 50];
  const sigma = zeros({ rows, cols, dtype: 'float64' }, 'the grid');
  const re = axis(options.re ?? surroundings(values)[0], cols);
  const im = axis(options.im ?? surroundings(values)[1], rows);
  yield* job('pseudospectrumGrid', rows * cols * flopsPerPoint, { ...input, re, im, sigma: sigma.data });
  return { re, im, sigma: adopt(sigma) as Matrix };
}

function* planContours(
  { input, flopsPerPoint }: Source,
  levels: readonly number[],
  step: number,
): Plan<PseudospectrumContours['contours']> {
  const contours = [];
  for (const [k, epsilon] of levels.entries()) {
    const trace = job('pseudospectrumContours', 5000 * flopsPerPoint, { ...input, level: epsilon, step });
    const { lengths, points } = yield* within(k / levels.length, (k + 1) / levels.length, trace);
    let start = 0;
    for (const length of lengths) {
      contours.push({ epsilon, ...toComplexVector(points.subarray(2 * start, 2 * (start + length))) });
      start += length;
    }
  }
  return contours;
}

/** The dense form keeps T, Z and a complex copy of T. */
function fitsDense({ rows, dtype }: Dense | Csr): boolean {
  return rows ** 2 < MAX_ENTRIES && 16 * (parts(dtype) + 1) * rows ** 2 <= memoryLimit();
}

function* plan(call: Call, given: unknown, options: Options): Plan<Result> {
  const levels = options.epsilon as number[] | undefined;
  if ((levels ? (options.re ?? options.im ?? options.points) : options.step) !== undefined) {
    throw misuse('Give either options.re, im and points for a grid, or options.epsilon and step for contours.');
  }
  const a = toStorage(given, 'a');
  if (requireSquare(a, 'a') === 0) throw new LinAlgError('ERR_SHAPE', 'a is empty, and so has no pseudospectrum.');
  const { sparse = isSparse(a) && !fitsDense(a) } = options;
  if (!sparse && (options.k ?? options.which ?? options.sigma ?? options.tol) !== undefined)
    throw misuse('options.k, which, sigma and tol belong to the sparse form. Set options.sparse to true.');
  const source = yield* within(0, 0.1, sparse ? planSparseSource(call, a, options) : planSchurSource(call, a, given));
  const { values, method } = source;
  if (levels)
    return { contours: yield* within(0.1, 1, planContours(source, levels, options.step ?? 0)), values, method };
  return { ...(yield* within(0.1, 1, planGrid(source, options))), values, method };
}

/**
 * Where a square matrix is nearly singular: σ_min(A − zI) on a grid, or with `epsilon` the curves on which it has that
 * value. Those bound the eigenvalues of every matrix within `epsilon` of A. After one Schur form each point costs O(n²).
 * With `sparse`, or for a sparse matrix that is too large for that, each point costs a sparse LU factorization.
 *
 * @example
 * ```ts
 * const { contours } = await pseudospectrum([[0, 1], [0, 0]], { epsilon: 0.01 }); // a circle of radius 0.1
 * ```
 */
export function pseudospectrum(
  a: MatrixLike,
  options: PseudospectrumContourOptions & SparsePseudospectrumOptions,
): Promise<PseudospectrumContours<'sparse-lu'>>;
export function pseudospectrum(
  a: MatrixLike,
  options: PseudospectrumGridOptions & SparsePseudospectrumOptions,
): Promise<PseudospectrumGrid<'sparse-lu'>>;
export function pseudospectrum(a: MatrixLike, options: PseudospectrumContourOptions): Promise<PseudospectrumContours>;
export function pseudospectrum(a: MatrixLike, options?: PseudospectrumGridOptions): Promise<PseudospectrumGrid>;
export function pseudospectrum(a: MatrixLike, options?: Options): Promise<Result> {
  return runAsync(options, SCHEMA, (call, checked) => plan(call, a, checked));
}

/** The blocking form of {@link pseudospectrum}. */
export function pseudospectrumSync(
  a: MatrixLike,
  options: PseudospectrumContourOptions & SparsePseudospectrumOptions,
): PseudospectrumContours<'sparse-lu'>;
export function pseudospectrumSync(
  a: MatrixLike,
  options: PseudospectrumGridOptions & SparsePseudospectrumOptions,
): PseudospectrumGrid<'sparse-lu'>;
export function pseudospectrumSync(a: MatrixLike, options: PseudospectrumContourOptions): PseudospectrumContours;
export function pseudospectrumSync(a: MatrixLike, options?: PseudospectrumGridOptions): PseudospectrumGrid;
export function pseudospectrumSync(a: MatrixLike, options?: Options): Result {
  return runSync(options, SCHEMA, (call, checked) => plan(call, a, checked));
}
