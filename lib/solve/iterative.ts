// solve and lstsq by Krylov methods.
import { LinAlgError, misuse } from '../errors.js';
import type { Matrix } from '../matrix/matrix.js';
import { joinParts, splitParts } from '../matrix/parts.js';
import { allocate, formatShape, parts, requireSquare, type Shape, widen, zeros } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import type { Held } from '../runtime/held.js';
import { job, type Plan } from '../runtime/job.js';
import { holdOperands, type Operand, toOperand } from '../runtime/operand.js';
import type { Choice, LinearSettings, Report } from '../runtime/operations.js';
import { Callbacks, isOperator, NO_CALLBACK } from '../runtime/operator.js';
import { type CallOptions, integerFrom, MAX_COUNT, positive, type Schema } from '../runtime/options.js';
import { requireWorkspace } from '../runtime/workspace.js';
import { checkPreconditioner, type Preconditioner, toPreconditioner } from './preconditioner.js';
import { type AnySolution, toSides, toSolution } from './sides.js';

export type LinearMethod = Choice<'LinearMethod'>;

/** The options of every iterative method. `M` is the class of the vectors that a preconditioner is given. */
export interface IterativeOptions<M = Matrix> extends CallOptions {
  /** The largest ‖b − A·x‖₂ / ‖b‖₂ for each right-hand side. The default is 1e-8. */
  tol?: number | undefined;
  /**
   * The most iterations for each right-hand side. The default is ten for each unknown, at least 1000 and at most
   * 100000.
   */
  iterations?: number | undefined;
  /** A rough inverse of the matrix, which saves iterations. The default is `'none'`. */
  preconditioner?: Preconditioner<M> | undefined;
}

/** How far an iterative method got. It is the `partial` of `ERR_NO_CONVERGENCE`. */
export interface IterativeResult<X = Float64Array> {
  /** The last iterate, in the form of `b`. */
  x: X;
  /** ‖A·x − b‖₂ for each right-hand side, computed from `x`. */
  residualNorms: Float64Array;
  /** The most iterations that any right-hand side took. */
  iterations: number;
}

type Options = IterativeOptions<never> & { restart?: number | undefined };

const DEFAULT_TOLERANCE = 1e-8;
const DEFAULT_RESTART = 30;
const DEFAULT_ITERATIONS = { perUnknown: 10, least: 1000, most: 100_000 };
/** Rounding often keeps the residual above a smaller tolerance than this. */
const ROUNDING_TOLERANCE = 1e-11;
/** For a job's place in the queue: the flops that an iteration is worth for each entry that it reads. */
const FLOPS_PER_ENTRY = 8;
const VECTORS_PER_ITERATION = 5;
const OVERHEAD_FLOPS = 100;

export const ITERATIVE_SCHEMA: Schema<IterativeOptions<never>> = {
  tol: positive,
  iterations: integerFrom(1, MAX_COUNT),
  preconditioner: checkPreconditioner,
};
export const checkRestart = integerFrom(1, MAX_COUNT);

/** Refuses by name what only an iterative method can use. `methods` lists those of the function. */
export function requireDirect(a: unknown, options: Options, methods: string): void {
  const misplaced = (['tol', 'iterations', 'preconditioner', 'restart'] as const).find((key) => key in options);
  if (misplaced) throw misuse(`options.${misplaced} needs an iterative method. Set options.method to ${methods}.`);
  if (isOperator(a) && !('data' in a))
    throw misuse(`a is an operator, which needs an iterative method. Set options.method to ${methods}.`);
}

function settingsFor(method: LinearMethod, unknowns: number, options: Options): LinearSettings {
  if (options.restart !== undefined && method !== 'gmres') throw misuse("options.restart needs the method 'gmres'.");
  const { perUnknown, least, most } = DEFAULT_ITERATIONS;
  const {
    tol = DEFAULT_TOLERANCE,
    iterations = Math.min(most, Math.max(least, perUnknown * unknowns)),
    restart = DEFAULT_RESTART,
  } = options;
  return { method, tolerance: tol, iterations, restart };
}

/** The addon's advice on an unsymmetric matrix is for the functions that can read one triangle. */
function withAdvice(error: unknown): unknown {
  if (!(error instanceof LinAlgError && error.code === 'ERR_NOT_SYMMETRIC')) return error;
  const { code, message, row, column } = error;
  const text = message.replace(/To read only one half.*/, "The method 'gmres' takes any square matrix.");
  return new LinAlgError(code, text, { row, column });
}

/** A grid takes about as many iterations as it has points on a side. A huge budget makes even a tiny problem long. */
function estimateFlops(a: Held, sides: number, { iterations }: LinearSettings): number {
  const likely = Math.min(iterations, 1 + Math.sqrt(a.cols));
  const entries = parts(a.dtype) * (a.entries + VECTORS_PER_ITERATION * (a.rows + a.cols));
  return sides * (FLOPS_PER_ENTRY * entries * likely + OVERHEAD_FLOPS * iterations);
}

