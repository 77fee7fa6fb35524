// Native libraries and tools from Python's package index, pinned by hash.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { requirePython, root, run, SetupError, works } from './tools.mjs';

/**
 * Fills a folder of build/ that is named for what is pinned, unless an earlier call has.
 * @param {string} name
 * @param {string | Buffer} pins
 * @param {string[]} tags
 * @param {(python: string, target: string) => void} fetch
 * @returns {string} That folder.
 */
export function fetchOnce(name, pins, tags, fetch) {
  const digest = createHash('sha256').update(pins).digest('hex').slice(0, 12);
  const folder = join(root, 'build', [name, digest, ...tags].join('-'));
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
    const target = join(scratch, 'unpacked');
    fetch(python, target);
    renameSync(target, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/**
 * Unpacks the wheels that `<name>.txt` lists.
 * @param {'openblas' | 'cuda' | 'zig'} name
 * @param {string[]} [platforms] The wheels' platform tags, if they are not for this machine.
 * @returns {string} Their folder.
 */
export function fetchWheels(name, platforms = []) {
  const pins = join(root, 'scripts/build', `${name}.txt`);
  return fetchOnce(name, readFileSync(pins), platforms.slice(0, 1), (python, target) => {
    const flags = ['--quiet', '--no-deps', '--only-binary=:all:', '--require-hashes', '--no-compile', '--no-user'];
    const tags = platforms.map((tag) => `--platform=${tag}`);
    run(python, ['-m', 'pip', 'install', ...flags, ...tags, '-r', pins, '--target', target], { stdio: 'pipe' });
  });
}
