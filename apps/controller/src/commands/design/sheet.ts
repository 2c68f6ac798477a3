import { basename } from 'node:path';
import { formatFrequency, parseNumber } from '@beambench/formats';
import { buildArray, type BuildOptions, buildSheet, type ChannelBuild } from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import { type Command, Option } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import { angle, angles, number, optionReader } from '../../options.js';
import type { Session } from '../../session.js';
import { fixed, paragraphs, table } from '../../terminal/text.js';
import { readDesign } from './array-options.js';
import { csvOf, pageWriter } from './writers.js';

interface Options {
  readonly scan: number[];
  readonly phi: number;
  readonly permittivity: number;
  readonly z0: number;
  readonly resistors: NonNullable<BuildOptions['series']>;
  readonly out?: string;
}

const ohms = optionReader((text) => parseNumber(text, 'ohm', 'ohms', 'Ω'));

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .requiredOption('--permittivity <EPS>', "the delay lines' effective permittivity; 1 is air", number)
    .option('--scan <DEG[,DEG...]>', 'a set of lines for each of these', angles, [0])
    .option('--phi <DEG>', 'the plane of the scan', angle, 0)
    .option('--z0 <OHMS>', 'the impedance that the pads match', ohms, 50)
    .addOption(
      new Option('--resistors <SERIES>', 'the values in stock').choices(['E24', 'E96']).default('E96'),
    )
    .option('--out <FILE>', '.csv or .html')
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const { scan: scansDeg, permittivity, z0, resistors, out } = options;
  const array = buildArray(await readDesign(path));
  const scans = scansDeg.map((scanDeg) => ({ scanDeg, phiDeg: options.phi }));
  const channels = buildSheet(array, scans, {
    effectivePermittivity: permittivity,
    z0Ohm: z0,
    series: resistors,
  });

  const tables = [padTable(channels, resistors), lineTable(channels, scansDeg)];
  const notes = [
    `T-pads for ${z0} Ω, behind an equal divider: two series resistors, and the shunt to ground between them.`,
    `Line to add to each channel, at an effective permittivity of ${permittivity}, and its phase at ${formatFrequency(array.frequencyHz)}.`,
  ];
  const save = await prepareOutput<null>(
    out,
    {
      csv: () => sheetCsv(channels, scansDeg),
      ...pageWriter(`Build sheet for ${basename(path)}`, () => [notes[0], tables[0], notes[1], tables[1]]),
    },
    [path],
  );
  await save(null);
  session.answer({
    json: { scansDeg, channels },
    text: paragraphs(notes[0], table(tables[0]), notes[1], table(tables[1]), wrote(out)),
  });
}

function padTable(channels: readonly ChannelBuild[], series: string): TextTable {
  return {
    heading: [
      'Channel',
      'Attenuation',
      'Series Ω',
      'Shunt Ω',
      `${series} series`,
      `${series} shunt`,
      'Gives',
      'Return loss',
    ],
    rows: channels.map(({ attenuationDb, pad }, i) => [
      String(i + 1),
      attenuationDb === null ? 'terminate' : fixed(attenuationDb, 2, ' dB'),
      fixed(pad?.seriesOhm, 2),
      fixed(pad?.shuntOhm, 1),
      String(pad?.stock.seriesOhm ?? '-'),
      String(pad?.stock.shuntOhm ?? '-'),
      fixed(pad?.stock.attenuationDb, 2, ' dB'),
      fixed(pad?.stock.returnLossDb, 0, ' dB'),
    ]),
  };
}

function lineTable(channels: readonly ChannelBuild[], scansDeg: readonly number[]): TextTable {
  return {
    heading: ['Channel', ...scansDeg.flatMap((scanDeg) => [`mm at ${scanDeg}°`, 'Phase'])],
    rows: channels.map(({ steering }, i) => [
      String(i + 1),
      ...steering.flatMap(({ lineMm, phaseDeg }) => [fixed(lineMm, 2), fixed(phaseDeg, 1, '°')]),
    ]),
  };
}

function sheetCsv(channels: readonly ChannelBuild[], scansDeg: readonly number[]): string {
  const heading =
    'scan_deg,channel,attenuation_db,series_ohm,shunt_ohm,stock_series_ohm,stock_shunt_ohm,phase_deg,delay_ps,line_mm';
  const rows = scansDeg.flatMap((scanDeg, scan) =>
    channels.map(({ attenuationDb, pad, steering }, i) => {
      const { phaseDeg, delayPs, lineMm } = steering[scan];
      const resistors = [pad?.seriesOhm, pad?.shuntOhm, pad?.stock.seriesOhm, pad?.stock.shuntOhm];
      return [scanDeg, i + 1, attenuationDb, ...resistors, phaseDeg, delayPs, lineMm];
    }),
  );
  return csvOf([heading.split(','), ...rows]);
}
