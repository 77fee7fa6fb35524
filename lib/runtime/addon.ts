import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LinAlgError, type LinAlgErrorCode, misuse } from '../errors.js';
import { readOrEmpty, spareMemory } from '../limits.js';
import { shortCuts } from '../matrix/storage.js';
import { ARGUMENTS, type Input, type OperationName, type Report } from './operations.js';

export type ProgressRelay = (stage: string, fraction: number) => void;
export type RequestRelay = (callee: number, adjoint: boolean, vectors: number) => void;

/** Without `onSettled` it blocks and returns its report; with it, it returns an id for `cancel` and `answer`. */
type NativeFunction = (
  threads: number,
  flops: number,
  onProgress: ProgressRelay | undefined,
  onSettled: ((error: unknown, report: unknown) => void) | undefined,
  onRequest: RequestRelay | undefined,
  cudaLibrary: string | undefined,
  ...args: unknown[]
) => unknown;

interface Addon extends Record<OperationName, NativeFunction> {
  build: {
    blasConfiguration: string;
    blasKernel: string;
    blasBundled: boolean;
    simd: string;
    openmp: boolean;
    threads: number;
  };
  /** See small.ts. */
  answerMailbox(mailbox: Float64Array): void;
  cancel(id: number): void;
  /** Wakes a job whose request has been served. */
  answer(id: number): void;
}

/**
 * OpenBLAS and libgomp read these once, as they load: the first then starts no threads, and idle ones of the second soon
 * sleep. On Linux, native/core/preload/ shows them its own settings.
 */
const LOAD_SETTINGS = process.platform === 'linux' ? {} : { OPENBLAS_NUM_THREADS: '1', GOMP_SPINCOUNT: '10000' };
/** Room for the libraries and two buffers of OpenBLAS, which ends the process if it is refused one as it starts. */
const BYTES_TO_LOAD = 112 * 2 ** 20;
const BUNDLE_REMEDY = "If eigenworks has been bundled, mark it as external in the bundler's settings.";

let loaded: Addon | undefined;

/** The URL of this module, which a bundler drops when it writes CommonJS. */
function ownUrl(): string {
  if (import.meta.url) return import.meta.url;
  throw new LinAlgError('ERR_UNAVAILABLE', `eigenworks cannot find its own files. ${BUNDLE_REMEDY}`);
}

function isOutsidePackage(): boolean {
  return !existsSync(new URL('../../native', ownUrl()));
}

export function requireFromHere(id: string): unknown {
  try {
    return createRequire(ownUrl())(id);
  } catch (cause) {
    if (cause instanceof LinAlgError || !isOutsidePackage()) throw cause;
    throw new LinAlgError('ERR_UNAVAILABLE', `eigenworks cannot load ${id}. ${BUNDLE_REMEDY}`, { cause });
  }
}

/** The system's loader cannot look into Electron's archives, so the addon and its libraries lie unpacked beside one. */
function packageFolder(): string {
  const folder = fileURLToPath(new URL('../..', ownUrl()));
  const unpacked = folder.replace(/\.asar(?=[\\/])/, '.asar.unpacked');
  return unpacked !== folder && existsSync(unpacked) ? unpacked : folder;
}

/** A file of an optional build. Without it, the error says what it `needs` and how to build that. */
export function backendPath(file: string, needs: string, target: 'cluster' | 'cuda'): string {
  const path = join(packageFolder(), 'backends', file);
  if (existsSync(path)) return path;
  throw new LinAlgError(
    'ERR_UNAVAILABLE',
    `${needs} that has not been built. Build it with \`npm run build:${target}\` in ${packageFolder()}.`,
  );
}

function remedy(): string {
  if (/\.asar[\\/]/.test(ownUrl()))
    return "Unpack it from the archive, as with asarUnpack: ['**/node_modules/eigenworks/prebuilds/**'].";
  if (isOutsidePackage()) return BUNDLE_REMEDY;
  if (process.platform === 'win32') return 'Reinstall eigenworks. On Windows it runs on x64 only.';
  return 'Build it with `npm rebuild eigenworks --ignore-scripts=false`, which needs a C++20 compiler, CMake and Python.';
}

function addonPath(): string {
  const path = (requireFromHere('node-gyp-build') as { path(folder: string): string }).path(packageFolder());
  const loadedFiles = readOrEmpty('/proc/self/maps');
  if (loadedFiles === '') return path;
  // node-gyp-build takes Alpine, and only Alpine, for musl. What counts is the C library that this process has loaded.
  const hasGlibc = /\/libc(\.so\.6|-[\d.]+\.so)\b/.test(loadedFiles);
  const fitting = path.replace(/\bnapi(\.musl)?\.node$/, hasGlibc ? 'napi.node' : 'napi.musl.node');
  return existsSync(fitting) ? fitting : path;
}

function load(): Addon {
  if (spareMemory() < BYTES_TO_LOAD)
    throw new LinAlgError('ERR_TOO_LARGE', "The process's memory limit leaves no room to load eigenworks. Raise it.");
  const saved = Object.keys(LOAD_SETTINGS).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, LOAD_SETTINGS);
  try {
    return requireFromHere(addonPath()) as Addon;
  } catch (cause) {
    const translated = translate(cause);
    if (translated instanceof LinAlgError) throw translated;
    throw new LinAlgError(
      'ERR_UNAVAILABLE',
      `The eigenworks addon could not be loaded on ${process.platform}-${process.arch}: ` +
        `${(cause as Error).message.trim()}\n${remedy()}`,
      { cause },
    );
  } finally {
    for (const [name, value] of saved) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** The native addon, loaded at first use so that importing the library stays cheap. */
export function addon(): Addon {
  if (loaded) return loaded;
  loaded = load();
  shortCuts.expectWrites = (bytes) => runNow('expectWrites', { bytes });
  shortCuts.copyIndices = (from, to, max, ascending) => runNow('copyIndices', { from, to, max, ascending }).fit;
  return loaded;
}

/** Gives an error of the addon its public class. */
export function translate(error: unknown): unknown {
  if (typeof error !== 'object' || error === null || !('details' in error && 'code' in error)) return error;
  const { code, message, details } = error as { code: string; message: string; details: object };
  if (code === 'ERR_INVALID_ARGUMENT') return misuse(message, RangeError);
  return new LinAlgError(code as LinAlgErrorCode, message, details);
}

/** Runs an operation on this thread, without progress. With `flops` it may use up to `threads` others meanwhile. */
export function runNow<Name extends OperationName>(
  name: Name,
  input: Input<Name>,
  threads = 1,
  flops = 0,
): Report<Name> {
  try {
    return addon()[name](
      threads,
      flops,
      undefined,
      undefined,
      undefined,
      undefined,
      ...ARGUMENTS[name](input),
    ) as Report<Name>;
  } catch (error) {
    throw translate(error);
  }
}

/** V8 refuses the memory of a typed array with a plain `RangeError`, wherever a call makes or copies one. */
export function typedIfOutOfMemory(cause: unknown): unknown {
  if (!(cause instanceof RangeError && cause.message === 'Array buffer allocation failed')) return cause;
  const message = 'An array could not be allocated. Use a smaller problem or more memory.';
  return new LinAlgError('ERR_TOO_LARGE', message, { cause });
}
