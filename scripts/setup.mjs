// Brings a checkout up to date: dependencies, the addon and the compiled TypeScript. Each step is skipped when current.
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildNative, modified, requireCompilers } from './build/native.mjs';
import { root, run } from './build/tools.mjs';

export function installDependencies() {
  const complete = modified(join(root, 'node_modules/typescript')) > 0;
  // npm's own hooks run in the middle of an install, before it has written the record that is checked here.
  const insideInstall = process.env.npm_lifecycle_event === 'prepare';
  const current = modified(join(root, 'node_modules/.package-lock.json')) >= modified(join(root, 'package-lock.json'));
  if (complete && (current || insideInstall)) return;
  console.error('Installing dependencies…');
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-dry-run'], { shell: process.platform === 'win32' });
}

/** Two files load several times faster than eighty. They lie as deep as runtime/, which finds the package's root from there. */
function bundle() {
  const { buildSync } = /** @type {typeof import('esbuild')} */ (createRequire(import.meta.url)('esbuild'));
  buildSync({
    absWorkingDir: root,
    entryPoints: { index: 'dist/index.js', batch: 'dist/batch/index.js', cluster: 'dist/cluster/index.js' },
    outdir: 'dist/bundle',
    splitting: true,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    keepNames: true,
  });
}

/** `require` loads the same modules, but TypeScript lets it only if the declarations are marked as CommonJS. */
function writeCommonJsEntry() {
  const [dist, folder] = [join(root, 'dist'), join(root, 'dist/commonjs')];
  const declarations = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter(
    (name) => name.endsWith('.d.ts') && !name.startsWith('cli'),
  );
  for (const name of declarations) cpSync(join(dist, name), join(folder, name));
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  for (const entry of ['batch', 'cluster'])
    writeFileSync(join(folder, entry, 'index.js'), `module.exports = require('../../bundle/${entry}.js');\n`);
  writeFileSync(join(folder, 'index.js'), "module.exports = require('../bundle/index.js');\n");
}

function compileTypeScript() {
  const sources = readdirSync(join(root, 'lib'), { recursive: true, encoding: 'utf8' });
  const newest = Math.max(...sources.map((name) => modified(join(root, 'lib', name))));
  if (modified(join(root, 'dist/commonjs/index.js')) >= newest) return;
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--noEmitOnError']);
  bundle();
  writeCommonJsEntry();
  chmodSync(join(root, 'dist/cli/main.js'), 0o755);
}

/** @param {{ tests?: boolean }} [options] With `tests`, the native tests and benchmarks are built too. */
export function setUp(options) {
  requireCompilers();
  installDependencies();
  buildNative(options);
  compileTypeScript();
}
