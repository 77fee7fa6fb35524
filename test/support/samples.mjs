// Runs the JavaScript samples of the manual. `console.log(x); // [1, 2]` claims that x holds those numbers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode } from './process.mjs';

const CLAIM = /console\.log\((.*)\); \/\/ (?:Float64Array )?(\[[-\d.,e Infity]*\]|-?[\d.]+)$/gm;
const CHECK = `
const claim = (actual, text) => {
  const [found, claimed] = [actual.length === undefined ? [actual] : [...actual], text.match(/[-\\d.eInfity]+/g)];
  const agrees = (digits, k) => found[k] === Number(digits) || Math.abs(found[k] - digits) <= (digits.includes('.') ? 10 ** -digits.split('.')[1].length : 1e-9);
  if (found.length !== claimed.length || !claimed.every(agrees)) throw new Error(\`\${found} is not \${text}\`);
};`;

export function testSamples(pages, env) {
  const samples = pages.flatMap((page) =>
    Array.from(readFileSync(join(root, page), 'utf8').matchAll(/^```js\n(.*?)^```/gms), ([, code], k) => [
      page,
      k + 1,
      code,
    ]),
  );
  test.each(samples)('%s, sample %d', (_, __, code) => {
    const program = `${CHECK}\n${code.replace(CLAIM, "claim($1, '$2');")}`;
    const { status, stderr } = runNode(['--input-type=module', '--eval', program], env);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });
}
