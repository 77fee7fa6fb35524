// Once a layout is settled, the addon reads the plain rows. It must give what JavaScript gives.
import assert from 'node:assert/strict';
import { readBatchesSync, readMatrix, readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { dice } from '../search/dice.mjs';
import { uniform } from '../support/generate.mjs';
import { temporaryFile } from '../support/process.mjs';

const BANNER = '%%MatrixMarket matrix';

function hardNumbers(count) {
  const random = uniform(5);
  const { integer, pick } = dice(random);
  const digits = (length) => Array.from({ length }, () => integer(0, 9)).join('');
  const anyDouble = () => (random() - 0.5) * 2 ** integer(-1070, 1020);
  // Halfway between two doubles, and one unit to either side.
  const nearTie = () => {
    const [odd, halvings] = [2n ** 53n + 2n * BigInt(integer(0, 2 ** 30)) + 1n, integer(0, 30)];
    return `${odd * 5n ** BigInt(halvings) + BigInt(integer(-1, 1))}e-${halvings}`;
  };
  const styles = [
    () => String(anyDouble()),
    () => anyDouble().toExponential(integer(0, 25)),
    () => (200 * random() - 100).toFixed(integer(0, 24)),
    () => `${pick(['', '-', '+'])}${digits(integer(1, 22))}`,
    () => `${digits(integer(0, 12))}.${digits(integer(1, 20))}E${pick(['', '+', '-'])}${integer(0, 330)}`,
    nearTie,
  ];
  const edges = [
    '-0',
    '-0.0e5',
    '5.',
    '1e23',
    '2.2250738585072011e-308',
    '1.7976931348623159e308',
    '0.99999999999999999',
  ];
  return [...Array.from({ length: count }, () => pick(styles)()), ...edges];
}

test('every number is correctly rounded, with any decimal mark and on any number of threads', async () => {
  const texts = hardNumbers(200000);
  const truth = Float64Array.from(texts, Number);
  const table = Buffer.from(`x;y\n${texts.map((text) => `${text.replace('.', ',')};1\r\n`).join('')}`);
  assert.deepEqual(readMatrixSync(table, { decimal: ',', threads: 1 }).col(0), truth);
  const listed = await readMatrix(
    Buffer.from(`${BANNER} array real general\n${texts.length} 1\n${texts.join('\n')}\n`),
  );
  assert.deepEqual(listed.data, truth);
});

/** The last two rows, or the error, with lines counted from the end. */
function endOf(lines, options) {
  try {
    const a = readMatrixSync(Buffer.from(lines.join('\n')), options);
    const fromEnd = (numbers) => numbers?.map((line) => lines.length - line);
    const texts = a.setAside.map(({ values }) => values?.slice(-2));
    return [a.toArray().slice(-2), lines.length - a.rows, texts, fromEnd(a.skippedLines), fromEnd(a.droppedLines)];
  } catch (error) {
    if (error.code !== 'ERR_PARSE') throw error;
    return [lines.length - error.line, error.column];
  }
}

test('an odd row is read far below the first thousand lines as it is among them', () => {
  const { pick, chance } = dice(uniform(8));
  const cells = [
    '7',
    '-2.5',
    ' 1e3 ',
    '"4"',
    '" 4"',
    '',
    '""',
    'NA',
    'NaN',
    'nan',
    'NAN',
    'n/a',
    'Inf',
    '1d2',
    '1e',
    '.',
    '-',
    '1.2.3',
    '0x10',
    '5%',
    '"1,200.5"',
    '1,5',
    '"a ""b"""',
    '"a\nb"',
    'é',
    'x y',
    '#',
    '"4"x',
    '(1,2)',
    '[1,2]',
    '\t3',
    'kind',
  ];
  for (let round = 0; round < 400; round++) {
    const delimiter = pick([',', ';', '\t', ' ']);
    const clean = (i) => ['ab'[i % 2], `${i % 7}.25`, `-${i % 5}`, 'uv'[i % 2], i % 3].join(delimiter);
    const odd = ['c', '1.5', '2', 'w', '3'].map((cell) => (chance(0.25) ? pick(cells) : cell));
    const tail = [[...odd.slice(0, pick([5, 5, 5, 4])), ...pick([[], [], [''], ['9']])].join(delimiter), clean(1), ''];
    const options = {
      delimiter,
      decimal: '.',
      missing: pick(['error', 'nan', 'drop']),
      ...(chance(0.3) && { exclude: [2] }),
    };
    const file = (rows) => [
      ['kind', 'x', 'y', 'sort', 'z'].join(delimiter),
      ...Array.from({ length: rows }, (_, i) => clean(i)),
      ...tail,
    ];
    assert.deepEqual(endOf(file(1090), options), endOf(file(40), options), JSON.stringify([tail[0], options]));
  }
});

test('a long table keeps its labels, lines and totals across chunks and batches', async () => {
  const rows = 150000;
  const label = (i) => (i % 3 === 0 ? `größe ${i % 11}` : `a rather long name ${i}`);
  const lines = Array.from({ length: rows }, (_, i) => `"${label(i)}",${i},${i % 40000 === 39999 ? '' : 0.5}`);
  const total = `Total,${(rows * (rows - 1)) / 2},${(rows - 3) / 2}`;
  const path = temporaryFile(['name,i,half', ...lines, total, 'Source: a test'].join('\r\n'), 'a.csv');
  const whole = await readMatrix(path, { missing: 'drop' });
  for (const batches of [[whole], [...readBatchesSync(path, { missing: 'drop', rows: 7001 })]]) {
    const numbers = batches.flatMap((batch) => [...batch.col(0)]);
    assert.deepEqual(
      numbers,
      [...lines.keys()].filter((i) => i % 40000 !== 39999),
    );
    assert.deepEqual(
      batches.flatMap(({ rowNames, setAside }) => rowNames ?? setAside[0].values),
      numbers.map(label),
    );
    expect(batches.flatMap(({ droppedLines }) => droppedLines)).toEqual([40001, 80001, 120001]);
    expect(batches.flatMap(({ skippedLines }) => skippedLines)).toEqual([rows + 2, rows + 3]);
  }
});

test.each([1, 2, 5])('a long sparse file keeps the order within its rows on %i threads', async (threads) => {
  const { integer } = dice(uniform(3));
  const entries = Array.from({ length: 200000 }, (_, k) => [integer(1, 900), integer(1, 50), k + 1]);
  const text = `${BANNER} coordinate real general\n900 50 ${entries.length}\n${entries.map((entry) => entry.join(' ')).join('\n')}`;
  const a = await readMatrix(Buffer.from(text), { sparse: true, threads });
  const sorted = entries.toSorted(([i], [k]) => i - k);
  assert.deepEqual([[...a.data], [...a.indices]], [sorted.map(([, , value]) => value), sorted.map(([, j]) => j - 1)]);
  assert.deepEqual([...a.indptr.subarray(-2)], [sorted.findIndex(([i]) => i === 900), entries.length]);
});
