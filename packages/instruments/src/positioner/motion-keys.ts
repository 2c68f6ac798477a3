import { angle, duration, parseAngleDeg, quantity } from '@beambench/quantities';
import { z } from 'zod';
import { connection } from '../keys/connection.js';

export const turntable = {
  broadsideDeg: angle.optional(),
  minDeg: angle.optional(),
  maxDeg: angle.optional(),
  backlashDeg: quantity(parseAngleDeg, z.number().min(-45).max(45)).optional(),
  settle: duration.optional(),
};
export const motor = {
  ...connection,
  ...turntable,
  toleranceDeg: quantity(parseAngleDeg, z.number().min(0.01).max(10)).optional(),
  poll: duration.optional(),
  stall: duration.optional(),
};
/** For a controller that may have none of its own. */
export const limits = { minDeg: angle, maxDeg: angle };

type Time = 'timeout' | 'poll' | 'settle' | 'stall';

/** Gives a motor's times names that carry their unit. */
export function motorInMs<Written extends Partial<Record<Time | 'homing', number>> & { driver: string }>({
  timeout,
  poll,
  settle,
  stall,
  ...rest
}: Written): Omit<Written, Time> & Record<`${Time | 'homing'}Ms`, number | undefined> {
  return {
    ...rest,
    timeoutMs: timeout,
    pollMs: poll,
    settleMs: settle,
    stallMs: stall,
    homingMs: rest.homing,
  };
}
