import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { IncrementalPca, IncrementalSvd, pcaSync, svdSync, svdvalsSync } from 'eigenworks';
import { describe, expect, test } from 'vitest';
import { assertClose, assertOrthonormal, assertPhasesFixed, assertSmall } from '../support/accuracy.mjs';
import {
  adjoint,
  build,
  columns,
  multiply,
  norm1,
  rowMajor,
  scaleColumns,
  scaled,
  subtract,
  transposed,
} from '../support/dense.mjs';
import { coded, misuse } from '../support/errors.mjs';
import { gaussian, orthonormal, sequence, withSingularValues } from '../support/generate.mjs';

const FORMS = [
  { method: 'skl' },
  { method: 'skl', block: 1 },
  { method: 'geninc', block: 2 },
  { method: 'geninc', block: 9 },
  { method: 'urv' },
  { block: 100 },
];
const batchesOf = (a, width) =>
  Array.from({ length: Math.ceil(a.cols / width) }, (_, t) => columns(a, t * width, Math.min(a.cols, (t + 1) * width)));
const errorOf = (a, { u, s, v }) => svdvalsSync(subtract(a, multiply(scaleColumns(u, s), adjoint(v))))[0];
/** The sine of the largest angle between two subspaces. */
const sine = (truth, q) => svdvalsSync(subtract(truth, multiply(q, multiply(adjoint(q), truth))))[0];
const thrown = (properties) => expect.objectContaining(properties);

function track(a, options, width = a.cols) {
  const tracker = new IncrementalSvd(a.rows, options);
  for (const batch of batchesOf(a, width)) tracker.addColumnsSync(batch);
  return tracker;
}

const decaying = (rows, cols, rate) =>
  withSingularValues(
    rows,
    cols,
    sequence(Math.min(rows, cols), (i) => rate ** i),
  );
const CASES = {
  decaying: () => decaying(60, 300, 0.7),
  noise: () => gaussian(70, 120),
  'rank 3': () => withSingularValues(50, 90, [3, 2, 1]),
  'zero and repeated columns': () => build(40, 80, 'float64', (i, j) => (j < 10 ? 0 : Number(i === j % 12))),
  'all ones': () => build(21, 68, 'float64', () => 1),
  'as many rows as the rank': () => gaussian(6, 50),
  'fewer columns than the rank': () => gaussian(30, 4),
  huge: () => scaled(decaying(30, 60, 0.5), 1e300),
  tiny: () => scaled(decaying(30, 60, 0.5), 1e-280),
};

describe.each(Object.entries(CASES))('IncrementalSvd: %s', (_, make) => {
  test.each(FORMS)('%o keeps A·V = U·Σ within its bound', (form) => {
    const a = make();
    const all = svdvalsSync(a);
    for (const width of [a.cols, 3]) {
      const result = track(a, { ...form, k: 6, rightVectors: true }, width).svdSync();
      const { u, s, v, errorBound, estimates } = result;
      const n = Math.max(a.rows, a.cols);
      assertOrthonormal(u, n);
      assertOrthonormal(v, n);
      assertPhasesFixed(v);
      assertSmall('‖AV − UΣ‖₁', norm1(subtract(multiply(a, v), scaleColumns(u, s))), n, norm1(a));
      const [error, slack] = [errorOf(a, result), 1e-12 * all[0]];
      assert.ok(
        estimates.error <= error + slack && error <= errorBound + slack,
        `${estimates.error} ≤ ${error} ≤ ${errorBound}`,
      );
      assert.ok(s.every((value, j) => value <= all[j] + slack && value >= all[j] - errorBound - slack));
      assert.ok([...estimates.values, estimates.leftAngle, estimates.rightAngle].every((x) => x >= 0));
    }
  });

  test("'bidiagonal' keeps an orthonormal basis", () =>
    assertOrthonormal(track(make(), { k: 6, method: 'bidiagonal' }).basis(), 300));
});

