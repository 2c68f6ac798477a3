import { steps } from '@beambench/kernel';
import { fitLevel, isClearlyBetter, type LevelFit } from './level-fit.js';
import {
  cross,
  type Rotation,
  thenAbout,
  thenOnto,
  phiOf,
  thetaOf,
  toVector,
  turn,
  turnBack,
} from './rotation.js';
import { samplesOf, type Sphere, type SphereSample } from './sphere.js';

/** The search looks at this many of the strongest samples, and about as many of the rest. */
const SEARCH_SAMPLES = 600;
const FINEST_STEP_DEG = 0.01;
/** A step must gain this share of the misfit, so that the roll of a round beam does not wander. */
const WORTHWHILE = 1e-3;

export interface SphereFit extends LevelFit {
  /** From the model's frame to the mount's. */
  readonly rotation: Rotation;
}

/** The best rotation near `start`, or, if it is clearly better, the best that lays one peak on the other. */
export function fitSpheres(measured: Sphere, simulated: Sphere, start: Rotation): SphereFit {
  // The finer pattern is read between its samples, at the coarser one's directions.
  const onMeasured = measured.stepDeg >= simulated.stepDeg;
  const all = samplesOf(onMeasured ? measured : simulated);
  const few = thinned(all);

  function fitAt(rotation: Rotation, samples = few): SphereFit {
    const pairs = samples.map(({ direction, power, solidAngleSr }) => ({
      measured: Math.sqrt(onMeasured ? power : measured.powerAt(turn(rotation, direction))),
      simulated: Math.sqrt(onMeasured ? simulated.powerAt(turnBack(rotation, direction)) : power),
      weight: solidAngleSr,
    }));
    return { ...fitLevel(pairs, measured.peakDb - simulated.peakDb), rotation };
  }

  /** A compass search. Roll about the peak is an axis of its own, since a narrow beam hardly feels it. */
  function descend(from: SphereFit): SphereFit {
    let best = from;
    for (let stepDeg = 8; stepDeg >= FINEST_STEP_DEG;) {
      const before = best;
      const peak = turn(best.rotation, simulated.peak);
      const across = toVector(thetaOf(peak) + 90, phiOf(peak));
      for (const axis of [across, cross(peak, across), peak]) {
        for (const angleDeg of [stepDeg, -stepDeg]) {
          const next = fitAt(thenAbout(best.rotation, axis, angleDeg));
          const keepsOverlap = next.pairs.length >= from.pairs.length / 2;
          if (!keepsOverlap || !(next.misfit < best.misfit * (1 - WORTHWHILE * Math.min(1, stepDeg)) - 1e-10))
            continue;
          best = next;
          break;
        }
      }
      if (best === before) stepDeg /= 2;
    }
    return best;
  }

  const near = descend(fitAt(start));
  const peakOnPeak = thenOnto(start, turn(start, simulated.peak), measured.peak);
  const rolled = Array.from(steps(0, 340, 20), (rollDeg) =>
    fitAt(thenAbout(peakOnPeak, measured.peak, rollDeg)),
  );
  const likeliest = rolled
    .slice(1)
    .sort((a, b) => a.misfit - b.misfit)
    .slice(0, 2);
  const best = [rolled[0], ...likeliest]
    .map(descend)
    .reduce((kept, fit) => (isClearlyBetter(fit, kept) ? fit : kept), near);
  return fitAt(best.rotation, all);
}

/** The strongest samples as they are, and an even share of the rest, each standing for those left out. */
function thinned(samples: SphereSample[]): SphereSample[] {
  const sorted = samples.toSorted((a, b) => b.power - a.power);
  const stride = Math.ceil(samples.length / SEARCH_SAMPLES);
  const rest = sorted.slice(SEARCH_SAMPLES).filter((_, i) => i % stride === 0);
  return [
    ...sorted.slice(0, SEARCH_SAMPLES),
    ...rest.map((one) => ({ ...one, solidAngleSr: one.solidAngleSr * stride })),
  ];
}
