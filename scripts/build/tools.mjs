// Finding and running the programs that a build needs.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A failure whose message says all that the user needs. */
export class SetupError extends Error {}

/**
 * Runs a program in the project's root. Its output goes to stderr, so that stdout stays the user's.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    ...options,
  });
  if (status === 0) return;
  throw new SetupError(`${stdout ?? ''}${stderr ?? ''}${[program, ...args].join(' ')} failed. ${error?.message ?? ''}`);
}

/**
 * @param {string} program
 * @param {string[]} [args]
 * @returns {boolean}
 */
export function works(program, args = ['--version']) {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}

/** Debian ships MPI's compiler wrapper apart from its headers. */
export function hasMpi() {
  return works('mpicxx', ['-E', '-x', 'c++', '-include', 'mpi.h', '/dev/null']);
}

/** @typedef {{ apt: string, dnf: string, mac?: string }} Remedy */

/**
 * @param {string} what
 * @param {Remedy} remedy
 * @returns {SetupError}
 */
export function missing(what, remedy) {
  return new SetupError(
    `Building eigenworks needs ${what}, which could not be found. Install it and try again:\n` +
      `  Debian, Ubuntu:  sudo apt install ${remedy.apt}\n` +
      `  Fedora:          sudo dnf install ${remedy.dnf}` +
      (remedy.mac ? `\n  macOS:           ${remedy.mac}` : ''),
  );
}

/**
 * The first of `candidates` that runs.
 * @param {string} what
 * @param {string[]} candidates
 * @param {Remedy} remedy
 * @returns {string}
 */
export function requireTool(what, candidates, remedy) {
  const found = candidates.find((program) => works(program));
  if (found) return found;
  throw missing(what, remedy);
}

/** @returns {string} */
export function requirePython() {
  const remedy = { apt: 'python3 python3-pip python3-venv', dnf: 'python3 python3-pip', mac: 'brew install python' };
  return requireTool('Python 3', ['python3', 'python'], remedy);
}

/**
 * Runs a script's body, and shows a SetupError without a stack.
 * @param {() => void} body
 */
export function main(body) {
  try {
    body();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}
