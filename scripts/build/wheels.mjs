// Native libraries and tools from Python's package index, pinned by hash.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { requirePython, root, run, SetupError, works } from './tools.mjs';

/**
 * Unpacks the wheels that `<name>.txt` lists, unless an earlier call has.
 * @param {'openblas' | 'cuda'} name
 * @param {string[]} [platforms] The wheels' platform tags, if they are not for this machine.
 * @returns {string} Their folder.
 */
export function fetchWheels(name, platforms = []) {
  const pins = join(root, 'scripts/build', `${name}.txt`);
  const digest = createHash('sha256').update(readFileSync(pins)).digest('hex').slice(0, 12);
  const folder = join(root, 'build', [name, digest, ...platforms.slice(0, 1)].join('-'));
  if (existsSync(folder)) return folder;

  const python = requirePython();
  if (!works(python, ['-m', 'pip', '--version'])) {
    throw new SetupError(
      `Python has no pip. Install it: sudo apt install python3-pip, or ${python} -m ensurepip --user`,
    );
  }
  console.error(`Fetching ${name}…`);
  mkdirSync(join(root, 'build'), { recursive: true });
  const scratch = mkdtempSync(`${folder}-`);
  try {
    const flags = ['--quiet', '--no-deps', '--only-binary=:all:', '--require-hashes', '--no-compile', '--no-user'];
    const target = join(scratch, 'unpacked');
    run(
      python,
      [
        '-m',
        'pip',
        'install',
        ...flags,
        ...platforms.map((tag) => `--platform=${tag}`),
        '-r',
        pins,
        '--target',
        target,
      ],
      { stdio: 'pipe' },
    );
    renameSync(target, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}
