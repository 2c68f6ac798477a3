import { number } from '@beambench/quantities';
import { z } from 'zod';
import { band, sParameter } from '../keys/connection.js';

export const volts = number(z.number().min(-1000).max(1000), 'V');

/** The keys of a channel that belong to its load, whatever drives it. */
export const load = {
  name: z.union([z.string().min(1), z.number().transform(String)], 'expected a name'),
  minVolts: volts.default(0),
  maxVolts: volts,
  safeVolts: volts.optional(),
  slewVoltsPerSecond: number(z.number().min(0.01).max(1e6), 'V/s'),
  parameter: sParameter.optional(),
  band: band.optional(),
};

export type Load = z.output<z.ZodObject<typeof load>>;
export type Channel<Written> = Omit<Written, 'band'> & { readonly bandHz: Load['band'] };

export function channelsOf<Written extends Load>(channel: z.ZodType<Written>): z.ZodType<Channel<Written>[]> {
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
        .transform(({ band: bandHz, ...rest }) => ({ ...rest, bandHz })),
    )
    .min(1, 'expected at least one channel')
    .max(256);
}

export function requireDistinct(
  { channels }: { channels: readonly { name: string; output: number; chip?: number }[] },
  context: z.RefinementCtx,
): void {
  const uses = {
    name: channels.map(({ name }) => name),
    output: channels.map(({ chip = 0, output }) => `${chip} ${output}`),
  };
  for (const [key, values] of Object.entries(uses)) {
    const i = values.findIndex((value, n) => values.indexOf(value) < n);
    if (i >= 0)
      context.addIssue({ code: 'custom', path: ['channels', i, key], message: 'another channel has it too' });
  }
}
