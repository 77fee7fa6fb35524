// `npm test`: sets up, then runs the native tests and the JavaScript ones. Arguments go to vitest alone.
import { join } from 'node:path';
import { nativeFolder } from './build/native.mjs';
import { main, root, run } from './build/tools.mjs';
import { setUp } from './setup.mjs';

main(() => {
  setUp({ tests: true });
  const args = process.argv.slice(2);
  if (args.length === 0)
    run('ctest', ['--output-on-failure', '--parallel', '2'], { cwd: nativeFolder, stdio: 'inherit' });
  run(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--project', 'main', ...args], {
    stdio: 'inherit',
  });
});
