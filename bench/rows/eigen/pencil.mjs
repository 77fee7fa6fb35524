import { eig, qz } from 'eigenworks';
import { build, entry } from '../../../test/support/dense.mjs';
import { gaussian } from '../../../test/support/generate.mjs';
import { assertEquivalent, assertPencilVectors } from '../../../test/support/pencils.mjs';
import { local, scipy } from '../../contenders.mjs';
import { race } from '../../harness.mjs';
import { split } from './general.mjs';

export const checkQz = ([a, b], [s, t, q, z]) => assertEquivalent(a, b, { s, t, q, z });

export function checkPencilPairs([a, b], [given, vectors]) {
  const { re, im } = split(given);
  const alpha = { re: re.map((x) => (Number.isFinite(x) ? x : 1)), im: im.map((y) => (Number.isFinite(y) ? y : 0)) };
  assertPencilVectors(a, b, { alpha, beta: re.map((x) => Number(Number.isFinite(x))), vectors }, { phases: false });
}

function rows(name, inputs, target, blockedPeers) {
  return [
    race({
      name: `pencil: qz, ${name}`,
      inputs,
      ours: local('eigenworks', async ([a, b], threads) => Object.values(await qz(a, b, { threads }))),
      peers: [scipy('SciPy, gges', 'qz', {}, target)],
      check: checkQz,
    }),
    race({
      name: `pencil: eig, ${name}`,
      inputs,
      ours: local('eigenworks', async ([a, b], threads) => {
        const { values, vectors } = await eig(a, { b, threads });
        return [values, vectors];
      }),
      peers: [scipy('SciPy, ggev', 'eig', {}, target), ...blockedPeers],
      check: checkPencilPairs,
    }),
  ];
}

const random = (n, dtype) => () => [gaussian(n, n, dtype, 1), gaussian(n, n, dtype, 2)];

/** As of a model in which half of the equations are algebraic. */
function halfInfinite() {
  const [a, b] = random(1000)();
  return [a, build(1000, 1000, 'float64', (i, j) => (i < 500 ? entry(b, i, j) : 0))];
}

export const pencilRows = [
  ...rows('n = 1000', random(1000), 5, [scipy('LAPACK, dggev3', 'ggev3', {}, 1)]),
  ...rows('n = 1000, half of the values infinite', halfInfinite, undefined, []),
  ...rows('complex, n = 500', random(500, 'complex128'), undefined, []),
];
