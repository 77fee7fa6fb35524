import {
  eigvalshBanded,
  eigvalshBandedSync,
  factorBanded,
  factorBandedSync,
  SparseMatrix,
  solveBanded,
  solveBandedSync,
  solveTridiagonal,
  solveTridiagonalSync,
} from 'eigenworks';
import { describe, expect, test, vi } from 'vitest';
import { assertClose, assertSolves } from '../support/accuracy.mjs';
import { build, DTYPES, entry, re, scaled } from '../support/dense.mjs';
import { coded, expectFailure } from '../support/errors.mjs';
import { gaussian, hermitian, sequence, uniform } from '../support/generate.mjs';

const PARTITIONS = [1, 2, 3, 5, 8, 17];
const constant = (n, value) => new Float64Array(n).fill(value);
const secondDifference = (n) => [constant(n - 1, -1), constant(n, 2), constant(n - 1, -1)];
const bandOf = (full, below, above, onDiagonal) =>
  build(full.rows, full.rows, full.dtype, (i, j) =>
    i === j ? onDiagonal(i) : i - j <= below && j - i <= above ? entry(full, i, j) : 0,
  );

describe.each(PARTITIONS)('with %i partitions', (partitions) => {
  test.each(['general', 'unpivoted', 'positive-definite'])('tridiag(−1, 2, −1) as %s', async (structure) => {
    for (const n of [1, 2, 10, 85, 1001]) {
      const x = await solveTridiagonal(...secondDifference(n), constant(n, 2), { structure, partitions });
      assertClose(
        x,
        sequence(n, (i) => (i + 1) * (n - i)),
        1e-16 * n ** 4 + 1e-14,
      );
    }
  });

  describe.each(DTYPES)('%s', (dtype) => {
    test.each([
      [0, 0],
      [1, 1],
      [0, 3],
      [2, 0],
      [2, 1],
      [3, 4],
      [9, 9],
    ])('a band %i below and %i above', (below, above) => {
      const n = 244;
      const [random, b] = [gaussian(n, n, dtype, below + 10 * above), gaussian(n, 5, dtype, 3)];
      const dominant = () => 4 * (below + above + 1);
      const cases = [
        ['unpivoted', bandOf(random, below, above, dominant)],
        ['positive-definite', bandOf(hermitian(n, dtype), below, below, dominant)],
      ];
      // A diagonal of zeros, or of little, leaves no choice but to pivot.
      cases.push([
        'general',
        bandOf(
          random,
          below,
          above,
          below * above === 0 ? dominant : (i) => (below === above ? 0 : 1e-9 * re(random, i, i)),
        ),
      ]);
      for (const [structure, a] of cases) assertSolves(a, solveBandedSync(a, b, { structure, partitions }), b);
    });
  });

  test('a singular or indefinite band is refused', async () => {
    const [lower, diagonal, upper] = secondDifference(200);
    diagonal[120] = -5;
    await expectFailure(
      [solveTridiagonal, solveTridiagonalSync],
      [lower, diagonal, upper, diagonal, { structure: 'positive-definite', partitions }],
      { code: 'ERR_NOT_POSITIVE_DEFINITE', pivot: 120 },
    );
    lower[120] = diagonal[120] = upper[119] = 0;
    await expectFailure(
      [solveTridiagonal, solveTridiagonalSync],
      [lower, diagonal, upper, diagonal, { partitions }],
      coded('ERR_SINGULAR'),
    );
  });
});

test.each([3, 4, 5, 6, 300, 301])('the one-pass tridiagonal solver pivots, at order %i and any scale', (n) => {
  for (const dtype of DTYPES) {
    const random = gaussian(n, n, dtype);
    const a = bandOf(random, 1, 1, (i) => (i % 2 === 0 ? entry(random, i, i) : 0));
    const b = gaussian(n, 1, dtype, 2);
    for (const size of [1, 1e300, 1e-280]) assertSolves(a, solveBandedSync(scaled(a, size), scaled(b, size)), b);
  }
  for (const b of [constant(n, 1), { re: constant(n, 1), im: constant(n, 2) }]) {
    expect(() =>
      solveTridiagonalSync(
        constant(n - 1, 0),
        sequence(n, (i) => i),
        constant(n - 1, 1),
        b,
      ),
    ).toThrow(/singular/);
  }
});

test('a factor solves many times, and owes nothing to its input', async () => {
  const n = 5000;
  const diagonals = [constant(n, 2), constant(n - 1, -1)];
  const pending = factorBanded({ diagonals }, { structure: 'positive-definite', partitions: 4 });
  diagonals[0].fill(Number.NaN);
  const factor = await pending;
  const expected = sequence(n, (i) => (i + 1) * (n - i));
  const [x, z] = await Promise.all([
    factor.solve(constant(n, 2)),
    factor.solve({ re: constant(n, 0), im: constant(n, 2) }),
  ]);
  for (const found of [x, z.im, factor.solveSync(constant(n, 2))]) assertClose(found, expected, 1e-3);
  expect([factor.partitions, factorBandedSync([[2]], { partitions: 9 }).partitions]).toEqual([4, 1]);
});

