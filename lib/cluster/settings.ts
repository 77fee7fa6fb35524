import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { misuse, outOfRange, wrongType } from '../errors.js';
import { toPath } from '../io/formats.js';
import { cpuLimit } from '../limits.js';
import { type Check, integerFrom, readSettings } from '../runtime/options.js';
import type { JobSettings } from './job.js';

/** Where and how a {@link Cluster} runs its jobs. */
export interface ClusterSettings {
  /**
   * The number of processes in a job; a small matrix leaves some idle. The default is one for each slot of `hosts`, or
   * else for each CPU that affinity and the container's quota allow.
   */
  ranks?: number | undefined;
  /**
   * The machines, each as `name` or `name:slots`. `srun` gets the names alone, and places the ranks itself. The default
   * is left to the launcher.
   */
  hosts?: readonly string[] | undefined;
  /**
   * A program such as `'srun'`, or an array of a program and its first arguments. It is then given `-n`, `--host`
   * (`--nodelist` for `srun`) and the worker, without a shell. The default is `'mpirun'`.
   */
  launcher?: string | readonly string[] | undefined;
  /**
   * The side of the blocks in which a matrix is shared among the ranks, at least 6. The default is 48; small matrices
   * get less.
   */
  blockSize?: number | undefined;
  /**
   * A folder for a job's files, which every host must see. The default is the system's temporary folder. With `hosts`,
   * with another `launcher` or within a batch job, it is the working directory.
   */
  scratch?: string | URL | undefined;
}

export const folderPath: Check<string> = (value, name) => resolve(toPath(value, name));

function listOf(pattern: RegExp, expected: string): Check<string[]> {
  return (value, name) => {
    if (!Array.isArray(value) || value.length === 0) throw wrongType(name, 'an array of one or more strings', value);
    return Array.from(value, (item: unknown, k) => {
      if (typeof item === 'string' && pattern.test(item)) return item;
      throw (typeof item === 'string' ? outOfRange : wrongType)(`${name}[${k}]`, expected, item);
    });
  };
}

const checkWords = listOf(/^[^\0]+$/, 'a program or an argument');

const CHECKS = {
  ranks: integerFrom(1, 2 ** 20),
  // A launcher hands these to ssh, and so perhaps to a shell.
  hosts: listOf(/^\w[\w.@-]*(:\d+)?$/, 'a host name, with or without :slots'),
  launcher: (value: unknown, name: string) => checkWords(typeof value === 'string' ? [value] : value, name),
  blockSize: integerFrom(6, 4096),
  scratch: folderPath,
};

/** Checks the settings, and fills in their defaults. */
export function resolveSettings(given: unknown): Omit<JobSettings, 'worker'> {
  const { ranks, hosts, launcher, blockSize = 48, scratch } = readSettings(given, CHECKS);
  if (launcher?.[0].startsWith('-')) throw misuse('options.launcher must start with a program.');
  const slots = hosts?.reduce((sum, host) => sum + Number(host.split(':')[1] ?? 1), 0);
  // Within a batch job, mpirun spreads over the allocation unasked.
  const plain = !launcher || (launcher.length === 1 && /(^|\/)mpi(run|exec)$/.test(launcher[0]));
  const local =
    !hosts && plain && !['SLURM_JOB_ID', 'PBS_JOBID', 'LSB_JOBID', 'PE_HOSTFILE'].some((name) => process.env[name]);
  return {
    ranks: ranks ?? (slots || cpuLimit()),
    hosts,
    launcher: launcher ?? ['mpirun'],
    blockSize,
    local,
    scratch: scratch ?? resolve(local ? tmpdir() : '.'),
  };
}
