import { parseNumber } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { setBias } from '@beambench/procedures';
import { z } from 'zod';
import { benchInput, onBench } from '../../bench/on-bench.js';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { reading } from '../../inputs/values.js';
import { voltsText } from '../volts.js';

const settings = z
  .union(
    [z.string(), z.array(z.string()), z.record(z.string(), z.union([z.number(), z.string()]))],
    'give a voltage for each name, such as low=3.5 or { low: 3.5 }',
  )
  .transform(reading(voltsByName));

export default defineJob({
  input: {
    volts: option(settings.optional(), 'such as low=3.5; with none, nothing is changed', {
      value: 'CHANNEL=VOLTS',
      isArgument: true,
      isRepeated: true,
    }),
    bench: benchInput.bench,
    dryRun: benchInput.dryRun,
  },

  async run({ volts = new Map<string, number>(), ...input }, context) {
    const channels = await onBench(input, context, {}, (bench) => setBias(bench, volts, context));
    return { result: { channels }, hasSet: volts.size > 0 };
  },

  report: ({ result: { channels }, hasSet }, { bench }) => ({
    title: `Bias on ${bench.shortName}`,
    blocks: [
      {
        heading: ['Channel', 'Output', 'Limits'],
        rows: channels.map(({ name, volts, minVolts, maxVolts }) => [
          name,
          voltsText(volts),
          `${minVolts} V to ${maxVolts} V`,
        ]),
      },
      hasSet && 'These voltages stay on. "beambench safe" takes them off.',
    ],
  }),
});

function voltsByName(given: string | string[] | Record<string, number | string>): Map<string, number> {
  const isText = typeof given === 'string' || Array.isArray(given);
  const wanted = new Map<string, number>();
  for (const [name, volts] of isText ? [given].flat().map(split) : Object.entries(given)) {
    if (wanted.has(name)) throw new InputError(`bias channel "${name}" is given twice`);
    wanted.set(name, parseNumber(volts, 'V'));
  }
  return wanted;
}

function split(setting: string): [name: string, volts: string] {
  const [, name = '', volts] = /^(.+)=(.+)$/.exec(setting) ?? [];
  if (!name) throw new InputError(`"${setting}" should name a channel and its voltage, such as low=3.5`);
  return [name, volts];
}
