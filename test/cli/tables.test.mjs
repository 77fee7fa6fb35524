// From a table to an answer, through the command.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readMatrixSync } from 'eigenworks';
import { expect, test } from 'vitest';
import { assertClose } from '../support/accuracy.mjs';
import { dataPath, describeWithData } from '../support/data.mjs';
import { runNode, temporaryFile } from '../support/process.mjs';

const eigenworks = (...args) => runNode(['dist/cli/main.js', ...args]);
const json = (...args) => JSON.parse(eigenworks(...args, '--json').stdout);
const csv = (text) => temporaryFile(text.replaceAll(' / ', '\n'), 'a.csv');
const failure = (status, message) => ({ status, stdout: '', stderr: expect.stringMatching(message) });
function plot(...args) {
  const path = temporaryFile('', 'a.svg');
  expect(eigenworks(...args, '--plot', path).status).toBe(0);
  const svg = readFileSync(path, 'utf8');
  return { svg, texts: Array.from(svg.matchAll(/>([^<]*)<\/text>/g), ([, text]) => text) };
}

// y = 1 + 2x, and 10 more in group c. The residuals are ±0.5.
const GROUPS =
  'name,group,x,y / A,c,0,11.5 / B,c,0,10.5 / C,b,1,3.5 / D,b,1,2.5 / E,b,2,5.5 / F,b,2,4.5 / G,,3,0 / H,c,,0';

test('regress codes a chosen text column, and reports what it dropped', () => {
  const args = ['regress', csv(GROUPS), '--response', 'y', '--columns', 'group,x'];
  const fit = json(...args, '--missing', 'drop');
  expect(fit).toMatchObject({ names: ['(Intercept)', 'groupc', 'x'], rank: 3, droppedLines: [8, 9] });
  assertClose([...fit.coefficients, fit.sigma ** 2], [1, 10, 2, 0.5], 1e-13);
  expect(eigenworks(...args, '--missing', 'drop').stdout).toMatch(
    /baseline +group b\n.*Estimate +Std\. Error +t value +Pr\(>\|t\|\)\n.*groupc +10 .*dropped +2 rows: line 8, 9/s,
  );
  expect(eigenworks(...args, '--missing', 'mean')).toEqual(failure(1, /line 8, column 2: in 'group'.*--missing/));
  expect(json(...args, '--missing', 'drop', '--no-intercept').names).toEqual(['groupb', 'groupc', 'x']);
});

test('regress takes categories of numbers, weights and columns by number', () => {
  const path = csv('g,w,y / 10,1,1 / 10,3,5 / 9,1,2 / 9,1,4');
  const fit = json('regress', path, '--response', '3', '--categories', 'g', '--weights', 'w');
  expect(fit.names).toEqual(['(Intercept)', 'g10']);
  assertClose(fit.coefficients, [3, 1], 1e-14);
  expect(eigenworks('regress', path, '--response', 'z')).toEqual(
    failure(2, /--response must be one column of numbers \(g, w, y\)/),
  );
  expect(json('regress', csv('a,b,y / 1,2,1 / 2,4,3 / 3,6,4'), '--response', 'y')).toMatchObject({
    coefficients: [expect.any(Number), 1.5, null],
    warnings: [expect.stringMatching(/'b' is aliased/)],
  });
});

test('two files are not paired against their row names, nor after losing different rows', () => {
  const a = csv('n,x / A,1 / B,2 / C,');
  const withB = (b, missing = 'mean') => eigenworks('lstsq', a, csv(b), '--missing', missing);
  expect(withB('n,y / B,1 / A,2 / C,3')).toEqual(failure(1, /row names disagree.*'A'.*'B'/));
  expect(withB('n,y / P,1 / Q,2 / R,3').stdout).toMatch(/^warning +The row names disagree/);
  expect(withB('y / NA / 2 / 3', 'drop')).toEqual(failure(1, /dropped different rows/));
  expect(withB('y / 1 / 2 / NA', 'drop').status).toBe(0);
});

test("errors give the file's own lines, and count columns from 1", () => {
  const path = csv('# a note / n,a,b / P,1,2 / Q,3,NaN');
  expect(eigenworks('pca', path)).toEqual(failure(1, /a\.csv has NaN at line 4, column 3 \('b'\)/));
  expect(eigenworks('pca', path, '--exclude', '4')).toEqual(
    failure(2, /--exclude must be a column from 1 to 3.*but is 4/),
  );
  expect(eigenworks('eigh', csv('a,b / 1,2 / 3,4'))).toEqual(failure(1, /line 3, column 1 \('a'\)/));
});

