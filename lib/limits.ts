// What the machine and the process's container allow. These are read from Linux's files; elsewhere there are none.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

/** Where the control groups are mounted, and the file that says which ones the process is in. */
export interface Cgroups {
  root: string;
  membership: string;
}

const OWN_CGROUPS: Cgroups = { root: '/sys/fs/cgroup', membership: '/proc/self/cgroup' };
const NO_LIMIT = Number.POSITIVE_INFINITY;
/** A container's limit can change while it runs, but reading it takes many files. */
const MEMORY_LIMIT_LIFETIME_MS = 1000;

export function readOrEmpty(path: string): string {
  try {
    return process.platform === 'linux' ? readFileSync(path, 'latin1') : '';
  } catch {
    return '';
  }
}

/** The number that `pattern` captures. Without a match, as for "max", "unlimited" or −1, there is no limit. */
function limitIn(text: string, pattern = /^(\d+)/): number {
  return Number(pattern.exec(text)?.[1] ?? NO_LIMIT);
}

/** The least limit of the process's group and its ancestors, in either version. */
function tightest(groups: Cgroups, controller: string, limitOf: (read: (file: string) => string) => number): number {
  let least = NO_LIMIT;
  // Each line reads "id:controllers:path"; version 2 names no controllers.
  for (const [, controllers, path] of readOrEmpty(groups.membership).matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes(controller)) continue;
    for (let group = path; ; group = posix.dirname(group)) {
      const folder = `${groups.root}/${controllers && controller}${group}`;
      const limit = limitOf((file) => readOrEmpty(`${folder}/${file}`));
      least = Math.min(least, limit);
      if (group === '/') break;
    }
  }
  return least;
}

/** The hard limit in bytes. `process.constrainedMemory()` takes a soft one for it, and overlooks the ancestors. */
export function cgroupMemory(groups = OWN_CGROUPS): number {
  return tightest(groups, 'memory', (read) => {
    const oldStyle = read('memory.limit_in_bytes');
    if (oldStyle === '') return limitIn(read('memory.max'));
    // Version 1 also tells the limit of the ancestors that a container cannot see.
    return Math.min(limitIn(oldStyle), limitIn(read('memory.stat'), /^hierarchical_memory_limit (\d+)/m));
  });
}

/** The quota, in CPUs' worth of time. */
export function cgroupCpus(groups = OWN_CGROUPS): number {
  return tightest(groups, 'cpu', (read) => {
    const both = read('cpu.max') || `${read('cpu.cfs_quota_us')} ${read('cpu.cfs_period_us')}`;
    const [quota, period] = both.trim().split(/\s+/).map(Number);
    return quota > 0 && period > 0 ? quota / period : NO_LIMIT;
  });
}

let lastMemoryLimit = { bytes: 0, readAt: Number.NEGATIVE_INFINITY };

/** The bytes of the machine, or of the process's container. */
export function memoryLimit(): number {
  const now = Date.now();
  if (Math.abs(now - lastMemoryLimit.readAt) > MEMORY_LIMIT_LIFETIME_MS)
    lastMemoryLimit = { bytes: Math.min(totalmem(), cgroupMemory()), readAt: now };
  return lastMemoryLimit.bytes;
}

/** The CPUs that affinity and the container's quota allow. */
export function cpuLimit(): number {
  return Math.min(availableParallelism(), Math.ceil(cgroupCpus()));
}

/** The bytes that the process may still map under `ulimit -v` and `ulimit -d`. */
export function spareMemory(): number {
  const limits = readOrEmpty('/proc/self/limits');
  const spare = (limitPattern: RegExp, usePattern: RegExp): number => {
    const limit = limitIn(limits, limitPattern);
    if (limit === NO_LIMIT) return limit;
    return limit - 1024 * Number(usePattern.exec(readOrEmpty('/proc/self/status'))?.[1] ?? 0);
  };
  return Math.min(spare(/address space +(\d+)/, /VmSize:\s+(\d+)/), spare(/data size +(\d+)/, /VmData:\s+(\d+)/));
}
