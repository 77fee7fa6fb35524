import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { sequence } from '../support/generate.mjs';
import { isPacked, root, runNode, temporaryFile } from '../support/process.mjs';

const eigenworks = (...args) => runNode(['dist/cli/main.js', ...args]);

test('eigh prints a short report', () => {
  const { status, stdout } = eigenworks('eigh', 'samples/membrane.mtx', '--method', 'qr');
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /400 × 400.*\nmethod +qr\ntime .*\nsmallest +19\.70242254 .*\nlargest .* 3508\.297577\nresidual .*\northogonality/,
  );
});

test("eigh --json gives the membrane's exact eigenvalues", () => {
  const { values, residual, orthogonality } = JSON.parse(eigenworks('eigh', 'samples/membrane.mtx', '--json').stdout);
  const mode = (k) => 1764 * Math.sin(((k + 1) * Math.PI) / 42) ** 2;
  assertClose(values, sequence(400, (k) => mode(k % 20) + mode(Math.floor(k / 20))).sort(), 1e-10);
  for (const error of [residual, orthogonality]) expect(error > 0 && error < 1e-12).toBe(true);
});

test('eigh reads a Hermitian file', () => {
  const path = temporaryFile('%%MatrixMarket matrix array complex hermitian\n2 2\n2 0\n0 1\n2 0\n');
  const { values, residual, orthogonality } = JSON.parse(eigenworks('eigh', path, '--json').stdout);
  assertClose([...values, residual, orthogonality], [1, 3, 0, 0], 1e-14);
});

const BEAM = ['samples/beam-stiffness.mtx', '--mass', 'samples/beam-mass.mtx'];

test("eigh finds a beam's frequencies: all, the lowest, and those near a shift", () => {
  const json = (...args) => JSON.parse(eigenworks('eigh', ...BEAM, ...args, '--json').stdout);
  const [all, lowest, near] = [json(), json('-k', '3'), json('-k', '2', '--sigma', '2e7')];
  const rigidity = (200e9 * 0.02 ** 2) / 12 / 7850;
  const roots = (values) => values.map((value) => (value / rigidity) ** 0.25);
  assertClose(roots(lowest.values), [1.8751041, 4.6940911, 7.8547574], 1e-4);
  assertClose(roots([...lowest.values, ...near.values]), roots(all.values.slice(0, 5)), 1e-7);
  expect(Math.max(all.residual, all.orthogonality)).toBeLessThan(1e-8);
  expect([lowest.certified, near.certified, lowest.residuals.length]).toEqual([true, true, 3]);
  expect(eigenworks('eigh', ...BEAM, '-k', '1').stdout).toMatch(
    /residual ‖Kv − λMv‖\n1 +10498\.\d+ +\d.*\ncertified +yes/,
  );
});

test('eig -k finds a few values at an order too large to expand', () => {
  const n = 50000;
  const entries = Array.from({ length: n - 2 }, (_, i) => `${i + 3} ${i + 3} ${1 / (i + 1)}\n`).join('');
  const path = temporaryFile(
    `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${n}\n1 2 3\n2 1 -3\n${entries}`,
  );
  const { values, certified } = JSON.parse(eigenworks('eig', path, '-k', '3', '--json').stdout);
  assertClose([...values.re, ...values.im], [0, 0, 1, 3, -3, 0], 1e-11);
  expect(certified).toBe(false);
  expect(eigenworks('eig', path, '-k', '1', '--sigma', '0.49').stdout).toMatch(/\n1 +0\.5 +\d.*\ncertified +no/);
  assertClose(
    JSON.parse(eigenworks('eig', path, '-k', '1', '--sigma', '1,-2', '--json').stdout).values.im,
    [-3],
    1e-11,
  );
  expect(eigenworks('eig', path, '-k', '1', '--sigma', '1,2,3').status).toBe(2);
});

test('svd reports the singular values and the rank', () => {
  const path = temporaryFile('%%MatrixMarket matrix array real general\n2 3\n1\n4\n2\n5\n3\n6\n');
  assertClose(JSON.parse(eigenworks('svd', path, '--json').stdout).s, [9.508032000695724, 0.7728696356734843], 1e-14);
  expect(eigenworks('svd', path, '--method', 'jacobi').stdout).toMatch(
    /2 × 3.*\nmethod +jacobi\n[^$]*rank +2 \(full\), condition number 12\.3\n/,
  );
});

