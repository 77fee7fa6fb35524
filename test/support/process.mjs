import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
/** Whether the suite is in an unpacked tarball, which has no set-up scripts and no native helpers. */
export const isPacked = Boolean(process.env.EIGENWORKS_TEST_PACKED);
export const SIMULATED_GPU = join(root, 'build/native/test/native/simulated_cuda.so');
/** What a script of test/processes/ gives when all is well. */
export const DONE = { status: 0, stdout: 'done\n', stderr: '' };

/** `wrapper` is a command that Node is to run under. */
export function runNode(args, env = {}, wrapper = []) {
  const options = { cwd: root, encoding: 'utf8', env: { ...process.env, ...env }, timeout: 100_000 };
  const [program, ...words] = [...wrapper, process.execPath, ...args];
  const { status, stdout, stderr } = spawnSync(program, words, options);
  return { status, stdout, stderr };
}

/** A file that lasts until the end of the test. */
export function temporaryFile(content, name = 'a.mtx') {
  const folder = mkdtempSync(join(tmpdir(), 'eigenworks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Whether a program is installed, and this user may run it so. */
export function works(program, ...args) {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}
