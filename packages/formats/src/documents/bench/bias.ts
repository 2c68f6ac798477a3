import { z } from 'zod';
import { duration, frequency, number, whole } from '../fields.js';
import { connection, lineEnd } from './connection.js';

const volts = number(z.number().min(-1000).max(1000), 'V');

/** The keys of a channel that belong to its load, whatever drives it. */
const load = {
  name: z.union([z.string().min(1), z.number().transform(String)], 'expected a name'),
  minVolts: volts.default(0),
  maxVolts: volts,
  safeVolts: volts.optional(),
  slewVoltsPerSecond: number(z.number().min(0.01).max(1e6), 'V/s'),
  parameter: z
    .templateLiteral(['S', z.number()], 'expected one such as S11')
    .refine((name) => /^S[1-4]{2}$/.test(name), 'expected one such as S11')
    .optional(),
  band: z
    .tuple([frequency, frequency], 'expected two frequencies, such as [0.7 GHz, 1.1 GHz]')
    .refine(([low, high]) => low < high, 'the lower frequency comes first')
    .optional(),
};

type Load = z.output<z.ZodObject<typeof load>>;
type Channel<Written> = Omit<Written, 'band'> & { readonly bandHz: Load['band'] };

function channelsOf<Written extends Load>(channel: z.ZodType<Written>): z.ZodType<Channel<Written>[]> {
  return z
    .array(
      channel
        .refine(({ minVolts, maxVolts }) => minVolts < maxVolts, {
          path: ['maxVolts'],
          error: 'it must be above minVolts, which is 0 unless given',
        })
        .refine(
          ({ minVolts, maxVolts, safeVolts = minVolts }) => safeVolts >= minVolts && safeVolts <= maxVolts,
          {
            path: ['safeVolts'],
            error: 'it must be from minVolts to maxVolts',
          },
        )
        .transform(({ band, ...rest }) => ({ ...rest, bandHz: band })),
    )
    .min(1, 'expected at least one channel')
    .max(256);
}

const supply = z.strictObject({
  driver: z.enum(['rigol-dp832', 'keysight-e3631a', 'keithley-2400']),
  ...connection,
  lineEnd: lineEnd.optional(),
  settle: duration.optional(),
  channels: channelsOf(
    z.strictObject({
      ...load,
      output: whole(1, 3),
      maxAmps: number(z.number().min(1e-6).max(5), 'A').optional(),
      tripVolts: volts.optional(),
    }),
  ),
});

export const bias = z
  .discriminatedUnion('driver', [supply])
  .superRefine(({ channels }, context) => {
    for (const key of ['name', 'output'] as const) {
      const i = channels.findIndex(
        (channel, n) => channels.findIndex((other) => other[key] === channel[key]) < n,
      );
      if (i >= 0)
        context.addIssue({
          code: 'custom',
          path: ['channels', i, key],
          message: 'another channel has it too',
        });
    }
  })
  .transform(({ timeout, settle, ...rest }) => ({ ...rest, timeoutMs: timeout, settleMs: settle }));
