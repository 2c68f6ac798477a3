import type { PhasedArray } from '../array/phased-array.js';
import { type Beam, steerBeam } from '../array/steering.js';
import { InputError } from '../errors.js';
import { amplitudeToDb, degrees } from '../units.js';
import { isotropicField } from './directivity.js';
import { crossing, highestSideLobe, lobeTop, sampleCut, type SampledCut } from './lobes.js';

/** Maximum scan is found on a ladder of 0.1° steps from broadside. */
export const STEPS_PER_DEG = 10;

export interface BeamMetrics {
  readonly peakDeg: number;
  /** Relative to the main lobe's peak, so positive under a higher grating lobe. Null if there is no side lobe. */
  readonly sllDb: number | null;
  /** Null if the level stays above half power out to the horizon. */
  readonly hpbwDeg: number | null;
  /** At the main lobe's peak. */
  readonly directivityDbi: number;
}

/** In the plane of the scan. */
export function beamMetrics(beam: Beam): BeamMetrics {
  const cut = sampleCut(beam);
  const peak = lobeTop(cut, cut.top);
  const lower = crossing(cut, peak.value / Math.SQRT2, -1);
  const upper = crossing(cut, peak.value / Math.SQRT2, 1);
  return {
    // A flat top fixes its own position only to about 1e-7°.
    peakDeg: Math.round(degrees(Math.asin(peak.at)) * 1e5) / 1e5 + 0,
    sllDb: sideLobeLevelDb(cut),
    hpbwDeg: lower === undefined || upper === undefined ? null : degrees(Math.asin(upper) - Math.asin(lower)),
    directivityDbi: amplitudeToDb(peak.value / isotropicField(beam)),
  };
}

function sideLobeLevelDb(cut: SampledCut): number | null {
  const sideLobe = highestSideLobe(cut);
  return sideLobe > 0 ? amplitudeToDb(sideLobe / lobeTop(cut, cut.top).value) : null;
}

export function checkSllLimit(sllLimitDb: number): void {
  if (!(sllLimitDb < 0 && sllLimitDb >= -120)) {
    throw new InputError(`the side-lobe limit must be below 0 dB and at least -120 dB, not ${sllLimitDb}`);
  }
}

/** The last scan up to which every step of the ladder meets the limit; null if broadside does not. */
export function maximumScanDeg(array: PhasedArray, sllLimitDb: number): number | null {
  checkSllLimit(sllLimitDb);
  let reached: number | null = null;
  for (let step = 0; step <= 90 * STEPS_PER_DEG; step++) {
    const scanDeg = step / STEPS_PER_DEG;
    const sllDb = sideLobeLevelDb(sampleCut(steerBeam(array, { scanDeg })));
    if (sllDb !== null && sllDb > sllLimitDb) break;
    reached = scanDeg;
  }
  return reached;
}
