import type { Beam } from '../array/beam.js';
import { isPlanar, type PhasedArray } from '../array/phased-array.js';
import { realBeam } from '../array/real-beam.js';
import { InputError } from '../errors.js';
import { highest, steps } from '../numbers.js';
import { amplitudeToDb, degrees, radians, wrapDeg } from '../units.js';
import { isotropicField } from './directivity.js';
import { crossing, highestSideLobe, lobeTop, sampleCut, type SampledCut } from './lobes.js';
import { highestPlanarSideLobe, mainPeak, surfaceOf } from './planar-lobes.js';

/** Maximum scan is found on a ladder of 0.1° steps from broadside. */
export const STEPS_PER_DEG = 10;

/** Between the planes that stand for a whole cone, and between those tried on the way up to its limit. */
const CONE_STEP_DEG = 5;
const RUNG_STEP_DEG = 15;

export interface BeamMetrics {
  readonly peakDeg: number;
  /** Only for a planar array, whose peak may leave the plane of the scan. */
  readonly peakPhiDeg?: number;
  /** Relative to the main lobe's peak, so positive under a higher grating lobe. Null if there is no side lobe. */
  readonly sllDb: number | null;
  /** In the plane of the scan. Null if the level stays above half power out to the horizon, or to a higher lobe. */
  readonly hpbwDeg: number | null;
  /** At the main lobe's peak. Unless `hasDirectivity`, it is a level in the element patterns' own reference. */
  readonly directivityDbi: number;
}

interface MainLobe {
  readonly direction: Pick<BeamMetrics, 'peakDeg' | 'peakPhiDeg'>;
  readonly field: number;
  readonly sllDb: () => number | null;
  readonly hpbwDeg: () => number | null;
}

/** A linear array is judged in the plane of its scan, and a planar one over all of visible space; both at the beam's `distanceM`. */
export function beamMetrics(beam: Beam): BeamMetrics {
  const { direction, field, sllDb, hpbwDeg } = mainLobe(beam);
  return {
    ...direction,
    sllDb: sllDb(),
    hpbwDeg: hpbwDeg(),
    directivityDbi: amplitudeToDb(field / isotropicField(beam)),
  };
}

/** As in `beamMetrics`, at less cost. */
export function sideLobeLevelDb(beam: Beam): number | null {
  return mainLobe(beam).sllDb();
}

export function peakField(beam: Beam): number {
  return mainLobe(beam).field;
}

/** How far the peak lies below the one that the same array forms at broadside, at the same distance. */
export function scanLossDb(beam: Beam): number {
  const broadside = { ...realBeam(beam.array, { scanDeg: 0 }), distanceM: beam.distanceM };
  return amplitudeToDb(peakField(broadside) / peakField(beam));
}

function mainLobe(beam: Beam): MainLobe {
  const relativeDb = (lobe: number, peak: number): number | null =>
    lobe > 0 ? amplitudeToDb(lobe / peak) : null;
  // A flat top fixes its own position only to about 1e-7°.
  const rounded = (angleDeg: number): number => Math.round(angleDeg * 1e5) / 1e5 + 0;
  if (!isPlanar(beam.array)) {
    const cut = sampleCut(beam);
    const { at, value } = lobeTop(cut, cut.top);
    const direction = { peakDeg: rounded(degrees(Math.asin(at))) };
    return {
      direction,
      field: value,
      sllDb: () => relativeDb(highestSideLobe(deepEnough(beam, cut)), value),
      hpbwDeg: () => halfPowerWidthDeg(cut, value),
    };
  }
  const surface = surfaceOf(beam);
  const peak = mainPeak(surface, beam);
  const { phiDeg = 0 } = beam;
  // As in a cut, θ is signed, so that φ stays near the plane of the scan.
  const side = peak.u * Math.cos(radians(phiDeg)) + peak.v * Math.sin(radians(phiDeg)) < 0 ? -1 : 1;
  const peakDeg = rounded(side * degrees(Math.asin(Math.min(1, Math.hypot(peak.u, peak.v)))));
  const offPlaneDeg = peakDeg === 0 ? 0 : wrapDeg(degrees(Math.atan2(side * peak.v, side * peak.u)) - phiDeg);
  return {
    direction: { peakDeg, peakPhiDeg: rounded(phiDeg + offPlaneDeg) },
    field: peak.value,
    sllDb: () => relativeDb(highestPlanarSideLobe(surface, peak), peak.value),
    hpbwDeg: () => halfPowerWidthDeg(sampleCut(beam)),
  };
}

