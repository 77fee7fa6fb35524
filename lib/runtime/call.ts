import { types } from 'node:util';
import {
  bytesTaken,
  type Dense,
  doubles,
  largestOf,
  type Numbers,
  type Order,
  type Scalar,
  transpose,
  zeros,
} from '../matrix/storage.js';
import { addon, runNow } from './addon.js';
import { type DeviceOptions, deviceLibrary } from './device.js';
import type { Input, OperationName, Report } from './operations.js';

/** A pass over memory takes about as long as this many flops for each double. */
const FLOPS_PER_DOUBLE = 16;

/** Up to this many numbers, a loop here is faster than the way to the addon. */
const SHORT_PASS = 256;

/** Whether a short array holds all of `a`. One that has been detached or resized gets its error from the addon. */
function isShort(a: Dense<Scalar>): boolean {
  return a.data.length <= SHORT_PASS && a.data.length === doubles(a);
}

function isShared(a: Dense<Scalar>): boolean {
  return !a.owned && types.isSharedArrayBuffer(a.data.buffer);
}

/** Moves the whole buffer of `a` out of the caller's reach, if it can be moved. */
function transfer<T extends Scalar>(a: Dense<T>): Dense<T> | undefined {
  const { buffer, byteOffset, byteLength } = a.data;
  if (byteOffset !== 0 || byteLength !== buffer.byteLength || byteLength === 0) return undefined;
  bytesTaken.total += byteLength;
  try {
    const moved = structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
    const data = (a.dtype === 'float32' ? new Float32Array(moved) : new Float64Array(moved)) as Numbers<T>;
    return { ...a, data, owned: true };
  } catch {
    // WebAssembly memory and Node's buffer pool refuse.
    return undefined;
  }
}

/**
 * One call in progress, and the rules for who owns its memory.
 *
 * JavaScript can detach or shrink a buffer whenever it runs, and Node-API cannot pin one. So a job may use the caller's
 * buffer only while no JavaScript can run: in a `Sync` call without callbacks. Otherwise it gets a copy, or the
 * buffer itself by transfer.
 */
export class Call {
  readonly threads: number;
  readonly cudaLibrary: string | undefined;
  readonly isAsync: boolean;
  readonly #overwrite: boolean;
  #scriptMayRun: boolean;

  constructor(options: DeviceOptions, async: boolean) {
    this.threads = options.threads ?? addon().build.threads;
    this.cudaLibrary = deviceLibrary(options);
    // A GPU may turn out to be missing or full only after the input would have been taken.
    this.#overwrite = options.overwrite === true && this.cudaLibrary === undefined;
    this.isAsync = async;
    this.#scriptMayRun = async || options.onProgress !== undefined;
  }

  /** Says that a job will call a user's function. It must come before any input is claimed or held. */
  expectCallbacks(): void {
    this.#scriptMayRun = true;
  }

  /** Runs a pass over `a` before anything else can touch it. */
  pass<Name extends OperationName>(a: Dense<Scalar>, name: Name, input: Input<Name>): Report<Name> {
    return runNow(name, input, this.threads, FLOPS_PER_DOUBLE * doubles(a));
  }

  /** Throws `ERR_NON_FINITE`, or returns the largest real or imaginary part. */
  checkFinite(a: Dense<Scalar>, name: string): number {
    const largest = isShort(a) ? largestOf(a.data) : Number.NaN;
    if (Number.isFinite(largest)) return largest;
    return this.pass(a, 'checkFinite', { dtype: a.dtype, label: name, a }).largest;
  }

  /** A private copy, packed in `order`. */
  copy<T extends Scalar>(a: Dense<T>, order = a.order): Dense<T> {
    const result = zeros(a, 'a working copy', order);
    if (isShort(a) && (order === a.order || a.cols === 1)) result.data.set(a.data);
    else this.pass(a, 'copy', { dtype: a.dtype, from: order === 'col' ? a : transpose(a), to: result.data });
    return result;
  }

  /** `a`, or a snapshot if another thread could change it between its check and its use. */
  settled<T extends Scalar>(a: Dense<T>): Dense<T> {
    return isShared(a) ? this.copy(a) : a;
  }

  /** `a`, or a snapshot if anything could change it before the job ends. Unlike `readable`, it never takes a buffer. */
  lasting<T extends Scalar>(a: Dense<T>): Dense<T> {
    return isShared(a) || (this.#scriptMayRun && !a.owned) ? this.copy(a) : a;
  }

  /**
   * For each input, its own storage if the job may destroy that, or else undefined. Check all inputs first: an async
   * call's buffers are gone afterwards.
   */
  claim<T extends Scalar>(...inputs: Dense<T>[]): (Dense<T> | undefined)[] {
    const buffers = this.#overwrite ? inputs.map((a) => a.data.buffer) : [];
    return inputs.map((a, k) => {
      if (a.owned) return a;
      if (!this.#overwrite || isShared(a) || buffers.some((buffer, other) => other !== k && buffer === buffers[k]))
        return undefined;
      if (this.isAsync) return transfer(a);
      return this.#scriptMayRun ? undefined : a;
    });
  }

  /** Checks that every entry is finite, then gives each input storage in `order` that the job may destroy. */
  workingCopies<T extends Scalar>(
    given: Dense<T>[],
    names: string[],
    order: Order = 'col',
  ): { work: Dense<T>; largest: number }[] {
    const inputs = given.map((a) => this.settled(a));
    const largest = inputs.map((a, k) => this.checkFinite(a, names[k]));
    return this.claim(...inputs).map((own, k) => ({
      work: own?.order === order ? own : this.copy(own ?? inputs[k], order),
      largest: largest[k],
    }));
  }

  /** Storage with the inputs' entries that stays readable until the job ends. */
  readable<T extends Scalar>(...inputs: Dense<T>[]): Dense<T>[] {
    if (!this.#scriptMayRun) return inputs;
    return this.claim(...inputs).map((own, k) => own ?? (isShared(inputs[k]) ? inputs[k] : this.copy(inputs[k])));
  }
}
