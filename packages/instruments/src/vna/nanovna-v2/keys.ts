import { z } from 'zod';
import { common, inHz, sweep } from '../sweep-keys.js';

const RANGES = {
  'nanovna-v2': { leastHz: 10e3, mostHz: 4.4e9, mostPoints: 1023 },
  litevna: { leastHz: 10e3, mostHz: 6.3e9, mostPoints: 65_534 },
};

export const keys = z
  .strictObject({
    driver: z.enum(['nanovna-v2', 'litevna']),
    ...common,
    ...sweep,
    checkByte: z.boolean().optional(),
  })
  .transform((entry, context) => inHz(entry, context, RANGES[entry.driver]));

export type Entry = z.output<typeof keys>;
