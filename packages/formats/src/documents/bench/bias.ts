import { z } from 'zod';
import { duration, number, whole } from '../fields.js';
import { band, bridge, connection, inMs, lineEnd, pin, sParameter, spiMode } from './connection.js';

const volts = number(z.number().min(-1000).max(1000), 'V');

/** The keys of a channel that belong to its load, whatever drives it. */
const load = {
  name: z.union([z.string().min(1), z.number().transform(String)], 'expected a name'),
  minVolts: volts.default(0),
  maxVolts: volts,
  safeVolts: volts.optional(),
  slewVoltsPerSecond: number(z.number().min(0.01).max(1e6), 'V/s'),
  parameter: sParameter.optional(),
  band: band.optional(),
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
        .transform(({ band: bandHz, ...rest }) => ({ ...rest, bandHz })),
    )
    .min(1, 'expected at least one channel')
    .max(256);
}

const supply = z
  .strictObject({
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
  })
  .superRefine(({ driver, channels }, context) => {
    channels.forEach(({ tripVolts, maxVolts }, i) => {
      if (tripVolts === undefined) return;
      const fault = (message: string): void => {
        context.addIssue({ code: 'custom', path: ['channels', i, 'tripVolts'], message });
      };
      if (driver !== 'rigol-dp832') fault(`the ${driver} driver sets no over-voltage protection`);
      else if (tripVolts < maxVolts) fault('it is below maxVolts, so the supply would trip in normal use');
    });
  });

const letter = z.enum(['A', 'B', 'C', 'D']).transform((name) => 'ABCD'.indexOf(name));
const i2cAddress = z.number('expected one such as 0x60').int().min(0x08).max(0x77);

/** A gain that is too low would put too much on the load, so where there is a stage it has no default. */
const gain = number(z.number().min(-1000).max(1000)).refine(
  (value) => value !== 0,
  'expected a gain other than 0',
);
const stage = { gain: gain.optional(), offsetVolts: volts.optional() };
const dac = { ...bridge, ...stage, readBack: z.boolean().optional(), settle: duration.optional() };
const spiDac = { ...dac, select: pin.optional(), spiMode: spiMode.optional() };

const ad5504 = z.strictObject({
  driver: z.literal('ad5504'),
  ...spiDac,
  gain: gain.default(1),
  rangeVolts: volts.refine(
    (range) => range === 30 || range === 60,
    'expected 30 (R_SEL high) or 60 (R_SEL low)',
  ),
  channels: channelsOf(z.strictObject({ ...load, ...stage, output: letter, select: pin.optional() })),
});

const ad5676 = z.strictObject({
  driver: z.literal('ad5676'),
  ...spiDac,
  rangeVolts: number(z.number().min(0.5).max(5.5), 'V'),
  channels: channelsOf(z.strictObject({ ...load, ...stage, output: whole(0, 7), select: pin.optional() })),
});

const mcp4728 = z.strictObject({
  driver: z.literal('mcp4728'),
  ...dac,
  i2cAddress: i2cAddress.default(0x60),
  rangeVolts: volts
    .refine((range) => range === 2.048 || range === 4.096, 'expected 2.048 or 4.096')
    .default(4.096),
  channels: channelsOf(
    z.strictObject({ ...load, ...stage, output: letter, i2cAddress: i2cAddress.optional() }),
  ),
});

interface DacKeys {
  readonly select?: number;
  readonly i2cAddress?: number;
  readonly gain?: number;
  readonly offsetVolts?: number;
}
type DacChannel = Channel<Load> & { readonly output: number };

/** What a channel does not say of its chip and its gain stage, it takes from the entry. */
function inherit(
  entry: DacKeys & { readonly channels: readonly (DacChannel & DacKeys)[] },
  context: z.RefinementCtx,
): (DacChannel & { chip: number; gain: number; offsetVolts?: number })[] {
  return entry.channels.map((channel, i) => {
    const { select, i2cAddress, gain, offsetVolts } = { ...entry, ...channel };
    const missing = (key: string, hint = ''): never => {
      const message = `it needs a "${key}", here or for all channels${hint}`;
      context.addIssue({ code: 'custom', path: ['channels', i], message });
      return z.NEVER;
    };
    return {
      ...channel,
      chip: select ?? i2cAddress ?? missing('select'),
      gain: gain ?? missing('gain', '; write 1 if there is no amplifier'),
      offsetVolts,
    };
  });
}

function requireDistinct(
  channels: readonly { name: string; output: number; chip?: number }[],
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

export const bias = z
  .discriminatedUnion('driver', [supply, ad5504, ad5676, mcp4728])
  .transform((entry, context) => {
    if (!('rangeVolts' in entry)) return inMs(entry);
    const { channels: _, ...keys } = entry;
    return inMs({ ...keys, channels: inherit(entry, context) });
  })
  .superRefine(({ channels }, context) => {
    requireDistinct(channels, context);
  });