test('eig reports complex values and their conditioning', () => {
  const path = temporaryFile('%%MatrixMarket matrix array real general\n2 2\n1\n2\n-2\n1\n');
  const { values, residual } = JSON.parse(eigenworks('eig', path, '--json').stdout);
  assertClose([...values.re, ...values.im, residual], [1, 1, 2, -2, 0], 1e-15);
  expect(eigenworks('eig', path).stdout).toMatch(/largest +1\+2i {2}1-2i\n.*\ncondition +1 at worst\n/);
});

test('solve and lstsq take two files', () => {
  const array = (size, entries) =>
    temporaryFile(`%%MatrixMarket matrix array real general\n${size}\n${entries.join('\n')}\n`);
  const square = [array('2 2', [2, 1, 1, 3]), array('2 1', [4, 7])];
  assertClose(JSON.parse(eigenworks('solve', ...square, '--json').stdout).x, [1, 2], 1e-15);
  const line = [array('3 2', [1, 1, 1, 0, 1, 2]), array('3 1', [1, 3, 5])];
  expect(eigenworks('lstsq', ...line, '--refine').stdout).toMatch(/rank +2 \(full\)\n.*\nx +1 +2\n$/);
});

test('solve and lstsq keep a complex sparse file sparse, at an order too large to expand', () => {
  const n = 50000;
  const diagonal = Array.from({ length: n }, (_, i) => `${i + 1} ${i + 1} 0 ${1 + (i % 2)}\n`).join('');
  const a = temporaryFile(`%%MatrixMarket matrix coordinate complex general\n${n} ${n} ${n}\n${diagonal}`);
  const b = temporaryFile(`%%MatrixMarket matrix coordinate real general\n${n} 1 2\n1 1 4\n2 1 4\n`);
  const { stdout } = eigenworks('solve', a, b, '--method', 'gmres', '--preconditioner', 'diagonal', '--tol', '1e-12');
  expect(stdout).toMatch(
    /sparse, 50000 entries.*\n.*\nmethod +gmres\nresidual +\d\.\de(\+0|-1\d|-2\d) .*\nx +0-4i +0-2i /,
  );
  expect(eigenworks('lstsq', a, b, '--method', 'lsmr').stdout).toMatch(/method +lsmr, 2 iterations/);
  expect(eigenworks('solve', a, b, '--method', 'gmres', '--iterations', '1')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/ERR_NO_CONVERGENCE.*more --iterations/),
  });
});

test('svd -k and pca find the leading values', () => {
  const json = (...args) => JSON.parse(eigenworks(...args, '--json').stdout);
  assertClose(
    json('svd', 'samples/membrane.mtx', '-k', '3').s,
    json('svd', 'samples/membrane.mtx').s.slice(0, 3),
    1e-6,
  );
  const table = temporaryFile('%%MatrixMarket matrix array real general\n3 2\n1\n2\n3\n2\n3\n4\n');
  assertClose(json('pca', table).variances, [2, 0], 1e-14);
  expect(eigenworks('pca', table, '-k', '0.9').stdout).toMatch(/PC1 +2 +100.00% +100.00%\n$/);
});

test('gsvd reports infinite values in order', () => {
  const files = ['2 2\n6\n0\n0\n1', '1 2\n2\n0'].map((body) =>
    temporaryFile(`%%MatrixMarket matrix array real general\n${body}\n`),
  );
  expect(eigenworks('gsvd', ...files).stdout).toMatch(/2 together, 1 for B\nvalues +Infinity +3\n/);
  expect(JSON.parse(eigenworks('gsvd', ...files, '--json').stdout).values).toEqual([
    Number.POSITIVE_INFINITY,
    expect.closeTo(3, 13),
  ]);
});

