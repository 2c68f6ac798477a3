import { z } from 'zod';
import { duration } from '../fields.js';

/** The keys that say where an instrument is. */
export const connection = {
  address: z.string().regex(/^(tcp|serial):\/\/./i, 'expected tcp://HOST:PORT or serial://PORT?baud=9600'),
  timeout: duration.refine((ms) => ms > 0, 'expected more than 0').optional(),
};

const LINE_ENDS = { LF: '\n', CR: '\r', CRLF: '\r\n' } as const;

export const lineEnd = z.enum(['LF', 'CR', 'CRLF']).transform((name) => LINE_ENDS[name]);
