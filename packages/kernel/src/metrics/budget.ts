import type { Beam } from '../array/beam.js';
import type { ArrayDesign } from '../array/design.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { buildArray, extentOf, type PhasedArray } from '../array/phased-array.js';
import { realBeam } from '../array/real-beam.js';
import { magnitudes, totalPower } from '../complex.js';
import { highest, sum } from '../numbers.js';
import { amplitudeToDb, SPEED_OF_LIGHT_M_PER_S } from '../units.js';
import { peakField } from './beam-metrics.js';
import { activeReflection } from './coupling.js';
import { isotropicField } from './directivity.js';

export interface Loss {
  readonly part: string;
  readonly lossDb: number;
  /** Whether the figure is the design's own or the model's. */
  readonly isGiven: boolean;
}

/** From the input port to the beam's peak (Avser 2015, Tables 3.1, 4.1 and 4.2). */
export interface LossBudget {
  readonly directivityDbi: number;
  readonly losses: readonly Loss[];
  readonly lossDb: number;
  readonly gainDbi: number;
}

const powerRatioDb = (ratio: number): number => amplitudeToDb(Math.sqrt(Math.max(1e-30, ratio)));

/** The power that the feed absorbs. In an interwoven network it grows with scan. */
export function feedLossDb({ array, weights }: Beam): number {
  return powerRatioDb(totalPower(weights) / totalPower(elementCurrents(array.feed, weights)));
}

/** What attenuators behind an equal divider burn to give the weights. */
function taperLossDb({ weights }: Beam): number {
  return powerRatioDb((weights.re.length * highest(magnitudes(weights)) ** 2) / totalPower(weights));
}

/** A loss given for the feed holds at broadside and the design frequency; the model adds how it changes from there. */
export function lossBudget(design: ArrayDesign, beam: Beam): LossBudget {
  const given: Partial<Record<string, number>> = design.lossesDb ?? {};
  const { taper, feed } = given;
  const unmodelledDb =
    feed === undefined ? 0 : feed - feedLossDb(realBeam(buildArray(design), { scanDeg: 0 }));
  const losses: Loss[] = [
    { part: 'Attenuators, with the taper', lossDb: taper ?? taperLossDb(beam), isGiven: taper !== undefined },
    { part: 'Feed network', lossDb: feedLossDb(beam) + unmodelledDb, isGiven: feed !== undefined },
    ...Object.entries(design.lossesDb ?? {})
      .filter(([part]) => part !== 'taper' && part !== 'feed')
      .map(([part, lossDb]) => ({ part, lossDb, isGiven: true })),
  ];
  if (design.coupling) {
    const accepted = 1 - 10 ** (activeReflection(design, beam).totalDb / 10);
    losses.push({ part: 'Active mismatch', lossDb: -powerRatioDb(accepted), isGiven: false });
  }
  const directivityDbi = amplitudeToDb(peakField(beam) / isotropicField(beam));
  const lossDb = sum(losses.map((loss) => loss.lossDb));
  return { directivityDbi, losses, lossDb, gainDbi: directivityDbi - lossDb };
}

/** 2D²/λ, D being the aperture's diagonal. */
export function farFieldDistanceM({ elements, apertureWavelengths, frequencyHz }: PhasedArray): number {
  const { width, height } = extentOf(elements);
  const cell = apertureWavelengths - Math.max(width, height);
  const diagonal = Math.hypot(...[width, height].map((side) => (side > 0 ? side + cell : 0)));
  return (2 * Math.max(diagonal, apertureWavelengths) ** 2 * SPEED_OF_LIGHT_M_PER_S) / frequencyHz;
}
