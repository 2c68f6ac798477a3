// One order's side lobes at one scan, as a smooth function of its groups' spacings and weights.
import { elementField } from '../array/element.js';
import { taperAt } from '../array/taper.js';
import { type ComplexArray, complexArray } from '../complex.js';
import { dbToAmplitude, radians } from '../units.js';
import {
  AIM_SAMPLES,
  aimSamples,
  beamCost,
  type BeamGoal,
  combine,
  pullBack,
  spreadOf,
} from './beam-cost.js';
import { INSIDE, NULL_OVER_WIDTH, type WeightLimits } from './beam-goal.js';
import type { Smooth } from './minimise.js';
import type { Problem } from './problem.js';
import { mainLobeHalfWidth } from './running-field.js';
import { spacingGradient, type SpacingRange, spacingsOf } from './spacings.js';
import { correct, correctionGradient } from './weights.js';

/** What a search may change besides the order. */
export interface Freedom {
  readonly spacings?: SpacingRange;
  readonly weights?: Required<WeightLimits>;
}

/** The variables are one for each group's spacing, if those are free, and then the corrections to the weights. */
export function variableCount({ shifters }: Problem, { spacings, weights }: Freedom): number {
  return shifters * ((spacings ? 1 : 0) + (weights ? (weights.phaseOnly ? 1 : 2) : 0));
}

/** Gives the cost for some group sizes. The directivity that may be lost is reckoned from the spacings in `start`. */
export type RelaxedArray = (sizes: readonly number[], start: Float64Array, sharpness: number) => Smooth;

export function relaxedArray(
  problem: Problem,
  freedom: Freedom,
  scanDeg: number,
  samplesPerLobe: number,
): RelaxedArray {
  const { shifters, elements, apertureWavelengths: aperture, taper } = problem;
  const { sines, ...goal } = sampledGoal(problem, freedom, scanDeg, samplesPerLobe);
  const [aim] = sines;
  const gains = sines.map((sine) => elementField(problem.element, sine, 0));
  const rows = Array.from({ length: elements }, () => complexArray(sines.length));
  const [field, slopes] = [complexArray(sines.length), new Float64Array(sines.length)];
  const [currents, pulls, tilts] = [0, 1, 2].map(() => complexArray(elements));
  const [plain, weights, groupPulls] = [0, 1, 2].map(() => complexArray(shifters));
  const [centres, bySpacing] = [new Float64Array(shifters), new Float64Array(shifters)];
  const positions = new Float64Array(elements).fill(NaN);
  const evenSpacings = new Float64Array(shifters).fill(problem.spacingWavelengths);
  const firstCorrection = freedom.spacings ? shifters : 0;

  function layOut(sizes: readonly number[], spacings: Float64Array): void {
    for (let g = 0, n = 0, edge = -aperture / 2; g < shifters; edge += sizes[g] * spacings[g++]) {
      for (let m = 0; m < sizes[g]; m++, n++) {
        const x = edge + (m + 0.5) * spacings[g];
        if (!(Math.abs(x - positions[n]) < 1e-12)) fillRow(rows[n], (positions[n] = x), sines, gains);
      }
      centres[g] = edge + (sizes[g] * spacings[g]) / 2;
      const share = problem.excitation === 'equal-power' ? sizes[g] ** -0.5 : 1;
      const current = share * taperAt(taper, centres[g] / aperture);
      plain.re[g] = current * Math.cos(2 * Math.PI * centres[g] * aim);
      plain.im[g] = -current * Math.sin(2 * Math.PI * centres[g] * aim);
    }
  }

  function radiate(sizes: readonly number[], { re, im }: ComplexArray): void {
    for (let g = 0, n = 0; g < shifters; n += sizes[g++]) {
      currents.re.fill(re[g], n, n + sizes[g]);
      currents.im.fill(im[g], n, n + sizes[g]);
    }
    combine(rows, currents, field);
  }

  /** A group's spacing moves its own elements, and carries every later group along by its size. */
  function pullSpacings(sizes: readonly number[], { re, im }: ComplexArray): void {
    for (let i = 0; i < sines.length; i++) slopes[i] *= 2 * Math.PI * sines[i];
    pullBack(rows, field, slopes, tilts);
    for (let g = shifters - 1, n = elements, later = 0; g >= 0; g--) {
      const fraction = centres[g] / aperture;
      const taperSlope =
        (-(1 - taper.edge) * Math.PI * Math.sin(Math.PI * fraction)) / (aperture * taperAt(taper, fraction));
      const bySize = groupPulls.re[g] * re[g] - groupPulls.im[g] * im[g];
      const byTurn = -(groupPulls.re[g] * im[g] + groupPulls.im[g] * re[g]);
      let byShift = bySize * taperSlope - 2 * Math.PI * aim * byTurn;
      bySpacing[g] = sizes[g] * (later + byShift / 2);
      for (let m = sizes[g] - 1; m >= 0; m--) {
        const byPosition = -(tilts.re[--n] * im[g] + tilts.im[n] * re[g]);
        bySpacing[g] += (m + 0.5) * byPosition;
        byShift += byPosition;
      }
      later += byShift;
    }
  }

  return (sizes, start, sharpness) => {
    const spacingsAt = (x: Float64Array): Float64Array =>
      freedom.spacings ? spacingsOf(x, sizes, freedom.spacings, aperture) : evenSpacings;
    layOut(sizes, spacingsAt(start));
    radiate(sizes, plain);
    const lossDb = INSIDE * (freedom.weights?.directivityLossDb ?? Infinity);
    const bounded = { ...goal, mostSpread: spreadOf(field, AIM_SAMPLES) * dbToAmplitude(2 * lossDb) };
    const driven = freedom.weights ? weights : plain;

    return (x, gradient) => {
      const [spacings, corrections] = [spacingsAt(x), x.subarray(firstCorrection)];
      layOut(sizes, spacings);
      if (freedom.weights) correct(plain, corrections, weights);
      radiate(sizes, driven);
      const { value } = beamCost(bounded, field, sharpness, slopes);
      pullBack(rows, field, slopes, pulls);
      sumByGroup(sizes, pulls, groupPulls);
      if (freedom.weights)
        correctionGradient(corrections, weights, groupPulls, gradient.subarray(firstCorrection));
      if (freedom.spacings) {
        pullSpacings(sizes, driven);
        spacingGradient(spacings, sizes, freedom.spacings, bySpacing, gradient);
      }
      return value;
    };
  };
}

