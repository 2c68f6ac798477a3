import type { BiasTable } from '@beambench/rf';
import { z } from 'zod';
import { version } from '../documents/fields.js';
import { decodeText, errorAt, type Source } from '../text.js';

const VERSION = 1;
const MOST_BYTES = 32 * 2 ** 20;
export const MOST_TABLE_SAMPLES = 625;

const numbers = z.array(z.number());
const span = z.tuple([z.number(), z.number()]).refine(([low, high]) => low < high, 'it must rise');
/** JSON has null where a list has a gap. */
const orGap = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  schema.nullable().transform((value) => value ?? undefined);

const entry = z.object({
  targetsHz: numbers,
  settings: numbers,
  reachable: z.boolean(),
  expectedHz: numbers,
  sigmasHz: numbers,
  verifiedHz: z.array(orGap(z.number())).optional(),
});

const resonance = z.object({
  frequencyHz: z.number().positive(),
  sigmaHz: z.number().min(0),
  levelDb: z.number(),
});

const tableFile = z
  .object({
    version: version(VERSION),
    kind: z.literal('bias-table'),
    virtual: z.boolean().optional(),
    unit: z.string(),
    channels: z
      .array(z.object({ name: z.string(), parameter: z.string(), bandHz: span, limits: span }))
      .min(1)
      .max(2),
    axesHz: z.array(numbers),
    entries: z.array(entry),
    carriers: z.array(
      z.object({
        carriers: numbers,
        covered: z.boolean(),
        problem: z.string().optional(),
        entry: entry.optional(),
        matchDb: z.number().optional(),
        isolationDb: z.number().optional(),
        isNearOctave: z.boolean(),
        harmonics: z.array(
          z.object({ order: z.number(), fromBand: z.number(), intoBand: z.number(), spanHz: span }),
        ),
      }),
    ),
    samples: z
      .array(z.object({ settings: numbers, dips: z.array(orGap(resonance)) }))
      .min(2)
      .max(MOST_TABLE_SAMPLES),
  })
  .refine(
    ({ channels, axesHz, entries, samples }) =>
      [
        axesHz,
        ...entries.map((one) => one.settings),
        ...samples.flatMap((one) => [one.settings, one.dips]),
      ].every(({ length }) => length === channels.length) &&
      entries.length === axesHz.reduce((count, axis) => count * axis.length, 1),
    'its lists do not fit its channels and axes',
  )
  .refine(
    ({ channels, entries, carriers }) =>
      [...entries, ...carriers.flatMap((one) => one.entry ?? [])].every(({ settings }) =>
        channels.every(({ limits }, k) => settings[k] >= limits[0] && settings[k] <= limits[1]),
      ),
    "an entry passes its channel's limits",
  );

export function readBiasTable(source: Source): BiasTable {
  const text = decodeText(source, MOST_BYTES);
  let written: unknown;
  try {
    written = JSON.parse(text);
  } catch {
    throw errorAt(source, undefined, 'it is not JSON; give the table.json that `beambench table` wrote');
  }
  const result = tableFile.safeParse(written);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    throw errorAt(
      source,
      undefined,
      `it is not a bias table (${[path.join('.'), message].filter(Boolean).join(': ')})`,
    );
  }
  const { version: _version, kind: _kind, ...table } = result.data;
  return table;
}

/** One entry or sample to a line. */
export function writeBiasTable(table: BiasTable): string {
  const { virtual, unit, channels, axesHz, entries, carriers, samples } = table;
  const lists = Object.entries({ channels, axesHz, entries, carriers, samples }).map(
    ([key, list]: [string, readonly unknown[]]) =>
      `  "${key}": [${list.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`,
  );
  const head = Object.entries({
    version: VERSION,
    kind: 'bias-table',
    ...(virtual && { virtual }),
    unit,
  }).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${[...head, ...lists].join(',\n')}\n}\n`;
}
