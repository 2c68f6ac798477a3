// What a synthesised beam reaches, against each of its limits.
import type { Beam } from '../array/beam.js';
import type { ChannelCodes } from '../array/quantise.js';
import type { ComplexArray } from '../complex.js';
import { beamMetrics, type BeamMetrics } from '../metrics/beam-metrics.js';
import { lobeTop, sampleCut } from '../metrics/lobes.js';
import { amplitudeToDb, FLOOR_DB } from '../units.js';
import { type BeamLimits, type BeamMask, type BeamNull, sineOf } from './beam-goal.js';
import { verifiedSllDb } from './verify.js';

export type Miss = 'side lobes' | 'pointing' | 'directivity' | 'mask' | 'null';

type Reached<Limit> = Limit & {
  /** Relative to the peak. Null where the field is zero, or for a mask that lies within the main lobe. */
  readonly reachedDb: number | null;
};

export interface SynthesizedBeam extends BeamMetrics {
  readonly scanDeg: number;
  /** The strongest is 1; on a board, they are what its states give. */
  readonly weights: ComplexArray;
  readonly codes?: readonly ChannelCodes[];
  /** Against plain steering. Unless `hasDirectivity`, it is the peak level lost, for the same power into the elements. */
  readonly directivityLostDb: number;
  /** Those that were asked for, if there are any of either. */
  readonly nulls?: readonly Reached<BeamNull>[];
  readonly masks?: readonly Reached<BeamMask>[];
  /** The limits that it does not meet. */
  readonly misses: readonly Miss[];
}

export function judge(beam: Beam, plain: BeamMetrics, limits: Required<BeamLimits>): SynthesizedBeam {
  const found = beamMetrics(beam);
  const metrics = { ...found, sllDb: verifiedSllDb(beam, found.sllDb) };
  const directivityLostDb = plain.directivityDbi - metrics.directivityDbi;
  const regions = regionLevels(beam, limits);
  const isOver = ({ reachedDb, levelDb }: Reached<BeamNull | BeamMask>): boolean =>
    (reachedDb ?? -Infinity) > levelDb;
  const missed: Record<Miss, boolean> = {
    'side lobes': (metrics.sllDb ?? -Infinity) > limits.sllLimitDb,
    pointing: Math.abs(metrics.peakDeg - beam.scanDeg) > limits.pointingDeg,
    directivity: directivityLostDb > limits.directivityLossDb,
    mask: regions.masks?.some(isOver) ?? false,
    null: regions.nulls?.some(isOver) ?? false,
  };
  const misses = (Object.keys(missed) as Miss[]).filter((limit) => missed[limit]);
  return { scanDeg: beam.scanDeg, weights: beam.weights, ...metrics, directivityLostDb, ...regions, misses };
}

function regionLevels(
  beam: Beam,
  { masks, nulls }: Required<BeamLimits>,
): Pick<SynthesizedBeam, 'nulls' | 'masks'> {
  if (masks.length + nulls.length === 0) return {};
  const cut = sampleCut(beam);
  const { sines, fields, fieldAt, lowerEdge, upperEdge } = cut;
  const peak = lobeTop(cut, cut.top).value;
  function highestDb(at: readonly number[]): number | null {
    const levelDb = amplitudeToDb(Math.max(0, ...at.map((sine) => fieldAt(sine))) / peak);
    return levelDb > FLOOR_DB ? levelDb : null;
  }
  const tops = [...fields.keys()]
    .filter((i) => !(fields[i - 1] > fields[i] || fields[i + 1] > fields[i]))
    .map((i) => lobeTop(cut, i).at);
  return {
    nulls: nulls.map(({ atDeg, levelDb }) => ({ atDeg, levelDb, reachedDb: highestDb([sineOf(atDeg)]) })),
    masks: masks.map(({ fromDeg, toDeg, levelDb }) => {
      const [from, to] = [sineOf(fromDeg), sineOf(toDeg)];
      const sideLobes = [from, to, ...tops.filter((sine) => from < sine && sine < to)].filter(
        (sine) => sine < sines[lowerEdge] || sine > sines[upperEdge],
      );
      return { fromDeg, toDeg, levelDb, reachedDb: highestDb(sideLobes) };
    }),
  };
}
