import {
  amplitudeToDb,
  dbToAmplitude,
  highest,
  InputError,
  maximise,
  type Pattern,
  sum,
  wrapDeg,
} from '@beambench/kernel';
import { type Cut, toCut, unwrapFrom } from './cut.js';
import { type CutMetrics, metricsOf } from './cut-metrics.js';

const LEAST_SHARED_ANGLES = 4;
/** A fit far from zero offset must be this much better, so that a symmetric pattern is not turned round. */
const CLEARLY_BETTER = 0.5;

export interface CompareOptions {
  /** Relative to the simulated peak. Levels below it count as equal in `rmsErrorDb`. Default −30 dB. */
  readonly floorDb?: number;
  /** Where the simulated main lobe is, if it may not be the highest. */
  readonly aimDeg?: number;
}

/** measured(θ) ≈ simulated(θ − pointingOffsetDeg) + levelOffsetDb. The scores are of what is left after that. */
export interface Comparison {
  readonly levelOffsetDb: number;
  readonly pointingOffsetDeg: number;
  readonly rmsErrorDb: number;
  /** 20·log₁₀ of the RMS difference in field magnitude, over the peak: a stray signal this strong would explain it. */
  readonly straySignalDb: number;
  readonly floorDb: number;
  /** How many angles were scored. */
  readonly samples: number;
  readonly measured: CutMetrics;
  readonly simulated: CutMetrics;
  /** Both cuts on the simulation's angles, in dB from its peak, the measured one with its offsets taken out. */
  readonly overlay: Readonly<Record<'measured' | 'simulated', { anglesDeg: number[]; levelsDb: number[] }>>;
}

interface Fit {
  readonly offsetDeg: number;
  /** Fields at the shared angles, relative to the simulated peak; the measured ones scaled by 1 / gain. */
  readonly pairs: readonly (readonly [measured: number, simulated: number])[];
  readonly gainDb: number;
  /** The share of the measured power that the fit leaves unexplained. */
  readonly misfit: number;
}

/** Aligns level and pointing by least squares on field magnitude, which weights the main lobe and not the nulls. */
export function compareCuts(measured: Pattern, simulated: Pattern, options: CompareOptions = {}): Comparison {
  const { floorDb = -30, aimDeg } = options;
  if (!(floorDb < 0))
    throw new InputError(`the floor is relative to the peak, so it must be below 0 dB, not ${floorDb}`);
  const cuts = {
    measured: toCut(measured, 'the measured pattern'),
    simulated: toCut(simulated, 'the simulated pattern'),
  };
  const simulatedMetrics = metricsOf(cuts.simulated, aimDeg);
  const { offsetDeg, gainDb, pairs } = bestFit(cuts.measured, cuts.simulated, simulatedMetrics.peakDb);

  const floor = dbToAmplitude(floorDb);
  const errorsDb = pairs
    .filter(([m, s]) => Math.max(m, s) > floor)
    .map(([m, s]) => amplitudeToDb(Math.max(m, floor) / Math.max(s, floor)));
  if (errorsDb.length === 0)
    throw new InputError(`the cuts share no angle above the floor of ${floorDb} dB; lower it`);

  const firstDeg = cuts.simulated.isCircle
    ? Math.round(simulatedMetrics.peakDeg / 90) * 90 - 180
    : middleOf(cuts.simulated) - 180;
  return {
    levelOffsetDb: gainDb,
    pointingOffsetDeg: wrapDeg(offsetDeg),
    rmsErrorDb: rms(errorsDb),
    straySignalDb: amplitudeToDb(rms(pairs.map(([m, s]) => m - s))),
    floorDb,
    samples: pairs.length,
    measured: metricsOf(
      cuts.measured,
      aimDeg === undefined ? undefined : simulatedMetrics.peakDeg + offsetDeg,
    ),
    simulated: simulatedMetrics,
    overlay: {
      measured: shifted(cuts.measured, firstDeg, offsetDeg, simulatedMetrics.peakDb + gainDb),
      simulated: shifted(cuts.simulated, firstDeg, 0, simulatedMetrics.peakDb),
    },
  };
}

function bestFit(measured: Cut, simulated: Cut, simulatedPeakDb: number): Fit {
  const measuredPeakDb = highest(measured.levelsDb);
  // The finer cut is read between its samples, at the coarser one's angles.
  const onMeasured = measured.stepDeg >= simulated.stepDeg;

  function fitAt(offsetDeg: number): Fit {
    const levels = onMeasured
      ? Array.from(measured.anglesDeg, (angle, i) => [
          measured.levelsDb[i],
          simulated.levelDbAt(angle - offsetDeg),
        ])
      : Array.from(simulated.anglesDeg, (angle, i) => [
          measured.levelDbAt(angle + offsetDeg),
          simulated.levelsDb[i],
        ]);
    const fields = levels
      .filter(([m, s]) => !Number.isNaN(m + s))
      .map(([m, s]) => [dbToAmplitude(m - measuredPeakDb), dbToAmplitude(s - simulatedPeakDb)]);
    const gain = sum(fields.map(([m, s]) => m * s)) / sum(fields.map(([, s]) => s * s));
    const misfit = sum(fields.map(([m, s]) => (m - gain * s) ** 2)) / sum(fields.map(([m]) => m * m));
    return {
      offsetDeg,
      pairs: fields.map(([m, s]) => [m / gain, s]),
      gainDb: amplitudeToDb(gain) + measuredPeakDb - simulatedPeakDb,
      misfit: fields.length >= LEAST_SHARED_ANGLES ? misfit : Infinity,
    };
  }

  const stepDeg = Math.max(0.05, Math.min(measured.stepDeg, simulated.stepDeg) / 2);
  function descend(fromDeg: number): Fit {
    let best = fitAt(fromDeg);
    const isBetter = (fit: Fit): boolean => fit.misfit < best.misfit - 1e-12;
    for (const step of [stepDeg, -stepDeg]) {
      for (let next = fitAt(best.offsetDeg + step); isBetter(next); next = fitAt(next.offsetDeg + step))
        best = next;
    }
    const refined = fitAt(
      maximise((offset) => -fitAt(offset).misfit, best.offsetDeg - stepDeg, best.offsetDeg + stepDeg).at,
    );
    return isBetter(refined) ? refined : best;
  }

  const near = descend(0);
  const far = descend(wrapDeg(metricsOf(measured).peakDeg - metricsOf(simulated).peakDeg));
  const best = far.misfit < CLEARLY_BETTER * near.misfit - 1e-12 ? far : near;
  if (best.misfit === Infinity)
    throw new InputError(`the cuts share fewer than ${LEAST_SHARED_ANGLES} angles`);
  return best;
}

function middleOf({ anglesDeg }: Cut): number {
  return wrapDeg((anglesDeg[0] + anglesDeg[anglesDeg.length - 1]) / 2);
}

function shifted(
  cut: Cut,
  firstDeg: number,
  byDeg: number,
  byDb: number,
): { anglesDeg: number[]; levelsDb: number[] } {
  const points = Array.from(cut.anglesDeg, (angle, i) => [
    unwrapFrom(firstDeg, angle - byDeg),
    cut.levelsDb[i] - byDb,
  ]);
  points.sort(([a], [b]) => a - b);
  return { anglesDeg: points.map(([angle]) => angle), levelsDb: points.map(([, level]) => level) };
}

function rms(values: readonly number[]): number {
  return Math.sqrt(sum(values.map((value) => value * value)) / values.length);
}
