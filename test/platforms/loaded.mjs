// `loaded.mjs LIBC FOLDER` checks that this Node runs on that C library, and takes nothing from outside that folder and
// the package.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { eigh, info } from 'eigenworks';
import '../package/smoke.mjs';

const [libc, folder] = process.argv.slice(2);
assert.equal(process.report.getReport().header.glibcVersionRuntime ?? 'musl', libc);
assert.equal(info().openmp, libc !== 'musl');
process.env.EIGENWORKS_CUDA_LIBRARY = process.execPath;
await assert.rejects(eigh([[1]], { device: 'cuda' }), { code: 'ERR_UNAVAILABLE', message: /prebuilt addon/ });
const libraries = new Set(readFileSync('/proc/self/maps', 'utf8').match(/\/.*(\.so[.\d]*|\.node)$/gm));
assert.ok(libraries.has(`${process.cwd()}/prebuilds/linux-x64/node.napi${libc === 'musl' ? '.musl' : ''}.node`));
for (const path of libraries) assert.ok(path.startsWith(folder) || path.startsWith(process.cwd()), path);
console.log(info());
