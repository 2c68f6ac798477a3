import { dbToAmplitude, highest, InputError, maximise, type Pattern, wrapDeg } from '@beambench/kernel';
import { type CompareOptions, type Comparison, sideBySide } from './comparison.js';
import { type Cut, toCut, unwrapFrom } from './cut.js';
import { type CutMetrics, metricsOf } from './cut-metrics.js';
import {
  CLEARLY_BETTER,
  fitLevel,
  floorOf,
  isClearlyBetter,
  LEAST_SHARED,
  type LevelFit,
  scoresOf,
} from './level-fit.js';
import { reverseAngles } from './planes.js';

interface Fit extends LevelFit {
  readonly offsetDeg: number;
}

/** Aligns level and pointing by least squares on field magnitude, which weights the main lobe and not the nulls. */
export function compareCuts(measured: Pattern, simulated: Pattern, options: CompareOptions = {}): Comparison {
  const { aimDeg, isUnshifted } = options;
  const floorDb = floorOf(options);
  const cuts = {
    measured: toCut(measured, 'the measured pattern'),
    mirrored: toCut(reverseAngles(measured, 'thetaDeg'), 'the measured pattern'),
    simulated: toCut(simulated, 'the simulated pattern'),
  };
  const simulatedMetrics = metricsOf(cuts.simulated, aimDeg);
  const fit = bestFit(cuts.measured, cuts.simulated, simulatedMetrics.peakDb);
  if (fit.misfit === Infinity) throw new InputError(`the cuts share fewer than ${LEAST_SHARED} angles`);
  const { offsetDeg, gainDb } = fit;
  const measuredMetrics = metricsOf(
    cuts.measured,
    aimDeg === undefined ? undefined : simulatedMetrics.peakDeg + offsetDeg,
  );

  const firstDeg = cuts.simulated.isCircle
    ? Math.round(simulatedMetrics.peakDeg / 90) * 90 - 180
    : middleOf(cuts.simulated) - 180;
  const [byDeg, byDb] = isUnshifted ? [0, 0] : [offsetDeg, gainDb];
  return {
    ...scoresOf(fit, floorDb),
    pointingOffsetDeg: wrapDeg(offsetDeg),
    looksReversed: isMirrorBetter(
      fit,
      bestFit(cuts.mirrored, cuts.simulated, simulatedMetrics.peakDb),
      simulatedMetrics,
    ),
    ...sideBySide(measuredMetrics, simulatedMetrics),
    overlay: {
      measured: shifted(cuts.measured, firstDeg, byDeg, simulatedMetrics.peakDb + byDb),
      simulated: shifted(cuts.simulated, firstDeg, 0, simulatedMetrics.peakDb),
    },
  };
}

/** A steered beam is nearly symmetric about itself, so its mirror image shows mainly by being in the right place. */
function isMirrorBetter(direct: Fit, mirror: Fit, { hpbwDeg }: CutMetrics): boolean {
  const [directDeg, mirrorDeg] = [direct, mirror].map(({ offsetDeg }) => Math.abs(wrapDeg(offsetDeg)));
  const isInPlace =
    hpbwDeg !== null && directDeg > hpbwDeg && mirrorDeg < Math.min(hpbwDeg, directDeg / 2) / 2;
  return (
    isClearlyBetter(mirror, direct) ||
    (isInPlace && mirror.misfit < Infinity && !isClearlyBetter(direct, mirror))
  );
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
    const pairs = levels.map(([m, s]) => ({
      measured: dbToAmplitude(m - measuredPeakDb),
      simulated: dbToAmplitude(s - simulatedPeakDb),
      weight: 1,
    }));
    return { ...fitLevel(pairs, measuredPeakDb - simulatedPeakDb), offsetDeg };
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
  return far.misfit < CLEARLY_BETTER * near.misfit - 1e-12 ? far : near;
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
