import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LinAlgError, type LinAlgErrorCode, misuse } from '../errors.js';
import type { OperationName } from './operations.js';

export type ProgressRelay = (stage: string, fraction: number) => void;

/** Without `onSettled` it blocks and returns its report; with it, it returns an id for `cancel`. */
type NativeFunction = (
  threads: number,
  flops: number,
  onProgress: ProgressRelay | undefined,
  onSettled: ((error: unknown, report: unknown) => void) | undefined,
  cudaLibrary: string | undefined,
  ...args: unknown[]
) => unknown;

interface Addon extends Record<OperationName, NativeFunction> {
  build: {
    blasConfiguration: string;
    blasKernel: string;
    blasBundled: boolean;
    simd: string;
    threads: number;
    /** The rows of one tile of a packed triangle. */
    triangleTile: number;
  };
  cancel(id: number): void;
}

/** Both libraries read these once, as they load: OpenBLAS then starts no threads, and idle OpenMP ones soon sleep. */
const LOAD_SETTINGS = { OPENBLAS_NUM_THREADS: '1', GOMP_SPINCOUNT: '10000' };

let loaded: Addon | undefined;

export function requireFromHere(id: string): unknown {
  return createRequire(import.meta.url)(id);
}

/** The system's loader cannot look into Electron's archives, so the addon and its libraries lie unpacked beside one. */
function packageFolder(): string {
  const folder = fileURLToPath(new URL('../..', import.meta.url));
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
  if (/\.asar[\\/]/.test(import.meta.url))
    return "Unpack it from the archive, as with asarUnpack: ['**/node_modules/eigenworks/prebuilds/**'].";
  if (!existsSync(new URL('../../native', import.meta.url)))
    return "If eigenworks has been bundled, mark it as external in the bundler's settings.";
  if (process.platform === 'win32') return 'Reinstall eigenworks. On Windows it runs on x64 only.';
  return 'Build it with `npm rebuild eigenworks --ignore-scripts=false`, which needs a C++20 compiler, CMake and Python.';
}

function load(): Addon {
  const saved = Object.keys(LOAD_SETTINGS).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, LOAD_SETTINGS);
  try {
    const loadPrebuild = requireFromHere('node-gyp-build') as (folder: string) => Addon;
    return loadPrebuild(packageFolder());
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
  loaded ??= load();
  return loaded;
}

/** Gives an error of the addon its public class. */
export function translate(error: unknown): unknown {
  if (typeof error !== 'object' || error === null || !('details' in error && 'code' in error)) return error;
  const { code, message, details } = error as { code: string; message: string; details: object };
  if (code === 'ERR_INVALID_ARGUMENT') return misuse(message, RangeError);
  return new LinAlgError(code as LinAlgErrorCode, message, details);
}
