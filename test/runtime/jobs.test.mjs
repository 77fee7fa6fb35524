import { getEventListeners } from 'node:events';
import { stat } from 'node:fs/promises';
import { eig, eigh, eighSync, eigSync, info, pinv, pinvSync, schur, schurSync, svd, svdSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { identity } from '../support/dense.mjs';
import { hermitian } from '../support/generate.mjs';
import { runNode } from '../support/process.mjs';

const medium = hermitian(400);
const large = hermitian(1500);
const SYNC_FORMS = new Map([
  [eigh, eighSync],
  [svd, svdSync],
  [eig, eigSync],
  [schur, schurSync],
  [pinv, pinvSync],
]);
const ROUTES = [
  [{ method: 'qr' }, ['reduction', 'back-transformation', 'qr']],
  [{ method: 'dc', reduction: 'two-stage' }, ['reduction', 'bulge chase', 'dc', 'back-transformation']],
  [{ method: 'mrrr' }, ['reduction', 'mrrr', 'back-transformation']],
  [{ method: 'bisection' }, ['reduction', 'bisection', 'back-transformation']],
  [{ method: 'jacobi' }, ['jacobi']],
  [{ reduction: 'two-stage' }, ['reduction', 'bulge chase', 'dc', 'back-transformation'], svd],
  [{ reduction: 'one-sided', method: 'qr' }, ['reduction', 'qr', 'back-transformation'], svd],
  [{ method: 'jacobi' }, ['preconditioning', 'jacobi', 'back-transformation'], svd],
  [{ method: 'block-jacobi' }, ['preconditioning', 'block-jacobi', 'back-transformation'], svd],
  [{}, ['reduction', 'dc', 'back-transformation', 'product'], pinv],
  [{}, ['balancing', 'hessenberg', 'multishift', 'eigenvectors'], eig],
  [{ sort: 'lhp' }, ['hessenberg', 'multishift', 'sorting'], schur],
  [{ b: true }, ['balancing', 'infinite eigenvalues', 'hessenberg', 'multishift', 'eigenvectors'], eig],
  [{ b: true }, ['cholesky', 'standard form', 'reduction', 'dc', 'back-transformation', 'back-substitution']],
];

describe.each([
  ['async', (operation) => operation],
  [
    'Sync',
    (operation) =>
      async (...args) =>
        SYNC_FORMS.get(operation)(...args),
  ],
])('a %s call', (_, formOf) => {
  const run = formOf(eigh);

  test.each(ROUTES)(
    'with %o reports each stage, and can be aborted in it',
    async (options, stages, operation = eigh) => {
      const run = formOf(operation);
      const events = [];
      const settings = options.b ? { b: identity(400) } : options;
      await run(medium, { ...settings, onProgress: (event) => events.push(event) });
      const fractions = events.map(({ fraction }) => fraction);
      expect([...new Set(events.map(({ stage }) => stage))]).toEqual(stages);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
      expect(fractions.length).toBeGreaterThan(10);

      let callsAfterAbort = 0;
      for (const target of stages) {
        const controller = new AbortController();
        const onProgress = ({ stage }) => {
          if (controller.signal.aborted) callsAfterAbort++;
          if (stage === target) controller.abort(target);
        };
        await expect(run(medium, { ...settings, signal: controller.signal, onProgress })).rejects.toBe(target);
      }
      await eigh(medium);
      expect(callsAfterAbort).toBe(0);
    },
  );

  test('fails with the reason of a signal that has aborted', async () => {
    await expect(run([[1]], { signal: AbortSignal.abort('late') })).rejects.toBe('late');
  });

  test.each([new Error('mine'), 42, undefined])('fails with what its callback throws: %s', async (thrown) => {
    const onProgress = () => {
      throw thrown;
    };
    await expect(run(medium, { onProgress })).rejects.toBe(thrown);
  });

  test('lets its callback call the library', async () => {
    const inner = [];
    const { values } = await run(medium, { onProgress: () => inner.length < 3 && inner.push(eighSync(medium).values) });
    expect(inner).toEqual([values, values, values]);
  });
});

test('small jobs and the file system do not wait for large jobs, and waiting jobs can be aborted', async () => {
  const controller = new AbortController();
  let finished = 0;
  const jobs = Array.from({ length: 4 * info().threads }, () =>
    eigh(large, { signal: controller.signal }).then(() => finished++),
  );
  await Promise.all([
    eigh([
      [2, 1],
      [1, 2],
    ]),
    stat('.'),
  ]);
  expect(finished).toBeLessThan(info().threads + 1);
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect((await Promise.allSettled(jobs)).at(-1).reason).toBe(controller.signal.reason);
});

test('a finished job lets go of its signal', async () => {
  const { signal } = new AbortController();
  await eigh([[1]], { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test.each([1, 2, 3, 16])('with %i threads the bits do not depend on the load', async (threads) => {
  const alone = eighSync(medium, { threads });
  for (const result of await Promise.all(Array.from({ length: 6 }, () => eigh(medium, { threads })))) {
    assertClose(result.vectors.data, alone.vectors.data, 0);
  }
});

test.each([
  ['ends-by-itself', 0],
  ['exits-in-mid-job', 7],
  ['terminates-workers', 0],
  ['collects-garbage', 0],
])('a process that %s', (script, status) => {
  expect(runNode(['--expose-gc', `test/processes/${script}.mjs`])).toEqual({ status, stdout: 'done\n', stderr: '' });
});

test.each([
  { EIGENWORKS_THREADS: '3' },
  { EIGENWORKS_THREADS: '8' },
  { EIGENWORKS_THREADS: '16' },
  { EIGENWORKS_THREADS: '4', OMP_THREAD_LIMIT: '1' },
  { EIGENWORKS_SIMD: 'baseline' },
])('results are accurate with %o', (env) => {
  expect(runNode(['test/processes/solves-problems.mjs'], env)).toEqual({ status: 0, stdout: 'done\n', stderr: '' });
});
