import type { Scan } from '../array/beam.js';
import type { ArrayDesign } from '../array/design.js';
import { buildArray } from '../array/phased-array.js';
import { realBeam } from '../array/real-beam.js';
import { checkSllLimit, sideLobeLevelDb } from './beam-metrics.js';

const STEPS_PER_UNIT = 1000;
const MOST_SHARE = 0.5;

/**
 * The share of the design frequency, to both sides of it, over which a scan meets the limit: 0.1 is ±10 %.
 * It is found in steps of 0.1 %, up to 50 %. Null if the design frequency misses the limit.
 */
export function sllBandwidth(design: ArrayDesign, scan: Scan, sllLimitDb: number): number | null {
  checkSllLimit(sllLimitDb);
  const meets = (step: number): boolean => {
    const array = buildArray(design, design.frequencyHz * (1 + step / STEPS_PER_UNIT));
    return (sideLobeLevelDb(realBeam(array, scan)) ?? -Infinity) <= sllLimitDb;
  };
  let step = 0;
  while (step <= MOST_SHARE * STEPS_PER_UNIT && meets(step) && meets(-step)) step++;
  return step === 0 ? null : (step - 1) / STEPS_PER_UNIT;
}
