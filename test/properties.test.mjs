// Seeded properties of every public function: the layout of an input changes nothing, and nothing ends in NaN, a crash
// or an error without a code.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import * as eigenworks from 'eigenworks';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  assertClose,
  assertEigenpairs,
  assertGsvd,
  assertOrthonormal,
  assertSolves,
  assertTriplets,
} from './support/accuracy.mjs';
import { adjoint, build, DTYPES, entry, isComplex, packed, re, rowMajor } from './support/dense.mjs';
import { hermitianFromLower, uniform } from './support/generate.mjs';

const { IncrementalLeastSquares, IncrementalPca, IncrementalSvd, PcaModel, readMatrixSync, UpdatableQR } = eigenworks;
const check = (runs, ...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: runs });

const PATTERNS = [
  (next) => next() - 0.5,
  (next) => Math.floor(3 * next()) - 1,
  (next) => (next() < 0.1 ? next() : 0),
  () => 1,
  (_, i, j) => 1 / (1 + i + j),
  (next, i) => next() * 10 ** -i,
];

/** With a diagonal that outweighs entries of the given size. */
const dominant = (a, size) => build(a.rows, a.cols, a.dtype, (i, j) => (i === j ? 2 * a.rows * size : entry(a, i, j)));

const matrices = fc
  .record({
    rows: fc.oneof(fc.nat(6), fc.nat(40)),
    cols: fc.oneof(fc.nat(6), fc.nat(40)),
    dtype: fc.constantFrom(...DTYPES),
    pattern: fc.nat(PATTERNS.length - 1),
    size: fc.constantFrom(1, 1, 1e-290, 1e290, 1e-150, 1e150),
    seed: fc.nat(1000),
  })
  .map(({ rows, cols, dtype, pattern, size, seed }) => {
    const next = uniform(seed);
    const make = (m, n) => build(m, n, dtype, (i, j) => [0, 1].map(() => size * PATTERNS[pattern](next, i, j)));
    const square = make(rows, rows);
    const hermitian = hermitianFromLower(square);
    const samples = make(rows + 2, cols + 1);
    const [d, e] = [rows, Math.max(0, rows - 1)].map((length) => Array.from({ length }, () => size * (next() - 0.5)));
    return {
      a: make(rows, cols),
      b: make(rows, 2),
      other: make(3, cols),
      square,
      hermitian,
      definite: dominant(hermitian, size),
      regular: dominant(square, size),
      samples: build(samples.rows, samples.cols, 'float64', (i, j) => re(samples, i, j)),
      response: Array.from({ length: samples.rows }, () => size * next()),
      heavy: d.map(() => 2 * size),
      d,
      e,
      seed,
    };
  });

/** The same entries at other places: by rows, and backwards with gaps. */
const LAYOUTS = [
  (a) => a,
  rowMajor,
  (a) => {
    const spread = build(2 * a.rows, a.cols, a.dtype, (i, j) => (i % 2 ? Number.NaN : entry(a, a.rows - 1 - i / 2, j)));
    return {
      data: spread.data,
      dtype: a.dtype,
      shape: [a.rows, a.cols],
      stride: [-2, 2 * a.rows],
      offset: Math.max(0, 2 * a.rows - 2),
    };
  },
];

/** The nonzero entries of a matrix in any layout. */
function compressed(a) {
  const identity = eigenworks.SparseMatrix.identity(a.rows ?? a.shape[0]);
  return eigenworks.matmulSync(identity, a, { sparse: true });
}

