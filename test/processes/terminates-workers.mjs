import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { eigh, eighSync } from 'eigenworks';
import { hermitian } from '../support/generate.mjs';

if (isMainThread) {
  // At first only the workers have the addon loaded.
  for (let round = 0; round < 4; round++) {
    const terminate = async (mode) => {
      const worker = new Worker(new URL(import.meta.url), { workerData: mode });
      await once(worker, 'message');
      await new Promise((resolve) => setTimeout(resolve, 15 * round));
      await worker.terminate();
    };
    await Promise.all(['async', 'sync', 'sync with progress'].map(terminate));
  }
  assert.deepEqual(Array.from((await eigh([[3]])).values), [3]);
  console.log('done');
} else {
  const a = hermitian(800);
  const onProgress = workerData === 'sync' ? undefined : () => {};
  parentPort.postMessage('started');
  for (;;) {
    if (workerData === 'async') await Promise.all([eigh(a, { onProgress }), eigh(a), eigh(a), eigh([[1]])]);
    else eighSync(a, { onProgress });
  }
}
