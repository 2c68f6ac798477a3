import { z } from 'zod';
import { inMs } from '../../keys/connection.js';
import { attenuatorsApart, bits, channels, overOneTurn, settle, stepDeg } from '../part-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('manual'),
    channels,
    phase: z.strictObject({ bits, stepDeg: stepDeg.optional() }).default({ bits: 9 }).transform(overOneTurn),
    attenuation: attenuatorsApart.optional(),
    settle,
  })
  .transform(inMs);

export type Entry = z.output<typeof keys>;