/** Each function's arguments, and the choices of its `method`. */
const SPARSE = ['auto', 'lanczos', 'block-krylov', 'davidson', 'trace-min'];
const CALLS = {
  ...Object.fromEntries(
    [
      ['eigh eigvalsh', ['hermitian'], ['auto', 'qr', 'dc', 'mrrr', 'bisection', 'jacobi', 'lapack']],
      ['eighBanded eigvalshBanded', ['hermitian']],
      ['cholesky', ['definite']],
      ['eigsh', ['hermitian'], SPARSE],
      [
        'eighTridiagonal eigvalshTridiagonal svdBidiagonal svdvalsBidiagonal',
        ['d', 'e'],
        ['auto', 'dc', 'mrrr', 'bisection'],
      ],
      ['svd svdvals', ['a'], ['auto', 'qr', 'dc', 'mrrr', 'jacobi', 'block-jacobi']],
      ['svds', ['a'], [...SPARSE, 'randomized', 'subspace']],
      ['eig eigvals schur', ['square'], ['auto', 'extended']],
      ['hessenberg det slogdet eigs', ['square']],
      ['inv factorBanded factorize sqrtm logm', ['regular']],
      ['expm', ['square']],
      ['qz', ['square', 'regular'], ['auto', 'lapack']],
      ['solveLyapunov', ['regular', 'square']],
      ['solveSylvester', ['regular', 'definite', 'square']],
      ['polar qr lu pinv matrixRank nullSpace norm cond', ['a']],
      ['pca', ['samples'], ['auto', 'covariance', 'block-lanczos']],
      ['solve solveBanded matmul', ['regular', 'b']],
      ['lstsq', ['a', 'b']],
      ['solveTridiagonal', ['e', 'heavy', 'e', 'b']],
      ['gsvd', ['a', 'other'], ['cs', 'hari-zimmermann']],
    ].flatMap(([names, keys, methods]) =>
      names.split(' ').map((name) => [name, { args: (given) => keys.map((key) => given[key]), methods }]),
    ),
  ),
  'solve, iteratively': {
    args: ({ definite, b }) => [definite, b],
    methods: ['cg', 'minres', 'gmres'],
    options: { method: 'cg', tol: 1e-14, preconditioner: 'incomplete' },
  },
  'lstsq, iteratively': { args: ({ regular, b }) => [regular, b], options: { method: 'lsmr', tol: 1e-14 } },
  'solve, sparse': { args: ({ regular, b }) => [compressed(regular), b] },
  'lstsq, sparse': { args: ({ a, b }) => [compressed(a), b] },
  'slogdet, sparse': { args: ({ square }) => [compressed(square)] },
  'factorize, sparse': { args: ({ hermitian }) => [compressed(hermitian)] },
  'matmul, sparse': { args: ({ regular, b }) => [regular, b], options: { sparse: true } },
  'eigsh, shifted': {
    args: ({ hermitian }) => [compressed(hermitian)],
    options: { sigma: 0 },
  },
  'pseudospectrum, sparse': {
    args: ({ square }) => [compressed(square)],
    options: { sparse: true, re: [-1, 1], im: [0, 1], points: 2 },
  },
  regress: { args: ({ samples, response }) => [samples, response] },
  productSvd: { args: ({ square, a }) => [[square, square, a]] },
  pseudospectrum: { args: ({ square }) => [square], options: { points: 3 } },
};

function* numbersIn(value) {
  if (typeof value === 'number') yield value;
  else if (ArrayBuffer.isView(value)) yield* value;
  else if (typeof value === 'object') for (const part of Object.values(value ?? {})) yield* numbersIn(part);
}

/** The result, or undefined after an error with one of the given codes. */
function attempt(codes, work) {
  try {
    return work();
  } catch (error) {
    if (codes.includes(error?.code ?? error)) return undefined;
    throw error;
  }
}

/** The only errors that well-formed input may get: an empty matrix has no condition number, and no grid around its values. */
function expectedErrors(name, { a, square }) {
  // Some of the matrices are defective, and `eigs` refuses values that have no digits.
  if (name === 'eigs') return ['ERR_NO_CONVERGENCE'];
  if (name === 'expm') return ['ERR_NON_FINITE'];
  const empty = {
    cond: a.data.length === 0,
    pseudospectrum: square.data.length === 0,
    productSvd: a.data.length === 0,
  };
  return empty[name.split(',')[0]] ? ['ERR_SHAPE'] : [];
}

/** What an arbitrary value may cause in the place of a matrix or an option. */
const REFUSALS = [
  'hostile',
  'ERR_INVALID_ARGUMENT',
  'ERR_SHAPE',
  'ERR_NON_FINITE',
  'ERR_NOT_SYMMETRIC',
  'ERR_NOT_POSITIVE_DEFINITE',
  'ERR_TOO_LARGE',
];

