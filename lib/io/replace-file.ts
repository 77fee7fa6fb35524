// A file appears whole or not at all: it is written under another name beside it, and then renamed.
import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';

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