test('pca reads standard input, writes files and draws, and names stay text', () => {
  const folder = dirname(temporaryFile(''));
  const input = 'id,=x,y,kind\n+a,1,2,<script>&\nb,2,3,\x1b[2J\nc,4,4,<script>&\n';
  const args = ['dist/cli/main.js', 'pca', '-', '--out', folder, '--plot', join(folder, 'a.svg')];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: root, input, encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/set aside +id \(row names\), kind \(text\)/)]);
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  expect(text('components.csv')).toMatch(/^"","PC1","PC2"\n"'=x",0\.8/);
  expect(text('scores.csv')).toMatch(/\n"'\+a",-1\./);
  expect(text('a.svg')).toMatch(/> \[2J<\/text>.*>&#60;script&#62;&#38;<\/text>/s);
});

test.each([
  ['eig', /ε = /],
  ['svd', /singular value/],
  ['eigh', /eigenvalue/],
  ['eig -k 2', /ε = /],
  ['eigh -k 2', /eigenvalue/],
])('%s draws its values', (name, label) => {
  const path = temporaryFile('', 'a.svg');
  expect(eigenworks(...name.split(' '), temporaryFile('2,1,0\n1,3,1\n0,1,7\n', 'a.csv'), '--plot', path).status).toBe(
    0,
  );
  expect(readFileSync(path, 'utf8')).toMatch(label);
  expect(readFileSync(path, 'utf8')).not.toMatch(/NaN|Infinity/);
});

test('both reports name the lines that were left out of each file', () => {
  const a = temporaryFile('day,x,y\nMon,2,1\nTue,1,3\nTotal,3,4\n', 'a.csv');
  const b = temporaryFile('The right-hand side\nb\n4\n7\n', 'b.csv');
  expect(eigenworks('solve', a, b).stdout).toMatch(/skipped +line 4 .*\nskipped +line 1 in .*b\.csv/);
  expect(JSON.parse(eigenworks('solve', a, b, '--json').stdout)).toMatchObject({
    skippedLines: [4],
    skippedLinesB: [1],
  });
  expect(JSON.parse(eigenworks('svd', a, '--summaries', 'keep', '--json').stdout).rows).toBe(3);
});

test('a complex table needs --dtype', () => {
  const path = temporaryFile('2,0+1i\n0-1i,2\n', 'a.csv');
  expect(eigenworks('eigh', path)).toMatchObject({ status: 1, stderr: expect.stringMatching(/ERR_PARSE.*dtype/) });
  assertClose(JSON.parse(eigenworks('eigh', path, '--dtype', 'complex128', '--json').stdout).values, [1, 3], 1e-14);
});

// On Windows, kill() ends a process at once and sends it nothing.
test.skipIf(process.platform === 'win32')('Ctrl-C in the middle of writing leaves no partial file', async () => {
  const folder = dirname(temporaryFile('%%MatrixMarket matrix coordinate real general\n1500 1500 1\n1 1 1\n'));
  const child = spawn(process.execPath, ['dist/cli/main.js', 'eigh', join(folder, 'a.mtx'), '--out', folder], {
    cwd: root,
  });
  const watcher = watch(folder, (_, name) => name.startsWith('vectors') && !child.killed && child.kill('SIGINT'));
  const [code] = await once(child, 'exit');
  watcher.close();
  expect([code, readdirSync(folder).sort()]).toEqual([130, ['a.mtx', 'values.csv']]);
});

test('failures get one line and an exit code', () => {
  const asymmetric = temporaryFile('%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n');
  const failure = (status, message) => ({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(eigenworks('eigh', asymmetric)).toEqual(failure(1, /^eigenworks: ERR_NOT_SYMMETRIC: .*\n$/));
  expect(eigenworks('eigh', 'no-such.mtx')).toEqual(failure(1, /^eigenworks: ENOENT.*no-such\.mtx.*\n$/));
  expect(eigenworks('eigh')).toEqual(failure(2, /missing required argument/));
  expect(eigenworks('eigh', asymmetric, '--threads', 'many')).toEqual(failure(2, /threads/));
});

test.skipIf(isPacked)('a missing build tool gets advice', () => {
  expect(runNode(['scripts/start.mjs'], { PATH: '', CXX: '' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/needs a C\+\+20 compiler[^$]*apt install g\+\+/),
  });
});
