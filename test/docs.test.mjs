// Runs every JavaScript sample of the manual. `console.log(x); // [1, 2]` claims that x holds those numbers.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode } from './support/process.mjs';

const CLAIM = /console\.log\((.*)\); \/\/ (?:Float64Array )?(\[[-\d.,e Infity]*\]|-?[\d.]+)$/gm;
const CHECK = `
const claim = (actual, text) => {
  const [found, claimed] = [actual.length === undefined ? [actual] : [...actual], text.match(/[-\\d.eInfity]+/g)];
  const agrees = (digits, k) => found[k] === Number(digits) || Math.abs(found[k] - digits) <= (digits.includes('.') ? 10 ** -digits.split('.')[1].length : 1e-9);
  if (found.length !== claimed.length || !claimed.every(agrees)) throw new Error(\`\${found} is not \${text}\`);
};`;

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const samples = pages.flatMap((page) =>
  Array.from(readFileSync(join(root, page), 'utf8').matchAll(/^```js\n(.*?)^```/gms), ([, code], k) => [
    page,
    k + 1,
    code,
  ]),
);

test.each(samples)('%s, sample %d', (_, __, code) => {
  const { status, stderr } = runNode([
    '--input-type=module',
    '--eval',
    `${CHECK}\n${code.replace(CLAIM, "claim($1, '$2');")}`,
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
