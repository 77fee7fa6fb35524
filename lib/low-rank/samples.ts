// The table of samples that a PCA is fitted to, or that a model transforms.
import { requireReal, toStorage } from '../matrix/convert.js';
import type { Csr } from '../matrix/csr.js';
import { asFloats, type Floats } from '../matrix/floats.js';
import type { Dense } from '../matrix/storage.js';
import type { Call } from '../runtime/call.js';
import { checkEntries, hold } from '../runtime/held.js';
import { job, type Plan } from '../runtime/job.js';
import type { StoredInput } from '../runtime/operations.js';

export type Samples = Dense | Csr | Floats;

export interface HeldSamples extends StoredInput {
  readonly dtype: 'float64' | 'float32';
  readonly entries: number;
}

export function toSamples(input: unknown): Samples {
  return asFloats(input, 'x') ?? requireReal(toStorage(input, 'x'), 'x');
}

/**
 * Checks the samples, and keeps them readable until their job ends. Floats cost the event loop one copy, as floats.
 * `checkSize` may refuse the largest double before a buffer has been taken.
 */
export function* planHoldSamples(call: Call, given: Samples, checkSize?: (largest: number) => void): Plan<HeldSamples> {
  if (given.dtype !== 'float32') {
    const largest = checkEntries(call, given, 'x');
    checkSize?.(largest);
    return { ...hold(call, given, largest), dtype: 'float64' };
  }
  const a = call.lasting(given);
  const entries = a.rows * a.cols;
  const { largest } = yield* job('checkFinite', 8 * entries, { dtype: a.dtype, label: 'x', a });
  return { ...a, largest, entries };
}
