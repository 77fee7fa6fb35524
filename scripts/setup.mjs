// Brings a checkout up to date: dependencies, the addon and the compiled TypeScript. Each step is skipped when current.
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildNative, modified, requireCompilers } from './build/native.mjs';
import { root, run } from './build/tools.mjs';

function installDependencies() {
  const complete = modified(join(root, 'node_modules/typescript')) > 0;
  // npm's own hooks run in the middle of an install, before it has written the record that is checked here.
  const insideInstall = process.env.npm_lifecycle_event === 'prepare';
  const current = modified(join(root, 'node_modules/.package-lock.json')) >= modified(join(root, 'package-lock.json'));
  if (complete && (current || insideInstall)) return;
  console.error('Installing dependencies…');
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-dry-run'], { shell: process.platform === 'win32' });
}

function compileTypeScript() {
  const sources = readdirSync(join(root, 'lib'), { recursive: true, encoding: 'utf8' });
  const newest = Math.max(...sources.map((name) => modified(join(root, 'lib', name))));
  if (modified(join(root, 'dist/index.js')) >= newest) return;
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--noEmitOnError']);
  chmodSync(join(root, 'dist/cli/main.js'), 0o755);
}

/** @param {{ tests?: boolean }} [options] With `tests`, the native tests and benchmarks are built too. */
export function setUp(options) {
  requireCompilers();
  installDependencies();
  buildNative(options);
  compileTypeScript();
}
