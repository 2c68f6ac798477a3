import { z } from 'zod';
import { common, inHz, readTwice, sweep } from '../sweep-keys.js';

const RANGE = { leastHz: 800, mostHz: 2.7e9, mostPoints: 10_001 };

export const keys = z
  .strictObject({ driver: z.literal('nanovna'), ...common, ...sweep, readTwice })
  .transform((entry, context) => inHz(entry, context, RANGE));

export type Entry = z.output<typeof keys>;
