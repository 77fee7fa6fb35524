// A file appears whole or not at all: it is written under another name beside it, and then renamed.
import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { requireFromHere } from '../runtime/addon.js';

interface Draft {
  /** Where to write; `target` itself for a device or a pipe, which cannot be replaced. */
  path: string;
  target: string;
  mode: number;
}

function draftFor(path: string): Draft {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return { path, target: path, mode: 0o666 };
  const target = existing ? realpathSync(path) : path;
  return {
    path: `${target}.${Math.random().toString(36).slice(2, 10)}.part`,
    target,
    mode: existing ? existing.mode & 0o777 : 0o666,
  };
}

export async function replaceFile(given: string, pieces: Iterable<Uint8Array>): Promise<void> {
  const { path, target, mode } = draftFor(given);
  const file = await open(path, path === target ? 'w' : 'wx', mode);
  try {
    try {
      for (const piece of pieces) await file.writeFile(piece);
    } finally {
      await file.close();
    }
    if (path !== target) await rename(path, target);
  } finally {
    if (path !== target) await rm(path, { force: true });
  }
}

export function replaceFileSync(given: string, pieces: Iterable<Uint8Array>): void {
  const { path, target, mode } = draftFor(given);
  const file = openSync(path, path === target ? 'w' : 'wx', mode);
  try {
    try {
      for (const piece of pieces) writeFileSync(file, piece);
    } finally {
      closeSync(file);
    }
    if (path !== target) renameSync(path, target);
  } finally {
    if (path !== target) rmSync(path, { force: true });
  }
}

/** The pieces of a file, gzipped if its name says so. A gzip file is a sequence of members, so each piece can be one. */
export function* gzippedIfNamed(path: string, pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const zlib = /\.gz$/i.test(path) ? (requireFromHere('node:zlib') as typeof import('node:zlib')) : undefined;
  for (const bytes of pieces) yield zlib ? zlib.gzipSync(bytes, { level: 3 }) : bytes;
}
