import { fileURLToPath } from 'node:url';
import { wrongType } from '../errors.js';
import { Transcoder } from './encoding.js';
import { NPY_MAGIC } from './npy.js';
import { refuseOtherFormats } from './other-formats.js';

export const WRITTEN_FORMATS = ['csv', 'tsv', 'matrix-market', 'npy', 'json'] as const;
export const FORMATS = [...WRITTEN_FORMATS, 'jsonl', 'npz', 'parquet'] as const;
export type WrittenFormat = (typeof WRITTEN_FORMATS)[number];
export type Format = (typeof FORMATS)[number];

const EXTENSIONS: Record<string, WrittenFormat> = {
  csv: 'csv',
  tsv: 'tsv',
  tab: 'tsv',
  mtx: 'matrix-market',
  mm: 'matrix-market',
  npy: 'npy',
  json: 'json',
};

export function toPath(path: unknown, name = 'path'): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return path;
  throw wrongType(name, 'a path or a file URL', path);
}

export function formatOfName(path: string): WrittenFormat | undefined {
  const extension = /\.(\w+?)(\.gz)?$/i.exec(path)?.[1].toLowerCase() ?? '';
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

/** What the first bytes say counts for more than the name. JSON Lines are read as JSON, and any zip file as .npz. */
export function detectFormat(start: Uint8Array, name: string): Format {
  const head = String.fromCharCode(...start.subarray(0, 512));
  if (head.startsWith(NPY_MAGIC)) return 'npy';
  if (head.startsWith('PK\x03\x04') || head.startsWith('PK\x05\x06')) return 'npz';
  // PAR1 may also be the name of a first column.
  if (head.startsWith('PAR1\x15') || (head.startsWith('PAR1') && head.includes('\0'))) return 'parquet';
  refuseOtherFormats(head, name);
  const text = Buffer.from(new Transcoder().toUtf8(start.subarray(0, 512))).toString();
  if (/^\s*(?:%.*[\r\n]+)*?%%?matrixmarket/i.test(text)) return 'matrix-market';
  if (/\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(name)) return 'jsonl';
  return formatOfName(name) ?? (/^\s*(\[\s*[-\d[\]{]|\{\s*")/.test(text) ? 'json' : 'csv');
}
