// The members of a zip file (PKWARE's APPNOTE, §4.3 and §4.5.3). The directory is read here, since fflate, which
// inflates them, does not give their checksums.
import { requireFromHere } from '../../runtime/addon.js';
import { type Plan, pause } from '../../runtime/job.js';
import { fileError } from '../faults.js';
import { Effort } from '../slices.js';

const SIGNATURE = { end: 0x06054b50, locator: 0x07064b50, entry: 0x02014b50, member: 0x04034b50 };
const [STORED, DEFLATED] = [0, 8];
/** A size or offset that stands in the Zip64 field instead. */
const SEE_ZIP64 = 0xffffffff;
const MAX_MEMBERS = 2 ** 16;
/** Deflate expands by 1032 times at most, which bounds what one piece can become. */
const PIECE_BYTES = { stored: 2 ** 20, deflated: 2 ** 12 };
const STEPS_PER_BYTE = 8;

export interface Member {
  name: string;
  size: number;
  packedSize: number;
  offset: number;
  method: number;
  checksum: number;
  isEncrypted: boolean;
}

const damaged = (source: string): Error => fileError(source, 'the zip file is damaged or cut short.');

function readEntry(zip: Buffer, at: number): [Member, next: number] {
  const extras = at + 46 + zip.readUInt16LE(at + 28);
  const comment = extras + zip.readUInt16LE(at + 30);
  let field = extras;
  while (field < comment && zip.readUInt16LE(field) !== 1) field += 4 + zip.readUInt16LE(field + 2);
  let taken = 0;
  const [size, packedSize, offset] = [24, 20, 42].map((place) => {
    const value = zip.readUInt32LE(at + place);
    return value === SEE_ZIP64 ? Number(zip.readBigUInt64LE(field + 4 + 8 * taken++)) : value;
  });
  const member = {
    name: zip.toString('utf8', at + 46, extras),
    size,
    packedSize,
    offset,
    method: zip.readUInt16LE(at + 10),
    checksum: zip.readUInt32LE(at + 16),
    isEncrypted: (zip.readUInt16LE(at + 8) & 1) === 1,
  };
  return [member, comment + zip.readUInt16LE(at + 32)];
}

function findDirectory(zip: Buffer): [offset: number, count: number] {
  let end = zip.length - 22;
  while (end > zip.length - 22 - 2 ** 16 && zip.readUInt32LE(end) !== SIGNATURE.end) end--;
  if (end < 20 || zip.readUInt32LE(end - 20) !== SIGNATURE.locator)
    return [zip.readUInt32LE(end + 16), zip.readUInt16LE(end + 10)];
  const end64 = Number(zip.readBigUInt64LE(end - 12));
  return [Number(zip.readBigUInt64LE(end64 + 48)), Number(zip.readBigUInt64LE(end64 + 32))];
}

export function listMembers(zip: Buffer, source: string): Member[] {
  const members: Member[] = [];
  try {
    let [at, count] = findDirectory(zip);
    while (members.length < Math.min(count, MAX_MEMBERS) && zip.readUInt32LE(at) === SIGNATURE.entry)
      [members[members.length], at] = readEntry(zip, at);
    if (members.length === count && (count > 0 || zip.length === 22)) return members;
  } catch {
    // Every read beyond the file throws.
  }
  throw damaged(source);
}

/** Gives the member's bytes to `take`, piece by piece. It throws as soon as they exceed the stated size. */
export function* unzip(
  zip: Buffer,
  { name, size, packedSize, offset, method, checksum, isEncrypted }: Member,
  source: string,
  take: (bytes: Uint8Array) => Plan<void> | undefined,
): Plan<void> {
  if (isEncrypted || (method !== STORED && method !== DEFLATED))
    throw fileError(source, `${name} is encrypted, or packed by another method than deflate. Unzip it first.`);
  if (offset + 30 > zip.length || zip.readUInt32LE(offset) !== SIGNATURE.member) throw damaged(source);
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  const packed = zip.subarray(start, start + packedSize);
  const { crc32 } = requireFromHere('node:zlib') as typeof import('node:zlib');
  const { Inflate } = requireFromHere('fflate') as typeof import('fflate');
  const ready: Uint8Array[] = [];
  const inflater = new Inflate((bytes) => void ready.push(bytes));
  const step = method === STORED ? PIECE_BYTES.stored : PIECE_BYTES.deflated;
  const effort = new Effort();
  let [done, sum] = [0, 0];
  for (let at = 0; at < packed.length; at += step) {
    try {
      if (method === STORED) ready.push(packed.subarray(at, at + step));
      else inflater.push(packed.subarray(at, at + step), at + step >= packed.length);
    } catch {
      throw damaged(source);
    }
    for (const bytes of ready.splice(0).filter(({ length }) => length > 0)) {
      done += bytes.length;
      if (done > size) throw damaged(source);
      sum = crc32(bytes, sum);
      yield* take(bytes) ?? [];
    }
    if (effort.spend(STEPS_PER_BYTE * Math.max(step, (step * size) / packed.length))) yield* pause();
  }
  if (done !== size || sum !== checksum) throw damaged(source);
}
