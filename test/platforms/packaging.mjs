// `packaging.mjs APP` runs Electron's own tools on the example, with the example's settings. An empty program stands in
// for Electron, which they only copy.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join, matchesGlob, resolve } from 'node:path';
import asar from '@electron/asar';
import { rebuild } from '@electron/rebuild';
import { api as forge } from '@electron-forge/core';
import { build, Platform } from 'electron-builder';
import { zipSync } from 'fflate';

const app = process.argv[2];
const requireInApp = createRequire(join(app, 'main.cjs'));
const [builderSettings, forgeSettings] = ['electron-builder', 'forge'].map((name) =>
  requireInApp(`./${name}.config.cjs`),
);
const electronVersion = '45.8.2';
const installed = join(app, 'node_modules/eigenworks');
const filesOf = (folder) => readdirSync(folder, { recursive: true }).sort();

const prebuilds = filesOf(join(installed, 'prebuilds'));
for (const folder of readdirSync(join(installed, 'prebuilds'))) {
  const [platform, arch] = folder.split('-');
  await rebuild({ buildPath: app, electronVersion, platform, arch, force: true });
  assert.deepEqual(filesOf(join(installed, 'prebuilds')), prebuilds);
  // It leaves a note of each module that it has looked at.
  assert.deepEqual(filesOf(join(installed, 'build/Release')), ['.forge-meta']);
}
console.log('@electron/rebuild leaves every prebuild alone.');

// @electron/universal refuses any Mach-O file that is the same in both halves of an app, unless it matches.
for (const pattern of [builderSettings.mac.x64ArchFiles, forgeSettings.packagerConfig.osxUniversal.x64ArchFiles]) {
  for (const file of prebuilds.filter((name) => /^darwin.*\.(node|dylib)$/.test(name)))
    assert.ok(
      matchesGlob(`Contents/Resources/app.asar.unpacked/node_modules/eigenworks/prebuilds/${file}`, pattern),
      file,
    );
}

/** Electron shows an archive as a folder of the same name, in which the system's loader cannot find the prebuilds. */
function assertRuns(tool, resources) {
  const [archive, shown] = [join(resources, 'app.asar'), join(resources, 'shown')];
  const unpacked = `${archive}.unpacked/node_modules/eigenworks/prebuilds`;
  assert.deepEqual(
    filesOf(unpacked),
    prebuilds.filter((name) => name.startsWith('linux')),
  );
  asar.extractAll(archive, shown);
  rmSync(join(shown, 'node_modules/eigenworks/prebuilds'), { recursive: true });
  rmSync(archive);
  cpSync(shown, archive, { recursive: true });
  assert.ok(existsSync(join(archive, 'worker.cjs')));
  const program = "const e = require('eigenworks'); e.svdvalsSync(e.readMatrixSync(Buffer.from('\"a\"\\n7')))[0]";
  assert.equal(execFileSync(process.execPath, ['--print', program], { cwd: archive, encoding: 'utf8' }), '7\n');
  console.log(`The app that ${tool} packs finds its addon.`);
}

const manifest = JSON.parse(readFileSync(join(app, 'package.json'), 'utf8'));
writeFileSync(
  join(app, 'package.json'),
  JSON.stringify({ ...manifest, devDependencies: { electron: electronVersion } }),
);
mkdirSync(join(app, 'node_modules/electron'));
writeFileSync(
  join(app, 'node_modules/electron/package.json'),
  JSON.stringify({ name: 'electron', version: electronVersion }),
);
const electronDist = resolve('electron');
mkdirSync(electronDist);
const empty = new Uint8Array(0);
await asar.createPackage(electronDist, 'default_app.asar');
const resources = { 'default_app.asar': readFileSync('default_app.asar') };
const zip = zipSync({ electron: empty, LICENSE: empty, version: empty, resources });
writeFileSync(join(electronDist, `electron-v${electronVersion}-linux-x64.zip`), zip);

const config = { ...builderSettings, electronVersion, electronDist, directories: { output: resolve('by-builder') } };
await build({ projectDir: app, config, targets: Platform.LINUX.createTarget('dir'), publish: 'never' });
assertRuns('electron-builder', resolve('by-builder/linux-unpacked/resources'));

appendFileSync(join(app, 'forge.config.cjs'), `module.exports.packagerConfig.electronZipDir = '${electronDist}';\n`);
delete requireInApp.cache[join(app, 'forge.config.cjs')];
const [{ packagedPath }] = await forge.package({ dir: app, outDir: resolve('by-forge') });
assertRuns('Forge', join(packagedPath, 'resources'));
