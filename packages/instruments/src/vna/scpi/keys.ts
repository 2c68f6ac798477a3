import { frequency, number } from '@beambench/quantities';
import { z } from 'zod';
import { common, inHz, points, readTwice } from '../sweep-keys.js';

export const keys = z
  .strictObject({
    driver: z.enum(['keysight-ena', 'keysight-pna', 'rohde-schwarz', 'copper-mountain', 'librevna']),
    ...common,
    start: frequency.optional(),
    stop: frequency.optional(),
    points: points.optional(),
    ifBandwidth: frequency.optional(),
    powerDbm: number(z.number(), 'dBm').optional(),
    readTwice,
  })
  .transform(({ ifBandwidth, ...entry }, context) => ({
    ...inHz(entry, context),
    ifBandwidthHz: ifBandwidth,
  }));

export type Entry = z.output<typeof keys>;
