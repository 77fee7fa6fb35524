import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { info } from 'eigenworks';
import { expect, test } from 'vitest';
import { runNode } from '../support/process.mjs';

const infoWith = (env) => runNode(['dist/cli/main.js', 'info', '--json'], env);

test('info describes the build, and loading leaves the environment as it was', () => {
  const before = { ...process.env };
  const { version, blas, simd, threads } = info();
  expect({ ...process.env }).toEqual(before);
  expect(version).toMatch(/^\d+\.\d+\.\d+/);
  expect(blas.version).toMatch(/OpenBLAS/);
  if (process.env.EIGENWORKS_BLAS) expect(blas.bundled).toBe(process.env.EIGENWORKS_BLAS === 'bundled');
  expect(['baseline', 'avx2', 'avx512', 'neon']).toContain(simd);
  expect(threads).toBeGreaterThanOrEqual(1);
});

test.runIf(existsSync('/proc/cpuinfo'))('the kernels are the widest that the processor has', () => {
  const flags = new Set(readFileSync('/proc/cpuinfo', 'utf8').split(/\s/));
  const widest = flags.has('avx512dq') ? 'avx512' : flags.has('avx2') && flags.has('fma') ? 'avx2' : 'baseline';
  const { simd } = JSON.parse(infoWith({ EIGENWORKS_SIMD: '' }).stdout);
  expect(simd).toBe(process.arch === 'arm64' ? 'neon' : widest);
});

test.runIf(process.env.EIGENWORKS_TEST_NODE)('the tests run in the Node that was asked for', () => {
  expect(process.execPath).toContain(dirname(process.env.EIGENWORKS_TEST_NODE));
});

test.runIf(info().blas.bundled)('the bundled OpenBLAS is a release from before the crash on Zen 4 and 5', () => {
  expect(info().blas.version).toMatch(/^OpenBLAS 0\.3\.3[0-3]\.0\./);
});

test('the environment sets the SIMD level and the budget', () => {
  const { stdout } = infoWith({ EIGENWORKS_SIMD: 'baseline', EIGENWORKS_THREADS: '5' });
  expect(JSON.parse(stdout)).toMatchObject({ simd: 'baseline', threads: 5 });
});

test('an impossible SIMD level is refused', () => {
  expect(infoWith({ EIGENWORKS_SIMD: 'mmx' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/ERR_UNAVAILABLE.*baseline/),
  });
});

test.each([
  [{ OMP_NUM_THREADS: '1' }, 1],
  [{ OMP_NUM_THREADS: '1,4' }, 1],
  [{ OMP_NUM_THREADS: '1', EIGENWORKS_THREADS: '3' }, 3],
])('with %o the budget is %i', (env, threads) => {
  expect(JSON.parse(infoWith({ EIGENWORKS_THREADS: '', ...env }).stdout)).toMatchObject({ threads });
});
