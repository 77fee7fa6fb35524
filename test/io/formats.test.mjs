// The binary files in samples/ were written by the libraries whose formats they have; make.py there says how.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { LinAlgError, Matrix, pca, readBatchesSync, readMatrix, readMatrixSync, SparseMatrix } from 'eigenworks';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { dice } from '../search/dice.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { uniform } from '../support/generate.mjs';
import { npyBytes } from '../support/npy.mjs';
import { root, temporaryFile } from '../support/process.mjs';

const sample = (name) => join(root, 'test/io/samples', name);
const read = (text, options) => readMatrixSync(Buffer.from(text), options);
const failure = (source, options, error) => expectFailure([readMatrix, readMatrixSync], [source, options], error);
const A = JSON.parse('[[1,0,0,2],[0,0,0,0],[3,4,0,0],[0,0,5,6.5]]');

describe('.npz', () => {
  test('one array needs no name, and several do', async () => {
    expect(readMatrixSync(sample('one.npz')).toArray()).toEqual(A);
    expect((await readMatrix(sample('two.npz'), { name: 'x' })).toArray()).toEqual(A);
    expect([...readBatchesSync(sample('two.npz'), { name: 'y', rows: 3 })].map(({ data }) => `${data}`)).toEqual([
      '0,1,2',
      '3',
    ]);
    await failure(sample('two.npz'), {}, coded('ERR_PARSE', /'x', 'y'. Set name/));
    await failure(sample('two.npz'), { name: 'z' }, misuse('RangeError', /'x', 'y'/));
    await failure(Buffer.from('1,2'), { name: 'x' }, misuse('TypeError', /npz/));
  });

  test.each(['csr', 'csc', 'coo', 'dia', 'bsr'])("SciPy's %s stays sparse on request", async (layout) => {
    const a = await readMatrix(sample(`${layout}.npz`), { sparse: 'auto' });
    expect([a instanceof SparseMatrix, [...a.indptr], new Matrix(a).toArray()]).toEqual([true, [0, 2, 2, 4, 6], A]);
    expect(readMatrixSync(sample(`${layout}.npz`)).toArray()).toEqual(A);
  });

  test('a complex matrix, and a zipped table', () => {
    expect(readMatrixSync(sample('complex.npz')).get(2, 1)).toEqual({ re: 0, im: 4 });
    expect(readMatrixSync(sample('a.csv.zip'), { header: true }).columnNames).toEqual(['x', '2019']);
  });

  test('a member is refused before it expands too far, and as soon as it exceeds its stated size', async () => {
    const zip = Buffer.from(
      zipSync({
        'a.npy': npyBytes({ data: new Float64Array(90000), rows: 300, cols: 300, order: 'row', dtype: 'float64' }),
      }),
    );
    await failure(zip, { maxEntries: 1000 }, coded('ERR_TOO_LARGE'));
    const sizeField = zip.lastIndexOf('PK\x01\x02') + 24;
    zip.writeUInt32LE(2 ** 31, sizeField);
    await failure(zip, {}, coded('ERR_TOO_LARGE', /expands.*maxEntries/));
    zip.writeUInt32LE(500, sizeField);
    await failure(zip, {}, coded('ERR_PARSE', /damaged/));
    await failure(zipSync({ 'a.zip': zip }), {}, coded('ERR_PARSE', /within another/));
  });
});

const ROWS = Array.from({ length: 120 }, (_, i) => [i, i / 4, i, i === 0 ? 0 : -i, 0.5]);
function expectSampleTable(a) {
  const kept = ROWS.filter(([i]) => i % 10 !== 3);
  expect([a.toArray(), a.rowNames]).toEqual([kept, kept.map(([i]) => `r${i}`)]);
  expect([a.columnNames, a.droppedLines.slice(0, 2)]).toEqual([
    ['count', 'size', 'vector[0]', 'vector[1]', 'vector[2]'],
    [4, 14],
  ]);
}
const RECORDS = ROWS.map(([count, size, ...vector]) => ({
  id: `r${count}`,
  count,
  size: count % 10 === 3 ? null : size,
  vector,
}));

