// The matrix exponential to hundreds of digits, by Taylor's series and squaring on BigInts.
import { build, im, isComplex, re } from './dense.mjs';

const BITS = 1400n;
const TERMS = 24n;

function toFixed(x) {
  if (x === 0) return 0n;
  const exponent = Math.floor(Math.log2(Math.abs(x))) - 60;
  return (
    BigInt(x * 2 ** -Math.trunc(exponent / 2) * 2 ** -(exponent - Math.trunc(exponent / 2))) <<
    (BITS + BigInt(exponent))
  );
}

function toDouble(x) {
  const dropped = Math.max(0, 4 * x.toString(16).length - 100);
  const exponent = dropped - Number(BITS);
  return Number(x >> BigInt(dropped)) * 2 ** Math.trunc(exponent / 2) * 2 ** (exponent - Math.trunc(exponent / 2));
}

const times = (a, b) => a.map((row) => b.map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0n) >> BITS));

/** e^A with every entry correctly rounded, but for those that cancel or decay to below 2⁻¹⁰⁰⁰. */
export function preciseExponential(a) {
  const n = a.rows;
  // A complex matrix is taken as the real [X −Y; Y X].
  const part = (i, j) => (i < n === j < n ? re : im)(a, i % n, j % n) * (i < n && j >= n ? -1 : 1);
  const order = isComplex(a) ? 2 * n : n;
  const square = (entry) =>
    Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => entry(i, j)));
  const largest = a.data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const halvings = BigInt(Math.max(0, Math.ceil(Math.log2(largest * order))) + 16);
  const small = square((i, j) => toFixed(part(i, j)) >> halvings);
  let x = square((i, j) => BigInt(i === j) << BITS);
  for (let k = TERMS; k > 0n; k--)
    x = times(small, x).map((row, i) => row.map((y, j) => y / k + (BigInt(i === j) << BITS)));
  for (let k = 0n; k < halvings; k++) x = times(x, x);
  return build(n, n, a.dtype, (i, j) => [toDouble(x[i][j]), isComplex(a) ? toDouble(x[n + i][j]) : 0]);
}
