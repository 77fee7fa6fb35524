import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { eigh, info } from 'eigenworks';

const { values } = await eigh([
  [5, 2],
  [2, 2],
]);
assert.ok(Math.abs(values[0] - 1) < 1e-14 && Math.abs(values[1] - 6) < 1e-14);
assert.ok(info().blas.bundled);

const home = realpathSync('node_modules/eigenworks');
const { sharedObjects } = process.report.getReport();
for (const name of ['eigenworks.node', 'blas', 'libgomp', 'libgfortran']) {
  const loaded = sharedObjects.filter((path) => path.includes(name));
  assert.equal(loaded.length, 1, `${name}: ${loaded}`);
  assert.ok(realpathSync(loaded[0]).startsWith(home), `${loaded[0]} comes from outside the package`);
}
