import { duration, number, whole } from '@beambench/quantities';
import { z } from 'zod';
import { connection, inMs, lineEnd, oneOrMore } from '../../keys/connection.js';
import { bits, channels, overOneTurn, settle, stepDeg } from '../part-keys.js';

const command = z.string('expected text; put it in quotes').regex(/^[\t -~]+$/, 'expected one line of ASCII');

export const keys = z
  .strictObject({
    driver: z.literal('text-board'),
    ...connection,
    channels,
    firstChannel: whole(0, 65535).optional(),
    phase: z.strictObject({ command, bits, stepDeg: stepDeg.optional() }).transform(overOneTurn),
    attenuation: z.strictObject({ command, bits, stepDb: number(z.number().positive(), 'dB') }).optional(),
    latch: command.optional(),
    enable: oneOrMore(command).optional(),
    safe: oneOrMore(command).optional(),
    identify: command.optional(),
    banner: command.optional(),
    reply: z.union(
      [command, z.number().transform(String), z.null()],
      'expected the text of the reply, or null',
    ),
    echo: z.boolean().optional(),
    lineEnd: lineEnd.optional(),
    startup: duration.optional(),
    settle,
  })
  .refine(({ enable, safe }) => enable === undefined || safe !== undefined, {
    path: ['enable'],
    error: 'it needs "safe", the commands that undo it',
  })
  .transform(inMs);

export type Entry = z.output<typeof keys>;
