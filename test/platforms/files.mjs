// Reads the prebuilds of an unpacked tarball with LLVM's tools.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';

const llvm = (tool, ...args) => execFileSync(`llvm-${tool}`, args, { encoding: 'utf8', maxBuffer: 1 << 28 });
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
const atMost = (version, limit) => version.localeCompare(limit, 'en', { numeric: true }) <= 0;
const ENTRY_POINTS = ['napi_register_module_v1', 'node_api_module_get_api_version_v1'];

test('there are six addons, each with its licences, and none holds a path of the machine that built it', () => {
  const addons = filesIn('prebuilds', /\.node$/);
  assert.equal(addons.length, 6);
  for (const addon of addons) {
    assert.ok(existsSync(join(dirname(addon), 'LICENSES.txt')));
    const text = readFileSync(addon, 'latin1');
    assert.doesNotMatch(text, /\/build\/(portable|openblas|zig|libgomp)/, addon);
    // Electron refuses buffers whose memory is the addon's. On Windows every name is there, to be looked up.
    if (!addon.includes('win32')) assert.doesNotMatch(text, /napi_create_external_(array)?buffer/);
    for (const kernels of addon.includes('arm64') ? ['neon'] : ['avx2', 'avx512'])
      assert.ok(text.includes(`${kernels}\0`), `${addon} has no ${kernels} kernels`);
  }
});

const GLIBC = /^(libc\.so\.6|libm\.so\.6|libdl\.so\.2|libpthread\.so\.0|ld-linux-.*)$/;
for (const [addon, libc, format] of [
  ['linux-x64/node.napi.node', 'glibc', 'elf64-x86-64'],
  ['linux-x64/node.napi.musl.node', 'musl', 'elf64-x86-64'],
  ['linux-arm64/node.napi.armv8.node', 'glibc', 'elf64-littleaarch64'],
]) {
  test(`${addon} needs nothing but ${libc === 'musl' ? 'musl' : 'glibc 2.28'}`, () => {
    const path = join('prebuilds', addon);
    const libraries = filesIn(join(dirname(path), libc), /\.so/);
    const system = libc === 'musl' ? /^libc(\.musl-x86_64)?\.so/ : GLIBC;
    for (const file of [path, ...libraries]) {
      const headers = llvm('objdump', '--private-headers', file);
      assert.match(headers, new RegExp(`file format ${format}`));
      for (const name of captures(headers, /NEEDED +(\S+)/g))
        assert.ok(system.test(name) || libraries.some((own) => basename(own) === name), `${file} needs ${name}`);
      for (const version of captures(headers, /GLIBC_([\d.]+)/g)) assert.ok(atMost(version, '2.28'), file);
      // glibc 2.41 refuses to load a library that wants an executable stack.
      assert.match(headers, /STACK.*\n.*flags rw-/, file);
    }
    assert.deepEqual(captures(llvm('nm', '--dynamic', '--defined-only', path), / (\w+)$/gm), ENTRY_POINTS);
  });
}

test('win32-x64 needs nothing but Windows 10, and names no host', () => {
  const addon = 'prebuilds/win32-x64/node.napi.node';
  for (const file of [addon, ...filesIn(dirname(addon), /\.dll$/)]) {
    const imports = llvm('readobj', '--coff-imports', file);
    assert.match(imports, /COFF-x86-64/);
    for (const name of captures(imports, /Name: (\S+)/g))
      assert.match(name, /^(kernel32|ntdll|advapi32|api-ms-win-crt-.*|libscipy_openblas)\.dll$/i);
  }
  assert.deepEqual(captures(llvm('readobj', '--coff-exports', addon), /Name: (\S+)/g), ENTRY_POINTS);
});

/** Checks each page of a thin Mach-O file against the SHA-256 hashes in its signature. */
function assertSigned(file, commands) {
  const bytes = readFileSync(file);
  const signature = Number(/LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)/.exec(commands)[1]);
  const directory = signature + bytes.readUInt32BE(signature + 16);
  const field = (offset) => bytes.readUInt32BE(directory + offset);
  const [magic, hashes, pages, length, page] = [field(0), field(16), field(28), field(32), 2 ** bytes[directory + 39]];
  assert.deepEqual([magic, length, pages], [0xfade0c02, signature, Math.ceil(signature / page)]);
  for (let k = 0; k < pages; k++) {
    const hash = createHash('sha256').update(bytes.subarray(k * page, Math.min(length, (k + 1) * page)));
    assert.deepEqual(bytes.subarray(directory + hashes + 32 * k).subarray(0, 32), hash.digest(), `${file}, page ${k}`);
  }
}

for (const [addon, arch] of [
  ['darwin-arm64/node.napi.armv8.node', 'arm64'],
  ['darwin-x64/node.napi.node', 'x86_64'],
]) {
  test(`${addon} is for macOS 11 on ${arch}, and finds its libraries beside it`, () => {
    const path = join('prebuilds', addon);
    for (const file of [path, ...filesIn(dirname(path), /\.dylib$/)]) {
      const commands = llvm('objdump', '--macho', `--arch=${arch}`, '--private-headers', file);
      assert.match(commands, new RegExp(`MH_MAGIC_64 +${arch}`, 'i'), file);
      const minimum = /(?:minos|LC_VERSION_MIN_MACOSX\s+cmdsize \d+\s+version) ([\d.]+)/.exec(commands)[1];
      assert.ok(atMost(minimum, '11.0'), `${file} needs macOS ${minimum}`);
      const [searched = ''] = captures(commands, /LC_RPATH\s+cmdsize \d+\s+path (\S+)/g);
      for (const name of captures(commands, /LC_LOAD_DYLIB\s+cmdsize \d+\s+name (\S+)/g)) {
        const found = name.replace('@rpath', searched).replace('@loader_path', dirname(file));
        const isOwn = found.startsWith('prebuilds') && existsSync(found);
        assert.ok(isOwn || name === '/usr/lib/libSystem.B.dylib', `${file} needs ${name}`);
      }
      // Only Apple's own processors insist on a signature.
      if (arch === 'arm64') assertSigned(file, commands);
    }
    const openblas = join(dirname(path), 'lib/libscipy_openblas.dylib');
    const supplied = llvm('nm', '--defined-only', join(dirname(path), '.dylibs/libgfortran.5.dylib'));
    for (const name of captures(llvm('nm', '-m', '-u', openblas), /(\w+) \(from (?!libSystem)/g))
      assert.ok(supplied.includes(` T ${name}\n`), name);
    const symbols = llvm('nm', '-m', path);
    // Any other name that is left to the host would be a function that nothing defines.
    for (const name of captures(symbols, /external _(\w+) \(dynamically looked up\)/g))
      assert.match(name, /^(napi|node_api)_/);
    // Besides, every library has its header's symbols, and weak ones for new and delete, which the host's override.
    const exported = captures(
      llvm('objdump', '--macho', '--exports-trie', path),
      /^0x\w+ +_(?!_mh_|__dso|_Z[nd].*weak)(\w+)/gm,
    );
    assert.deepEqual(exported.sort(), ENTRY_POINTS);
  });
}
