// One job from start to end: its folder, its files, its launch and its result.
import { accessSync, constants, mkdtempSync, rmSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Dense, requirePossible } from '../matrix/storage.js';
import { reporterFor } from '../runtime/job.js';
import type { CallOptions } from '../runtime/options.js';
import { type ArrayFile, emptyFile, type Form, fileOf, load, wordsFor } from './arrays.js';
import { launch, type Placement } from './launch.js';
import type { Problem } from './problems.js';

export interface JobSettings extends Placement {
  worker: string;
  blockSize: number;
  /** Whether every rank is known to run on this machine. */
  local: boolean;
  scratch: string;
}

const liveFolders = new Set<string>();

function removeLiveFolders(): void {
  for (const folder of liveFolders) rmSync(folder, { recursive: true, force: true });
}

/** Runs `body` with a new folder, which goes when it ends, or when the process exits first. */
async function withFolder<Result>(parent: string, body: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(parent, '.eigenworks-'));
  if (liveFolders.size === 0) process.on('exit', removeLiveFolders);
  liveFolders.add(folder);
  try {
    return await body(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 }).finally(() => {
      liveFolders.delete(folder);
      if (liveFolders.size === 0) process.off('exit', removeLiveFolders);
    });
  }
}

/** Ranks on one machine talk through mapped files, which are best kept off a disk. */
function memoryFolder(): string {
  try {
    accessSync('/dev/shm', constants.W_OK);
    return '/dev/shm';
  } catch {
    return tmpdir();
  }
}

async function mapInOrder<T, U>(
  items: Record<string, T>,
  convert: (item: T, name: string) => Promise<U>,
): Promise<Record<string, U>> {
  const results: Record<string, U> = {};
  for (const [name, item] of Object.entries(items)) results[name] = await convert(item, name);
  return results;
}

/** With `out`, the job's folder lies within it, so that each result appears there whole or not at all. */
export async function runJob(
  problem: Problem,
  settings: JobSettings,
  options: CallOptions & { out?: string | undefined },
): Promise<{ result: unknown; peakMemory: number[] }> {
  const { out, signal, threads = 1 } = options;
  const reporter = reporterFor(options);
  if (out) await mkdir(out, { recursive: true });
  return withFolder(out ?? settings.scratch, async (folder) => {
    const inputs: ArrayFile[] = [];
    for (const given of problem.inputs) inputs.push(await fileOf(given, join(folder, `${inputs.length}.npy`), signal));
    const request = problem.request(inputs);
    for (const [name, form] of out ? [] : Object.entries(request.matrices)) requirePossible(form, name);
    const create = (form: Form, name: string): Promise<ArrayFile> => emptyFile(name, form, join(folder, `${name}.npy`));
    const vectors = await mapInOrder(request.vectors, (rows, name) =>
      create({ rows, cols: 1, dtype: 'float64' }, name),
    );
    const matrices = await mapInOrder(request.matrices, create);

    const report = await withFolder(memoryFolder(), async (localFolder) => {
      const words = [
        ...[folder, localFolder, settings.ranks, settings.blockSize, threads],
        ...[request.name, request.dtype === 'complex128', ...request.settings],
        ...[...inputs, ...Object.values(vectors), ...Object.values(matrices)].flatMap(wordsFor),
      ];
      const path = join(folder, 'request');
      await writeFile(path, `${words.join('\0')}\0`);
      return launch({
        ...settings,
        program: [settings.worker, path],
        localFolder: settings.local ? localFolder : undefined,
        signal,
        onProgress: (stage, fraction) => reporter?.report(stage, fraction),
      });
    });
    reporter?.finish();
    const values = await mapInOrder(vectors, async (file) => (await load(file)).data);
    const found = await mapInOrder(matrices, async (file, name): Promise<Dense | string> => {
      if (!out) return load(file);
      await rename(file.path, join(out, `${name}.npy`));
      return join(out, `${name}.npy`);
    });
    return { result: request.result(values, found, report), peakMemory: report.peakMemory };
  });
}
