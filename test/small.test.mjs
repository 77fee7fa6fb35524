import * as library from 'eigenworks';
import { expect, test } from 'vitest';
import { rowMajor } from './support/dense.mjs';
import { gaussian, sequence, withEigenvalues } from './support/generate.mjs';

const { Matrix, ...functions } = library;

// A call with options takes the ordinary way.
test.each([1, 2, 3, 4, 7, 16, 17, 32])('the short cut gives the bits of the ordinary way at order %i', async (n) => {
  for (const layout of [(a) => a, rowMajor]) {
    const [a, b] = [gaussian(n, n), gaussian(n, 2)].map((each) => new Matrix(layout(each)));
    const definite = new Matrix(layout(withEigenvalues(sequence(n, (i) => i + 1))));
    const calls = [
      ...['eigh', 'eigvalsh', 'cholesky'].map((name) => [name, definite]),
      ...['svd', 'svdvals', 'inv', 'det'].map((name) => [name, a]),
      ['svd', b],
      ['solve', a, b],
      ['solve', a, b.col(0)],
      ['matmul', a, b],
      ['matmul', a, b.col(0)],
    ];
    for (const [name, ...operands] of calls) {
      const ordinary = functions[`${name}Sync`](...operands, {});
      expect(functions[`${name}Sync`](...operands), name).toEqual(ordinary);
      expect(await functions[name](...operands), name).toEqual(ordinary);
    }
  }
});

test('a loop that awaits tiny calls lets the event loop turn', async () => {
  let turned = false;
  setImmediate(() => {
    turned = true;
  });
  for (let k = 0; k < 200; k++) await library.det([[2]]);
  expect(turned).toBe(true);
});
