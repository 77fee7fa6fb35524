const assert = require('node:assert/strict');
const { eighSync } = require('eigenworks');

assert.deepEqual(Array.from(eighSync([[7]]).values), [7]);
