// What the jobs that set a beam on a board share.
import type { BeamTable, Bench, Calibration } from '@beambench/formats';
import { type ArrayDesign, describeTaper } from '@beambench/kernel';
import type { BoardBeam } from '@beambench/procedures';
import { option } from '../engine/fields.js';
import type { Context } from '../engine/job.js';
import { beamTableFile, calibrationFile } from '../inputs/files.js';
import { channelList } from '../report/words.js';

const NEEDS_ARRAY = { needs: ['array'] };

export const steeringInput = {
  calibration: option(
    calibrationFile.optional(),
    "undo the board's errors, as calibrate or diagnose wrote them",
    NEEDS_ARRAY,
  ),
  table: option(
    beamTableFile.optional(),
    'take the beam from a codebook (beam table), as synthesize wrote it',
    NEEDS_ARRAY,
  ),
};

export function taperOf(design: ArrayDesign, table?: BeamTable): string {
  return table ? "the beam table's" : describeTaper(design);
}

export function warnOfVirtual(calibration: Calibration | undefined, bench: Bench, { warn }: Context): void {
  if (calibration?.virtual && !bench.virtual)
    warn(
      `the calibration was made on a virtual bench, and ${bench.source} is not one. ` +
        "It adds made-up errors to this board's own; calibrate this board",
    );
}

/** Names the channels that the board cannot set as one of the beams needs. */
export function warnOfShortfalls(beams: readonly BoardBeam[], { warn }: Context): void {
  const troubles = [
    ['saturated', 'the taper needs more attenuation than the board has'],
    ['outOfReach', "the beam needs a phase that is out of the phase shifter's reach"],
    ['dead', 'the calibration found no signal to correct'],
  ] as const;
  for (const [key, trouble] of troubles) {
    const channels = [...new Set(beams.flatMap((beam) => beam[key]))].sort((a, b) => a - b);
    if (channels.length > 0) warn(`${trouble} on ${channelList(channels)} (counted from 1)`);
  }
  for (const { channel, name } of beams.flatMap(({ stuck = [] }) => stuck))
    warn(`the ${name} of ${channelList([channel])} is stuck, so it gets the nearest state that is left`);
}
