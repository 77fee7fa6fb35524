// Refuses each allocation and thread of a call in turn, starting in a process that has no threads or workspaces yet.
import assert from 'node:assert/strict';
import { eig, eigh, expm, info, matmul, matmulSync, solve, solveSync, svdSync } from 'eigenworks';
import { gaussian, hermitian } from '../support/generate.mjs';
import { nativeRefusals, withEachRefused } from '../support/refusals.mjs';

const refuse = nativeRefusals();
const [large, small] = [gaussian(200, 200), hermitian(12)];
info();

/** More jobs than may run at once. All have ended when it returns. */
async function queueProducts() {
  const products = Array.from({ length: 6 }, () => matmul(small, small));
  await Promise.allSettled(products);
  return Promise.all(products);
}

/** Each waits for a job of its own, which may be refused the thread that it needs. */
async function nestJobs() {
  const operator = { rows: 1, cols: 1, apply: (x) => matmul([[2]], x) };
  const solutions = Array.from({ length: 6 }, () => solve(operator, [1], { method: 'cg' }));
  await Promise.allSettled(solutions);
  return Promise.all(solutions);
}

for (const call of [
  () => matmul(large, large, { onProgress() {} }),
  () => matmulSync(large, large),
  nestJobs,
  queueProducts,
  () => solveSync(small, small, { method: 'gmres', preconditioner: 'incomplete' }),
  () => matmulSync(small, small, { sparse: true }),
  () => eigh(small),
  () => eig(small),
  () => eig(small, { b: gaussian(12, 12) }),
  () => expm(gaussian(12, 12)),
  () => svdSync(small),
  () => solveSync(small, small),
]) {
  const outcomes = [];
  for await (const outcome of withEachRefused(refuse, call)) outcomes.push(outcome);
  const expected = await call();
  assert.ok(outcomes.some(({ reason }) => reason));
  for (const { value, reason } of outcomes) {
    if (reason) assert.equal(reason.code, 'ERR_TOO_LARGE', `${call}: ${reason.stack}`);
    else assert.deepEqual(value, expected);
  }
}
console.log('done');