/** The fast transform's errors would blur the edges of a main lobe that stands this far above the rest. */
function deepEnough(beam: Beam, cut: SampledCut): SampledCut {
  const { fields, top, lowerEdge, upperEdge } = cut;
  const isShallow = fields.some((field, i) => (i < lowerEdge || i > upperEdge) && field > 1e-3 * fields[top]);
  return isShallow ? cut : sampleCut(beam, { precision: 'double' });
}

function halfPowerWidthDeg(cut: SampledCut, peak = lobeTop(cut, cut.top).value): number | null {
  const level = peak / Math.SQRT2;
  const [lower, upper] = [crossing(cut, level, -1), crossing(cut, level, 1)];
  return lower === undefined || upper === undefined ? null : degrees(Math.asin(upper) - Math.asin(lower));
}

export function checkSllLimit(sllLimitDb: number): void {
  if (!(sllLimitDb < 0 && sllLimitDb >= -120)) {
    throw new InputError(`the side-lobe limit must be below 0 dB and at least -120 dB, not ${sllLimitDb}`);
  }
}

/** The planes in which a scan must be tried. With real currents, opposite scans give mirror images. */
function planesDeg(array: PhasedArray, stepDeg: number): number[] {
  const isMirrored = array.element.kind !== 'measured' && array.feed.entries.every(({ im }) => im === 0);
  const step = isPlanar(array) ? stepDeg : 180;
  return [...steps(0, (isMirrored ? 180 : 360) - step, step)];
}

/** The worst over a cone of scans. For a linear array, the cone is the scan to either side. */
export interface ConeMetrics {
  readonly sllDb: number | null;
  /** The plane of the scan with that side-lobe level. */
  readonly phiDeg: number;
  readonly scanLossDb: number;
}

export function coneMetrics(array: PhasedArray, scanDeg: number): ConeMetrics {
  const planes = planesDeg(array, CONE_STEP_DEG);
  const lobes = planes.map((phiDeg) => {
    const { field, sllDb } = mainLobe(realBeam(array, { scanDeg, phiDeg }));
    return { phiDeg, field, sllDb: sllDb() };
  });
  const worst = lobes.reduce((a, b) => ((b.sllDb ?? -Infinity) > (a.sllDb ?? -Infinity) + 1e-6 ? b : a));
  const broadside = peakField(realBeam(array, { scanDeg: 0 }));
  const lossDb = highest(lobes.map(({ field }) => amplitudeToDb(broadside / field)));
  return { sllDb: worst.sllDb, phiDeg: worst.phiDeg, scanLossDb: lossDb };
}

/**
 * The last scan up to which every step of the ladder meets the limit; null if broadside does not. A planar array
 * must meet it all round the cone, and is tried at whole degrees until one fails, then at the steps below that.
 */
export function maximumScanDeg(array: PhasedArray, sllLimitDb: number): number | null {
  const trials = maximumScanTrials(array, sllLimitDb);
  for (;;) {
    const next = trials.next();
    if (next.done) return next.value;
  }
}

/** `maximumScanDeg`, yielding the scan of each beam that it tries, for a caller that shows progress or may stop. */
export function* maximumScanTrials(array: PhasedArray, sllLimitDb: number): Generator<number, number | null> {
  checkSllLimit(sllLimitDb);
  const [coarse, fine] = [planesDeg(array, RUNG_STEP_DEG), planesDeg(array, CONE_STEP_DEG)];
  let hardestDeg = 0;
  function* meets(step: number, planes: readonly number[]): Generator<number, boolean> {
    const scanDeg = step / STEPS_PER_DEG;
    for (const phiDeg of new Set([hardestDeg, ...(step > 0 ? planes : [])])) {
      yield scanDeg;
      if ((sideLobeLevelDb(realBeam(array, { scanDeg, phiDeg })) ?? -Infinity) <= sllLimitDb) continue;
      hardestDeg = phiDeg;
      return false;
    }
    return true;
  }

  const [stride, last] = [isPlanar(array) ? STEPS_PER_DEG : 1, 90 * STEPS_PER_DEG];
  let failed = 0;
  while (failed <= last && (yield* meets(failed, coarse))) failed += stride;
  let step = Math.min(failed - 1, last);
  while (step >= 0 && !(yield* meets(step, fine))) step--;
  return step < 0 ? null : step / STEPS_PER_DEG;
}
