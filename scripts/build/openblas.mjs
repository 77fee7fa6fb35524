// Chooses the OpenBLAS to build on: the pinned wheel, or else the system's.
import { SetupError, works } from './tools.mjs';
import { fetchWheels } from './wheels.mjs';

/** Homebrew's OpenBLAS is an OpenMP build and Fedora's default a serial one, and the addon refuses both. */
const SYSTEM_REMEDY = 'it must be a pthreads build, as from sudo apt install libopenblas-pthread-dev pkg-config';

/** @returns {string} The wheel's folder, or '' for the system's library. */
export function locateOpenBlas() {
  const choice = process.env.EIGENWORKS_BLAS || undefined;
  if (choice !== undefined && choice !== 'bundled' && choice !== 'system') {
    throw new SetupError(`EIGENWORKS_BLAS must be 'bundled' or 'system', not '${choice}'.`);
  }
  const systemHasIt = () => works('pkg-config', ['--exists', 'openblas']);
  if (choice === 'system') {
    if (!systemHasIt()) throw new SetupError(`pkg-config finds no OpenBLAS. Install it; ${SYSTEM_REMEDY}`);
    return '';
  }
  try {
    return fetchWheels('openblas');
  } catch (error) {
    if (!(error instanceof SetupError) || choice === 'bundled') throw error;
    if (!systemHasIt()) throw new SetupError(`${error.message}\nOr install the system's OpenBLAS; ${SYSTEM_REMEDY}`);
    console.error(`${error.message}\nUsing the system's OpenBLAS instead.`);
    return '';
  }
}
