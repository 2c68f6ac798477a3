import { duration, number, whole } from '@beambench/quantities';
import { z } from 'zod';
import { connection, inMs, lineEnd } from '../../keys/connection.js';
import { channelsOf, load, volts } from '../load-keys.js';

export const keys = z
  .strictObject({
    driver: z.enum(['rigol-dp832', 'keysight-e3631a', 'keithley-2400']),
    ...connection,
    lineEnd: lineEnd.optional(),
    settle: duration.optional(),
    channels: channelsOf(
      z.strictObject({
        ...load,
        output: whole(1, 3),
        maxAmps: number(z.number().min(1e-6).max(5), 'A').optional(),
        tripVolts: volts.optional(),
      }),
    ),
  })
  .superRefine(({ driver, channels }, context) => {
    channels.forEach(({ tripVolts, maxVolts }, i) => {
      if (tripVolts === undefined) return;
      const fault = (message: string): void => {
        context.addIssue({ code: 'custom', path: ['channels', i, 'tripVolts'], message });
      };
      if (driver !== 'rigol-dp832') fault(`the ${driver} driver sets no over-voltage protection`);
      else if (tripVolts < maxVolts) fault('it is below maxVolts, so the supply would trip in normal use');
    });
  })
  .transform(inMs);

export type Entry = z.output<typeof keys>;
