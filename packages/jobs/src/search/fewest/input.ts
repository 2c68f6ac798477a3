import { parseNumber } from '@beambench/formats';
import { InputError, type Specification, steps } from '@beambench/kernel';
import { z } from 'zod';
import { group, option } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { angle, band, decibels, folder, kind, number, output } from '../../inputs/values.js';
import {
  ARRAY_HEADING,
  arrayInput,
  budgetInput,
  EDGE_HELP,
  elementOf,
  groupSizes,
  sideLobeLimit,
  spacingRange,
  wavelengthsOf,
} from '../inputs.js';

const SPACING_STEP = 0.05;

/** `90`, `90%` or `0.9`. */
const percentage = kind('PERCENT', (given) => {
  const value = parseNumber(given, '%');
  return value < 1 && !given.includes('%') ? value : value / 100;
});

export const fewestInput = {
  beamwidthDeg: option(angle, 'the widest half-power beam, at broadside'),
  scanDeg: option(angle, 'to either side'),
  sllDb: sideLobeLimit,
  lossDb: option(decibels.default(4), "the most that the feed's loss and the scan loss may come to"),
  bandHz: option(band.optional(), 'hold the limits across it, such as 7.7-8.1GHz'),
  yield: option(percentage.optional(), 'the share of built arrays that must meet the side-lobe limit'),
  gainErrorDb: option(decibels.optional(), "with --yield: the standard deviation of a channel's gain", {
    needs: ['yield'],
  }),
  phaseErrorDeg: option(angle.optional(), "with --yield: the standard deviation of a channel's phase", {
    needs: ['yield'],
  }),
  out: option(output.optional(), 'save the design with the fewest phase shifters', { value: 'ARRAY' }),
  outDir: option(
    folder.optional(),
    'save every design there, as uniform.yaml, random.yaml and interwoven.yaml',
  ),
  ...arrayInput,
  ...group(ARRAY_HEADING, {
    edge: option(number.optional(), `${EDGE_HELP} (default: the best of seven)`),
    spacings: option(spacingRange.optional(), `try spacings in this range, ${SPACING_STEP} λ apart`),
    sizes: option(groupSizes.optional(), 'the group sizes allowed, such as 1,2,4 (default: any)'),
    steering: option(z.enum(['phase', 'time-delay']).default('phase'), 'what sets the phases'),
  }),
  ...budgetInput,
};

export type FewestInput = Input<typeof fewestInput>;

export function specificationOf(input: FewestInput): Specification {
  const { bandHz, gainErrorDb, phaseErrorDeg, yield: share, edge, spacing } = input;
  if (share !== undefined && (gainErrorDb ?? phaseErrorDeg) === undefined)
    throw new InputError('--yield goes with --gain-error, --phase-error or both');
  const frequencyHz = input.frequencyHz ?? (bandHz && (bandHz[0] + bandHz[1]) / 2);
  const [least, most] = (input.spacings ?? [spacing, spacing]).map((end) => wavelengthsOf(end, frequencyHz));
  if (least > most) throw new InputError('--spacings must run from the least to the most, such as 0.5-0.7');
  return {
    beamwidthDeg: input.beamwidthDeg,
    scanDeg: input.scanDeg,
    sllLimitDb: input.sllDb,
    lossLimitDb: input.lossDb,
    frequencyHz,
    bandHz,
    steering: input.steering,
    yield:
      share === undefined ? undefined : { share, gainDb: gainErrorDb ?? 0, phaseDeg: phaseErrorDeg ?? 0 },
    spacingsWavelengths: [...steps(least, most, SPACING_STEP)],
    edges: edge === undefined ? undefined : [edge],
    sizes: input.sizes,
    element: elementOf(input.cos),
    excitation: input.excitation,
  };
}
