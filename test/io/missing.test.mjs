import { Matrix, readBatches, readBatchesSync, readMatrix, readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { dataPath, describeWithData } from '../support/data.mjs';
import { coded, expectFailure, misuse } from '../support/errors.mjs';
import { npyBytes } from '../support/npy.mjs';

const read = (text, options) => readMatrixSync(Buffer.from(text), options);
const failure = (text, options, error) =>
  expectFailure([readMatrix, readMatrixSync], [Buffer.from(text), options], error);
const rowsOf = (text) => JSON.parse(text, (_, value) => value ?? Number.NaN);
const GAPS = 'name,kind,x,y\nA,u,1,10\n# a comment\nB,v,,20\nC,,3,NA\nD,w,8,60\n';

test.each([
  ['drop', '[[1,10],[8,60]]', ['A', 'D'], [4, 5]],
  ['nan', '[[1,10],[null,20],[3,null],[8,60]]', ['A', 'B', 'C', 'D'], []],
  ['mean', '[[1,10],[4,20],[3,30],[8,60]]', ['A', 'B', 'C', 'D'], []],
])('missing: %s, whole and in batches', async (missing, rows, rowNames, droppedLines) => {
  const a = await readMatrix(Buffer.from(GAPS), { missing });
  expect({ ...a, rows: a.toArray() }).toMatchObject({
    rows: rowsOf(rows),
    rowNames,
    droppedLines,
    missingCounts: [1, 1],
  });
  expect(a.setAside[1].values.length).toBe(a.rows);
  const batches = [];
  for await (const batch of readBatches(Buffer.from(GAPS), { missing, rows: 1 })) batches.push(batch);
  for (const some of [batches, [...readBatchesSync(Buffer.from(GAPS), { missing, rows: 1 })]]) {
    expect(some.map((batch) => batch.toArray())).toEqual(rowsOf(rows).map((row) => [row]));
    expect(some.flatMap((batch) => batch.droppedLines)).toEqual(droppedLines);
  }
});

test.each(['', '""', 'NA', 'N/A', 'na', 'NaN', 'nan', 'null', 'NULL', 'None', '<NA>', '#N/A', '?', '.', '-', '\\N'])(
  'a cell %o is missing, in the first rows and far below them',
  (gap) => {
    const a = read(`x,y\n${gap},1\n${'2.5,3\n'.repeat(1500)}4,${gap}\n5,6\n`, { missing: 'drop' });
    expect([a.rows, a.droppedLines, a.missingCounts]).toEqual([1501, [2, 1503], [1, 1]]);
  },
);

test('a typing error and a short row are not missing values', async () => {
  await failure('x,y\n1,2\n3,4o\n', { missing: 'drop' }, { line: 3, column: 2 });
  await failure('n,x,y\nA,1,2\nB,3,4\nC', { missing: 'drop' }, coded('ERR_PARSE', /ends after 1/));
});

test('by default NaN is read as it stands, and the error for a gap names the option', async () => {
  expect(read('x,y\nNaN,1\n2,3\n').get(0, 0)).toBeNaN();
  await failure(GAPS, {}, coded('ERR_PARSE', /line 4, column 3: in 'x'.*Set missing/));
});

test('a file that would lose every row, or has no mean, names the column', async () => {
  await failure('x,y\n1,\n2,\n,3\n', { missing: 'drop' }, coded('ERR_PARSE', /every row.*'y'/));
  await failure('x,y\n1,\n2,\n', { missing: 'mean', columns: ['x', 'y'] }, coded('ERR_PARSE', /'y' has no mean/));
});

test('the mean of a stream in batches is refused', async () => {
  const stream = (async function* () {
    yield GAPS;
  })();
  await expect(readBatches(stream, { missing: 'mean' }).next()).rejects.toMatchObject(misuse('TypeError', /twice/));
});

test('missing and exclude apply to matrices without names, by row and place', () => {
  const rows = rowsOf('[[1,2,9],[null,4,9],[5,6,null]]');
  for (const bytes of [npyBytes({ ...new Matrix(rows) }, { fortran: true }), JSON.stringify(rows)]) {
    const a = read(bytes, { missing: 'drop', exclude: [2] });
    expect([a.toArray(), a.droppedLines]).toEqual([rowsOf('[[1,2],[5,6]]'), [2]]);
    expect(read(bytes, { missing: 'mean' }).col(0)).toEqual(Float64Array.of(1, 3, 5));
  }
  const complex = read('a,b\n1+2i,1\nNA,1\n3+6i,1\n', { dtype: 'complex128', missing: 'mean' });
  expect(complex.get(1, 0)).toEqual({ re: 2, im: 4 });
});

test('exclude leaves out columns, with their gaps', async () => {
  const a = read(GAPS, { exclude: ['x'], missing: 'drop' });
  expect([a.columnNames, a.rows, a.setAside.at(-1)]).toEqual([
    ['y'],
    3,
    { column: 2, name: 'x', reason: 'not chosen' },
  ]);
  expect(read('a,b,c\n1,2,3\n', { columns: [2, 1, 0], exclude: ['b'] }).toArray()).toEqual([[3, 1]]);
  await failure(GAPS, { exclude: ['z'] }, misuse('RangeError', /exclude\[0\].*'name', 'kind', 'x', 'y'/));
  await failure(GAPS, { exclude: ['x', 'y'] }, misuse('RangeError', /no column/));
});

test('a column that the first thousand rows leave empty is never lost in silence', async () => {
  const top = `x,late\n${'1.5,\n'.repeat(1200)}`;
  await failure(`${top}2,7\n`, {}, { ...coded('ERR_PARSE', /'late'.*exclude/), line: 1202, column: 2 });
  expect(read(`${top}2,7\n`, { missing: 'drop' }).toArray()).toEqual([[2, 7]]);
  expect(read(`${top}2,a remark\n`).setAside[0].values.at(-1)).toBe('a remark');
  for (const missing of ['error', 'drop', 'mean']) {
    const a = read(top, { missing });
    expect([a.rows, a.columnNames, a.setAside.map(({ name }) => name)]).toEqual([1200, ['x'], ['late']]);
  }
});

test('a mean under a column with gaps is that of its numbers', () => {
  const a = read('n,x\nA,1.5\nB,\nC,3.5\nMean,2.5\n', { missing: 'nan' });
  expect([a.rowNames, a.skippedLines]).toEqual([['A', 'B', 'C'], [5]]);
});

describeWithData('public tables with gaps', () => {
  test.each([
    ['penguins', 342, [2, 2, 2, 2, 0]],
    ['airquality', 111, [37, 7, 0, 0, 0, 0]],
  ])('%s', async (name, rows, missingCounts) => {
    const a = await readMatrix(dataPath('tables', `${name}.csv`), { missing: 'drop' });
    expect([a.rows, a.rowNames.length, a.missingCounts]).toEqual([rows, rows, missingCounts]);
  });
});
