import { z } from 'zod';
import { duration } from '../fields.js';

/** The keys that say where an instrument is. */
export const connection = {
  address: z.string().regex(/^(tcp|serial):\/\/./i, 'expected tcp://HOST:PORT or serial://PORT?baud=9600'),
  timeout: duration.refine((ms) => ms > 0, 'expected more than 0').optional(),
};
