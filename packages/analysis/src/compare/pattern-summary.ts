import { amplitudeToDb, highest, InputError, type Pattern } from '@beambench/kernel';
import { planeOf } from './planes.js';
import { meanPower, type Sphere, toSphere } from './sphere.js';

const FREE_SPACE_OHM = 376.730313;

export interface PatternSummary {
  /** `cuts` are too few or too scattered to be read between. */
  readonly coverage: 'cut' | 'cuts' | 'part of a sphere' | 'sphere';
  /** Of the highest sample, in the pattern's own angles. */
  readonly peakDb: number;
  readonly peakThetaDeg: number;
  readonly peakPhiDeg: number;
  /** These three need a full sphere, and the last two need absolute levels. */
  readonly directivityDbi: number | null;
  readonly efficiency: number | null;
  readonly radiatedPowerW: number | null;
}

export function patternSummary(pattern: Pattern): PatternSummary {
  const { quantity, levelDb, incidentPowerW } = pattern;
  const peakDb = highest(levelDb);
  const top = levelDb.indexOf(peakDb);
  const isCut = planeOf(pattern) !== undefined;
  const sphere = isCut ? undefined : gridOf(pattern);
  const directivityDbi =
    sphere?.isFull && peakDb > amplitudeToDb(0) ? -10 * Math.log10(meanPower(sphere)) : null;
  const mean = directivityDbi === null ? null : 10 ** ((peakDb - directivityDbi) / 10);
  // Solvers give the peak value of r·E, so P = ∮|r·E|²·dΩ / 2η.
  const radiatedPowerW = mean !== null && quantity === 'field' ? (2 * Math.PI * mean) / FREE_SPACE_OHM : null;
  const isGain = quantity === 'gain' || quantity === 'realized-gain';
  return {
    coverage: isCut ? 'cut' : !sphere ? 'cuts' : sphere.isFull ? 'sphere' : 'part of a sphere',
    peakDb,
    peakThetaDeg: pattern.thetaDeg[top],
    peakPhiDeg: pattern.phiDeg[top],
    directivityDbi,
    efficiency: isGain
      ? mean
      : radiatedPowerW !== null && incidentPowerW
        ? radiatedPowerW / incidentPowerW
        : null,
    radiatedPowerW,
  };
}

/** A solver's field as realized gain, if it says what power drove it: G = 2π·|r·E|² / (η·P). */
export function asRealizedGain(pattern: Pattern): Pattern | undefined {
  const { incidentPowerW, ...rest } = pattern;
  if (pattern.quantity !== 'field' || !incidentPowerW) return undefined;
  const offsetDb = 10 * Math.log10((2 * Math.PI) / (FREE_SPACE_OHM * incidentPowerW));
  const scaled = <Wave extends Pick<Pattern, 'levelDb'>>(wave: Wave): Wave => ({
    ...wave,
    levelDb: wave.levelDb.map((level) => level + offsetDb),
  });
  return { ...scaled(rest), quantity: 'realized-gain', components: pattern.components?.map(scaled) };
}

/** A few planes, such as φ = 0°, 45° and 90°, are not a grid. */
function gridOf(pattern: Pattern): Sphere | undefined {
  try {
    const sphere = toSphere(pattern, 'the pattern');
    const isDense = sphere.meridians.length >= 4 && sphere.stepDeg <= 30;
    return sphere.isFull || isDense ? sphere : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
