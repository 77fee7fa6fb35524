// `page.mjs APP CHROMIUM` uses the Electron example as a person would. The page is in headless Chromium and the worker
// in a Node process. Between them, a stand-in has the few parts of Electron that the app calls.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const [app, executablePath] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage();
const faults = [];
page.on('pageerror', (error) => faults.push(error.message));
page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));

const ipcMain = new EventEmitter();
await page.exposeFunction('toMain', (channel) => ipcMain.emit(channel));
const PAGE_ELECTRON = `{
  contextBridge: { exposeInMainWorld: (name, api) => { window[name] = api; } },
  ipcRenderer: { send: (channel) => toMain(channel), on: (channel, listener) => { window['on ' + channel] = listener; } },
}`;

class BrowserWindow {
  webContents = { send: (...args) => page.evaluate(([channel, news]) => window[`on ${channel}`]({}, news), args) };
  constructor({ webPreferences }) {
    this.preload = readFileSync(webPreferences.preload, 'utf8');
  }
  isDestroyed = () => page.isClosed();
  async loadFile(path) {
    await page.addInitScript(`((require) => {${this.preload}})(() => (${PAGE_ELECTRON}))`);
    await page.goto(pathToFileURL(path).href);
  }
}

let worker;
function forkWorker(path) {
  const start = `process.parentPort = {
    on: (name, listener) => process.on(name, (data) => listener({ data })),
    postMessage: (data) => process.send(data),
  };
  require(${JSON.stringify(path)});`;
  writeFileSync('start.cjs', start);
  worker = fork('start.cjs', { serialization: 'advanced' });
  return Object.assign(worker, { postMessage: (data) => worker.send(data) });
}

let chosen;
const electron = {
  app: { whenReady: async () => {}, on() {} },
  dialog: { showOpenDialog: async () => ({ canceled: false, filePaths: [chosen] }) },
  utilityProcess: { fork: forkWorker },
  BrowserWindow,
  ipcMain,
};
const requireInApp = createRequire(join(app, 'main.cjs'));
const main = new Function('require', '__dirname', readFileSync(join(app, 'main.cjs'), 'utf8'));
main((name) => (name === 'electron' ? electron : requireInApp(name)), app);

async function open(name, text) {
  chosen = join(process.cwd(), name);
  writeFileSync(chosen, text);
  await page.getByRole('button', { name: 'Open' }).click();
}
const says = (text) => page.getByRole('status').filter({ hasText: text }).waitFor();
const cancel = page.getByRole('button', { name: 'Cancel' });

await open('small.csv', 'x,y\n3,0\n0,-4\n0,0\n');
await says('small.csv is 3 × 2');
assert.deepEqual(await page.getByRole('listitem').allTextContents(), ['4.00000', '3.00000']);
assert.ok(await cancel.isDisabled());

const entries = Array.from({ length: 6000 }, (_, i) => `${i + 1} ${((i * 77) % 6000) + 1} ${1 + i}\n${i + 1} 1 1`);
const LARGE = `%%MatrixMarket matrix coordinate real general\n6000 6000 12000\n${entries.join('\n')}\n`;
await open('large.mtx', LARGE);
await page.waitForFunction(() => {
  const { value, hidden } = document.querySelector('progress');
  return !hidden && value > 0 && value < 1;
});
await cancel.click();
await says('Cancelled');

await open('gap.csv', 'x,y\n1,2\n3,\n');
await says(/line 3/i);

await open('large.mtx', LARGE);
await says('large.mtx');
worker.kill();
await says('ended unexpectedly');
await open('one.csv', '7\n');
await says('one.csv is 1 × 1');

assert.deepEqual(faults, []);
await browser.close();
worker.kill();
console.log('The page shows results, progress and errors, cancels, and outlives its worker.');
