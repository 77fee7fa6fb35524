// The system refuses threads and memory.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { DONE, isPacked, root, runNode, works } from '../support/process.mjs';

const FOUR_THREADS = { EIGENWORKS_THREADS: '4' };
const REFUSING = { ...FOUR_THREADS, LD_PRELOAD: join(root, 'build/native/test/native/refusals.so') };

test('an update that is refused a typed array changes nothing', () => {
  expect(runNode(['test/processes/updates-through-refusals.mjs', 'arrays'], FOUR_THREADS)).toEqual(DONE);
});

const canRefuse = process.platform === 'linux' && !isPacked;

describe.runIf(canRefuse)('with each native allocation refused in turn (needs a checkout on Linux)', () => {
  test('an update happens whole or not at all', () => {
    expect(runNode(['test/processes/updates-through-refusals.mjs', 'native'], REFUSING)).toEqual(DONE);
  });

  test('a call gives the same bits or ERR_TOO_LARGE', () => {
    expect(runNode(['test/processes/computes-through-refusals.mjs'], REFUSING)).toEqual(DONE);
  });
});

/** Runs the script, and sets each soft limit that it asks for. */
async function runUnderLimits(resource, start, spares) {
  const child = fork('test/processes/runs-under-limits.mjs', [resource, start, ...spares, 'none'], {
    cwd: root,
    env: { ...process.env, ...FOUR_THREADS },
    execArgv: [],
    silent: true,
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  const own = execFileSync('prlimit', [`--${resource}`, '--output=SOFT', '--noheadings'], { encoding: 'utf8' }).trim();
  child.on('message', (limit) => {
    // Even root may lack the right to limit another user's process.
    const uid = Number(/Uid:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]);
    execFileSync('prlimit', [`--pid=${child.pid}`, `--${resource}=${limit === 'none' ? own : limit}:`], { uid });
    child.send('set');
  });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { status, stdout, stderr };
}

describe.runIf(works('prlimit', '--version'))('under a limit (needs prlimit)', () => {
  const MEBIBYTES = [12, 40, 60, 100, 116, 20, 28, 36, 44, 70, 100, 140, 300, 700];

  test.each([
    ['as', 'cold', MEBIBYTES],
    ['as', 'warm', MEBIBYTES],
    ['data', 'cold', MEBIBYTES],
    ['nproc', 'cold', [0, 1, 1, 2, 8]],
    ['nproc', 'warm', [0, 1]],
  ])('on %s, a %s process gives the same bits or ERR_TOO_LARGE', async (resource, start, spares) => {
    // A process that has its threads and buffers already may need nothing more.
    const stdout = expect.stringMatching(start === 'cold' ? /^[1-9]\d* refused/ : /^\d+ refused/);
    expect(await runUnderLimits(resource, start, spares)).toEqual({ status: 0, stdout, stderr: '' });
  });
});
