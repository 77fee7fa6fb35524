// `npm start`: sets up, then runs the command on the user's arguments or on the sample.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { main, root } from './build/tools.mjs';
import { setUp } from './setup.mjs';

main(setUp);

const given = process.argv.slice(2);
if (given.length === 0) {
  console.log('The vibration modes of a square drumhead. The exact eigenvalues of this 20 × 20 grid are');
  console.log('1764·(sin²(iπ/42) + sin²(jπ/42)) for i, j = 1…20: from 19.70242254 up to 3508.297577.\n');
}
const args = given.length > 0 ? given : ['eigh', 'samples/membrane.mtx'];
// npm has moved to the project's root; the user's paths are relative to where they typed the command.
const cwd = given.length > 0 ? (process.env.INIT_CWD ?? process.cwd()) : root;
const { status } = spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { cwd, stdio: 'inherit' });
process.exitCode = status ?? 1;
