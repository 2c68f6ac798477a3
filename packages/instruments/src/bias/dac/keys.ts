import { duration, number, whole } from '@beambench/quantities';
import { z } from 'zod';
import { bridge, type InMs, inMs, pin, spiMode, type Times } from '../../keys/connection.js';
import { type Channel, channelsOf, type Load, load, volts } from '../load-keys.js';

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

export interface DacKeys {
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

function onChips<Written extends Parameters<typeof inherit>[0] & Times>(
  entry: Written,
  context: z.RefinementCtx,
): InMs<Omit<Written, 'channels'> & { channels: ReturnType<typeof inherit> }> {
  return inMs({ ...entry, channels: inherit(entry, context) });
}

export const dacs = [
  ad5504.transform(onChips),
  ad5676.transform(onChips),
  mcp4728.transform(onChips),
] as const;

export type Entry = z.output<(typeof dacs)[number]>;
