import { z } from 'zod';
import { parseAngleDeg } from '../../quantities.js';
import { duration, number, quantity, whole } from '../fields.js';
import { connection } from './connection.js';

const LINE_ENDS = { LF: '\n', CR: '\r', CRLF: '\r\n' } as const;

const command = z.string('expected text; put it in quotes').regex(/^[\t -~]+$/, 'expected one line of ASCII');

export const beamformer = z
  .strictObject({
    driver: z.literal('text-board'),
    ...connection,
    channels: whole(1, 4096),
    firstChannel: whole(0, 65535).optional(),
    phase: z
      .strictObject({
        command,
        bits: whole(1, 16),
        stepDeg: quantity(parseAngleDeg, z.number().min(-180).max(180))
          .refine((step) => step !== 0, 'expected a step other than 0')
          .optional(),
      })
      .transform(({ stepDeg, ...phase }) => ({ ...phase, stepDeg: stepDeg ?? 360 / 2 ** phase.bits })),
    attenuation: z
      .strictObject({ command, bits: whole(1, 16), stepDb: number(z.number().positive(), 'dB') })
      .optional(),
    latch: command.optional(),
    identify: command.optional(),
    reply: z.union(
      [command, z.number().transform(String), z.null()],
      'expected the text of the reply, or null',
    ),
    echo: z.boolean().optional(),
    lineEnd: z.enum(['LF', 'CR', 'CRLF']).default('LF'),
    startup: duration.optional(),
    settle: duration.optional(),
  })
  .transform(({ timeout, lineEnd, startup, settle, ...rest }) => ({
    ...rest,
    timeoutMs: timeout,
    lineEnd: LINE_ENDS[lineEnd],
    startupMs: startup,
    settleMs: settle,
  }));
