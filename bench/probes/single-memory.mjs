// Prints the bytes that one call holds at its peak, with its input and its result.
import * as eigenworks from 'eigenworks';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { peakBytes } from './peak.mjs';

const [name, precision] = process.argv.slice(2);
const { [`${name}Sync`]: run } = eigenworks;
const [doubles, options] = {
  eigh: () => [hermitian(2000), {}],
  svd: () => [gaussian(2000, 2000), {}],
  svds: () => [gaussian(10000, 1500), { k: 50, iterations: 4 }],
  pca: () => [gaussian(30000, 768), { k: 50 }],
}[name]();
const a = precision === 'single' ? new eigenworks.Float32Matrix(doubles) : doubles;
run(hermitian(200), { ...options, precision });
// With nothing returned, the result counts towards the peak.
console.log(a.data.byteLength + (await peakBytes(() => void run(a, { ...options, precision }) ?? 0)));
