import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { eig, eigvals, eigvalsSync, readMatrixSync, schur } from 'eigenworks';
import { nativeFolder } from '../../../scripts/build/native.mjs';
import { assertGeneralEigenpairs, assertSimilar } from '../../../test/support/accuracy.mjs';
import { gaussian } from '../../../test/support/generate.mjs';
import { local, mkl, scipy } from '../../contenders.mjs';
import { formatSeconds, printLine, race } from '../../harness.mjs';

/** Peers give their values interleaved. */
export function split(values) {
  if (values.re) return values;
  return { re: values.data.filter((_, k) => k % 2 === 0), im: values.data.filter((_, k) => k % 2 === 1) };
}

export function checkGeneralPairs([a], [values, vectors], ours) {
  assertGeneralEigenpairs(a, split(values), vectors, { phases: ours });
}

function eigRow(name, make, peers) {
  return race({
    name: `eig, ${name}`,
    inputs: () => [make()],
    ours: local('eigenworks', async ([a], threads) => Object.values(await eig(a, { threads }))),
    peers,
    check: checkGeneralPairs,
  });
}

function valuesRow(name, make, target) {
  let reference;
  return race({
    name: `eigvals, ${name}`,
    inputs: () => [make()],
    ours: local('eigenworks', async ([a], threads) => [await eigvals(a, { threads })]),
    peers: [scipy('SciPy, geev', 'eigvals', {}, target)],
    check([a], [values]) {
      reference ??= eigvalsSync(a, { earlyDeflation: false });
      const { re, im } = split(values);
      const found = (x, j) => re.some((_, k) => Math.abs(re[k] - x) + Math.abs(im[k] - reference.im[j]) < 1e-9);
      assert.ok(reference.re.every(found), 'an eigenvalue is missing');
    },
  });
}

function schurRow(name, make, target) {
  return race({
    name: `schur, ${name}`,
    inputs: () => [make()],
    ours: local('eigenworks', async ([a], threads) => Object.values(await schur(a, { threads }))),
    peers: [scipy('SciPy, gees', 'schur', {}, target)],
    check: ([a], [t, z]) => assertSimilar(a, { ...z }, { ...t }, 1),
  });
}

function earlyDeflation({ threads }) {
  const output = execFileSync(join(nativeFolder, 'bench/native/deflation_bench'), [threads], { encoding: 'utf8' });
  for (const line of output.trim().split('\n')) {
    const [name, seconds, shifts, share, error] = line.split('\t');
    assert.ok(Number(error) < 1e-11, `${name} has a residual of ${error}`);
    printLine(
      name,
      formatSeconds(Number(seconds)),
      `${shifts} shifts; ${(100 * share).toFixed(0)}% of the time in early deflation`,
    );
  }
}

const data = process.env.EIGENWORKS_TEST_DATA;

export const nonsymmetricRows = [
  ...[
    ['n = 2000', () => gaussian(2000, 2000), 2, 1.5],
    ['n = 300', () => gaussian(300, 300), 1.2],
    ['complex, n = 1000', () => gaussian(1000, 1000, 'complex128'), 1.2],
  ].flatMap(([name, make, target, valuesTarget = target]) => [
    eigRow(name, make, [
      scipy('SciPy, geev', 'eig', {}, target),
      ...(name === 'n = 2000' ? mkl('MKL, geev', 'eig', {}, 1) : []),
    ]),
    schurRow(name, make, target),
    valuesRow(name, make, valuesTarget),
  ]),
  ...(data ? ['olm1000', 'cryg2500'] : []).map((name) =>
    eigRow(name, () => ({ ...readMatrixSync(join(data, 'matrix-market', `${name}.mtx`)) }), [
      scipy('SciPy, geev', 'eig', {}, 1),
    ]),
  ),
  { name: 'early deflation, on and off: the iteration alone, with Schur vectors', run: earlyDeflation },
];
