import { ComplexMatrix, Matrix } from 'eigenworks';
import * as batch from 'eigenworks/batch';
import { describe, expect, test } from 'vitest';
import {
  assertClose,
  assertEigenpairs,
  assertGeneralEigenpairs,
  assertOrthonormal,
  assertSolves,
  assertTriplets,
  EPS,
} from '../support/accuracy.mjs';
import { adjoint, build, DTYPES, identity, multiply, packed, rowMajor, scaled } from '../support/dense.mjs';
import { gaussian, sequence, withEigenvalues, withSingularValues } from '../support/generate.mjs';

const SCALES = [1, 1e150, 1e-150];
const part = (flat, k, n) => flat.subarray(k * n, (k + 1) * n);
const assertSame = (a, b, tolerance) => assertClose(packed(a).data, packed(b).data, tolerance);

/** Descending: distinct, repeated, clustered, graded, of rank one, and zero. */
const spectra = (n) => [
  sequence(n, (i) => (n - i) / n),
  sequence(n, () => 1),
  sequence(n, (i) => 1 - i * 1e-13),
  sequence(n, (i) => 10 ** ((-18 * i) / n)),
  sequence(n, (i) => Number(i === 0)),
  sequence(n, () => 0),
];
const hardItems = (n, make) =>
  spectra(n).flatMap((values, k) => SCALES.map((scale) => ({ a: scaled(make(values, k + 1), scale), values, scale })));

describe.each(DTYPES)('%s', (dtype) => {
  describe.each([1, 2, 3, 4, 5, 8, 9, 16, 17, 32])('order %i', (n) => {
    const tolerance = 30 * n * EPS;
    const regular = (seed) => withSingularValues(n, n, spectra(n)[0], dtype, seed);

    test('eigh and eigvalsh find the true values of hard items in one stack', async () => {
      const items = hardItems(n, (values, seed) => withEigenvalues(values, dtype, seed));
      const stack = items.map(({ a }) => a);
      const [{ values, vectors }, alone] = [await batch.eigh(stack), batch.eigvalshSync(stack)];
      items.forEach(({ a, values: exact, scale }, k) => {
        assertEigenpairs(a, { values: part(values, k, n), vectors: vectors.at(k) });
        const expected = exact.map((value) => value * scale).reverse();
        for (const found of [values, alone.values]) assertClose(part(found, k, n), expected, tolerance * scale);
      });
    });

    test.each([
      [0, 0],
      [2, 0],
      [0, 3],
    ])('so do svd and svdvals, with %i more rows and %i more columns', async (below, beside) => {
      const items = hardItems(n, (values, seed) => withSingularValues(n + below, n + beside, values, dtype, seed));
      const stack = items.map(({ a }) => rowMajor(a));
      const [{ u, s, v }, alone] = [batch.svdSync(stack), await batch.svdvals(stack)];
      items.forEach(({ a, values, scale }, k) => {
        assertTriplets(a, { u: u.at(k), s: part(s, k, n), v: v.at(k) });
        const expected = values.map((value) => value * scale);
        for (const found of [s, alone.values]) assertClose(part(found, k, n), expected, tolerance * scale);
      });
    });

    test('solve, inv and lstsq recover a known solution at every scale', async () => {
      const stack = SCALES.map((scale, k) => scaled(regular(k + 1), scale));
      const known = gaussian(n, 2, dtype, 9);
      const sides = stack.map((a) => multiply(a, known));
      const [solved, fitted, inverted] = [
        await batch.solve(stack, sides),
        batch.lstsqSync(stack, sides),
        batch.invSync(stack),
      ];
      expect(Array.from(fitted.rank)).toEqual([n, n, n]);
      stack.forEach((a, k) => {
        assertSolves(a, solved.x.at(k), sides[k]);
        for (const { x } of [solved, fitted]) assertSame(x.at(k), known, 4 * n * tolerance);
        assertSame(multiply(a, inverted.x.at(k)), identity(n, dtype), n * tolerance);
      });
    });

    test('eig, qr, cholesky and matmul', () => {
      const stack = [1, 2, 3].map(regular);
      const definite = [1, 2, 3].map((seed) => withEigenvalues(spectra(n)[0], dtype, seed));
      const [{ values, vectors }, { q, r }] = [batch.eigSync(stack), batch.qrSync(stack)];
      const [{ l }, { product }] = [batch.choleskySync(definite), batch.matmulSync(stack, definite)];
      stack.forEach((a, k) => {
        assertGeneralEigenpairs(a, { re: part(values.re, k, n), im: part(values.im, k, n) }, vectors.at(k));
        assertOrthonormal(q.at(k));
        assertSame(multiply(q.at(k), r.at(k)), a, tolerance);
        assertSame(multiply(l.at(k), adjoint(l.at(k))), definite[k], tolerance);
        assertSame(product.at(k), multiply(a, definite[k]), tolerance);
      });
    });

    test('det is the product of the eigenvalues', () => {
      const exact = sequence(n, (i) => (i % 2 ? 1.5 : -0.75));
      const { values } = batch.detSync([1, 2].map((seed) => withEigenvalues(exact, dtype, seed)));
      const product = exact.reduce((x, y) => x * y);
      assertClose(values.re ?? values, [product, product], tolerance * Math.abs(product));
    });

    test("an item's bits do not depend on its neighbours or on the threads", () => {
      const stack = hardItems(n, (values, seed) => withEigenvalues(values, dtype, seed)).map(({ a }) => a);
      const calls = [
        (items, options) => batch.eighSync(items, options).vectors,
        (items, options) => batch.svdSync(items, options).u,
        (items, options) => batch.invSync(items, { ...options, onFailure: 'nan' }).x,
      ];
      for (const call of calls) {
        const together = call(stack, {});
        for (const [k, a] of stack.entries()) expect(call([a], { threads: 1 }).at(0).data).toEqual(together.at(k).data);
      }
    });
  });
});

test('an elimination that doubles at every step still meets the bound', () => {
  for (const n of [8, 16, 32]) {
    const a = build(n, n, 'float64', (i, j) => (i === j || j === n - 1 ? 1 : -Number(i > j)));
    const b = gaussian(n, 1);
    assertSolves(a, batch.solveSync([a], [b]).x.at(0), b);
  }
});

test('an item is a Matrix or a ComplexMatrix', () => {
  expect(batch.invSync([identity(2)]).x.at(0)).toBeInstanceOf(Matrix);
  expect(batch.invSync([identity(2), identity(2, 'complex128')]).x.at(0)).toBeInstanceOf(ComplexMatrix);
});
