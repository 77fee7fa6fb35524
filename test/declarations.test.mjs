import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'eigenworks';
import { expect, test } from 'vitest';
import { root, runNode } from './support/process.mjs';

test('every example in the declarations compiles under strict', () => {
  // Within the package, so that its name resolves.
  const folder = join(root, 'build/examples');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const imports = `import { ${Object.keys(library)} } from 'eigenworks';\nimport * as batch from 'eigenworks/batch';\nimport { Cluster } from 'eigenworks/cluster';\n`;
  const files = readdirSync(join(root, 'dist'), { recursive: true })
    .filter((name) => name.endsWith('.d.ts') && !name.startsWith('commonjs'))
    .flatMap((name) =>
      Array.from(readFileSync(join(root, 'dist', name), 'utf8').matchAll(/```ts\n(.*?)```/gs), ([, code], k) => {
        const path = join(folder, `${name.replace(/\W/g, '-')}-${k}.mts`);
        writeFileSync(path, imports + code.replace(/^ *\* ?/gm, ''));
        return path;
      }),
    );
  expect(files.length).toBeGreaterThan(30);
  const flags = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext --types node'.split(' ');
  expect(runNode(['node_modules/typescript/bin/tsc', ...flags, ...files])).toMatchObject({ status: 0, stdout: '' });
});
