// What a synthesised beam should be, and the samples at which that is asked of it.
import { THESIS_DEFAULTS } from '../array/design.js';
import type { PhasedArray } from '../array/phased-array.js';
import type { ComplexArray } from '../complex.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { channelFields } from '../field/beam-field.js';
import { type BeamMetrics, checkSllLimit } from '../metrics/beam-metrics.js';
import { sampleStep } from '../metrics/lobes.js';
import { steps } from '../numbers.js';
import { dbToAmplitude, radians } from '../units.js';
import { aimSamples, type BeamGoal } from './beam-cost.js';

const MOST_REGIONS = 64;
/** A tapered aperture's first null lies about this many half-power widths from its peak. */
export const NULL_OVER_WIDTH = 1.27;
/** Penalties give way a little, so they are set this far inside the limits. */
export const INSIDE = 0.96;

/** Between these angles the side lobes stay below `levelDb`, relative to the peak. */
export interface BeamMask {
  readonly fromDeg: number;
  readonly toDeg: number;
  readonly levelDb: number;
}

/** Unlike a mask, a null also binds the main lobe. */
export interface BeamNull {
  readonly atDeg: number;
  readonly levelDb: number;
}

export interface WeightLimits {
  /** Keeps the design's taper. */
  readonly phaseOnly?: boolean;
  /** How far the peak may be from the command. Default 0.1°. */
  readonly pointingDeg?: number;
  /** Against the design's own taper and plain steering, at the same scan. Default 0.8 dB. */
  readonly directivityLossDb?: number;
}

export interface BeamLimits extends WeightLimits {
  readonly sllLimitDb?: number;
  readonly masks?: readonly BeamMask[];
  readonly nulls?: readonly BeamNull[];
}

export function checkedLimits({
  sllLimitDb = THESIS_DEFAULTS.sllLimitDb,
  phaseOnly = false,
  pointingDeg = 0.1,
  directivityLossDb = 0.8,
  masks = [],
  nulls = [],
}: BeamLimits): Required<BeamLimits> {
  checkSllLimit(sllLimitDb);
  requireWithin('the pointing tolerance in degrees', pointingDeg, 0.001, 10);
  requireWithin('the directivity that may be lost, in dB,', directivityLossDb, 0.05, 10);
  requireCount('the number of masks and nulls', masks.length + nulls.length, 0, MOST_REGIONS);
  for (const { fromDeg, toDeg } of masks) {
    if (!(-90 <= fromDeg && fromDeg < toDeg && toDeg <= 90)) {
      throw new InputError(`a mask must run upward within ±90°, not from ${fromDeg}° to ${toDeg}°`);
    }
  }
  for (const { atDeg } of nulls) requireWithin("a null's angle in degrees", atDeg, -90, 90);
  for (const { levelDb } of [...masks, ...nulls])
    requireWithin("a mask's or null's level in dB", levelDb, -120, -1);
  return { sllLimitDb, phaseOnly, pointingDeg, directivityLossDb, masks, nulls };
}

export const sineOf = (angleDeg: number): number => Math.sin(radians(angleDeg));

/** Each channel's field at the samples of one scan, and what is asked there. */
export interface SampledGoal extends Omit<BeamGoal, 'mostSpread'> {
  readonly rows: readonly ComplexArray[];
}

/** The even samples serve every scan, so their fields are worked out once. */
export function goalSampler(
  array: PhasedArray,
  limits: Required<BeamLimits>,
): (scanDeg: number, pointingDeg: number, plain: BeamMetrics) => SampledGoal {
  const { masks, nulls, sllLimitDb } = limits;
  const half = Math.ceil(1 / sampleStep(array.apertureWavelengths));
  const even = steps(-half, half, 1).map((i) => i / half);
  const fieldsAt = (u: Float64Array): ComplexArray[] =>
    channelFields(array, { u, v: new Float64Array(u.length) });
  const evenRows = fieldsAt(even);
  const spans = masks.map(({ fromDeg, toDeg, levelDb }) => ({
    from: sineOf(fromDeg),
    to: sineOf(toDeg),
    levelDb,
  }));
  const levelAt = (sine: number): number =>
    Math.min(sllLimitDb, ...spans.map(({ from, to, levelDb }) => (from <= sine && sine <= to ? levelDb : 0)));

  return (scanDeg, pointingDeg, plain) => {
    const aims = aimSamples(radians(scanDeg), radians(pointingDeg));
    const width = plain.hpbwDeg === null ? 2 : radians(plain.hpbwDeg) * Math.cos(radians(plain.peakDeg));
    const strictnessAt = (sine: number): number => {
      // A Chebyshev main lobe falls to a level R at acosh(1/R)/πL, and no other falls faster.
      const skirt = Math.acosh(dbToAmplitude(-levelAt(sine))) / (Math.PI * array.apertureWavelengths);
      const isMainLobe = Math.abs(sine - aims[0]) < Math.max(NULL_OVER_WIDTH * width, 1.1 * skirt);
      return isMainLobe ? 0 : dbToAmplitude(-2 * levelAt(sine));
    };
    // A null on top of the beam would only wreck it. It is left out here, and reported as missed.
    const possible = nulls.filter(({ atDeg }) => Math.abs(sineOf(atDeg) - aims[0]) > width / 2);
    const ends = spans.flatMap(({ from, to }) => [from, to]);
    const special = Float64Array.from([...aims, ...possible.map(({ atDeg }) => sineOf(atDeg)), ...ends]);
    return {
      rows: fieldsAt(special).map(({ re, im }, k) => ({
        re: joined(re, evenRows[k].re),
        im: joined(im, evenRows[k].im),
      })),
      strictness: joined(
        [
          ...aims.map(() => 0),
          ...possible.map(({ levelDb }) => dbToAmplitude(-2 * levelDb)),
          ...ends.map(strictnessAt),
        ],
        even.map(strictnessAt),
      ),
      firstEven: special.length,
      pointing: (aims[0] - aims[1]) / (2 * width),
    };
  };
}

function joined(first: ArrayLike<number>, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
