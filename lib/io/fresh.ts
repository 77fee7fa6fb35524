import { runNow } from '../runtime/addon.js';

const HUGE_PAGE_BYTES = 2 ** 21;

/** Prepares a new array that is about to be filled. Faulting its pages in one by one takes longer than the filling. */
export function toBeFilled<Numbers extends ArrayBufferView>(array: Numbers): Numbers {
  const { buffer, byteOffset, byteLength } = array;
  // Node 20 has no longer views of bytes.
  if (byteLength >= HUGE_PAGE_BYTES)
    runNow('expectWrites', { bytes: new Uint8Array(buffer, byteOffset, Math.min(byteLength, 2 ** 32 - 1)) });
  return array;
}
