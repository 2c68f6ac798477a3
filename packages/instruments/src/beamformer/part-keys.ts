// What the entries of several boards share: their channels, phase shifters and attenuators.
import { duration, number, parseAngleDeg, quantity, whole } from '@beambench/quantities';
import { z } from 'zod';
import { band, bridge, connection, oneOrMore, pin, spiMode } from '../keys/connection.js';

export const channels = whole(1, 4096);
export const bits = whole(1, 16);
export const settle = duration.optional();

/** Unless they say otherwise, the codes share one turn. */
export function overOneTurn<Phase extends { bits: number; stepDeg?: number }>(
  phase: Phase,
): Phase & { stepDeg: number } {
  return { ...phase, stepDeg: phase.stepDeg ?? 360 / 2 ** phase.bits };
}

export const stepDeg = quantity(parseAngleDeg, z.number().min(-180).max(180)).refine(
  (step) => step !== 0,
  'expected a step other than 0',
);
export const stepDb = number(z.number().min(0.01).max(30), 'dB');

const shiftRegister = {
  latch: oneOrMore(pin),
  word: z.string('expected text such as "D5 D4 D3 D2 D1 D0"').optional(),
  chained: z.boolean().optional(),
  spiMode: spiMode.optional(),
  band: band.optional(),
};

type ShiftRegister = z.output<z.ZodObject<typeof shiftRegister>>;

function named<Keys extends ShiftRegister>(
  keys: Keys,
  step: number | undefined,
): Keys & { step?: number; latches: number[]; isChained?: boolean; bandHz?: [number, number] } {
  return { ...keys, step, latches: keys.latch, isChained: keys.chained, bandHz: keys.band };
}

export const shifters = z
  .strictObject({
    part: z.enum(['pe44820', 'maps-010164', 'maps-010165', 'maps-010166', 'custom']),
    ...shiftRegister,
    stepDeg: stepDeg.optional(),
  })
  .transform((keys) => named(keys, keys.stepDeg));

export const miniCircuits = {
  model: z.string('expected one such as RCDAT-6000-90'),
  /** One for each unit. */
  address: oneOrMore(connection.address.transform((address) => ({ address }))),
  timeout: connection.timeout,
  stepDb: stepDb.optional(),
};

export const attenuators = z
  .discriminatedUnion('part', [
    z.strictObject({
      part: z.enum(['pe43711', 'hmc1119', 'adrf5720', 'custom']),
      ...shiftRegister,
      ...bridge,
      address: bridge.address.optional(),
      stepDb: stepDb.optional(),
    }),
    z.strictObject({ part: z.literal('mini-circuits'), ...miniCircuits }),
  ])
  .transform((keys) => (keys.part === 'mini-circuits' ? keys : named(keys, keys.stepDb)));

export type Attenuators = z.output<typeof attenuators>;

/** For a board that has no bridge of its own. */
export const attenuatorsApart = attenuators.refine(
  ({ address }) => address !== undefined,
  'it needs the "address" of its bridge',
);
