import assert from 'node:assert/strict';
import { eigvalsh } from 'eigenworks';
import { hermitian } from '../support/generate.mjs';

const inputs = Array.from({ length: 20 }, () => hermitian(200));
const outcomes = await Promise.allSettled(inputs.map((a, k) => eigvalsh(a, { overwrite: k % 2 === 0 })));
const refused = inputs.filter(
  (_, k) => outcomes[k].reason?.code === 'ERR_TOO_LARGE' && outcomes[k].reason.queuedBytes >= 2e6,
);
for (const a of refused) assert.deepEqual(a, hermitian(200));
await eigvalsh(refused[0]);
console.log(
  `${outcomes.filter(({ value }) => value).length} accepted, ${refused.length} refused and left whole, then accepted`,
);