describe('one column at a time, on a core large enough to be solved as an arrowhead', () => {
  const SPECTRA = {
    even: (i) => 40 - i,
    repeated: (i) => 3 - Math.floor(i / 14),
    clustered: (i) => 1 - i * 1e-15,
    graded: (i) => 0.3 ** i,
    'rank 12': (i) => Math.max(0, 12 - i),
  };

  test.each(Object.keys(SPECTRA).flatMap((name) => [1, 1e-280, 1e290].map((size) => [name, size])))(
    'finds the whole %s spectrum times %d',
    (name, size) => {
      const values = sequence(40, SPECTRA[name]);
      const a = scaled(withSingularValues(90, 200, values), size);
      for (const rightVectors of [false, true]) {
        const result = track(a, { k: 40, block: 1, rightVectors }, 7).svdSync();
        assertClose(
          result.s.map((value) => value / size),
          values,
          30 * 200 * Number.EPSILON * values[0],
        );
        assertOrthonormal(result.u, 200);
        if (!rightVectors) continue;
        assertOrthonormal(result.v, 200);
        assertSmall('‖A − UΣVᵀ‖₂', errorOf(a, result), 200, values[0] * size);
      }
    },
  );

  test('drops what the dense SVD of the other forms drops', () => {
    const a = gaussian(120, 200);
    for (const k of [6, 7, 8, 70])
      assertClose(track(a, { k, block: 1 }).svdSync().s, track(a, { k, method: 'urv' }).svdSync().s, 1e-10);
  });

  test('a zero column adds no rank, and a tiny one keeps its own size', () => {
    const sizes = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 1e-40];
    const a = build(30, 12, 'float64', (i, j) => (i === j ? sizes[j] : 0));
    const { s } = track(a, { threshold: 1e-100, block: 1 }).svdSync();
    assert.equal(s.length, 11);
    assertClose([s[10] / 1e-40], [1], 1e-13);
  });
});

test('the forms agree for the same block', () => {
  const a = gaussian(50, 90);
  const values = (method, block) => track(a, { k: 8, method, block }).svdSync().s;
  for (const block of [1, 4, 7]) assertClose(values('geninc', block), values('skl', block), 1e-10);
  assertClose(values('urv', 1), values('skl', 1), 1e-10);
});

test('a threshold sets the rank, and bounds the error by √steps times itself', () => {
  const a = decaying(60, 100, 0.5);
  for (const method of ['skl', 'geninc']) {
    const result = track(a, { threshold: 1e-4, block: 10, method, rightVectors: true }).svdSync();
    assert.ok(result.s.length >= 10 && result.s.length <= 14 && errorOf(a, result) <= Math.sqrt(10) * 1e-4);
  }
  assert.equal(track(a, { threshold: 1e-4, k: 5 }).rank, 5);
  assert.equal(track(a, { threshold: 10, rightVectors: true }).svdSync().v.rows, 100);
});

test("the bound is met exactly in Baker's worst case, where the estimate is √t too small", () => {
  const q = orthonormal(20, 2);
  const a = build(20, 10, 'float64', (i, j) => (j === 0 ? 5 * q.data[i] : q.data[20 + i]));
  const { errorBound, estimates } = track(a, { k: 1, block: 1 }).svdSync();
  assertClose([errorBound, estimates.error], [3, 1], 1e-13);
});

test('both one-column methods follow the noise level, and the tracker says that it has no values', () => {
  const truth = orthonormal(200, 10);
  for (const noise of [1e-2, 1e-6, 1e-10]) {
    const a = subtract(
      multiply(truth, gaussian(10, 400, 'float64', 2)),
      scaled(gaussian(200, 400, 'float64', 3), noise),
    );
    const [urv, bidiagonal] = ['urv', 'bidiagonal'].map(
      (method) => sine(truth, track(a, { k: 10, method }).basis()) / noise,
    );
    assert.ok(urv > 0.7 && urv < 1.1 && bidiagonal > urv && bidiagonal < 6, `${urv}, ${bidiagonal}`);
  }
  expect(() => track(gaussian(9, 9), { k: 2, method: 'bidiagonal' }).svdSync()).toThrow(
    thrown(misuse('TypeError', /subspace only/)),
  );
});

test('echoing and partial correction bring the subspace closer', async () => {
  const a = decaying(80, 200, 0.9);
  const exact = svdSync(a);
  const truth = columns(exact.u, 0, 4);
  const tracker = track(a, { k: 4, block: 2 }, 7);
  const before = tracker.toBytes();
  const first = sine(truth, tracker.basis());
  const missed = (s) => Math.hypot(...s.map((value, j) => value - exact.s[j]));
  const again = async function* () {
    yield* batchesOf(a, 3);
  };
  const results = [
    await tracker.echo(again),
    tracker.echoSync(batchesOf(a, 50), { passes: 6 }),
    await tracker.correct(again(), { extra: 16 }),
  ];
  for (const { u, s, v } of results) {
    assert.ok(sine(truth, u) < first);
    assertOrthonormal(v);
    assertPhasesFixed(v);
    assert.ok(missed(s) < missed(tracker.svdSync().s));
  }
  assertClose(tracker.correctSync([a], { extra: 76 }).s, exact.s.slice(0, 4), 1e-13);
  await expect(tracker.echo(again(), { passes: 2 })).rejects.toMatchObject(coded('ERR_SHAPE', /starts them anew/));
  await expect(tracker.correct([columns(a, 0, 9)])).rejects.toMatchObject(coded('ERR_SHAPE'));
  assert.deepEqual(tracker.toBytes(), before);
});

