import { highest, lowest } from '@beambench/kernel';
import type { Term } from '@beambench/rf';

export interface LevelTrace {
  readonly frequenciesHz: Float64Array;
  readonly levelsDb: Float64Array;
}

/** A dip in a reflection, or a peak in a transmission. */
export interface Resonance {
  /** Null if the level runs on falling, or rising, to the end of the sweep. */
  readonly resonanceHz: number | null;
  readonly levelDb: number;
  /** Null for an edge that the sweep does not reach, or a dip that does not pass the threshold. */
  readonly lowerHz: number | null;
  readonly upperHz: number | null;
  readonly bandwidthHz: number | null;
}

const HALF_POWER_DB = 10 * Math.log10(2);

/** `thresholdDb` is the level of a reflection at the edges of its band. */
export function resonanceOf(
  { toPort, fromPort }: Term,
  { frequenciesHz, levelsDb }: LevelTrace,
  thresholdDb = -10,
  nearHz?: number,
): Resonance {
  return toPort === fromPort
    ? dipIn(frequenciesHz, levelsDb, thresholdDb, nearHz)
    : peakIn(frequenciesHz, levelsDb);
}

/** The deepest dip, or with `nearHz` the nearest of those that pass the threshold or half the deepest's dB. */
function dipIn(
  frequenciesHz: Float64Array,
  levelsDb: Float64Array,
  thresholdDb: number,
  nearHz?: number,
): Resonance {
  let at = levelsDb.indexOf(lowest(levelsDb));
  if (nearHz !== undefined) {
    const notableDb = Math.max(thresholdDb, levelsDb[at] / 2);
    const distance = (i: number): number => Math.abs(frequenciesHz[i] - nearHz);
    // One candidate for each stretch below that level, so that ripple on a flank is not a dip.
    let bottom = -1;
    for (let i = 0; i <= levelsDb.length; i++) {
      if (levelsDb[i] <= notableDb) bottom = levelsDb[bottom] <= levelsDb[i] ? bottom : i;
      else if (bottom >= 0) [at, bottom] = [distance(bottom) < distance(at) ? bottom : at, -1];
    }
  }
  // Near a resonance |Γ|² is a parabola.
  const resonanceHz = vertexHz(frequenciesHz, at, (i) => 10 ** (levelsDb[i] / 10));
  return {
    resonanceHz,
    levelDb: levelsDb[at],
    ...bandAround(frequenciesHz, at, (i) => thresholdDb - levelsDb[i]),
  };
}

/** The highest peak, and its half-power band. */
function peakIn(frequenciesHz: Float64Array, levelsDb: Float64Array): Resonance {
  const levelDb = highest(levelsDb);
  const at = levelsDb.indexOf(levelDb);
  const resonanceHz = vertexHz(frequenciesHz, at, (i) => 10 ** (-levelsDb[i] / 10));
  return {
    resonanceHz,
    levelDb,
    ...bandAround(frequenciesHz, at, (i) => levelsDb[i] - levelDb + HALF_POWER_DB),
  };
}

function vertexHz(frequenciesHz: Float64Array, at: number, height: (i: number) => number): number | null {
  if (at === 0 || at === frequenciesHz.length - 1) return null;
  const [a, b] = [at - 1, at + 1].map((i) => frequenciesHz[i] - frequenciesHz[at]);
  const [riseA, riseB] = [at - 1, at + 1].map((i) => height(i) - height(at));
  const offsetHz = (riseA * b * b - riseB * a * a) / (2 * (riseA * b - riseB * a));
  return frequenciesHz[at] + (Number.isFinite(offsetHz) ? offsetHz : 0);
}

/** Out to where the margin falls through zero. */
function bandAround(
  frequenciesHz: Float64Array,
  at: number,
  marginDb: (i: number) => number,
): Pick<Resonance, 'lowerHz' | 'upperHz' | 'bandwidthHz'> {
  const [lowerHz, upperHz] = [-1, 1].map((side) => {
    let i = at;
    while (marginDb(i + side) > 0) i += side;
    if (marginDb(at) <= 0 || !(i + side in frequenciesHz)) return null;
    const share = marginDb(i) / (marginDb(i) - marginDb(i + side));
    return frequenciesHz[i] + share * (frequenciesHz[i + side] - frequenciesHz[i]);
  });
  return { lowerHz, upperHz, bandwidthHz: lowerHz === null || upperHz === null ? null : upperHz - lowerHz };
}
