import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { nativeFolder } from '../../scripts/build/native.mjs';
import { median, printLine, verdict } from '../harness.mjs';

const TARGETS = { 'rotations, fused': 0.7 };

function run({ threads }) {
  const output = execFileSync(join(nativeFolder, 'bench/native/kernel_bench'), [threads], { encoding: 'utf8' });
  const rates = new Map();
  for (const line of output.trim().split('\n')) {
    const [name, rate, error] = line.split('\t');
    assert.ok(Number(error) < 1e-12, `${name} is off by ${error}`);
    rates.set(name, [...(rates.get(name) ?? []), Number(rate)]);
  }
  for (const [name, own] of rates) {
    const share = median(own) / median(rates.get('dgemm'));
    const judgement = name in TARGETS ? verdict(share >= TARGETS[name], `${100 * TARGETS[name]}%`) : '';
    printLine(
      name,
      `${median(own).toFixed(1)} Gflop/s`,
      `${(100 * share).toFixed(0).padStart(4)}% of dgemm  ${judgement}`,
    );
  }
}

export const kernelRows = [{ name: 'kernels, n = 2000, 192 sweeps of rotations at 6 flops a row', run }];
