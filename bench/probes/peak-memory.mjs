// Prints the workspace of one call, in n² doubles.
import * as eigenworks from 'eigenworks';
import { gaussian, hermitian } from '../../test/support/generate.mjs';
import { peakBytes } from './peak.mjs';

const [name, n, options] = JSON.parse(process.argv[2]);
const { [name]: run } = eigenworks;
const a = name === 'eigh' ? hermitian(n) : gaussian(n, n);
await run(hermitian(200), options);
console.log((await peakBytes(() => run(a, options))) / (8 * n * n));
