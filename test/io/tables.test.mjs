import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { IncrementalPca, pcaSync, readBatches, readBatchesSync, readMatrix, readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { dataPath, describeWithData } from '../support/data.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { temporaryFile } from '../support/process.mjs';

const CLEAN = 'höhe,b,c\n1.5,-2,1300.25\n4,0.5,6\n7,8,0.09\n';
const NUMBERS = [
  [1.5, -2, 1300.25],
  [4, 0.5, 6],
  [7, 8, 0.09],
];
const read = (text, options) => readMatrixSync(Buffer.from(text), options);
const european = (text, delimiter) => text.replaceAll(',', delimiter).replaceAll('.', ',');
const quoted = (text, delimiter) => text.replace(new RegExp(`[^${delimiter}\n]+`, 'g'), '"$&"');

test.each(
  Object.entries({
    clean: CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'UTF-16, big-endian and unmarked': Buffer.from(CLEAN, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(CLEAN, 'latin1'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    'CR, and none at the end': CLEAN.trim().replaceAll('\n', '\r'),
    'semicolons and decimal commas': european(CLEAN, ';'),
    'semicolons and decimal points': CLEAN.replaceAll(',', ';'),
    tabs: CLEAN.replaceAll(',', '\t'),
    'tabs and decimal commas': european(CLEAN, '\t'),
    'aligned with spaces, under a comment': `# ${CLEAN.replaceAll(',', '   ')}`,
    'spaces after commas': quoted(CLEAN, ',').replaceAll(',', ', '),
    'quoted numbers': quoted(CLEAN, ','),
    'quoted decimal commas': quoted(european(CLEAN, ';'), ';').replaceAll(';', ','),
    'thousands separators': CLEAN.replace('1300.25', '"1,300.25"'),
    'European thousands separators': european(CLEAN, ';').replace('1300', '1.300'),
    'a title': `Measurements of 2024\n\n${CLEAN}`,
    'a padded title': `Measurements,,\n,,\n${CLEAN}`,
    "Excel's sep line": `sep=;\n${european(CLEAN, ';')}`,
    'empty rows': `\n${CLEAN.replace('\n4', '\n\n,,\n4')}\n \n`,
    'trailing delimiters': CLEAN.replaceAll('\n', ',\n'),
    'Fortran exponents and a true minus': CLEAN.replace('1300.25', '0.130025D+04').replace('-2', '−2'),
    gzip: gzipSync(CLEAN),
  }),
)('a table with %s reads as the clean one', async (_, content) => {
  const path = temporaryFile(content, 'a.csv');
  const byteByByte = async function* () {
    for (const byte of Buffer.from(content)) yield Uint8Array.of(byte);
  };
  for (const a of [readMatrixSync(path), await readMatrix(path), await readMatrix(byteByByte())])
    expect([a.toArray(), a.columnNames, a.setAside]).toEqual([NUMBERS, ['höhe', 'b', 'c'], []]);
});

test('Windows-1252 is not Latin-1, and other code pages can be named', () => {
  const bytes = Buffer.from('\x80 \x9a,\xe8\n1,2\n', 'latin1');
  expect([read(bytes).columnNames, read(bytes, { encoding: 'windows-1250' }).columnNames[1]]).toEqual([
    ['€ š', 'è'],
    'č',
  ]);
});

test.each([
  ["R's write.csv", '"","x","y"\n"1",3,5\n"2",4,7\n', ['1', '2']],
  ["R's write.table", '"x" "y"\n"1" 3 5\n"2" 4 7\n', ['1', '2']],
  ['Rdatasets', 'rownames,x,y\n1,3,5\n2,4,7\n', ['1', '2']],
  ['pandas', ',x,y\n0,3,5\n1,4,7\n', ['0', '1']],
  ['pandas, with numbered columns', ',0,1\n0,3,5\n1,4,7\n', ['0', '1']],
  ['pandas, saved twice', ',Unnamed: 0,x,y\n0,0,3,5\n1,1,4,7\n', ['0', '1']],
  ['names without a header', 'Ann,3,5\n"Lee, ""Bo""\nJr",4,7\n', ['Ann', 'Lee, "Bo"\nJr']],
])('the row names of %s are set aside', (_, text, rowNames) => {
  const a = read(text);
  expect([a.toArray(), a.rowNames, a.setAside[0].reason]).toEqual([
    [
      [3, 5],
      [4, 7],
    ],
    rowNames,
    'row names',
  ]);
});

test('text columns are reported, and columns and labels choose', () => {
  const text = 'Title\nx,kind,y,z\n1,5" nail,2,\n3,screw,4,9\n';
  const a = read(text, { columns: ['y', 0] });
  expect([a.toArray(), a.columnNames, a.skippedLines]).toEqual([
    [
      [2, 1],
      [4, 3],
    ],
    ['y', 'x'],
    [1],
  ]);
  expect(a.setAside).toEqual([
    { column: 1, name: 'kind', reason: 'text', values: ['5" nail', 'screw'] },
    { column: 3, name: 'z', reason: 'not chosen' },
  ]);
  expect(read(text, { labels: ['z'] }).setAside[1]).toMatchObject({ reason: 'label', values: ['', '9'] });
  expect(() => read(text, { columns: ['w'] })).toThrow(
    expect.objectContaining(misuse('RangeError', /columns\[0\].*'kind'/)),
  );
});

test.each([
  ['an empty cell', 'a,b\n1,2\n3,\n', 3, 2, /in 'b', the cell is empty/],
  ['an empty first cell', ',2,3\n4,5,6\n', 1, 1, /empty/],
  ['a column that is mostly empty', 'a,b\n1,\n2,\n3,4\n', 2, 2, /empty/],
  ['a missing value', 'a,b\nNA,NA\n1,2\n', 2, 1, /missing value/],
  ["a spreadsheet's error", 'a,b\n1,2\n#DIV/0!,3\n', 3, 1, /missing value/],
  ['a typing error', 'a,b\n1,2\n3,4o\n', 3, 2, /'4o' is not a number/],
  ['a typing error in the first row', '1,x,3\n4,5,6\n', 1, 2, /not a number/],
  ['a short row', '1,2,3\n4,5\n6,7,8\n', 2, 3, /ends after 2/],
  ['a short first row', '4,5\n1,2,3\n6,7,8\n', 1, 3, /ends after 2/],
  ['a long row', 'a,b\n1,2\n3,4,5\n6,7\n', 3, 3, /outside/],
  ['mixed decimal marks', 'a;b\n1,5;2,5\n3.25;4\n', 3, 1, /decimal mark/],
  ['a mark that could be either', 'a\tb\n1,234\t2\n', 2, 1, /ambiguous.*Set decimal/],
  ['decimal commas between commas', 'a,b\n1,5,2,5\n', 1, 1, /ambiguous/],
  ['one column or two', 'x\n1,5\n2,25\n', 2, 1, /ambiguous.*delimiter/],
  ['years that may be names', 'land,2019,2020\nNorway,3,9\n', 1, 1, /ambiguous.*header/],
  ['an open quote', 'a,b\n1,"2\n3,4\n', 2, 1, /never closes/],
  ['a late fault', `${'1,2\n'.repeat(3000)}1,x\n`, 3001, 2, /not a number/],
  ['no numbers', 'a,b\n', 1, 1, /no row of numbers/],
  ['nothing', '', 1, 1, /no row of numbers/],
  ['binary data', 'data\x14\0\0\0', 1, 1, /not a text file/],
  ['cut gzip data', gzipSync(CLEAN).subarray(0, -6), 1, 1, /gzip/],
])('%s is an error with its place and cause', async (_, text, line, column, cause) => {
  await expectFailure([readMatrix, readMatrixSync], [Buffer.from(text)], {
    ...coded('ERR_PARSE', cause),
    line,
    column,
  });
});

test('options settle what is ambiguous', () => {
  expect(read('x\n1,5\n2,25\n', { delimiter: ';' }).toArray()).toEqual([[1.5], [2.25]]);
  expect(['.', ','].map((decimal) => read('a\tb\n1,234\t2\n', { decimal }).get(0, 0))).toEqual([1234, 1.234]);
  expect([true, false].map((header) => read('land,2019,2020\nNorway,3,9\n', { header }).rows)).toEqual([1, 2]);
});

test('batches stream into an incremental class before the source has ended', async () => {
  const line = (i) => `r${i},${Math.sin(i)},${Math.cos(i * i)},${i % 7}\n`;
  const text = `name,a,b,c\n${Array.from({ length: 5000 }, (_, i) => line(i)).join('')}`;
  const path = temporaryFile(gzipSync(text), 'a.csv.gz');
  const stream = new IncrementalPca(3, { k: 2 });
  await stream.addBatches(readBatches(path, { rows: 700 }));
  assertClose((await stream.model()).variances, pcaSync(read(text), { k: 2 }).variances, 1e-12);
  const batches = [...readBatchesSync(path, { rows: 2400 })];
  assert.deepEqual(
    batches.map(({ rows, rowNames }) => [rows, rowNames[0]]),
    [
      [2400, 'r0'],
      [2400, 'r2400'],
      [200, 'r4800'],
    ],
  );

  const endless = async function* () {
    for (let i = 0; ; i++) yield line(i);
  };
  for await (const batch of readBatches(endless(), { rows: 10 })) if (batch.rowNames[0] === 'r2000') break;
});

test('an abort does not wait for a silent stream', async () => {
  const silent = async function* () {
    yield '1,2\n';
    await new Promise(() => {});
  };
  await expect(readMatrix(silent(), { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

describeWithData('public tables', () => {
  test.each([
    ['iris', 150, 4, ['rownames', 'Species']],
    ['USArrests', 50, 4, ['rownames']],
    ['brca', 569, 30, ['rownames', 'y']],
  ])('%s', async (name, ...expected) => {
    const { rows, cols, setAside } = await readMatrix(dataPath('tables', `${name}.csv`));
    expect([rows, cols, setAside.map((column) => column.name)]).toEqual(expected);
  });
});
