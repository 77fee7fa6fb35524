import { checkBalance, type EigvalsOptions } from '../eigen/eig.js';
import type { EighOptions } from '../eigen/eigh.js';
import type { SchurResult } from '../eigen/schur.js';
import type { EighResult } from '../eigen/spectrum.js';
import type { BandLike, MatrixForBand } from '../matrix/band.js';
import type { DataLike, MatrixLike } from '../matrix/convert.js';
import type { AnyMatrix, ComplexVector, Matrix, MatrixFor } from '../matrix/matrix.js';
import type { VectorLike } from '../matrix/sequence.js';
import { untilAborted } from '../runtime/abort.js';
import { backendPath } from '../runtime/addon.js';
import { Admission } from '../runtime/backlog.js';
import { Call } from '../runtime/call.js';
import { checkTriangle } from '../runtime/hermitian.js';
import { type CallOptions, readOptions, type Schema } from '../runtime/options.js';
import { Turns } from '../runtime/turns.js';
import { type BandedOptions, checkStructure } from '../solve/banded.js';
import { FIT_SCHEMA, type FitOptions, type LstsqResult } from '../solve/lstsq.js';
import type { AnySolution, SidesLike, Solution } from '../solve/sides.js';
import type { SvdResult } from '../svd/triplets.js';
import type { NpyPath } from './arrays.js';
import { type JobSettings, runJob } from './job.js';
import {
  bandedProblem,
  eighProblem,
  lstsqProblem,
  type Problem,
  schurProblem,
  shardsProblem,
  solveProblem,
  svdProblem,
} from './problems.js';
import { type ClusterSettings, folderPath, resolveSettings } from './settings.js';

export type { ClusterSettings };

/** The options of a cluster's methods. `threads` is for each rank, and defaults to 1. */
export interface ClusterOptions<Out extends NpyPath | undefined = undefined> extends CallOptions {
  /** A folder for the result's matrices, as `<name>.npy`. The result then has their paths in their place. */
  out?: Out;
}

type AnyOut = NpyPath | undefined;
type Kept<Out, InMemory> = Out extends NpyPath ? string : InMemory;
type MatrixFrom<A> = A extends NpyPath ? AnyMatrix : MatrixFor<A>;
type SolutionFrom<A, B> = B extends NpyPath ? AnySolution : A extends NpyPath ? AnySolution : Solution<A, B>;
/** A local result, with these matrices as the cluster gives them. */
type Remote<Local, Keys extends keyof Local, M> = Omit<Local, Keys | 'method'> &
  Record<Keys, M> & { method: 'scalapack' };
type TriangleOption = Pick<EighOptions, 'triangle'>;
type BandFile = NpyPath | { readonly diagonals: NpyPath; readonly offsets: readonly number[] };

const OUT = { out: folderPath };
type Checked = CallOptions & { out?: string | undefined };

/**
 * Runs problems on several processes or machines, with MPI and ScaLAPACK. Each call is a job of its own, and they run
 * in the order called; nothing stays running in between. A matrix is given in memory, or as the path of a .npy file, of
 * which each rank reads only its own blocks. Results and errors are those of the local function of the same name.
 *
 * @throws {@link LinAlgError} `ERR_UNAVAILABLE`, from any method, without the worker or the launcher, or if a rank dies.
 * @example
 * ```ts
 * const cluster = new Cluster({ ranks: 16, hosts: ['a:8', 'b:8'] });
 * const { values, vectors } = await cluster.eigh('kernel.npy', { out: 'modes' }); // vectors is a path
 * ```
 */
export class Cluster {
  readonly #settings: Omit<JobSettings, 'worker'>;
  readonly #turns = new Turns();
  #peakMemory: readonly number[] = [];

  /** Checks the settings. No process starts until a method is called. */
  constructor(settings?: ClusterSettings) {
    this.#settings = resolveSettings(settings);
  }

  /** The most bytes that each rank held during the last job that finished. */
  get peakMemory(): number[] {
    return [...this.#peakMemory];
  }

  /** The eigenvalues and eigenvectors of a symmetric or Hermitian matrix. It takes the option `triangle`. */
  eigh<A extends MatrixLike | NpyPath, Out extends AnyOut = undefined>(
    a: A,
    options?: ClusterOptions<Out> & TriangleOption,
  ): Promise<Remote<EighResult, 'vectors', Kept<Out, MatrixFrom<A>>>> {
    return this.#run<Checked & TriangleOption>(options, { ...OUT, triangle: checkTriangle }, (call, { triangle }) =>
      eighProblem(call, a, triangle, true),
    );
  }

