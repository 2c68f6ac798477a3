import { type Antenna, MEASURABLES, type Measurement, type Residual } from '@beambench/rf';
import { Document, isMap, isSeq, visit } from 'yaml';
import { z } from 'zod';
import { readDocument } from '../documents/document.js';
import { frequency, number, version } from '../documents/fields.js';
import { formatFrequency } from '../quantities.js';
import type { Source } from '../text.js';

const VERSION = 1;

const positive = (...units: string[]): ReturnType<typeof number> =>
  number(z.number().positive().max(1e12), ...units);
const nonNegative = (...units: string[]): ReturnType<typeof number> =>
  number(z.number().min(0).max(1e12), ...units);
const OHMS = ['ohm', 'Ω'];

const part = {
  seriesOhm: nonNegative(...OHMS).default(0),
  q: positive().optional(),
  packageNh: nonNegative('nH').default(0),
  breakdownVolts: positive('V').optional(),
};

const capacitor = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('spice'),
    cjoPf: positive('pF'),
    vjVolts: positive('V'),
    m: positive(),
    cpPf: nonNegative('pF').default(0),
    ...part,
  }),
  z
    .strictObject({
      kind: z.literal('table'),
      volts: z.array(nonNegative('V')).min(2),
      capacitancesPf: z.array(positive('pF')),
      ...part,
    })
    .refine(({ volts }) => volts.every((value, i) => i === 0 || value > volts[i - 1]), {
      path: ['volts'],
      error: 'they must rise',
    })
    .refine(({ volts, capacitancesPf }) => volts.length === capacitancesPf.length, {
      path: ['capacitancesPf'],
      error: 'give one for each voltage',
    }),
  z.strictObject({ kind: z.literal('bank'), statesPf: z.array(positive('pF')).min(1).max(256), ...part }),
]);

const arm = z
  .strictObject({
    name: z.string().regex(/^[^.]+$/, 'expected a name without a point'),
    band: z
      .tuple([frequency, frequency], 'expected two frequencies, such as [0.7 GHz, 1.1 GHz]')
      .refine(([low, high]) => low < high && high < 10 * low, 'it must rise, by less than ten times'),
    z0Ohm: positive(...OHMS),
    tapMm: positive('mm'),
    innerMm: nonNegative('mm'),
    outerMm: positive('mm'),
    feedNh: positive('nH').default(0.5),
    decouplingPf: nonNegative('pF').default(0),
    innerShuntPf: nonNegative('pF').default(0),
    outerShuntPf: nonNegative('pF').default(0),
    biasOhm: positive(...OHMS).default(10_000),
    lossOhm: nonNegative(...OHMS).default(0),
    radiationOhm: positive(...OHMS),
    radiationExponent: number(z.number().min(0).max(8)).default(2),
    capacitor: capacitor.optional(),
  })
  .transform(({ name, band, ...rest }) => ({ name, bandHz: band, ...rest }));

const measurement = z
  .strictObject({
    arm: z.string(),
    settings: z.array(nonNegative('V')),
    figure: z.enum(MEASURABLES),
    value: number(),
    tolerance: positive(),
    bound: z.enum(['least', 'most']).optional(),
    /** Written by a fit for people to read, and never used. */
    model: number().optional(),
  })
  .transform(({ model, ...rest }) => rest);

const antennaFile = z
  .strictObject({
    version: version(VERSION),
    description: z.string().optional(),
    virtual: z.boolean().optional(),
    feed: z.enum(['dual', 'single']).default('single'),
    permittivity: number(z.number().min(1).max(200)).default(1),
    shortNh: positive('nH'),
    couplingPf: nonNegative('pF').default(0),
    maxVolts: positive('V').default(15),
    capacitor,
    arms: z.array(arm).min(1).max(2, 'expected one or two arms'),
    free: z.array(z.string()).max(60).optional(),
    measured: z.array(measurement).max(2000).default([]),
  })
  .superRefine(({ arms, measured, feed }, context) => {
    const refuse = (message: string, ...path: PropertyKey[]): void => {
      context.addIssue({ code: 'custom', message, path });
    };
    if (arms[0].name === arms.at(1)?.name) refuse('the other arm has it too', 'arms', 1, 'name');
    if (feed === 'dual' && arms.length < 2) refuse('two feeds need two arms', 'feed');
    measured.forEach(({ arm, settings, figure }, i) => {
      if (!arms.some(({ name }) => name === arm)) refuse('no arm has this name', 'measured', i, 'arm');
      if (settings.length !== arms.length) refuse('give one for each arm', 'measured', i, 'settings');
      if (/isolation/i.test(figure) && feed !== 'dual') refuse('it needs two feeds', 'measured', i, 'figure');
    });
  });

/** An ANTENNA file: a circuit, and perhaps what it is fitted to. */
export interface AntennaFile {
  readonly description?: string;
  /** It was fitted to sweeps from a virtual bench, and describes no real antenna. */
  readonly virtual?: boolean;
  readonly antenna: Antenna;
  /** The parameters that a fit may move. */
  readonly free?: readonly string[];
  readonly measured: readonly (Measurement | Residual)[];
}

export function readAntenna(source: Source): AntennaFile {
  const {
    version: _version,
    description,
    virtual,
    free,
    measured,
    ...antenna
  } = readDocument(source, antennaFile).value;
  return { description, ...(virtual && { virtual }), antenna, free, measured };
}

export function writeAntenna({ description, virtual, antenna, free, measured }: AntennaFile): string {
  const brief = (value: number): number => Number(value.toPrecision(5));
  const document = new Document(
    {
      version: VERSION,
      description,
      virtual,
      ...antenna,
      arms: antenna.arms.map(({ name, bandHz, ...rest }) => ({
        name,
        band: bandHz.map(formatFrequency),
        ...rest,
      })),
      free,
      measured: measured.map((one) => {
        const { arm, settings, figure, value, tolerance, bound } = one;
        const model = 'model' in one ? brief(one.model) : undefined;
        return { arm, settings, figure, value: brief(value), tolerance: brief(tolerance), bound, model };
      }),
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Collection: (_, node) => {
      node.flow = isSeq(node) ? !node.items.some(isMap) : node.has('figure');
    },
  });
  return document.toString({ lineWidth: 110, flowCollectionPadding: true });
}
