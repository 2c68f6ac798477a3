import { z } from 'zod';
import { parseAngleDeg } from '../../quantities.js';
import { angle, duration, quantity, whole } from '../fields.js';
import { connection } from './connection.js';

const table = {
  broadsideDeg: angle.optional(),
  minDeg: angle.optional(),
  maxDeg: angle.optional(),
  backlashDeg: quantity(parseAngleDeg, z.number().min(-45).max(45)).optional(),
  settle: duration.optional(),
};
const motor = {
  ...connection,
  ...table,
  toleranceDeg: quantity(parseAngleDeg, z.number().min(0.01).max(10)).optional(),
  poll: duration.optional(),
  stall: duration.optional(),
};
/** rotctld keeps each rotator's own limits. These two may have none. */
const limits = { minDeg: angle, maxDeg: angle };

export const positioner = z
  .discriminatedUnion('driver', [
    z.strictObject({ driver: z.literal('rotctld'), ...motor }),
    z.strictObject({
      driver: z.literal('grbl'),
      ...motor,
      ...limits,
      axis: z.enum(['X', 'Y', 'Z']).optional(),
      zero: z.enum(['home', 'ask', 'trust']).default('ask'),
      homing: duration.optional(),
    }),
    z.strictObject({
      driver: z.literal('emcenter'),
      ...motor,
      ...limits,
      slot: whole(1, 7),
      axis: z.enum(['A', 'B']),
    }),
    z.strictObject({ driver: z.literal('manual'), ...table }),
  ])
  .refine(({ minDeg = -Infinity, maxDeg = Infinity }) => minDeg < maxDeg, {
    path: ['maxDeg'],
    error: 'it must be above minDeg',
  })
  .transform((written) => {
    if (written.driver === 'manual') {
      const { settle, ...rest } = written;
      return { ...rest, settleMs: settle };
    }
    const { timeout, poll, settle, stall, ...rest } = written;
    const homingMs = written.driver === 'grbl' ? written.homing : undefined;
    return { ...rest, timeoutMs: timeout, pollMs: poll, settleMs: settle, stallMs: stall, homingMs };
  });
