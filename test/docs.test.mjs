import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as library from 'eigenworks';
import { expect, test } from 'vitest';
import { isPacked, root, SIMULATED_GPU } from './support/process.mjs';
import { testSamples } from './support/samples.mjs';

const read = (page) => readFileSync(join(root, page), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

// The cluster's page runs with the cluster's tests.
testSamples(
  pages.filter((page) => page !== 'docs/cluster.md' && !(isPacked && page === 'docs/gpu.md')),
  { EIGENWORKS_CUDA_LIBRARY: SIMULATED_GPU },
);

test('the reference names every export', () => {
  const named = (name) => new RegExp(`\`${name.replace(/Sync$/, '')}[(\`]`).test(read('docs/api.md'));
  expect(Object.keys(library).filter((name) => !named(name))).toEqual([]);
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchors = (target) =>
    Array.from(read(target).matchAll(/^#+ (.*)$/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\(([^):#]*)#?([^):]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the papers name code that exists', () => {
  const paths = read('docs/papers.md').match(/(?<=`)[a-z_]+\/[\w.]*(?=`)/g);
  expect(paths.filter((path) => path !== 'native/' && !existsSync(join(root, 'native', path)))).toEqual([]);
});
