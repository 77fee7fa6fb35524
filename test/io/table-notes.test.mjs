// What real tables hold besides plain numbers: units, percentages, footers, phrases and arrays.
import { readMatrix, readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { coded, expectFailure } from '../support/errors.mjs';

const read = (text, options) => readMatrixSync(Buffer.from(text.replaceAll(' / ', '\n')), options);

test.each([
  ['units', 'x,y / m,kg / 1,2 / 3,4', [2]],
  ['units beside labels', 'name,x,y / ,cm,m/s² / A,1,2 / B,3,4', [2]],
  ['units in brackets, under a title', 'A survey / name;x;y / ;[apples];(per day) / A;1;2 / B;3;4', [1, 3]],
  ['one unit', 'name,x,y / ,,°C / A,1,2 / B,3,4', [2]],
  ['dashes for units', 'name,x,y / ,-,- / A,1,2 / B,3,4', [2]],
  ['units between spaces', 'x y / s mm / 1 2 / 3 4', [2]],
  ['a source', 'x,y / 1,2 / 3,4 / Source: none', [4]],
  ['a source whose year falls under a column', 'x,y / 1,2 / 3,4 / Source: World Bank, 2020', [4]],
  ['a source as wide as a row', 'n,x,y / A,1,2 / B,3,4 / Source: Census, 2020, table 4', [4]],
  ['a unit that is unknown', 'x,y / m3/s,furlongs / 1,2 / 3,4', [2]],
  ['a padded source', 'name,x,y / A,1,2 / B,3,4 / ,, / Source: a survey,,', [5]],
  [
    'notes with commas and years',
    'name,x,y / A,1,2 / B,3,4 /  / Source: Office, London, 2020, p. 3 / * estimated',
    [5, 6],
  ],
  ['a source between spaces', 'x y / 1 2 / 3 4 / Source: survey of 2020', [4]],
  ['a total and a note', 'name,x,y / A,1,2 / B,3,4 / Total,4,6 / Note: rounded', [4, 5]],
  ["a database's count", 'x|y / -+--- / 1|2 / 3|4 / (2 rows)', [2, 5]],
  ['a fence of Markdown', '```csv / name,x,y / A,1,2 / B,3,4 / ```', [1, 5]],
  ['the header again', 'name,x,y / A,1,2 / name,x,y / B,3,4', [3]],
  ['an empty column', 'x,notes,y / 1,,2 / 3,,4', []],
  ['an empty last column', 'x,y,notes / 1,2, / 3,4,', []],
  ['addresses between tabs', 'addr\tx\ty / 12 Main St, Apt 4, 10001 NY\t1\t2 / Oak Rd\t3\t4', []],
  ['currency', 'x,y / $1.00,2 € / $3,4 €', []],
])('a table with %s is read, and the lines that hold no data are listed', (_, text, skippedLines) => {
  const a = read(text);
  expect([`${a.data}`, a.columnNames, a.skippedLines]).toEqual(['1,2,3,4', ['x', 'y'], skippedLines]);
});

test('tabs win over the commas and spaces of a phrase, even under a header without any', () => {
  const a = read('addr x y / 12 Main St, Apt 4, 10001 NY\t1.5\t2 / Oak Rd\t2.5\t4 / Elm Rd\t3\t1');
  expect([`${a.data}`, a.rowNames[0]]).toEqual(['1.5,2,2.5,4,3,1', '12 Main St, Apt 4, 10001 NY']);
});

test('a label with nothing but gaps is a row, and names under a row of groups stay the names', () => {
  expect(read('name,x,y / A,1,2 / B,3,4 / Key West,,', { missing: 'drop' }).droppedLines).toEqual([4]);
  expect(read('x,y / m,kg / 1, / 3,4', { missing: 'drop' }).columnNames).toEqual(['x', 'y']);
  expect(read('left,right / height,weight / 1,2 / 3,4').columnNames).toEqual(['height', 'weight']);
});

test('a last row with a gap or a typing error is no note, however long its text', () => {
  const top = 'x,remark / 1,good / 2,fine / ';
  expect(read(`${top},lost: the scale was broken on that day`, { missing: 'drop' }).droppedLines).toEqual([4]);
  expect(() => read(`${top}3o,guessed: the scale was broken on that day`)).toThrow(/'3o' is not a number/);
});

test('names that are units too stay the names under a title, or if they are asked for', () => {
  expect(read('Run A, probe B / t,V / 1,2 / 3,4').columnNames).toEqual(['t', 'V']);
  expect(read('Measured values / t V / 1 2 / 3 4', { columns: ['V'] }).col(0)).toEqual(Float64Array.of(2, 4));
});

test('the brackets of a matrix that R has printed hold no arrays', () => {
  const a = read('     [,1] [,2] / [1,]    1    2 / [2,]    3    4');
  expect([`${a.data}`, a.rowNames]).toEqual(['1,2,3,4', ['[1,]', '[2,]']]);
});

test('percentages are shares, rounded once', () => {
  const a = read('a;share / 1;12,3% / 2;-0,7 % / 3;0 / 4;100%');
  expect([[...a.col(1)], a.percentColumns]).toEqual([[0.123, -0.007, 0, 1], [1]]);
  expect(read('n,share / A,25% / B,75% / Total,100%').skippedLines).toEqual([4]);
});

test.each([
  ['JSON', 'id,v / a,"[1, 2.5, -3e-2]" / b,"[4,5,6]"'],
  ["NumPy's print", 'id,v / a,"[ 1.   2.5\n -0.03]" / b,[4. 5. 6.]'],
  ['PostgreSQL', 'id,v / a,"{1,2.5,-0.03}" / b,"{4,5,6}"'],
  ['no quotes', 'id,v / a,[1,2.5,-0.03] / b,[4,5,6]'],
  ['tabs', 'id\tv / a\t[1, 2.5, -0.03] / b\t[4, 5, 6]'],
])('arrays in cells, as written by %s, become columns', (_, text) => {
  const a = read(text);
  expect([`${a.data}`, a.columnNames, a.rowNames]).toEqual(['1,2.5,-0.03,4,5,6', ['v[0]', 'v[1]', 'v[2]'], ['a', 'b']]);
});

test('beside other numbers than an id, arrays stay text until they are chosen', () => {
  const text = 'x,v / 0.5,"[1,2]" / 0.7,"[3,4]"';
  expect([read(text).cols, read(text).setAside[0].values]).toEqual([1, ['[1,2]', '[3,4]']]);
  expect([`${read(text, { columns: ['v', 'x'] }).data}`, read(text, { exclude: ['x'] }).cols]).toEqual([
    '1,2,0.5,3,4,0.7',
    2,
  ]);
  expect(read('id,v / 17,"[1,2]" / 5,"[3,4]"').cols).toBe(3);
  expect(read('n,v / a,"[1,2]" / b, / c,"[3,null]"', { missing: 'drop' }).droppedLines).toEqual([3, 4]);
});

test.each([
  ['a bare number among percentages', 'a,b\n1,20%\n3,40\n', {}, 3, 2, /not in %/],
  ['a percentage among bare numbers', 'a,b\n1,20\n3,40%\n', {}, 3, 2, /unit/],
  ['two currencies', 'a,b\n1,$20\n3,£40\n', {}, 3, 2, /not in \$/],
  ['a note among the rows', 'a,b\n1,2\nSource: none\n3,4\n', {}, 3, 1, /more rows follow/],
  ['an array of another length', 'n,v\na,"[1,2]"\nb,"[3]"\n', {}, 3, 2, /'v'.*1 entries/],
  ['a shortened array', 'n,v\na,[1. 2. ... 3. 4.]\nb,[1. 2. ... 3. 4.]\n', {}, 2, 2, /shortened/],
])('%s is an error', (_, text, options, line, column, cause) =>
  expectFailure([readMatrix, readMatrixSync], [Buffer.from(text), options], {
    ...coded('ERR_PARSE', cause),
    line,
    column,
  }),
);
