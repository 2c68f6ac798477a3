import { duration } from '@beambench/quantities';
import { z } from 'zod';
import { limits, motor, motorInMs } from '../motion-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('grbl'),
    ...motor,
    ...limits,
    axis: z.enum(['X', 'Y', 'Z']).optional(),
    zero: z.enum(['home', 'ask', 'trust']).default('ask'),
    homing: duration.optional(),
  })
  .transform(motorInMs);

export type Entry = z.output<typeof keys>;
