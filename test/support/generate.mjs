// Seeded test matrices.
import { eighSync, SparseMatrix } from 'eigenworks';
import { adjoint, build, im, isComplex, multiply, re, scaleColumns } from './dense.mjs';

/** Uniform numbers in (0, 1), from a counter passed through an integer hash. */
export function uniform(seed) {
  let state = Math.imul(seed + 1, 0x632be5ab);
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    const a = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
    return (b ^ (b >>> 15)) >>> 0;
  };
  return () => (word() + ((word() >>> 12) + 0.5) / 2 ** 20) / 2 ** 32;
}

export function normal(seed) {
  const next = uniform(seed);
  return () => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
}

export const sequence = (n, term) => Float64Array.from({ length: n }, (_, i) => term(i));

export function gaussian(rows, cols, dtype = 'float64', seed = 1) {
  const data = sequence(rows * cols * (dtype === 'complex128' ? 2 : 1), normal(seed));
  return { data, rows, cols, order: 'col', dtype };
}

/** Normal entries at uniform places, a few of which coincide. */
export function randomSparse(rows, cols, count, seed = 1) {
  const next = uniform(seed + 100);
  const places = (n) => sequence(count, () => Math.floor(n * next()));
  return SparseMatrix.fromTriplets({
    rows,
    cols,
    rowIndices: places(rows),
    colIndices: places(cols),
    values: sequence(count, normal(seed)),
  });
}

/** The Hermitian matrix that the lower triangle of `a` defines. */
export function hermitianFromLower(a) {
  return build(a.rows, a.rows, a.dtype, (i, j) => {
    const [row, col] = i < j ? [j, i] : [i, j];
    return isComplex(a) ? [re(a, row, col), Math.sign(i - j) * im(a, row, col)] : re(a, row, col);
  });
}

export const hermitian = (n, dtype = 'float64', seed = 1) => hermitianFromLower(gaussian(n, n, dtype, seed));

/** Random orthonormal columns, by Gram-Schmidt twice over; at benchmark sizes, the eigenvectors of a random matrix. */
export function orthonormal(rows, cols, dtype = 'float64', seed = 1) {
  if (rows === cols && rows > 400) return { ...eighSync(hermitian(rows, dtype, seed)).vectors };
  const q = gaussian(rows, cols, dtype, seed);
  const step = isComplex(q) ? 2 : 1;
  const column = (j) => q.data.subarray(step * rows * j, step * rows * (j + 1));
  const remove = (x, u) => {
    let overlap = 0;
    for (let i = 0; i < x.length; i++) overlap += u[i] * x[i];
    for (let i = 0; i < x.length; i++) x[i] -= overlap * u[i];
  };
  // As real vectors, the complex span of u is spanned by u and i·u.
  const basis = [];
  for (let j = 0; j < cols; j++) {
    const x = column(j);
    for (let pass = 0; pass < 2; pass++) for (const u of basis) remove(x, u);
    const length = Math.sqrt(x.reduce((sum, value) => sum + value * value, 0));
    x.set(x.map((value) => value / length));
    basis.push(x);
    if (step === 2) basis.push(x.map((_, k) => (k % 2 ? x[k - 1] : -x[k + 1])));
  }
  return q;
}

export function withEigenvalues(values, dtype = 'float64', seed = 1) {
  const q = orthonormal(values.length, values.length, dtype, seed);
  return hermitianFromLower(multiply(scaleColumns(q, values), adjoint(q)));
}

export function withSingularValues(rows, cols, values, dtype = 'float64', seed = 1) {
  const [u, v] = [orthonormal(rows, values.length, dtype, seed), orthonormal(cols, values.length, dtype, seed + 1)];
  return multiply(scaleColumns(u, values), adjoint(v));
}

/** Flegar's test pair: two m × n matrices, of which B has rank n/2 and the two together 0.8·n. */
export function thesisPair(m, n) {
  const basis = adjoint(orthonormal(n, n, 'float64', 3));
  return [0.8 * n, 0.5 * n].map((rank, seed) => {
    const left = gaussian(m, rank, 'float64', seed);
    return multiply(
      build(m, n, 'float64', (i, j) => (j < n - rank ? 0 : re(left, i, j - n + rank))),
      basis,
    );
  });
}

/** The singular values of Dongarra et al.'s survey (2018), for the condition number κ. */
export const SINGULAR_SPECTRA = {
  uniform: (n) => sequence(n, uniform(n)),
  arithmetic: (n, kappa) => sequence(n, (i) => 1 - (i * (1 - 1 / kappa)) / (n - 1)),
  geometric: (n, kappa) => sequence(n, (i) => kappa ** (-i / (n - 1))),
  'log-uniform': (n, kappa) => sequence(n, uniform(n)).map((x) => kappa ** -x),
  'one large': (n, kappa) => sequence(n, (i) => (i === 0 ? 1 : 1 / kappa)),
  'one small': (n, kappa) => sequence(n, (i) => (i === n - 1 ? 1 / kappa : 1)),
};

/** The spectra of Van Zee, van de Geijn and Quintana-Ortí (2014), appendix A. */
export const SPECTRA = {
  linear: (n) => sequence(n, (i) => i + 1),
  inverse: (n) => sequence(n, (i) => 1 / (i + 1)),
  geometric: (n) => sequence(n, (i) => (1 - 1 / n) ** (i + 1) / n),
  random: (n) => sequence(n, uniform(n)).map((x) => x * n),
  logarithmic: (n) => sequence(n, (i) => 1.2 ** (i + 1 - n)),
  cluster(n) {
    const next = uniform(n);
    let start = 0;
    return sequence(n, (i) => (Math.floor((20 * i) / n) % 2 ? start + 1e-9 * next() : ++start));
  },
};