test.each([
  [
    {
      diagonals: [
        [1, 1],
        [1, 1],
      ],
    },
    [1, 1],
    {},
    coded('ERR_SHAPE'),
  ],
  [{ diagonals: [[1, 1]] }, [1], {}, coded('ERR_SHAPE')],
  [{ diagonals: [[1, 1], [Number.NaN]], offsets: [0, 1] }, [1, 1], {}, { code: 'ERR_NON_FINITE', row: 0, column: 1 }],
  [
    [
      [2, 1],
      [0, 2],
    ],
    [1, 1],
    { structure: 'positive-definite' },
    coded('ERR_NOT_SYMMETRIC'),
  ],
  [
    [
      [0, 1],
      [1, 0],
    ],
    [1, 1],
    { structure: 'unpivoted' },
    coded('ERR_SINGULAR', /'general'/),
  ],
])('bad input %# is refused', (band, b, options, error) =>
  expectFailure([solveBanded, solveBandedSync], [band, b, options], error),
);

describe('a sparse matrix whose band is wide', () => {
  /** The Laplacian of a grid, with its unknowns numbered at random. */
  function shuffledMesh(width, height) {
    const n = width * height;
    const keys = sequence(n, uniform(1));
    const labels = sequence(n, (k) => k).sort((p, q) => keys[p] - keys[q]);
    const entries = [];
    for (let k = 0; k < n; k++) {
      entries.push([k, k, 4]);
      if (k % width > 0) entries.push([k, k - 1, -1], [k - 1, k, -1]);
      if (k >= width) entries.push([k, k - width, -1], [k - width, k, -1]);
    }
    return fromEntries(
      n,
      entries.map(([i, j, value]) => [labels[i], labels[j], value]),
    );
  }

  function fromEntries(n, entries) {
    const [rowIndices, colIndices, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
    return SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values });
  }

  test('is refused before memory is spent on the band', async () => {
    const [mesh, b] = [shuffledMesh(150, 124), constant(18600, 1)];
    const before = process.memoryUsage().arrayBuffers;
    const pending = solveBanded(mesh, b);
    const spent = process.memoryUsage().arrayBuffers - before;
    await expect(pending).rejects.toMatchObject(coded('ERR_TOO_LARGE', /diagonals/));
    expect(spent).toBeLessThan(2 ** 24);
  });

  /** Makes every stretch of work seem long, so that the call pauses wherever it can. */
  function hurryTheClock() {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
    return () => clock.mockRestore();
  }

  test.each([
    ['solveBanded', (mesh, options) => solveBanded(mesh, constant(mesh.rows, 1), options)],
    ['factorBanded', factorBanded],
    ['eigvalshBanded', eigvalshBanded],
  ])('lets the event loop run, and %s be aborted, while it is spread out', async (_, run) => {
    const mesh = shuffledMesh(30, 30);
    // The last entry is reached only if the work goes on past the abort.
    mesh.data[mesh.data.length - 1] = Number.NaN;
    const controller = new AbortController();
    setImmediate(() => controller.abort('enough'));
    const restore = hurryTheClock();
    await expect(run(mesh, { signal: controller.signal }).finally(restore)).rejects.toBe('enough');
  });

  test('gives the results of its dense form, whatever happens to it after the call', async () => {
    const mesh = shuffledMesh(12, 10);
    const dense = build(120, 120, 'float64', (i, j) => mesh.get(i, j));
    const [b, complexB] = DTYPES.map((dtype) => gaussian(120, 2, dtype));
    const definite = { structure: 'positive-definite' };
    const restore = hurryTheClock();
    const pending = [solveBanded(mesh, b, definite), solveBanded(mesh, complexB), eigvalshBanded(mesh)];
    mesh.data.fill(Number.NaN);
    expect(await Promise.all(pending).finally(restore)).toEqual([
      solveBandedSync(dense, b, definite),
      solveBandedSync(dense, complexB),
      eigvalshBandedSync(dense),
    ]);
  });

  test.each([
    ['an entry that is not finite', [[2, 0, Number.NaN]], { code: 'ERR_NON_FINITE', row: 2, column: 0 }],
    ['a sum that overflows', [0, 1].map(() => [0, 1, 1e308]), { code: 'ERR_NON_FINITE', row: 0, column: 1 }],
    ['an entry without its mirror image', [[2, 1, 1]], { code: 'ERR_NOT_SYMMETRIC', row: 1, column: 2 }],
  ])('is refused for %s', (_, entries, error) =>
    expectFailure([eigvalshBanded, eigvalshBandedSync], [fromEntries(3, entries)], error),
  );
});
