import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { eigh, info, LinAlgError } from 'eigenworks';
import { Cluster } from 'eigenworks/cluster';

const { values } = await eigh([
  [5, 2],
  [2, 2],
]);
assert.ok(Math.abs(values[0] - 1) < 1e-14 && Math.abs(values[1] - 6) < 1e-14);
assert.ok(info().blas.bundled);

const unbuilt = (command) => (error) =>
  error instanceof LinAlgError && error.code === 'ERR_UNAVAILABLE' && error.message.includes(command);
await assert.rejects(new Cluster({ ranks: 2 }).eigh([[1]]), unbuilt('npm run build:cluster'));
await assert.rejects(eigh([[1]], { device: 'cuda' }), unbuilt('npm run build:cuda'));

const home = realpathSync('node_modules/eigenworks');
const { sharedObjects } = process.report.getReport();
for (const name of ['node.napi.node', 'blas', 'libgomp', 'fortran']) {
  const loaded = sharedObjects.filter((path) => path.includes(name));
  assert.equal(loaded.length, 1, `${name}: ${loaded}`);
  assert.ok(realpathSync(loaded[0]).startsWith(home), `${loaded[0]} comes from outside the package`);
}
