import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as library from 'eigenworks';
import * as batch from 'eigenworks/batch';
import * as cluster from 'eigenworks/cluster';
import { expect, test } from 'vitest';
import { isPacked, root, SIMULATED_GPU } from './support/process.mjs';
import { testSamples } from './support/samples.mjs';

const read = (page) => readFileSync(join(root, page), 'utf8');
const pagesIn = (folder) =>
  readdirSync(join(root, folder)).flatMap((name) => (name.endsWith('.md') ? `${folder}/${name}` : []));
const pages = ['README.md', 'bench/README.md', ...pagesIn('docs'), ...pagesIn('docs/reference')];

// The cluster's page runs with the cluster's tests.
testSamples(
  pages.filter((page) => page !== 'docs/cluster.md' && !(isPacked && page === 'docs/gpu.md')),
  { EIGENWORKS_CUDA_LIBRARY: SIMULATED_GPU },
);

test.each(Object.entries({ eigenworks: library, batch, cluster }))(
  'the reference of %s has every export',
  (page, entry) => {
    const text = read(`docs/reference/${page}.md`);
    const has = (name) => text.includes(name.endsWith('Sync') ? `Blocking twin: \`${name}\`` : `\n### \`${name}\`\n`);
    expect(Object.keys(entry).filter((name) => !has(name))).toEqual([]);
  },
);

test('the README leads to every page', () => {
  expect(pagesIn('docs').filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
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
