import { whole } from '@beambench/quantities';
import { z } from 'zod';
import { limits, motor, motorInMs } from '../motion-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('emcenter'),
    ...motor,
    ...limits,
    slot: whole(1, 7),
    axis: z.enum(['A', 'B']),
  })
  .transform(motorInMs);

export type Entry = z.output<typeof keys>;
