import { eigh, eighSync } from 'eigenworks';
import { assertEigenpairs } from '../support/accuracy.mjs';
import { hermitian } from '../support/generate.mjs';

// An aborted job may still be writing to arrays that no JavaScript refers to.
const a = hermitian(900);
for (let k = 0; k < 8; k++) {
  await eigh(a, { signal: AbortSignal.timeout(3 * k) }).catch(() => {});
  globalThis.gc();
}
assertEigenpairs(a, eighSync(a));
console.log('done');
