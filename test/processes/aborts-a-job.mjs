import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { eigh } from 'eigenworks';
import { hermitian } from '../support/generate.mjs';

// A tiny call without options would be answered at once, and never meet the queue.
const QUEUED = { threads: 1 };
const controller = new AbortController();
const aborted = eigh(hermitian(400), { signal: controller.signal });
controller.abort();
// The job's end is heard of on a later turn of the event loop, so it still holds its input here.
await assert.rejects(aborted, { name: 'AbortError' });
await assert.rejects(eigh([[1]], QUEUED), { code: 'ERR_TOO_LARGE' });
while (!(await eigh([[1]], QUEUED).catch(() => false))) await setTimeout(1);
console.log('done');
