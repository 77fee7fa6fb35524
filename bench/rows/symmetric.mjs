import { eigh } from 'eigenworks';
import { EigenvalueDecomposition } from 'ml-matrix';
import { assertEigenpairs } from '../../test/support/accuracy.mjs';
import { build, re } from '../../test/support/dense.mjs';
import { hermitian } from '../../test/support/generate.mjs';
import { local, scipy } from '../contenders.mjs';
import { race } from '../harness.mjs';

function checkPairs([a], [values, vectors], ours) {
  // Peers choose their own signs, and are allowed what MRRR is.
  assertEigenpairs(a, { values, vectors }, ours ? {} : { factor: 500, phases: false });
}

function ourEigh(options = {}) {
  return local('eigenworks', async ([a], threads) => {
    const { values, vectors } = await eigh(a, { ...options, threads });
    return [values, vectors];
  });
}

const mlMatrix = local('ml-matrix', ([a]) => {
  const rows = Array.from({ length: a.rows }, (_, i) => Array.from({ length: a.cols }, (_, j) => re(a, i, j)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(rows, { assumeSymmetric: true });
  return [Float64Array.from(realEigenvalues), build(a.rows, a.cols, 'float64', (i, j) => eigenvectorMatrix.get(i, j))];
});

const driver = (name, target) => scipy(`SciPy, driver ${name}`, 'eigh', { driver: name }, target);

export const symmetricRows = [
  race({
    name: "eigh, method 'qr', n = 2000",
    inputs: () => [hermitian(2000)],
    ours: ourEigh({ method: 'qr' }),
    peers: [driver('evd', 0.75), driver('ev', 12)],
    check: checkPairs,
  }),
  race({
    name: "eigh, method 'qr', complex, n = 1500",
    inputs: () => [hermitian(1500, 'complex128')],
    ours: ourEigh({ method: 'qr' }),
    peers: [driver('evd', 0.9)],
    check: checkPairs,
  }),
  race({
    name: 'eigh, n = 700',
    inputs: () => [hermitian(700)],
    ours: ourEigh(),
    peers: [driver('evd'), mlMatrix],
    check: checkPairs,
  }),
];
