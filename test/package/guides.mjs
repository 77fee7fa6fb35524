// Does each guide's job as a user of TypeScript would: compiles the manual's samples under `strict` against the
// installed package, and runs them. The argument is the checkout.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const checkout = process.argv[2];
const NEED_A_BACK_END = ['cluster', 'gpu'];

mkdirSync('guides', { recursive: true });
cpSync(join(checkout, 'samples'), 'samples', { recursive: true });
const pages = readdirSync(join(checkout, 'docs')).flatMap((name) => (name.endsWith('.md') ? name.slice(0, -3) : []));
const programs = pages.flatMap((page) =>
  Array.from(
    readFileSync(join(checkout, 'docs', `${page}.md`), 'utf8').matchAll(/^```js\n(.*?)^```/gms),
    ([, code], k) => {
      const path = `guides/${page}-${k + 1}`;
      writeFileSync(`${path}.mts`, code.replace(/\bapply\((\w+)\) \{/g, "apply($1: import('eigenworks').Matrix) {"));
      return { page, path };
    },
  ),
);

const modules = join(checkout, 'node_modules');
const flags = [
  ...'--strict --target es2023 --module nodenext --types node --typeRoots'.split(' '),
  join(modules, '@types'),
];
const sources = programs.map(({ path }) => `${path}.mts`);
const compiler = spawnSync(process.execPath, [join(modules, 'typescript/bin/tsc'), ...flags, ...sources], {
  encoding: 'utf8',
});
// The samples are JavaScript, so their own functions have no annotations, but for those that an operator got above.
const UNANNOTATED = /error TS(7006|7031):/;
assert.deepEqual(
  compiler.stdout.split('\n').filter((line) => line !== '' && !UNANNOTATED.test(line)),
  [],
);
assert.equal(compiler.stderr, '');

for (const { page, path } of programs)
  if (!NEED_A_BACK_END.includes(page)) execFileSync(process.execPath, [`${path}.mjs`]);
console.log(`${programs.length} samples of the manual compile under strict.`);
