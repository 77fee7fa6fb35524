import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, SIMULATED_GPU } from './support/process.mjs';
import { testSamples } from './support/samples.mjs';

// The cluster's page runs with the cluster's tests.
const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md') && name !== 'cluster.md');
testSamples(['README.md', ...pages.map((name) => `docs/${name}`)], { EIGENWORKS_CUDA_LIBRARY: SIMULATED_GPU });
