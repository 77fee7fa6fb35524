// PCA and the streams, on data whose spectrum is known.
import { IncrementalPca, IncrementalSvd, pcaSync } from 'eigenworks';
import { assertClose } from '../support/accuracy.mjs';
import { adjoint, build, columns, multiply, re, scaleColumns, transposed } from '../support/dense.mjs';
import { orthonormal, sequence } from '../support/generate.mjs';
import { dice } from './dice.mjs';
import { pickMagnitudes } from './spectra.mjs';

/** Centred columns: the left vectors are cosines, all orthogonal to the constant. */
function centredData(d, rows, cols, values) {
  const cosines = build(
    rows,
    values.length,
    'float64',
    (i, j) => Math.sqrt(2 / rows) * Math.cos((Math.PI * (i + 0.5) * (j + 1)) / rows),
  );
  return multiply(scaleColumns(cosines, values), adjoint(orthonormal(cols, values.length, 'float64', d.seed())));
}

function* inBatches(d, a) {
  for (let [from, to] = [0, 0]; from < a.cols; from = to) {
    to = Math.min(a.cols, from + d.size(a.cols));
    yield columns(a, from, to);
  }
}

export const searches = {
  pca(random, note) {
    const d = dice(random);
    const [rows, cols, scale] = [2 + d.size(200), d.size(80), 2 ** d.pick([0, 0, 400, -400])];
    const values = pickMagnitudes(d, Math.min(rows - 1, cols))
      .sort()
      .reverse();
    const [centred, means] = [centredData(d, rows, cols, values), sequence(cols, () => d.pick([0, 100 * values[0]]))];
    const x = build(rows, cols, 'float64', (i, j) => (re(centred, i, j) + means[j]) * scale);
    const options = { k: d.size(values.length), method: d.pick(['auto', 'svd', 'covariance', 'block-lanczos']) };
    note({ rows, cols, scale, ...options });
    const found = pcaSync(x, options).variances.map((variance) => (variance / scale / scale) * (rows - 1));
    assertClose(
      found,
      values.slice(0, options.k).map((s) => s * s),
      1e-9 * values[0] ** 2,
    );
  },

  /** Scaled, each column is a copy of one of a few cosines, or else constant up to rounding. */
  'scaled-pca'(random, note) {
    const d = dice(random);
    const [rows, cols] = [5 + d.size(300), d.size(5)];
    const waves = sequence(cols, () => d.integer(0, 3));
    const sizes = waves.map(() => 10 ** d.between(-100, 100));
    const shape = (i, wave) =>
      wave ? Math.cos((Math.PI * (i + 0.5) * wave) / rows) : Number.EPSILON * d.integer(-2, 2);
    const x = build(rows, cols, 'float64', (i, j) => sizes[j] * (1 + shape(i, waves[j])));
    const method = d.pick(['auto', 'svd', 'covariance', 'block-lanczos']);
    note({ rows, waves: [...waves], method });
    const counts = sequence(5, (k) => waves.filter((wave) => wave === k + 1).length)
      .sort()
      .reverse();
    assertClose(pcaSync(x, { scale: true, method }).variances, counts.slice(0, cols), 1e-9);
  },

  /** A stream drops nothing of data whose rank it can hold. */
  streams(random, note) {
    const d = dice(random);
    const rank = d.size(d.chance(0.3) ? 40 : 10);
    const [samples, features] = [rank + d.size(100), rank + d.integer(0, 30)];
    const values = pickMagnitudes(d, rank).sort().reverse();
    const byColumns = transposed(centredData(d, samples, features, values));
    const method = d.pick(['skl', 'geninc', 'urv']);
    const block = d.chance(0.3) ? 1 : undefined;
    note({ rank, samples, features, method, block });
    const [svd, pca] = [
      new IncrementalSvd(features, { k: rank, method, block }),
      new IncrementalPca(features, { k: rank }),
    ];
    for (const batch of inBatches(d, byColumns)) {
      svd.addColumnsSync(batch);
      pca.addRowsSync(transposed(batch));
    }
    const { s } = svd.svdSync();
    const deviations = pca.modelSync().variances.map((variance) => Math.sqrt(variance * (samples - 1)));
    for (const found of [s, deviations])
      assertClose(
        sequence(rank, (j) => found[j] ?? 0),
        values,
        1e-10 * values[0],
      );
  },
};