test('pca names its columns, and warns of an id', () => {
  const path = csv('id,height,weight / 1001,1.62,55 / 1002,1.80,80 / 1250,1.71,62');
  expect(eigenworks('pca', path).stdout).toMatch(
    /warning +id alone carries PC1.*--exclude id.*columns +id, height, weight\nloadings +PC1: id 1\.000/s,
  );
  expect(json('pca', path, '--scale', '--columns', 'id,height').warnings).toEqual([
    expect.stringMatching(/^id looks like an id/),
  ]);
  const { names, warnings } = json('pca', path, '--scale', '--exclude', 'id');
  expect([names, warnings]).toEqual([['height', 'weight'], undefined]);
});

test.each(['csv', 'npy'])(
  'pca writes labels with its scores as %s, and a model that applies to another file',
  (format) => {
    const path = csv('n,kind,a,b / P,u,1,2 / Q,"v,w",3,1 / R,u,4,7');
    const folder = dirname(path);
    eigenworks('pca', path, '--whiten', '--out', folder, '--out-format', format);
    expect(readFileSync(join(folder, format === 'csv' ? 'scores.csv' : 'labels.csv'), 'utf8')).toMatch(
      /"kind"\n"P",.*"u"\n"Q",.*"v,w"\n/,
    );
    const applied = json('pca', csv('b,a / 7,4'), '--model', join(folder, 'model.json'));
    assertClose(applied.scores[0], readMatrixSync(join(folder, `scores.${format}`)).row(2), 1e-14);
    expect(eigenworks('pca', path, '--model', join(folder, 'model.json'), '--scale')).toEqual(
      failure(2, /--scale is for fitting/),
    );
  },
);

test('a biplot names its arrows and its few points, and colours only by what groups them', () => {
  const rows = Array.from({ length: 9 }, (_, i) => `P${i},note ${i},${'cab'[i % 3]},${i * i},${i % 4},${Math.sin(i)}`);
  const path = csv(['n,note,kind,age,left,right', ...rows].join(' / '));
  const grouped = plot('pca', path, '--scale').texts;
  expect(grouped).toEqual(expect.arrayContaining(['age', 'left', 'right', 'P0', 'P8']));
  expect(grouped.slice(grouped.indexOf('kind')).slice(0, 4)).toEqual(['kind', 'a', 'b', 'c']);
  expect(plot('pca', path, '--label', 'age').svg).toMatch(/>age<\/text>\n<linearGradient/);
  const named = plot('pca', path, '--label', 'note');
  expect([named.texts.includes('note 3'), new Set(named.svg.match(/<g fill="#\w+"/g)).size]).toEqual([true, 1]);
});

test('the complex plane has equal axes, a log axis says so, and a PNG is refused', () => {
  const { svg } = plot('eig', csv('0.0,1,0 / -1,0,0 / 0,0,40'));
  const [upper, lower, far] = Array.from(
    svg.match(/<g fill="#d55e00".*/)[0].matchAll(/cx="(.*?)" cy="(.*?)"/g),
    ([, x, y]) => [+x, +y],
  ).sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  assertClose([(far[0] - upper[0]) / 40], [(lower[1] - upper[1]) / 2], 0.1);
  const graded = csv('1,0 / 0,1e-6');
  expect(plot('svd', graded).texts).toContain('singular value (log scale)');
  const png = join(dirname(graded), 'a.png');
  expect([eigenworks('svd', graded, '--plot', png), existsSync(png)]).toEqual([failure(2, /SVG/), false]);
});

describeWithData('regressions on public tables', () => {
  // The figures are those of statsmodels's OLS.
  test('mtcars', () => {
    const args = ['regress', dataPath('tables', 'mtcars.csv'), '--response', 'mpg', '--columns', 'wt,hp'];
    const { coefficients, standardErrors, pValues, adjustedR2, fStatistic, fPValue } = json(...args);
    const found = [...coefficients, ...standardErrors, ...pValues, adjustedR2, fStatistic, fPValue];
    const truth = [
      37.22727011645, -3.877830742405, -0.03177294698216, 1.598787537999, 0.6327334943774, 0.009029709675856,
      2.565458511983e-20, 1.1196471362e-6, 0.001451228531569, 0.8148396209782, 69.21121339178, 9.109054385222e-12,
    ];
    assertClose(
      found.map((value, k) => value / truth[k]),
      truth.map(() => 1),
      1e-10,
    );
    expect(plot(...args).texts).toEqual(expect.arrayContaining(['fitted mpg', 'residual', 'Toyota Corolla']));
  });
});