function sampledGoal(
  { apertureWavelengths, taper, sllLimitDb }: Problem,
  { weights }: Freedom,
  scanDeg: number,
  samplesPerLobe: number,
): Omit<BeamGoal, 'mostSpread'> & { sines: Float64Array } {
  const aims = aimSamples(radians(scanDeg), radians(INSIDE * (weights?.pointingDeg ?? 0)));
  const half = Math.ceil(samplesPerLobe * Math.max(8, apertureWavelengths));
  const sines = Float64Array.from([...aims, ...Array.from({ length: 2 * half + 1 }, (_, i) => i / half - 1)]);
  const halfWidth = mainLobeHalfWidth(taper.edge, apertureWavelengths);
  const strictness = sines.map((sine) =>
    Math.abs(sine - aims[0]) < halfWidth ? 0 : dbToAmplitude(-2 * sllLimitDb),
  );
  return {
    sines,
    strictness,
    firstEven: AIM_SAMPLES,
    pointing: (NULL_OVER_WIDTH * (aims[0] - aims[1])) / (2 * halfWidth),
  };
}

/** The field of one element at `x`. Across the even samples its phasor turns by a fixed angle. */
function fillRow({ re, im }: ComplexArray, x: number, sines: Float64Array, gains: Float64Array): void {
  let cos = 0;
  let sin = 0;
  for (let i = 0; i <= AIM_SAMPLES; i++) {
    cos = Math.cos(2 * Math.PI * x * sines[i]);
    sin = Math.sin(2 * Math.PI * x * sines[i]);
    re[i] = gains[i] * cos;
    im[i] = gains[i] * sin;
  }
  const turn = 2 * Math.PI * x * (sines[AIM_SAMPLES + 1] - sines[AIM_SAMPLES]);
  const turnCos = Math.cos(turn);
  const turnSin = Math.sin(turn);
  for (let i = AIM_SAMPLES + 1; i < sines.length; i++) {
    const next = cos * turnCos - sin * turnSin;
    sin = cos * turnSin + sin * turnCos;
    cos = next;
    re[i] = gains[i] * cos;
    im[i] = gains[i] * sin;
  }
}

function sumByGroup(sizes: readonly number[], byElement: ComplexArray, byGroup: ComplexArray): void {
  byGroup.re.fill(0);
  byGroup.im.fill(0);
  for (let g = 0, n = 0; g < sizes.length; g++) {
    for (const end = n + sizes[g]; n < end; n++) {
      byGroup.re[g] += byElement.re[n];
      byGroup.im[g] += byElement.im[n];
    }
  }
}
