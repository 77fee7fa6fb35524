// `npm run prebuilds [-- TARGET…]` makes the prebuilds that the package ships, all on one Linux machine.
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { GYP_FOLDERS, PORTABLE_MARK, TARGETS, targetNamed } from './build/targets.mjs';
import { main, requireTool, root, run, SetupError } from './build/tools.mjs';
import { installDependencies } from './setup.mjs';

/** node-gyp empties build/ wherever it runs, so it runs apart from the tools and the objects that are kept there. */
function makeStage() {
  const stage = join(root, 'build/prebuildify');
  rmSync(stage, { recursive: true, force: true });
  mkdirSync(stage, { recursive: true });
  for (const name of ['binding.gyp', 'CMakeLists.txt', 'scripts']) symlinkSync(join(root, name), join(stage, name));
  return stage;
}

/** @param {string} name */
function prebuild(name) {
  const { platform, arch, libc, triple } = targetNamed(name);
  console.error(`Building ${name}…`);
  const folder = join(root, 'prebuilds', `${platform}-${arch}`);
  const mark = join(folder, PORTABLE_MARK);
  if (!existsSync(mark)) rmSync(folder, { recursive: true, force: true });

  const stage = makeStage();
  // @electron/rebuild knows a prebuild by these names alone: node.napi.node, and node.napi.armv8.node on arm64.
  const tags = [...(arch === 'arm64' ? ['--tag-armv=8'] : []), ...(libc === 'musl' ? ['--tag-libc=musl'] : [])];
  const flags = ['--napi', '--name=node.napi', ...tags, `--platform=${platform}`, `--arch=${arch}`];
  const prebuildify = createRequire(import.meta.url).resolve('prebuildify/bin.js');
  // node-gyp would download headers that it does not use here.
  const env = { ...process.env, EIGENWORKS_TARGET: name, npm_config_nodedir: dirname(dirname(process.execPath)) };
  const places = [`--cwd=${stage}`, `--out=${root}`, `--artifacts=${join(stage, 'build/Release')}`];
  run(process.execPath, [prebuildify, ...flags, ...places], { env, stdio: 'pipe', maxBuffer: 1 << 28 });
  for (const leftover of GYP_FOLDERS) rmSync(join(folder, leftover), { recursive: true, force: true });

  const before = existsSync(mark) ? readFileSync(mark, 'utf8').trim().split('\n') : [];
  writeFileSync(mark, `${[...new Set([...before, triple])].join('\n')}\n`);
}

main(() => {
  if (process.platform !== 'linux') throw new SetupError('The prebuilds are made on Linux.');
  requireTool('CMake', ['cmake'], { apt: 'cmake', dnf: 'cmake' });
  requireTool('Ninja', ['ninja'], { apt: 'ninja-build', dnf: 'ninja-build' });
  requireTool('Make', ['make'], { apt: 'make', dnf: 'make' });
  installDependencies();
  const named = process.argv.slice(2);
  named.forEach(targetNamed);
  (named.length > 0 ? named : Object.keys(TARGETS)).forEach(prebuild);
});
