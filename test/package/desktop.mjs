// What can be tested of a packed Electron app without Electron: the archive's layout, bundling, and the example's worker.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import asar from '@electron/asar';
import { buildSync } from 'esbuild';

const run = (file) => spawnSync(process.execPath, [file], { encoding: 'utf8' });
const APP = "console.log(require('eigenworks').eigvalshSync([[7]])[0]);";

for (const name of ['eigenworks', 'node-gyp-build'])
  cpSync(`node_modules/${name}`, `app/node_modules/${name}`, { recursive: true });
writeFileSync('app/main.cjs', APP);
await asar.createPackageWithOptions('app', 'packed/app.asar', { unpackDir: '**/node_modules/eigenworks/prebuilds' });
// Electron shows an archive as a folder of the same name, into which the system's loader cannot look.
rmSync('packed/app.asar');
cpSync('app', 'packed/app.asar', { recursive: true, filter: (path) => !path.includes('prebuilds') });
assert.equal(run('packed/app.asar/main.cjs').stdout, '7\n');
rmSync('packed/app.asar.unpacked', { recursive: true });
assert.match(run('packed/app.asar/main.cjs').stderr, /could not be loaded on linux-x64[\s\S]*asarUnpack/);

buildSync({
  entryPoints: ['app/main.cjs'],
  bundle: true,
  platform: 'node',
  external: ['eigenworks'],
  outfile: 'bundled/main.cjs',
});
assert.equal(run('bundled/main.cjs').stdout, '7\n');

// Electron refuses buffers whose memory is the addon's.
assert.ok(
  !/napi_create_external_(array)?buffer/.test(
    readFileSync('node_modules/eigenworks/prebuilds/linux-x64/node.napi.node', 'latin1'),
  ),
);

const worker = new Worker(
  `const { parentPort } = require('node:worker_threads');
  process.parentPort = { on: (name, listener) => parentPort.on(name, (data) => listener({ data })), postMessage: (data) => parentPort.postMessage(data) };
  require('./electron/worker.cjs');`,
  { eval: true },
);
const result = new Promise((resolve) => worker.on('message', (news) => /done|failed/.test(news.type) && resolve(news)));
await once(worker, 'online');
writeFileSync('diagonal.csv', '2,0\n0,3\n');
worker.postMessage({ type: 'compute', path: 'diagonal.csv' });
assert.deepEqual(await result, { type: 'done', rows: 2, cols: 2, values: Float64Array.of(3, 2) });
await worker.terminate();
