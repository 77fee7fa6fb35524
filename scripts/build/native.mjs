// Builds the addon and lays it out, with its libraries, where node-gyp-build looks.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { locateOpenBlas } from './openblas.mjs';
import { fetchOrderings } from './sources.mjs';
import { GYP_FOLDERS, PORTABLE_MARK } from './targets.mjs';
import { requireTool, root, run, SetupError, works } from './tools.mjs';

export const nativeFolder = join(root, 'build/native');
/** node-gyp-build looks here before it looks at the prebuilds. */
const releaseFolder = join(root, 'build/Release');
const prebuildFolder = join(root, 'prebuilds', `${process.platform}-${process.arch}`);

export function requireCompilers() {
  if (process.platform === 'win32')
    throw new SetupError(
      'Windows uses the prebuild of the package. To make it, run `npm run prebuilds -- win32-x64` on Linux or in WSL.',
    );
  const [cxx, cc] = [process.env.CXX, process.env.CC].map((command) => (command ? [command.split(' ')[0]] : undefined));
  const mac = 'xcode-select --install';
  requireTool('a C++20 compiler', cxx ?? ['c++', 'g++', 'clang++'], { apt: 'g++', dnf: 'gcc-c++', mac });
  requireTool('a C compiler', cc ?? ['cc', 'gcc', 'clang'], { apt: 'gcc', dnf: 'gcc', mac });
  requireTool('CMake', ['cmake'], { apt: 'cmake', dnf: 'cmake', mac: 'brew install cmake' });
  requireTool('Ninja or Make', ['ninja', 'make'], {
    apt: 'ninja-build',
    dnf: 'ninja-build',
    mac: 'brew install ninja',
  });
}

/** @param {boolean} tests */
function configure(tests) {
  const settings = [
    `--CDEIGENWORKS_OPENBLAS_DIR=${locateOpenBlas() || 'OFF'}`,
    `--CDEIGENWORKS_ORDERINGS_DIR=${fetchOrderings()}`,
    `--CDEIGENWORKS_TESTS=${tests ? 'ON' : 'OFF'}`,
    `--CDCMAKE_INSTALL_PREFIX=${releaseFolder}`,
  ];
  const stamp = join(nativeFolder, 'settings.txt');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === settings.join('\n')) return;

  // CMake cannot reuse a folder that was configured at another path.
  if (existsSync(stamp) && !readFileSync(stamp, 'utf8').includes(releaseFolder))
    rmSync(nativeFolder, { recursive: true });
  const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
  const generator = works('ninja') ? 'Ninja' : 'Unix Makefiles';
  run(process.execPath, [cmakeJs, 'configure', '--out', nativeFolder, '--generator', generator, ...settings], {
    stdio: 'pipe',
  });
  writeFileSync(stamp, settings.join('\n'));
}

/**
 * @param {string} path
 * @returns {number}
 */
export function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * @param {string} target
 * @param {boolean} loud
 */
function compile(target, loud) {
  const args = ['--build', nativeFolder, '--parallel', String(availableParallelism()), '--target', target];
  run('cmake', args, loud ? {} : { stdio: 'pipe', maxBuffer: 1 << 28 });
}

/**
 * Builds an optional target into backends/. It is switched on for this build alone, so that the everyday one never
 * depends on MPI or CUDA.
 * @param {'cluster' | 'cuda'} target
 * @param {string} setting
 * @param {string} value
 */
export function buildBackend(target, setting, value) {
  requireCompilers();
  configure(existsSync(join(root, 'test/native')));
  try {
    run('cmake', [`-D${setting}=${value}`, nativeFolder], { stdio: 'pipe' });
    compile(target, true);
    run('cmake', ['--install', nativeFolder, '--component', target, '--prefix', join(root, 'backends')]);
  } finally {
    run('cmake', [`-D${setting}=OFF`, nativeFolder], { stdio: 'pipe' });
  }
}

/** Until `npm run prebuilds` has made a portable prebuild, `npm pack` takes this machine's build. */
function standInForPrebuild() {
  if (existsSync(join(prebuildFolder, PORTABLE_MARK))) return;
  rmSync(prebuildFolder, { recursive: true, force: true });
  run('cmake', ['--install', nativeFolder, '--prefix', prebuildFolder], { stdio: 'pipe' });
  const name = process.arch === 'arm64' ? 'node.napi.armv8.node' : 'node.napi.node';
  renameSync(join(prebuildFolder, 'eigenworks.node'), join(prebuildFolder, name));
}

/** @param {{ tests?: boolean }} [options] */
export function buildNative({ tests = false } = {}) {
  requireCompilers();
  configure(existsSync(join(root, 'test/native')));

  const stamp = join(nativeFolder, 'install_manifest.txt');
  const fresh = !existsSync(stamp);
  if (fresh) console.error('Compiling the addon; the first build takes a few minutes…');
  compile(tests ? 'all' : 'addon', fresh);

  const [built, installed] = [join(nativeFolder, 'Release/eigenworks.node'), join(releaseFolder, 'eigenworks.node')];
  if (existsSync(installed) && existsSync(prebuildFolder) && modified(stamp) >= modified(built)) return;
  // A running program may have the old files mapped, and libraries of another BLAS must not stay.
  for (const name of existsSync(releaseFolder) ? readdirSync(releaseFolder) : [])
    if (!GYP_FOLDERS.includes(name)) rmSync(join(releaseFolder, name), { recursive: true });
  run('cmake', ['--install', nativeFolder], { stdio: 'pipe' });
  standInForPrebuild();
}
