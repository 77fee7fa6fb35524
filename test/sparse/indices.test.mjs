// Long Int32Arrays are checked by the addon, and short ones in JavaScript.
import { matmul, matmulSync, SparseMatrix } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { expectFailure, misuse } from '../support/errors.mjs';

describe.each([10, 4095, 4096, 10_000])('the indices of %i rows', (n) => {
  const counting = (length) => Int32Array.from({ length }, (_, k) => k);
  const reversal = { rows: n, cols: n, indptr: counting(n + 1), indices: counting(n).reverse(), data: counting(n) };
  const ones = new Float64Array(n).fill(1);

  test('are copied', () => {
    expect(matmulSync(reversal, ones)).toEqual(Float64Array.from(counting(n)));
    const { indices } = new SparseMatrix(reversal);
    expect(indices).toEqual(reversal.indices);
    expect(indices.buffer).not.toBe(reversal.indices.buffer);
  });

  test.each([
    ['indices', 0, -1],
    ['indices', n - 1, n],
    ['indptr', 3, n + 1],
    ['indptr', Math.min(n - 1, 4096), 0],
  ])('are refused if %s[%i] is %i', async (field, k, value) => {
    const bad = { ...reversal, [field]: reversal[field].with(k, value) };
    await expectFailure([matmul, matmulSync], [bad, ones], misuse('RangeError', new RegExp(`a.${field}\\[${k}\\]`)));
  });
});