describe('Parquet', () => {
  test.each(['snappy', 'gzip', 'brotli', 'lz4', 'pages', 'version2', 'polars', 'duckdb'])('%s', async (name) => {
    const path = sample(`${name}.parquet`);
    expectSampleTable(await readMatrix(path, { missing: 'drop' }));
    expectSampleTable(readMatrixSync(readFileSync(path), { missing: 'drop' }));
    await failure(path, {}, { ...coded('ERR_PARSE', /row 4, column 3: in 'size'/), line: 4, column: 3 });
  });

  test("dates, strings and booleans are text, a struct's fields are columns, and pandas's index names the rows", () => {
    const a = readMatrixSync(sample('kinds.parquet'));
    expect([a.columnNames, `${a.data}`, a.rowNames]).toEqual([
      ['price', 'place.x', 'place.y', 'small'],
      '1.1,1.5,2,0.5,-0.3,3.5,4,255',
      ['7', '3'],
    ]);
    expect(a.setAside.slice(0, 3).map(({ values }) => values[0])).toEqual(['2024-01-02', '01234', 'true']);
    expect(`${readMatrixSync(sample('kinds.parquet'), { columns: ['flag', 'zip'] }).data}`).toBe('1,1234,0,98765');
  });

  test('a few bytes may not stand for millions of rows', () =>
    failure(sample('zeros.parquet'), {}, coded('ERR_TOO_LARGE')));
});

