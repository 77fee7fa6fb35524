import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMatrix, readMatrixSync } from 'eigenworks';
import { root } from '../../scripts/build/tools.mjs';
import { normal, uniform } from '../../test/support/generate.mjs';
import { filesPeer, local } from '../contenders.mjs';
import { longestStall, printDelay } from '../delays.mjs';
import { race } from '../harness.mjs';

const folder = join(root, 'build/bench-files');
const LINES_AT_ONCE = 10000;

/** A file of a `head` and `count` lines, with its last row of numbers, which every reader must give. */
function file(name, head, count, lines, options = {}) {
  const path = join(folder, name);
  let last;
  const write = () => {
    if (last) return last;
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, head);
    const line = lines();
    for (let i = 0; i < count; i += LINES_AT_ONCE) {
      const some = Array.from({ length: LINES_AT_ONCE }, (_, k) => line(i + k));
      appendFileSync(path, some.map(({ text }) => `${text}\n`).join(''));
      last = some.at(-1).row;
    }
    return last;
  };
  return { path, options, write };
}

function table(name, rows, cols, format, label = () => []) {
  const names = [...label(0).map(() => 'label'), ...Array.from({ length: cols }, (_, j) => `x${j}`)];
  return file(name, `${names}\n`, rows, () => {
    const random = normal(1);
    return (i) => {
      const cells = Array.from({ length: cols }, () => format(random()));
      return { text: `${[...label(i), ...cells]}`, row: cells.map(Number) };
    };
  });
}

/** The last row has only the last entry. */
function coordinates(name, n, count, rowOf) {
  const head = `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${count}\n`;
  const lines = () => {
    const random = uniform(1);
    return (k) => {
      const [i, j] = k === count - 1 ? [n, 1] : [rowOf(k, random), 1 + Math.floor(n * random())];
      const value = random() - 0.5;
      return { text: `${i} ${j} ${value}`, row: [value] };
    };
  };
  return file(name, head, count, lines, { sparse: true });
}

const records = file('records.jsonl', '', 200000, () => {
  const random = normal(1);
  return (i) => ({
    text: JSON.stringify({ id: `r${i}`, x: random(), v: Array.from({ length: 12 }, random) }),
    row: [],
  });
});

const TABLES = {
  '150000 × 20, every digit': table('full.csv', 150000, 20, String),
  '400000 × 20, four decimals': table('short.csv', 400000, 20, (x) => x.toFixed(4)),
  '10000 × 768, five decimals': table('wide.csv', 10000, 768, (x) => x.toFixed(5)),
  '1000000 × 6 with labels': table(
    'labelled.csv',
    1e6,
    6,
    (x) => x.toFixed(4),
    (i) => [`group ${i % 7}`],
  ),
};
const SPARSE = {
  'by rows': coordinates('sorted.mtx', 250001, 2.5e6, (k) => 1 + Math.floor(k / 10)),
  'in random order': coordinates('random.mtx', 250001, 2.5e6, (_, random) => 1 + Math.floor(250000 * random())),
};

function readingRow(name, { path, options, write }, peer) {
  const lastRow = (a) => [a.indptr ? a.data.subarray(a.indptr[a.rows - 1]) : a.row(a.rows - 1)];
  return race({
    name,
    inputs() {
      write();
      return [];
    },
    ours: local('eigenworks', (_, threads) => lastRow(readMatrixSync(path, { ...options, threads }))),
    peers: [
      peer,
      local('eigenworks, async', async (_, threads) => lastRow(await readMatrix(path, { ...options, threads }))),
    ],
    // pandas does not round correctly unless it is asked to.
    check: (_, [row], isOurs) => assert.ok(write().every((x, j) => Math.abs(row[j] - x) <= (isOurs ? 0 : 1e-14))),
  });
}

async function stalls({ threads, rounds }) {
  for (const [name, { path, options, write }] of Object.entries({ ...TABLES, ...SPARSE, 'JSON Lines': records })) {
    write();
    const samples = [];
    for (let round = 0; round < rounds; round++) {
      globalThis.gc?.();
      samples.push(await longestStall(() => readMatrix(path, { ...options, threads })));
    }
    printDelay(name, samples, 50);
  }
}

export const ioRows = [
  ...Object.entries(TABLES).map(([name, each]) =>
    readingRow(`readMatrix, CSV, ${name}`, each, filesPeer('pandas.read_csv', 'read_csv', { path: each.path }, 1)),
  ),
  ...Object.entries(SPARSE).map(([name, each]) =>
    readingRow(
      `readMatrix, Matrix Market, 2.5e6 entries ${name}`,
      each,
      filesPeer('mmread and tocsr', 'mmread', { path: each.path }, 0.8),
    ),
  ),
  { name: 'readMatrix, the longest stall of the event loop', run: stalls },
];