const trap = () => {
  throw 'hostile';
};
const OPTION_NAMES =
  'method k subset threads tol iterations oversample seed signal onProgress overwrite full b triangle rcond ord sort epsilon points partitions vectors preconditioner restart sparse structure ordering sigma start invert which weights ridge whiten __proto__'.split(
    ' ',
  );
const hostileValues = fc.oneof(
  fc.anything({ maxDepth: 2, withBigInt: true, withTypedArray: true, withNullPrototype: true, withSparseArray: true }),
  fc.constantFrom(-1, 0, 1, 2, 2 ** 31, 2 ** 53, Symbol.iterator, trap),
);
const hostileOptions = fc.oneof(
  hostileValues,
  fc.tuple(fc.constantFrom(...OPTION_NAMES), hostileValues).map((pair) => Object.fromEntries([pair])),
  fc.constantFrom(...OPTION_NAMES).map((name) => Object.defineProperty({}, name, { get: trap, enumerable: true })),
);

test('every function is listed', () => {
  const names = Object.keys(eigenworks)
    .filter((name) => name.endsWith('Sync'))
    .map((name) => name.slice(0, -4));
  expect(names.filter((name) => !CALLS[name]).sort()).toEqual(['readBatches', 'readMatrix', 'writeMatrix']);
});

describe.each(Object.entries(CALLS))('%s', (name, { args, methods, options }) => {
  const { [`${name.split(',')[0]}Sync`]: run } = eigenworks;

  test('on any shape, layout and scale', () => {
    check(40, matrices, (given) => {
      const settings = { ...options, ...(methods && { method: methods[given.seed % methods.length] }) };
      const before = structuredClone(given);
      const results = LAYOUTS.map((lay) => {
        const laid = Object.fromEntries(
          Object.entries(given).map(([key, value]) => [key, value.data ? lay(value) : value]),
        );
        return attempt(expectedErrors(name, given), () => run(...args(laid), settings));
      });
      assert.deepEqual(given, before);
      for (const result of results) {
        // NaN is how a regression marks an aliased term, and an error that cannot be estimated.
        assert.ok(![...numbersIn(name === 'regress' ? result.residuals : result)].some(Number.isNaN));
        if (name === 'regress') assert.equal(result.coefficients.filter(Number.isFinite).length, result.rank);
        if (name === 'eigh') assertEigenpairs(given.hermitian, result);
        if (name === 'svd') assertTriplets(given.a, result);
        if (name === 'gsvd') assertGsvd(given.a, given.other, result);
        if (name === 'cholesky') assertSolves(result, adjoint(result), given.definite);
        if (['solve', 'solve, sparse', 'solveBanded'].includes(name)) assertSolves(given.regular, result, given.b);
        if (name === 'factorize') assertSolves(given.regular, result.solveSync(given.b), given.b);
        if (name === 'solve, iteratively') assertSolves(given.definite, result, given.b);
        if (name === 'lstsq, iteratively') assertSolves(given.regular, result.x, given.b);
        if (name === 'pca') assertOrthonormal(result.components, given.samples.rows + given.samples.cols);
        if (name === 'svds') assertClose(result.s, eigenworks.svdvalsSync(given.a).slice(0, 6), 1e-8 * result.s[0]);
      }
      // Strided input is copied into the packed layout, so it must give the same bits.
      if (given.a.cols > 1 && given.a.rows > 1)
        assert.deepEqual([...numbersIn(results[2])], [...numbersIn(results[0])]);
    });
  });

  test('on hostile options and arguments', () => {
    const [small] = fc.sample(
      matrices.filter(({ a }) => a.rows > 2 && a.rows < 6 && a.cols === 3 && !isComplex(a)),
      { seed: 2, numRuns: 1 },
    );
    check(60, hostileOptions, hostileValues, (settings, value) => {
      attempt(REFUSALS, () => run(...args(structuredClone(small)), settings));
      attempt(REFUSALS, () => run(value, ...args(small).slice(1)));
    });
    const victim = structuredClone(small);
    const detaching = {
      ...options,
      onProgress() {
        for (const { data } of Object.values(victim))
          if (data?.length) structuredClone(data.buffer, { transfer: [data.buffer] });
      },
    };
    assert.deepEqual([...numbersIn(run(...args(victim), detaching))], [...numbersIn(run(...args(small), options))]);
  });
});

