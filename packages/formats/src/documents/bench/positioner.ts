import { z } from 'zod';
import { parseAngleDeg } from '../../quantities.js';
import { angle, duration, quantity } from '../fields.js';
import { connection } from './connection.js';

export const positioner = z
  .strictObject({
    driver: z.literal('rotctld'),
    ...connection,
    broadsideDeg: angle.optional(),
    minDeg: angle.optional(),
    maxDeg: angle.optional(),
    toleranceDeg: quantity(parseAngleDeg, z.number().min(0.01).max(10)).optional(),
    poll: duration.optional(),
    settle: duration.optional(),
    stall: duration.optional(),
  })
  .refine(({ minDeg = -Infinity, maxDeg = Infinity }) => minDeg < maxDeg, {
    path: ['maxDeg'],
    error: 'it must be above minDeg',
  })
  .transform(({ timeout, poll, settle, stall, ...rest }) => ({
    ...rest,
    timeoutMs: timeout,
    pollMs: poll,
    settleMs: settle,
    stallMs: stall,
  }));
