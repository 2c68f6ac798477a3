import { highest, InputError, lowest } from '@beambench/kernel';
import type { BiasTable, TableEntry, TuningChannel, TuningSample } from '@beambench/rf';
import { isDistinct, spread } from './channels.js';
import { fitSurface, resonancesHz, settingsFor, type Surface } from './surface.js';
import { combinations, settingsGrid } from './survey.js';

/** A target counts as reached when the model comes this near. */
const REACHED_HZ = 0.2e6;
/** The ends of an axis are rounded inwards to this share of its span, or a little less. */
const ROUNDING = 0.01;

/** The settings for any targets: interpolated through the measurements, not between a table's entries. */
export function tableEntryFor(surface: Surface, targetsHz: readonly number[]): TableEntry {
  const settings = settingsFor(surface, targetsHz);
  const expectedHz = resonancesHz(surface, settings);
  return {
    targetsHz,
    settings,
    reachable:
      expectedHz.every((hz, k) => Math.abs(hz - targetsHz[k]) < REACHED_HZ) && !isHidden(surface, settings),
    expectedHz: expectedHz.map(Math.round),
    sigmasHz: settings.map((_, k) => Math.round(surface.sigmaHz(k, settings))),
  };
}

/** Whether a resonance was missing from the nearest sweep, as it is where two dips have run together. */
function isHidden({ channels, samples }: Surface, wanted: readonly number[]): boolean {
  const distances = samples.map(({ settings }) =>
    Math.hypot(...channels.map((channel, k) => spread(channel, settings[k]) - spread(channel, wanted[k]))),
  );
  return !samples[distances.indexOf(lowest(distances))].dips.every(Boolean);
}

/** For each channel, the lowest and highest resonance at any settings. */
export function reachOf(surface: Surface): [lowHz: number, highHz: number][] {
  const grid = settingsGrid(surface.channels, 9);
  return surface.channels.map((_, k) => {
    const all = grid.map((settings) => surface.resonanceHz(k, settings));
    return [lowest(all), highest(all)];
  });
}

/** `size` targets for each channel, evenly over what it can reach of its band. */
export function buildTable(
  channels: readonly TuningChannel[],
  samples: readonly TuningSample[],
  size: number,
  unit = 'V',
): BiasTable {
  channels.forEach(({ name, parameter }, k) => {
    const seen = new Set(
      samples.filter(({ dips }) => isDistinct(dips[k])).map(({ settings }) => settings[k]),
    );
    if (seen.size < 2) {
      throw new InputError(
        `no table can be made: ${parameter} showed a dip for "${name}" at ${seen.size === 0 ? 'no' : 'only one'} ` +
          `setting; check its band and parameter, and that the sweep covers the band`,
      );
    }
  });
  const surface = fitSurface(channels, samples);
  const axesHz = reachOf(surface).map(([leastHz, mostHz], k) => {
    const [lowHz, highHz] = channels[k].bandHz;
    const overlaps = leastHz < highHz && mostHz > lowHz;
    return axisOf(
      overlaps ? Math.max(leastHz, lowHz) : leastHz,
      overlaps ? Math.min(mostHz, highHz) : mostHz,
      size,
    );
  });
  const entries = combinations(axesHz).map((targetsHz) => tableEntryFor(surface, targetsHz));
  return { unit, channels, samples, axesHz, entries, carriers: [] };
}

/** Even steps in round numbers, inside the span. */
function axisOf(lowHz: number, highHz: number, size: number): number[] {
  const round = (spanHz: number): number => 10 ** Math.floor(Math.log10(Math.max(1, ROUNDING * spanHz)));
  const firstHz = Math.ceil(lowHz / round(highHz - lowHz)) * round(highHz - lowHz);
  const roughStepHz = (highHz - firstHz) / (size - 1);
  const stepHz = Math.floor(roughStepHz / round(roughStepHz)) * round(roughStepHz);
  return Array.from({ length: size }, (_, i) => firstHz + i * stepHz);
}
