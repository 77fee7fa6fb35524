// What would not speed up with more cores, as a share of the time on one thread.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { nativeFolder } from '../../scripts/build/native.mjs';
import { formatSeconds, printLine } from '../harness.mjs';

const percent = (share) => `${(100 * share).toFixed(1)}%`;

function run() {
  const output = execFileSync(join(nativeFolder, 'bench/native/serial_bench'), { encoding: 'utf8' });
  for (const line of output.trim().split('\n')) {
    const [name, seconds, outside, uneven] = line.split('\t');
    printLine(
      name,
      formatSeconds(Number(seconds)),
      `${percent(outside)} outside any loop; ${percent(uneven)} in tasks that outlast their loop's others`,
    );
  }
}

export const serialRows = [{ name: 'serial stretches, n = 2000', run }];
