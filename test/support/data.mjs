// Public test matrices, from the folder that EIGENWORKS_TEST_DATA names.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';

const folder = process.env.EIGENWORKS_TEST_DATA;

/** Also runs the slow methods on the largest matrices, which takes a quarter of an hour. */
export const EXHAUSTIVE = Boolean(process.env.EIGENWORKS_TEST_EXHAUSTIVE);

export const dataPath = (...names) => join(folder, ...names);

/** A suite that needs the data, or one skipped test that says why it did not run. */
export function describeWithData(title, body) {
  if (folder) return describe(title, body);
  console.warn(`Skipped: ${title}. Set EIGENWORKS_TEST_DATA to run it.`);
  test.skip(`${title} (EIGENWORKS_TEST_DATA is not set)`, () => {});
}

const numbersIn = (file) =>
  readFileSync(dataPath('stcollection', file), 'utf8').trim().split(/\s+/).map(Number).slice(1);

/** The names of STCollection's tridiagonal ('T_') or bidiagonal ('B_') matrices. */
export function stCollection(prefix) {
  const files = readdirSync(dataPath('stcollection')).filter(
    (name) => name.startsWith(prefix) && name.endsWith('.dat'),
  );
  return files.map((name) => name.slice(0, -'.dat'.length));
}

export function readDiagonals(name) {
  const numbers = numbersIn(`${name}.dat`);
  return { d: numbers.filter((_, k) => k % 3 === 1), e: numbers.filter((_, k) => k % 3 === 2).slice(0, -1) };
}

export const readEigenvalues = (name) => numbersIn(`${name}.eig`);

export const SYMMETRIC_FILES = ['494_bus', 'bcsstk06', 'Trefethen_500', 'jagmesh7'];

/** With the smaller of each one's dimensions. */
export const MATRIX_MARKET_FILES = {
  illc1033: 320,
  tols340: 340,
  plskz362: 362,
  bcsstk06: 420,
  west0479: 479,
  '494_bus': 494,
  Trefethen_500: 500,
  young1c: 841,
  olm1000: 1000,
  jagmesh7: 1138,
  cryg2500: 2500,
};
