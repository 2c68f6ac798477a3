import { angle, frequency, number } from '@beambench/quantities';
import { z } from 'zod';
import type { Load } from '../../bias/load-keys.js';
import { inMs } from '../../keys/connection.js';
import { attenuatorsApart, bits, settle } from '../part-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('voltage-controlled'),
    phase: z.strictObject({
      frequency,
      volts: z.array(number(z.number(), 'V')).min(2),
      degrees: z.array(angle).min(2),
      bits: bits.default(8),
    }),
    attenuation: attenuatorsApart.optional(),
    settle,
  })
  .transform(inMs);

export type Entry = z.output<typeof keys>;

/** Why the bench's bias channels cannot drive these phase shifters, if they cannot. */
export function biasFault(
  { phase: { volts } }: Entry,
  loads?: readonly Omit<Load, 'band'>[],
): string | undefined {
  if (!loads) return 'these shifters need a bias role, with a channel for each';
  const short = loads.find(({ minVolts, maxVolts }) => volts.some((v) => v < minVolts || v > maxVolts));
  return (
    short &&
    `the curve passes the limits of bias channel "${short.name}", ${short.minVolts} V to ${short.maxVolts} V; leave those rows out`
  );
}
