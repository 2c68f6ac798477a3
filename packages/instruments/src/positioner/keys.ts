import { z } from 'zod';
import { keys as emcenter } from './emcenter/keys.js';
import { keys as grbl } from './grbl/keys.js';
import { keys as manual } from './manual/keys.js';
import { keys as rotctld } from './rotctld/keys.js';

export const positioner = z
  .discriminatedUnion('driver', [rotctld, grbl, emcenter, manual])
  .refine(({ minDeg = -Infinity, maxDeg = Infinity }) => minDeg < maxDeg, {
    path: ['maxDeg'],
    error: 'it must be above minDeg',
  });