function requireRoom({ rows, cols, dtype }: Shape, settings: LinearSettings, preconditioned: boolean): void {
  const title = (): string => `'${settings.method}' for ${formatShape({ rows, cols })}`;
  requireWorkspace(
    'linearWorkspace',
    { dtype, rows, cols, settings, preconditioned },
    { side: Math.max(rows, cols), dtype, title, matrix: 'a vector' },
  );
}

function describeFailure(
  { verdict, iterations, error }: Report<'solveIteratively'>,
  settings: LinearSettings,
  a: Operand,
  options: Options,
): string {
  const { method, tolerance } = settings;
  const { preconditioner = 'none' } = options;
  const canBeIncomplete = !('apply' in a) && (preconditioner === 'none' || preconditioner === 'diagonal');
  const remedies = [
    (verdict === 'rounding' || tolerance < ROUNDING_TOLERANCE) && 'a larger options.tol',
    verdict === 'exhausted' && 'more options.iterations',
    verdict !== 'rounding' && method === 'gmres' && settings.restart < a.cols && 'a larger options.restart',
    verdict !== 'rounding' &&
      (canBeIncomplete ? "options.preconditioner 'incomplete'" : 'a better options.preconditioner'),
    !('apply' in a) && 'the direct method',
  ];
  const cause = {
    converged: '',
    exhausted: '',
    stalled: ' It had ceased to advance.',
    rounding: ' Rounding errors keep it there.',
  }[verdict];
  const ifSingular = method === 'lsmr' ? '' : ' If a is singular, use lstsq.';
  return (
    `'${method}' stopped after ${iterations} iteration${iterations === 1 ? '' : 's'} with a relative residual of ` +
    `${error.toExponential(1)}, above the tolerance of ${tolerance}.${cause} ` +
    `Try ${remedies.filter(Boolean).join(', or ')}.${ifSingular}`
  );
}

function* planIterations(
  call: Call,
  input: unknown,
  right: unknown,
  method: LinearMethod,
  options: Options,
): Plan<IterativeResult<AnySolution>> {
  const given = toOperand(input, 'a', method === 'lsmr');
  if (method !== 'lsmr') requireSquare(given, 'a');
  const { cols, dtype } = given;
  const settings = settingsFor(method, cols, options);
  const { preconditioner = 'none' } = options;
  const isNamed = typeof preconditioner === 'string';
  if ('apply' in given && isNamed && preconditioner !== 'none')
    throw misuse(
      `options.preconditioner '${preconditioner}' needs the entries of a, which is an operator. Give a function instead.`,
    );
  const own = isNamed ? undefined : toPreconditioner(preconditioner, cols, dtype, call.isAsync);
  requireRoom(given, settings, preconditioner !== 'none');

  const sides = toSides(right, given.rows);
  const snapshot = call.copy(sides, 'col');
  call.checkFinite(snapshot, 'b');
  // A real system stays real, for its preconditioner too.
  const isSplit = dtype === 'float64' && sides.dtype === 'complex128';
  const b = isSplit ? splitParts(snapshot) : widen(snapshot, dtype);
  const x = zeros({ rows: cols, cols: b.cols, dtype }, 'x');
  const norms = allocate(b.cols);

  const callbacks = new Callbacks(call, dtype);
  const ownCallback = own ? callbacks.register(own) : NO_CALLBACK;
  const triangle = method === 'cg' || method === 'minres' ? 'both' : undefined;
  const [a] = holdOperands(call, callbacks, [['a', given]], { dtype, triangle });
  const report = yield* job(
    'solveIteratively',
    estimateFlops(a.stored, b.cols, settings),
    {
      dtype,
      a,
      preconditioning: isNamed ? preconditioner : 'none',
      preconditioner: ownCallback,
      settings,
      b,
      x: x.data,
      residualNorms: norms,
    },
    callbacks.server,
  );

  const result = {
    x: toSolution(isSplit ? joinParts(x) : x, sides.vector),
    residualNorms: isSplit
      ? Float64Array.from({ length: sides.cols }, (_, j) => Math.hypot(norms[2 * j], norms[2 * j + 1]))
      : norms,
    iterations: report.iterations,
  };
  if (report.verdict === 'converged') return result;
  throw new LinAlgError('ERR_NO_CONVERGENCE', describeFailure(report, settings, given, options), { partial: result });
}

/** Solves A·x = b, or for `'lsmr'` minimizes ‖A·x − b‖₂. */
export function* planIterative(
  call: Call,
  a: unknown,
  b: unknown,
  method: LinearMethod,
  options: Options,
): Plan<IterativeResult<AnySolution>> {
  try {
    return yield* planIterations(call, a, b, method, options);
  } catch (error) {
    throw withAdvice(error);
  }
}
