// Chooses the OpenBLAS to build on: the pinned wheel, or else the system's.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { requirePython, root, run, SetupError, works } from './tools.mjs';

const PIN = join(root, 'scripts/build/openblas.txt');
const SYSTEM_REMEDY =
  'sudo apt install libopenblas-pthread-dev pkg-config (Fedora: openblas-devel; macOS: brew install openblas pkgconf)';

/**
 * @param {string[]} [platforms] The wheel's platform tags, if it is not for this machine.
 * @returns {string} The folder of the unpacked wheel.
 */
export function fetchWheel(platforms = []) {
  const digest = createHash('sha256').update(readFileSync(PIN)).digest('hex').slice(0, 12);
  const folder = join(root, 'build', ['openblas', digest, ...platforms.slice(0, 1)].join('-'));
  if (existsSync(folder)) return folder;

  const python = requirePython();
  if (!works(python, ['-m', 'pip', '--version'])) {
    throw new SetupError(
      `Python has no pip. Install it: sudo apt install python3-pip, or ${python} -m ensurepip --user`,
    );
  }
  console.error('Fetching OpenBLAS…');
  mkdirSync(join(root, 'build'), { recursive: true });
  const scratch = mkdtempSync(`${folder}-`);
  try {
    const flags = [
      '--quiet',
      '--no-deps',
      '--only-binary=:all:',
      '--require-hashes',
      ...platforms.map((tag) => `--platform=${tag}`),
    ];
    run(python, ['-m', 'pip', 'download', ...flags, '-r', PIN, '-d', scratch]);
    run(python, ['-m', 'zipfile', '-e', join(scratch, readdirSync(scratch)[0]), join(scratch, 'unpacked')]);
    renameSync(join(scratch, 'unpacked'), folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/** @returns {string} The wheel's folder, or '' for the system's library. */
export function locateOpenBlas() {
  const choice = process.env.EIGENWORKS_BLAS || undefined;
  if (choice !== undefined && choice !== 'bundled' && choice !== 'system') {
    throw new SetupError(`EIGENWORKS_BLAS must be 'bundled' or 'system', not '${choice}'.`);
  }
  const systemHasIt = () => works('pkg-config', ['--exists', 'openblas']);
  if (choice === 'system') {
    if (!systemHasIt()) throw new SetupError(`pkg-config finds no OpenBLAS. Install it: ${SYSTEM_REMEDY}`);
    return '';
  }
  try {
    return fetchWheel();
  } catch (error) {
    if (!(error instanceof SetupError) || choice === 'bundled') throw error;
    if (!systemHasIt()) throw new SetupError(`${error.message}\nOr install the system's OpenBLAS: ${SYSTEM_REMEDY}`);
    console.error(`${error.message}\nUsing the system's OpenBLAS instead.`);
    return '';
  }
}
