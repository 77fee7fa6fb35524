// Prints how far one call raises the peak resident memory beyond its input and its result, in n² doubles. Linux only.
import { readFileSync, writeFileSync } from 'node:fs';
import * as eigenworks from 'eigenworks';
import { gaussian, hermitian } from '../../test/support/generate.mjs';

const [name, n, options] = JSON.parse(process.argv[2]);
const bytes = (field) =>
  1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))[1]);
const size = (value) =>
  value.byteLength ?? (typeof value === 'object' ? Object.values(value).reduce((sum, part) => sum + size(part), 0) : 0);

const { [name]: run } = eigenworks;
const a = name === 'eigh' ? hermitian(n) : gaussian(n, n);
await run(hermitian(200), options);
globalThis.gc();
await new Promise((resolve) => setTimeout(resolve, 200));
writeFileSync('/proc/self/clear_refs', '5'); // resets the peak
const before = bytes('VmRSS');
const result = await run(a, options);
console.log((bytes('VmHWM') - before - size(result)) / (8 * n * n));