  /** The eigenvalues alone of a symmetric or Hermitian matrix. It takes the option `triangle`. */
  eigvalsh(a: MatrixLike | NpyPath, options?: CallOptions & TriangleOption): Promise<Float64Array> {
    return this.#run<CallOptions & TriangleOption>(options, { triangle: checkTriangle }, (call, { triangle }) =>
      eighProblem(call, a, triangle, false),
    );
  }

  /** The thin SVD of any matrix. */
  svd<A extends MatrixLike | NpyPath, Out extends AnyOut = undefined>(
    a: A,
    options?: ClusterOptions<Out>,
  ): Promise<Remote<SvdResult, 'u' | 'v', Kept<Out, MatrixFrom<A>>>> {
    return this.#run<Checked>(options, OUT, (call) => svdProblem(call, a, true));
  }

  /** The singular values alone, descending. */
  svdvals(a: MatrixLike | NpyPath, options?: CallOptions): Promise<Float64Array> {
    return this.#run<CallOptions>(options, {}, (call) => svdProblem(call, a, false));
  }

  /** The Schur form of a square matrix. The result's `statistics` are all 0. */
  schur<A extends MatrixLike | NpyPath, Out extends AnyOut = undefined>(
    a: A,
    options?: ClusterOptions<Out>,
  ): Promise<Remote<SchurResult, 't' | 'z', Kept<Out, MatrixFrom<A>>>> {
    return this.#run<Checked>(options, OUT, (call) => schurProblem(call, a, false, true));
  }

  /**
   * The eigenvalues of a square matrix. It costs as much as `schur`, because the Schur form is needed to check them.
   */
  eigvals(
    a: MatrixLike | NpyPath,
    options?: Pick<EigvalsOptions, keyof CallOptions | 'balance'>,
  ): Promise<ComplexVector> {
    return this.#run<NonNullable<typeof options>>(options, { balance: checkBalance }, (call, { balance = true }) =>
      schurProblem(call, a, balance, false),
    );
  }

  /** Solves `A·x = b` for a square matrix. The `condition` of an `ERR_SINGULAR` is in the 1-norm. */
  solve<A extends MatrixLike | NpyPath, B extends SidesLike | NpyPath, Out extends AnyOut = undefined>(
    a: A,
    b: B,
    options?: ClusterOptions<Out>,
  ): Promise<Kept<Out, SolutionFrom<A, B>>> {
    return this.#run<Checked>(options, OUT, (call) => solveProblem(call, a, b));
  }

  /** The x that minimizes `‖A·x − b‖₂`. The result's `method` is `'qr'` or `'svd'`. */
  lstsq<A extends MatrixLike | NpyPath, B extends SidesLike | NpyPath, Out extends AnyOut = undefined>(
    a: A,
    b: B,
    options?: ClusterOptions<Out> & FitOptions,
  ): Promise<LstsqResult<Kept<Out, SolutionFrom<A, B>>>> {
    return this.#run<Checked & FitOptions>(options, { ...OUT, ...FIT_SCHEMA }, (call, checked) =>
      lstsqProblem(call, a, b, checked),
    );
  }

  /** `lstsq` for real data whose rows are those of all the shards. A rank holds an n × n triangle, and a batch of rows. */
  lstsqShards<B extends VectorLike | DataLike | NpyPath, Out extends AnyOut = undefined>(
    shards: readonly { readonly a: DataLike | NpyPath; readonly b: B }[],
    options?: ClusterOptions<Out> & FitOptions,
  ): Promise<
    LstsqResult<Kept<Out, B extends NpyPath ? Float64Array | Matrix : B extends VectorLike ? Float64Array : Matrix>>
  > {
    return this.#run<Checked & FitOptions>(options, { ...OUT, ...FIT_SCHEMA }, (call, checked) =>
      shardsProblem(call, shards, checked),
    );
  }

  /**
   * Solves `A·x = b` for a band matrix. It takes the option `structure`.
   *
   * @param band - As for the local function; or a square file whose zeros show the band; or `{ diagonals, offsets }`
   * with a file that has a row for each offset and entry (i, j) in column j, as SciPy's `solve_banded` takes it.
   */
  solveBanded<A extends BandLike | BandFile, B extends SidesLike | NpyPath, Out extends AnyOut = undefined>(
    band: A,
    b: B,
    options?: ClusterOptions<Out> & Pick<BandedOptions, 'structure'>,
  ): Promise<Kept<Out, SolutionFrom<A extends BandFile ? string : MatrixForBand<A>, B>>> {
    return this.#run<Checked & Pick<BandedOptions, 'structure'>>(
      options,
      { ...OUT, structure: checkStructure },
      (call, { structure }) => bandedProblem(call, band, b, structure),
    );
  }

  #run<Options extends Checked>(
    given: unknown,
    schema: Schema<Options>,
    pose: (call: Call, options: Options) => Problem,
  ): Promise<never> {
    return this.#turns.take(async (turn) => {
      const options = readOptions(given, schema);
      options.signal?.throwIfAborted();
      const needs =
        'A Cluster needs Linux, Open MPI, ScaLAPACK and OpenBLAS (on Debian: apt install openmpi-bin libopenmpi-dev libscalapack-openmpi-dev libopenblas-pthread-dev pkg-config), and a worker';
      const worker = backendPath('eigenworks-worker', needs, 'cluster');
      const admission = new Admission();
      try {
        const problem = admission.charge(() => pose(new Call({}, true), options));
        await untilAborted(turn, options.signal);
        const { result, peakMemory } = await runJob(problem, { ...this.#settings, worker }, options);
        this.#peakMemory = peakMemory;
        return result as never;
      } finally {
        admission.release();
      }
    });
  }
}