test.each([
  ['csr.npz', true],
  ['one.npz', true],
  ['pages.parquet', false],
  ['version2.parquet', false],
  ['duckdb.parquet', false],
])('a damaged %s gets a coded error, or is read', (name, isAllChecked) => {
  const { integer, chance } = dice(uniform(2));
  const sound = readFileSync(sample(name));
  const truth = readMatrixSync(sound, { missing: 'nan' }).data;
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    const bytes = Buffer.from(chance(0.1) ? sound.subarray(0, integer(8, sound.length - 1)) : sound);
    bytes[integer(5, bytes.length - 1)] = integer(0, 255);
    try {
      const { data } = readMatrixSync(bytes, { missing: 'nan', maxEntries: 1e5 });
      if (isAllChecked) expect(data).toEqual(truth);
    } catch (error) {
      if (!(error instanceof LinAlgError)) throw error;
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(50);
});

describe('Arrow', () => {
  test('a table in several chunks is read as its Parquet file is', async () => {
    const list = new arrow.FixedSizeList(3, new arrow.Field('item', new arrow.Float32()));
    const types = { id: new arrow.Utf8(), count: new arrow.Int64(), size: new arrow.Float64(), vector: list };
    const cellsOf = (name) => RECORDS.map((record) => (name === 'count' ? BigInt(record[name]) : record[name]));
    const whole = new arrow.Table(
      Object.fromEntries(
        Object.entries(types).map(([name, type]) => [name, arrow.vectorFromArray(cellsOf(name), type)]),
      ),
    );
    const table = whole.slice(0, 47).concat(whole.slice(47));
    expectSampleTable(await readMatrix(table, { missing: 'drop' }));
    expect([...readBatchesSync(table, { missing: 'mean', rows: 100 })].map(({ rows }) => rows)).toEqual([100, 20]);
    await expect(pca(table)).rejects.toMatchObject(misuse('TypeError', /readMatrix/));
  });

  test('a decimal has its scale, and a date is no number', () => {
    const price = arrow.makeVector(
      arrow.makeData({ type: new arrow.Decimal(2, 9), length: 2, data: Int32Array.of(110, 0, 0, 0, -30, -1, -1, -1) }),
    );
    const a = readMatrixSync(new arrow.Table({ price, day: arrow.vectorFromArray([new Date(0), new Date(864e5)]) }));
    expect([[...a.data], a.setAside[0].values]).toEqual([
      [1.1, -0.3],
      ['1970-01-01', '1970-01-02'],
    ]);
  });
});

describe('JSON', () => {
  const lines = RECORDS.map((record) => JSON.stringify(record)).join('\n');
  test.each([
    ['records', JSON.stringify(RECORDS)],
    ['records in an envelope', JSON.stringify({ total: 120, results: RECORDS }, null, 1)],
    ['JSON Lines', `${lines}\n`],
    ["Python's NaN", lines.replaceAll('null', 'NaN')],
    ['absent fields', lines.replaceAll('"size":null,', '')],
  ])('%s', async (_, text) => {
    expectSampleTable(read(text, { missing: 'drop' }));
    const inPieces = async function* () {
      for (let at = 0; at < text.length; at += 7) yield text.slice(at, at + 7);
    };
    expectSampleTable(await readMatrix(inPieces(), { missing: 'drop' }));
  });

  test.each([
    ["pandas's default", '{"x":{"7":1.5,"3":2.5},"2019":{"7":3,"3":4}}', ['7', '3']],
    ["pandas's split", '{"columns":["x",2019],"index":[7,3],"data":[[1.5,3],[2.5,4]]}', ['7', '3']],
    ['rows under their names', '[["id","x","2019"],["a",1.5,3],["b",2.5,4]]', ['a', 'b']],
    ['an array for each column', '{"x":[1.5,2.5],"2019":[3,4]}', undefined],
    ['fields in any order, and numbers in quotes', '[{"x":"1.5","2019":3},{"2019":4,"x":"2.5"}]', undefined],
  ])('%s keeps the order of the file', (_, text, rowNames) => {
    const a = read(text);
    expect([`${a.data}`, a.columnNames, a.rowNames]).toEqual(['1.5,3,2.5,4', ['x', '2019'], rowNames]);
  });

  test('a line may be an array, and a single line is a row', () => {
    expect(read('[1,2]\n[3,4]\n').toArray()).toEqual(JSON.parse('[[1,2],[3,4]]'));
    expect(['a.jsonl', 'a.json'].map((name) => readMatrixSync(temporaryFile('[1,2]', name)).cols)).toEqual([2, 1]);
    expect(read('{"a":1,"b":2}', { format: 'jsonl' }).columnNames).toEqual(['a', 'b']);
  });

  test('a long value is read in pieces', async () => {
    const data = Array.from({ length: 120000 }, (_, k) => k / 7);
    const text = JSON.stringify({ note: '"],', rows: 60000, data, cols: 2 }, null, 1);
    expect((await readMatrix(Buffer.from(text))).data).toEqual(Float64Array.from(data));
    await failure(Buffer.from(text.replace('  10000,', '  10000 1,')), {}, { code: 'ERR_PARSE', line: 70005 });
  });

  test.each([
    ['a word among numbers', '[\n {"a": 1, "b": 2},\n {"a": 3,\n  "b": "x"}\n]', 3, /in 'b', 'x' is not a number/],
    ['a gap on one line', '[{"a":1},{"a":2},{"a":null}]', 3, /row 3.*missing/],
    ['a late field', `${'{"a":1}\n'.repeat(1000)}{"a":1,"b":2}`, 1001, /in 'b'.*first records/],
    ['a line cut short', '{"a":1}\n\n{"a":2}\n{"a":', 4, /JSON/],
    ['an array cut short', '[{"a":1},\n{"a":2}', 2, /ends within/],
    ['a comma too many', '[[1],\n[2],]', 2, /JSON/],
    ['text after the array', '[[1],[2]]\n[[3]]', 2, /more text/],
    ['a ragged row', '[[1,2],\n[3]]', 2, /ragged/],
  ])('%s is an error with its line', (_, text, line, cause) =>
    failure(Buffer.from(text), {}, { ...coded('ERR_PARSE', cause), line }),
  );
});

test.each([
  ['a.xlsx', /Excel workbook.*CSV/],
  ['a.mat', /MATLAB.*writematrix/],
  ['a.arrow', /Arrow.*tableFromIPC/],
])('%s is named for what it is, with or without its name', async (name, cause) => {
  for (const source of [sample(name), readFileSync(sample(name))]) await failure(source, {}, coded('ERR_PARSE', cause));
});
