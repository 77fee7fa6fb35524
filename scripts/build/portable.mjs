// Cross-compiles the addon for one of the targets, with pinned tools.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { markToStartFirst, renameDependency } from './elf.mjs';
import { targetNamed } from './targets.mjs';
import { root, run, SetupError, works } from './tools.mjs';
import { buildVariant, configureVariant } from './variant.mjs';
import { fetchOnce, fetchWheels } from './wheels.mjs';

const SYSTEMS = { linux: 'Linux', win32: 'Windows', darwin: 'Darwin' };

/**
 * CMake wants a program for each tool, and Zig is all of them in one.
 * @param {string} triple
 * @returns {Record<string, string>} CMake's settings for them.
 */
function zigTools(triple) {
  const zig = fetchWheels('zig');
  const folder = join(zig, triple);
  mkdirSync(folder, { recursive: true });
  const tool = (/** @type {string} */ name, flags = '') => {
    const script = `#!/bin/sh
export ZIG_GLOBAL_CACHE_DIR="${zig}/cache" ZIG_LOCAL_CACHE_DIR="${zig}/cache"
exec "${zig}/ziglang/zig" ${name} ${flags} "$@"\n`;
    writeFileSync(join(folder, name), script, { mode: 0o755 });
    return join(folder, name);
  };
  // Zig builds its C++ library again for each other choice of these flags, so CMake's trial programs get them too.
  const flags = `-target ${triple} -O2 -fPIC -s -fomit-frame-pointer -ffile-prefix-map="${root}"=`;
  return {
    CMAKE_C_COMPILER: tool('cc', flags),
    CMAKE_CXX_COMPILER: tool('c++', flags),
    CMAKE_AR: tool('ar'),
    CMAKE_RANLIB: tool('ranlib'),
    CMAKE_RC_COMPILER: tool('rc'),
    // CMake insists on one for macOS, though nothing is edited after linking.
    CMAKE_INSTALL_NAME_TOOL: '/bin/false',
  };
}

/**
 * @param {NonNullable<import('./targets.mjs').Target['libgomp']>} pin
 * @returns {string} The library, which needs glibc 2.17.
 */
function fetchLibgomp({ subdir, build, sha256 }) {
  const folder = fetchOnce('libgomp', sha256, [subdir], (_, target) => {
    if (!works('micromamba')) throw new SetupError('The glibc prebuilds need micromamba, to fetch their libgomp.');
    const prefix = `${target}-prefix`;
    const from = ['--override-channels', '--channel', 'conda-forge', '--platform', subdir];
    run('micromamba', ['create', '--yes', '--no-deps', '--prefix', prefix, ...from, `libgomp=${build}`], {
      stdio: 'pipe',
    });
    const library = join(prefix, 'lib/libgomp.so.1.0.0');
    if (createHash('sha256').update(readFileSync(library)).digest('hex') !== sha256)
      throw new SetupError(`libgomp ${build} does not have the hash that it is pinned to.`);
    cpSync(library, join(target, 'libgomp.so.1'));
  });
  return join(folder, 'libgomp.so.1');
}

/**
 * @param {string} name
 * @param {string} destination Where the addon and its libraries go.
 */
export function buildPortable(name, destination) {
  const { platform, arch, libc, triple, wheel, libgomp } = targetNamed(name);
  const folder = configureVariant(join('portable', name), {
    CMAKE_SYSTEM_NAME: SYSTEMS[platform],
    CMAKE_SYSTEM_PROCESSOR: arch === 'x64' ? 'x86_64' : 'aarch64',
    ...zigTools(triple),
    EIGENWORKS_PORTABLE: 'ON',
    EIGENWORKS_OPENBLAS_DIR: fetchWheels('openblas', [wheel]),
    EIGENWORKS_LIBGOMP: libgomp ? fetchLibgomp(libgomp) : '',
    EIGENWORKS_LIBRARY_FOLDER: libc ?? '.',
  });
  buildVariant(folder, destination);
  if (!libc) return;
  // Under libgfortran's own name, native/blas/fortran could be handed to another library that needs the real one.
  const fortran = /libgfortran-[0-9a-f]{8}\.so\.5\.0\.0/;
  renameDependency(join(destination, libc, 'libscipy_openblas.so'), fortran, 'libeigenworks-fortran.so');
  markToStartFirst(join(destination, libc, 'libeigenworks-preload.so'));
}
