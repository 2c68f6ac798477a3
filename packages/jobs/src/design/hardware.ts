// Trying other hardware on an ARRAY, without editing its file.
import { type ArrayDesign, InputError } from '@beambench/kernel';
import { z } from 'zod';
import { group, option } from '../engine/fields.js';
import type { Context, Input } from '../engine/job.js';
import { decibels, list, whole } from '../inputs/values.js';

/** From a sample to the mean of its two neighbours, in the median. */
const MOST_KINK_DB = 0.3;

export const hardwareInput = group("Hardware, in place of the ARRAY's own", {
  steering: option(z.enum(['phase', 'time-delay', 'matched']).optional(), 'what sets the phases'),
  phaseBits: option(whole(1, 24).optional(), 'of each phase shifter'),
  attenuatorBits: option(whole(1, 24).optional(), 'of each attenuator'),
  attenuatorStepDb: option(decibels.optional(), 'the least step of each attenuator'),
  failed: option(list(whole(1, 1e9)).optional(), 'dead channels, from 1, such as 3,7'),
});

export function withHardware(design: ArrayDesign, input: Input<typeof hardwareInput>): ArrayDesign {
  const own = design.hardware;
  const bits = input.attenuatorBits ?? own?.attenuator?.bits;
  const stepDb = input.attenuatorStepDb ?? own?.attenuator?.stepDb;
  if ((bits === undefined) !== (stepDb === undefined))
    throw new InputError('an attenuator needs both --attenuator-bits and --attenuator-step');
  const hardware = {
    phaseBits: input.phaseBits ?? own?.phaseBits,
    attenuator: bits === undefined || stepDb === undefined ? undefined : { bits, stepDb },
    failed: input.failed?.map((channel) => channel - 1) ?? own?.failed,
  };
  const isIdeal = Object.values(hardware).every((part) => part === undefined);
  return { ...design, steering: input.steering ?? design.steering, hardware: isIdeal ? undefined : hardware };
}

/** Noise puts spikes and minima on a main lobe, which then seems narrow and to have high side lobes. */
export function warnOfNoise({ element }: ArrayDesign, { warn }: Context): void {
  if (element.kind !== 'measured' || element.smoothingDeg !== undefined) return;
  const { thetaDeg, levelDb } = element.patterns[0][0];
  const kinksDb = levelDb
    .map((level, i) => Math.abs(level - (levelDb[i - 1] + levelDb[i + 1]) / 2))
    .filter((_, i) => Math.abs(thetaDeg[i]) < 60 && Math.abs(thetaDeg[i + 1] - thetaDeg[i - 1]) <= 4)
    .sort();
  if (kinksDb[kinksDb.length >> 1] > MOST_KINK_DB)
    warn(
      'the element patterns are noisy, which spoils widths and side lobes; give them "smoothing: 3" or so',
    );
}