/** Bytes with a few changed, dropped or inserted. */
const damaged = (samples) =>
  fc
    .tuple(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 }), fc.constantFrom(...'019,;"\n -.e[({')), {
        maxLength: 4,
      }),
    )
    .map(([sample, edits]) =>
      edits.reduce((bytes, [place, drop, inserted, mark]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([
          bytes.subarray(0, at),
          place % 3 ? Buffer.from(mark) : inserted,
          bytes.subarray(at + drop),
        ]);
      }, Buffer.from(sample)),
    );

test('a damaged file gives a whole matrix or a coded error', () => {
  const npy = Buffer.from(
    `\x93NUMPY\x01\0\x3b\0{'descr': '<i2', 'fortran_order': False, 'shape': (2, 2), }abcdefgh`,
    'latin1',
  );
  const samples = [
    '"",a,b\nx,1.5,2\ny,3,4\n',
    'a;b\n1,5;2\n3;4\n',
    '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 1 3\n',
    '{"rows":1,"cols":2,"data":[1,2]}',
    '[[1,2],[3,4]]',
    npy,
    gzipSync('1 2\n3 4\n'),
  ];
  for (const sample of samples) assert.ok(readMatrixSync(Buffer.from(sample)).rows > 0);
  check(4000, damaged(samples), (bytes) => {
    const a = attempt(['ERR_PARSE', 'ERR_TOO_LARGE'], () => readMatrixSync(bytes));
    assert.ok(!a || a.data.length === a.rows * a.cols * (isComplex(a) ? 2 : 1));
  });
});

describe('saved state', () => {
  const x = build(6, 3, 'float64', (i, j) => Math.sin(1 + i * i + j * i));
  const y = [1, 2, 3, 4, 5, 7];
  const using = (object, use) => {
    use(object);
    return object;
  };
  test.each([
    [IncrementalLeastSquares, () => new IncrementalLeastSquares(3), (fit) => [fit.addRowsSync(x, y), fit.solveSync()]],
    [
      UpdatableQR,
      () => UpdatableQR.fromSync(x, { b: y, keepQ: true }),
      (qr) => [qr.addRowsSync(x, { b: y }), qr.removeRowsSync(0, 1), qr.solveSync()],
    ],
    [
      IncrementalSvd,
      () => new IncrementalSvd(6, { k: 2, rightVectors: true }),
      (svd) => [svd.addColumnsSync(x), svd.svdSync()],
    ],
    [IncrementalPca, () => new IncrementalPca(3, { k: 2 }), (pca) => [pca.addRowsSync(x), pca.modelSync()]],
  ])('of class %# with a forged checksum still cannot crash', (Class, make, use) => {
    const saved = using(make(), use).toBytes();
    check(
      300,
      fc.nat(saved.length / 8 - 7),
      fc.constantFrom(0, 1, 2, 3, 7, -1, 0.5, 1e9, 2 ** 53, 1e308, -1e308, 5e-324, Number.NaN),
      (place, value) => {
        const bytes = Buffer.from(saved);
        if (bytes.readDoubleLE(16 + 8 * place) === value) return;
        bytes.writeDoubleLE(value, 16 + 8 * place);
        assert.throws(() => Class.fromBytes(bytes), { code: 'ERR_PARSE' });
        createHash('sha256')
          .update(bytes.subarray(0, -32))
          .digest()
          .copy(bytes, bytes.length - 32);
        // A forged basis need not be orthonormal, and can then defeat the next orthogonalization.
        attempt(['ERR_PARSE', 'ERR_SHAPE', 'ERR_INVALID_ARGUMENT', 'ERR_NON_FINITE', 'ERR_NO_CONVERGENCE'], () =>
          use(Class.fromBytes(bytes)),
        );
      },
    );
  });

  test('a damaged model is refused, or works', () => {
    const json = JSON.stringify(eigenworks.pcaSync(x));
    check(500, damaged([json]), (bytes) => {
      const scores = attempt(['ERR_PARSE'], () => PcaModel.fromJSON(bytes.toString()).transformSync(x));
      assert.ok(!scores || packed({ ...scores }).rows === 6);
    });
  });
});
