import { svdvalsSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { diagonal } from '../support/dense.mjs';

test.each([[[2, 3]], [[-0.7, 0.1]], [[0, -5]], [[2, -7, 3]]])(
  'the singular values of diag(%j) are exact',
  (entries) => {
    expect([...svdvalsSync(diagonal(entries))]).toEqual(entries.map(Math.abs).sort((a, b) => b - a));
  },
);
