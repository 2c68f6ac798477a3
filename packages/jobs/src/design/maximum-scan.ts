import { setImmediate } from 'node:timers/promises';
import { maximumScanTrials, type PhasedArray } from '@beambench/kernel';

/** `maximumScanDeg`, which Ctrl-C can stop: for a large planar array it takes minutes. */
export async function findMaximumScan(
  array: PhasedArray,
  sllLimitDb: number,
  signal: AbortSignal,
  onTrial?: (scanDeg: number) => void,
): Promise<number | null> {
  const trials = maximumScanTrials(array, sllLimitDb);
  for (;;) {
    const next = trials.next();
    if (next.done) return next.value;
    onTrial?.(next.value);
    await setImmediate(undefined, { signal });
  }
}
