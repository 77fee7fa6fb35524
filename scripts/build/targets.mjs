// The platforms that have a prebuild.
import { SetupError } from './tools.mjs';

/**
 * @typedef {object} Target
 * @property {'linux' | 'win32' | 'darwin'} platform
 * @property {'x64' | 'arm64'} arch
 * @property {'glibc' | 'musl'} [libc]
 * @property {string} triple Zig's name for it, with the oldest system that it runs on.
 * @property {string} wheel The platform tag of its OpenBLAS.
 * @property {{ subdir: string, build: string, sha256: string }} [libgomp] conda-forge's package, and the library's hash.
 */

/** @type {Record<string, Target>} */
export const TARGETS = {
  'linux-x64': {
    platform: 'linux',
    arch: 'x64',
    libc: 'glibc',
    triple: 'x86_64-linux-gnu.2.28',
    wheel: 'manylinux_2_28_x86_64',
    libgomp: {
      subdir: 'linux-64',
      build: '16.2.0=he0feb66_7',
      sha256: '34324e0835be6e103844d7c416bec42834cf803d3ba8d9519df15ced19914dfe',
    },
  },
  'linux-arm64': {
    platform: 'linux',
    arch: 'arm64',
    libc: 'glibc',
    triple: 'aarch64-linux-gnu.2.28',
    wheel: 'manylinux_2_28_aarch64',
    libgomp: {
      subdir: 'linux-aarch64',
      build: '16.2.0=h8acb6b2_7',
      sha256: '690498e741ac3921f18893da9ef865a70ac2de7d6abfe2c3042fc86378687754',
    },
  },
  'linux-x64-musl': {
    platform: 'linux',
    arch: 'x64',
    libc: 'musl',
    triple: 'x86_64-linux-musl',
    wheel: 'musllinux_1_2_x86_64',
  },
  'win32-x64': { platform: 'win32', arch: 'x64', triple: 'x86_64-windows-gnu', wheel: 'win_amd64' },
  'darwin-arm64': { platform: 'darwin', arch: 'arm64', triple: 'aarch64-macos.11.0', wheel: 'macosx_11_0_arm64' },
  'darwin-x64': { platform: 'darwin', arch: 'x64', triple: 'x86_64-macos.11.0', wheel: 'macosx_10_9_x86_64' },
};

/** A file in the folder of a prebuild that `npm run prebuilds` has made. Local builds leave such a folder alone. */
export const PORTABLE_MARK = 'targets.txt';

/** What node-gyp keeps for itself in build/Release. */
export const GYP_FOLDERS = ['.deps', 'obj.target'];

/**
 * @param {string} name
 * @returns {Target}
 */
export function targetNamed(name) {
  if (Object.hasOwn(TARGETS, name)) return TARGETS[name];
  throw new SetupError(`There is no target ${name}. The targets are: ${Object.keys(TARGETS).join(', ')}.`);
}
