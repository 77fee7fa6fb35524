// Imports point down the layers of docs/architecture.md, and Node-API, BLAS, OpenMP, MPI and CUDA each stay in one folder.
// No two C++ types share a name.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { root } from './build/tools.mjs';

/** Lowest first. A folder may use itself and those before it. A subfolder that is listed is a layer of its own. */
const LAYERS = {
  native: [
    'core/preload',
    'core',
    'core/runtime',
    'blas',
    'kernels',
    'gpu',
    'gpu/cuda',
    'dense',
    'dense/transforms',
    'dense/factor',
    'eigen/tridiagonal',
    'eigen/symmetric',
    'eigen/general/iteration',
    'eigen/general',
    'eigen/pencil',
    'eigen/functions',
    'svd/bidiagonal',
    'svd/dense',
    'svd/gsvd',
    'svd/product',
    'solve/square',
    'solve/least_squares',
    'solve/banded',
    'sparse',
    'sparse/ordering',
    'sparse/multifrontal',
    'sparse/direct',
    'iterative/operators',
    'iterative/hermitian',
    'iterative/linear',
    'iterative/general',
    'low_rank/truncated',
    'low_rank/modes',
    'low_rank/general',
    'low_rank/pca',
    'low_rank/streams',
    'batch',
    'io',
    'mpi',
    'binding',
  ],
  lib: [
    'errors',
    'limits',
    'matrix',
    'runtime',
    'solve',
    'svd',
    'eigen',
    'low-rank',
    'io',
    'batch',
    'cluster',
    'cli',
    'index',
  ],
};
const CONFINED = [
  { pattern: /napi\.h/, folder: 'binding' },
  { pattern: /OPENBLAS\(|blas\/symbols\.hpp/, folder: 'blas' },
  { pattern: /<omp\.h>|omp parallel|GOMP_parallel/, folder: 'core/runtime' },
  { pattern: /<mpi\.h>/, folder: 'mpi' },
  { pattern: /<cuda_|<cublas|__CUDA/, folder: 'gpu' },
];

/** @type {string[]} */
const faults = [];
/** @type {Map<string, string>} */
const definers = new Map();

/**
 * Two types of one name in different folders compile, and the linker then gives one the other's functions.
 * @param {string} file
 * @param {string} text
 */
function checkTypeNames(file, text) {
  const space = text.match(/namespace (eigenworks\S*)/)?.[1];
  const shared = text.replace(/namespace \{\n.*?\} {2}\/\/ namespace\n/gs, '');
  for (const [, name] of shared.matchAll(/^(?:class|struct|enum class) (\w+)(?: final)?(?: :[^{;]*)? \{/gm)) {
    const other = definers.get(`${space}::${name}`) ?? file;
    if (other !== file) faults.push(`native/${file} and native/${other} both define ${name}`);
    definers.set(`${space}::${name}`, file);
  }
}

for (const [tree, layers] of Object.entries(LAYERS)) {
  const rank = (/** @type {string} */ path) => {
    const holders = layers.filter((layer) => path.startsWith(`${layer}/`) || path.startsWith(`${layer}.`));
    return layers.indexOf(holders.sort((a, b) => b.length - a.length)[0]);
  };
  for (const file of readdirSync(join(root, tree), { recursive: true, encoding: 'utf8' })) {
    if (!/\.(ts|[ch]pp|cu)$/.test(file)) continue;
    const text = readFileSync(join(root, tree, file), 'utf8');
    if (rank(file) < 0) faults.push(`${tree}/${file} is in no layer`);
    if (tree === 'native') checkTypeNames(file, text);
    for (const [, header, module] of text.matchAll(/#include "([^"]+)"|from '(\.[^']+)'/g)) {
      const target = header ?? posix.join(posix.dirname(file), module);
      if (rank(target) > rank(file)) faults.push(`${tree}/${file} reaches up to ${target}`);
    }
    for (const { pattern, folder } of CONFINED) {
      if (pattern.test(text) && !file.startsWith(`${folder}/`))
        faults.push(`${tree}/${file} uses what belongs in ${folder}/`);
    }
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
