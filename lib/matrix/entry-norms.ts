// Norms that need only a pass over the entries.
import { type Dense, parts } from './storage.js';

function modulus({ data, dtype }: Dense, k: number): number {
  return dtype === 'float64' ? Math.abs(data[k]) : Math.hypot(data[2 * k], data[2 * k + 1]);
}

/** The sum of the moduli in each row or column. */
export function lineSums(a: Dense, lines: 'row' | 'col'): Float64Array {
  const sums = new Float64Array(lines === 'row' ? a.rows : a.cols);
  const [outer, inner] = a.order === 'row' ? [a.rows, a.cols] : [a.cols, a.rows];
  for (let p = 0; p < outer; p++) {
    for (let q = 0; q < inner; q++) sums[lines === a.order ? p : q] += modulus(a, p * inner + q);
  }
  return sums;
}

/** The p-norm of all the entries as one vector. As in NumPy, p = 0 counts those that are not zero. */
export function entryNorm(a: Dense, p: number): number {
  const count = a.data.length / parts(a.dtype);
  let unit = p < 0 && count > 0 ? Number.POSITIVE_INFINITY : 0;
  for (let k = 0; k < count; k++) unit = p < 0 ? Math.min(unit, modulus(a, k)) : Math.max(unit, modulus(a, k));
  if (unit === 0 || !Number.isFinite(p) || (p !== 0 && !Number.isFinite(unit))) return unit;

  // Powers are taken relative to the dominant entry, so that none overflows. A power of two keeps that exact.
  if (p === 1 || p === 2) unit = 2 ** Math.min(1023, Math.floor(Math.log2(unit)));
  let sum = 0;
  for (let k = 0; k < count; k++) {
    const size = modulus(a, k);
    sum += p === 0 ? Number(size > 0) : p === 2 ? (size / unit) * (size / unit) : (size / unit) ** p;
  }
  return p === 0 ? sum : unit * (p === 2 ? Math.sqrt(sum) : sum ** (1 / p));
}
