import { dbToAmplitude, magnitudes } from '@beambench/kernel';
import { BANDWIDTH_LEVEL_DB, type Measurement, type TuningChannel } from '@beambench/rf';
import type { TuningSweep } from './channels.js';
import { samplesOf } from './survey.js';

/** Below this, a dip's depth says more about the calibration than about the antenna. */
const DEEPEST_DB = -18;

/** The figures in a set of sweeps that a circuit can be fitted to: each dip's place, depth and width. */
export function measurementsOf(
  channels: readonly TuningChannel[],
  sweeps: readonly TuningSweep[],
): Measurement[] {
  return samplesOf(channels, sweeps).flatMap(({ settings, dips }, i) =>
    channels.flatMap(({ name: arm, parameter }, k): Measurement[] => {
      const dip = dips[k];
      if (!dip) return [];
      const [mhz, widthMhz] = [
        dip.frequencyHz / 1e6,
        bandwidthHz(sweeps[i], parameter, dip.frequencyHz) / 1e6,
      ];
      const match =
        dip.levelDb < DEEPEST_DB ? { value: DEEPEST_DB, bound: 'most' as const } : { value: dip.levelDb };
      const figures: Omit<Measurement, 'arm' | 'settings'>[] = [
        { figure: 'resonanceMhz', value: mhz, tolerance: Math.max(dip.sigmaHz / 1e6, 0.003 * mhz) },
        { figure: 'matchDb', ...match, tolerance: 1.5 },
      ];
      // The width of a dip that barely passes the level is too sensitive to be of use.
      if (widthMhz > 0 && dip.levelDb < BANDWIDTH_LEVEL_DB - 1.5)
        figures.push({ figure: 'bandwidthMhz', value: widthMhz, tolerance: 0.15 * widthMhz });
      return figures.map((figure) => ({ arm, settings, ...figure }));
    }),
  );
}

/** Zero if an edge is outside the sweep. */
function bandwidthHz(
  { frequenciesHz: f, traces }: TuningSweep,
  parameter: string,
  resonanceHz: number,
): number {
  const [sizes, level] = [magnitudes(traces[parameter]), dbToAmplitude(BANDWIDTH_LEVEL_DB)];
  const below = sizes.findLastIndex((size, i) => size > level && f[i] < resonanceHz);
  const above = sizes.findIndex((size, i) => size > level && f[i] >= resonanceHz);
  if (below < 0 || above <= below + 1) return 0;
  const crossingHz = (i: number): number =>
    f[i] + ((f[i + 1] - f[i]) * (level - sizes[i])) / (sizes[i + 1] - sizes[i]);
  return crossingHz(above - 1) - crossingHz(below);
}