test('saved state carries on to the same bits, and damage is noticed', () => {
  const [head, tail] = batchesOf(gaussian(20, 60), 40);
  for (const form of [...FORMS.map((each) => ({ ...each, rightVectors: true })), { method: 'bidiagonal' }]) {
    const tracker = track(head, { ...form, k: 5 }, 2);
    const opened = IncrementalSvd.fromBytes(tracker.toBytes());
    for (const each of [tracker, opened]) each.addColumnsSync(tail);
    assert.deepEqual(opened.toBytes(), tracker.toBytes());
    expect(() => IncrementalSvd.fromBytes(tracker.toBytes().slice(0, -8))).toThrow(thrown(coded('ERR_PARSE')));
    expect(() => IncrementalPca.fromBytes(tracker.toBytes())).toThrow(thrown(coded('ERR_PARSE', /another class/)));
  }
});

test('states of format version 1 open', () => {
  const saved = (name) => readFileSync(new URL(`../saved/${name}-1.bin`, import.meta.url));
  const { s, v } = IncrementalSvd.fromBytes(saved('incremental-svd')).svdSync();
  assertClose([...s, ...v.data], [15, 1 / 3, 2 / 3, 2 / 3], 1e-14);
  const { mean, variances } = IncrementalPca.fromBytes(saved('incremental-pca')).modelSync();
  assertClose([...mean, ...variances], [2, 3, 2], 1e-14);
});

test('updates run in order, and a refused or aborted one changes nothing', async () => {
  const a = gaussian(300, 3000);
  const tracker = new IncrementalSvd(300, { k: 10, block: 5 });
  const controller = new AbortController();
  const calls = await Promise.allSettled([
    tracker.addColumns(columns(a, 0, 20)),
    tracker.addColumns([[1]]),
    tracker.addColumns(a, { signal: controller.signal, onProgress: () => controller.abort() }),
    tracker.addColumns(columns(a, 20, 40)),
  ]);
  assert.deepEqual(
    calls.map(({ status }) => status[0]),
    ['f', 'r', 'r', 'f'],
  );
  assert.deepEqual(tracker.toBytes(), track(columns(a, 0, 40), { k: 10, block: 5 }, 20).toBytes());
});

describe('IncrementalPca', () => {
  const drifting = (rows, cols, rank) => {
    const signal = multiply(gaussian(cols, rank), gaussian(rank, rows, 'float64', 2));
    return build(cols, rows, 'float64', (i, j) => 1e8 + (i % 3) * (j / 50) + signal.data[i + j * cols]);
  };

  test.each([1, 17, 400])('matches pca on a drifting mean of 1e8, in batches of %d', async (width) => {
    const samples = drifting(400, 30, 6);
    const stream = new IncrementalPca(30, { k: 5 });
    const source = async function* () {
      for (const batch of batchesOf(samples, width))
        yield width === 17 ? transposed(rowMajor(batch)) : transposed(batch);
    };
    const [, model] = await Promise.all([stream.addBatches(source()), stream.model()]);
    const exact = pcaSync(transposed(samples), { k: 5 });
    assertClose(model.mean, exact.mean, 1e-6);
    assertClose(model.variances, exact.variances, 1e-6 * exact.variances[0]);
    assertClose(model.explainedRatio, exact.explainedRatio, 1e-6);
    assertClose(model.transformSync(transposed(samples)).data, exact.scores.data, 1e-4);
    assert.deepEqual(IncrementalPca.fromBytes(stream.toBytes()).modelSync(), model);
  });

  test('a stream that fails or hangs changes nothing', async () => {
    const stream = new IncrementalPca(2, { k: 1 });
    await expect(stream.model()).rejects.toMatchObject(coded('ERR_SHAPE'));
    const hanging = async function* () {
      yield [[1, 2]];
      await new Promise(() => {});
    };
    await expect(stream.addBatches(hanging, { signal: AbortSignal.timeout(20) })).rejects.toThrow();
    await expect(stream.addBatches([[[1, 2]], [[1, Number.NaN]]])).rejects.toMatchObject(coded('ERR_NON_FINITE'));
    expect(() => stream.addBatchesSync(hanging)).toThrow(thrown(misuse('TypeError', /iterable/)));
    assert.equal(stream.rows, 0);
  });

  test('its state does not grow with the stream', () => {
    const sizeAfter = (count) => {
      const stream = new IncrementalPca(40, { k: 3 });
      stream.addBatchesSync(Array(count).fill(gaussian(50, 40)));
      return stream.toBytes().length;
    };
    assert.equal(sizeAfter(30), sizeAfter(3));
  });
});
