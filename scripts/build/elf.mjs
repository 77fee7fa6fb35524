// Two edits to 64-bit, little-endian ELF libraries. Neither moves anything in the file.
import { readFileSync, writeFileSync } from 'node:fs';
import { SetupError } from './tools.mjs';

const [PT_DYNAMIC, DT_FLAGS_1, DF_1_INITFIRST] = [2, 0x6ffffffb, 0x20];

/**
 * @param {string} library
 * @param {RegExp} oldName
 * @param {string} newName No longer than the old one.
 */
export function renameDependency(library, oldName, newName) {
  const bytes = readFileSync(library);
  const found = oldName.exec(bytes.toString('latin1'));
  if (!found || found[0].length < newName.length) throw new SetupError(`${library} needs no library like ${oldName}.`);
  bytes.write(`${newName}\0`, found.index, 'latin1');
  writeFileSync(library, bytes);
}

/**
 * Does what the linker's `-z initfirst` does.
 * @param {string} library
 */
export function markToStartFirst(library) {
  const bytes = readFileSync(library);
  const wordAt = (/** @type {number} */ place) => Number(bytes.readBigUInt64LE(place));
  const [table, size, count] = [wordAt(32), bytes.readUInt16LE(54), bytes.readUInt16LE(56)];
  const segments = Array.from({ length: count }, (_, k) => table + k * size);
  for (const segment of segments.filter((place) => bytes.readUInt32LE(place) === PT_DYNAMIC)) {
    for (let entry = wordAt(segment + 8); wordAt(entry) !== 0; entry += 16) {
      if (wordAt(entry) !== DT_FLAGS_1) continue;
      bytes[entry + 8] |= DF_1_INITFIRST;
      return writeFileSync(library, bytes);
    }
  }
  throw new SetupError(`${library} has no entry for its flags.`);
}
