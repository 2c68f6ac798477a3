import { whole } from '@beambench/quantities';
import { z } from 'zod';
import { bridge, inMs, oneOrMore, pin } from '../../keys/connection.js';
import { channels, settle, stepDb } from '../part-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('adar1000'),
    ...bridge,
    channels,
    select: oneOrMore(pin),
    inputs: z.array(channels).optional(),
    mode: z.enum(['receive', 'transmit']).default('receive'),
    registers: z.array(z.tuple([whole(1, 0x7ff), whole(0, 0xff)], 'expected [register, value]')).optional(),
    powerUp: z.enum(['ask', 'automatic']).optional(),
    stepDb: stepDb.optional(),
    readBack: z.boolean().optional(),
    settle,
  })
  .refine(({ channels, inputs }) => inputs === undefined || inputs.length === channels, {
    path: ['inputs'],
    error: 'it must list one input for each channel',
  })
  .refine(({ mode, registers }) => mode === 'receive' || registers !== undefined, {
    path: ['mode'],
    error:
      'power-up leaves 0 V on the gates of external amplifiers; set their bias in "registers", or write "registers: []"',
  })
  .transform((entry) => ({
    ...entry,
    selects: entry.select,
    inputs: entry.inputs ?? Array.from({ length: entry.channels }, (_, i) => i + 1),
  }))
  .transform(inMs);

export type Entry = z.output<typeof keys>;
