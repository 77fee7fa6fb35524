// Prints the workspace of a truncated method, given its name, or of a stream, given its number of batches.
import { IncrementalPca, svdsSync } from 'eigenworks';
import { gaussian, randomSparse } from '../../test/support/generate.mjs';
import { peakBytes } from './peak.mjs';

const [what] = process.argv.slice(2);
svdsSync(gaussian(500, 500));
if (Number(what) > 0) {
  const batches = Array(Number(what)).fill(gaussian(1000, 500));
  const stream = new IncrementalPca(500, { k: 20 });
  console.log((await peakBytes(() => stream.addBatches(batches).then(() => 0))) / 1e6);
} else {
  const a = randomSparse(100000, 20000, 1e6);
  const options = { k: 10, method: what, iterations: what === 'randomized' ? 4 : undefined };
  console.log((await peakBytes(() => svdsSync(a, options))) / (8 * 120000 * 20));
}
