import { COVERAGE, fitSurface, tableEntryFor } from '@beambench/analysis';
import {
  type Dac,
  dacCodes,
  readBiasTable,
  writeBiasTable,
  writeBiasTableCsv,
  writeBiasTableHeader,
} from '@beambench/formats';
import { highest, InputError } from '@beambench/kernel';
import type { BiasTable, Carriers } from '@beambench/rf';
import { type Command, Option } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { frequency, positive, repeated, whole } from '../../options.js';
import { EXIT, type Outcome, type Session } from '../../session.js';
import { fixed, paragraphs, table as textTable } from '../../terminal/text.js';
import { carriers, mhz } from './inputs.js';
import { carriersTable, channelsTable } from './table-text.js';

/** What a table is usually verified to. */
const USUAL_TOLERANCE_HZ = 3e6;
const NOTABLE_ROUNDING_HZ = USUAL_TOLERANCE_HZ / 3;

interface Options {
  readonly target?: number[];
  readonly carriers?: Carriers;
  readonly dacBits?: number;
  readonly dacVolts?: number;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<TABLE>', 'a table.json')
    .option(
      '--target <F>',
      'once for each channel; any frequency, on the grid or off it',
      repeated(frequency),
    )
    .addOption(
      new Option('--carriers <BAND[+BAND]>', "one of the table's LTE bands or pairs")
        .argParser(carriers)
        .conflicts('target'),
    )
    .option('--out <FILE>', 'export the table; .csv, .json or .h')
    .option('--dac-bits <N>', "for .h: the DAC's width", whole(1, 24))
    .option('--dac-volts <V>', 'for .h: its full scale at the varactor', positive('V'))
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const table = readBiasTable(await readSource(path));
  const { dacBits: bits, dacVolts: fullScaleVolts } = options;
  const dac = bits === undefined || fullScaleVolts === undefined ? undefined : { bits, fullScaleVolts };
  const header = (): string => {
    if (dac) return writeBiasTableHeader(table, dac);
    throw new InputError('a C header needs --dac-bits and --dac-volts, such as 12 and 30 for an AD5504');
  };
  const save = await prepareOutput(options.out, { csv: writeBiasTableCsv, json: writeBiasTable, h: header }, [
    path,
  ]);
  const overview = {
    json: { channels: table.channels, axesHz: table.axesHz },
    text: textTable(channelsTable(table)),
  };
  const outcome: Outcome = options.target
    ? forTargets(table, options.target)
    : options.carriers
      ? forCarriers(table, options.carriers)
      : overview;
  await save(table);
  const dacErrorHz = dac && roundingErrorHz(table, dac);
  if (dacErrorHz !== undefined && dacErrorHz > NOTABLE_ROUNDING_HZ)
    session.warn(
      `this DAC's steps put a resonance up to ${mhz(dacErrorHz)} off; use more bits or a lower full scale`,
    );
  session.answer({
    ...outcome,
    json: { ...outcome.json, dacErrorHz, file: options.out },
    text: paragraphs(outcome.text, wrote(options.out)),
  });
}

/** The farthest that rounding an entry to the DAC's codes moves a resonance. */
function roundingErrorHz(table: BiasTable, dac: Dac): number {
  const { resonanceHz } = fitSurface(table.channels, table.samples);
  const errorsHz = table.entries.flatMap(({ settings }) => {
    const volts = dacCodes(table, dac, settings).map((code) => (dac.fullScaleVolts * code) / 2 ** dac.bits);
    return volts.map((_, k) => Math.abs(resonanceHz(k, volts) - resonanceHz(k, settings)));
  });
  return Math.round(highest(errorsHz));
}

function forTargets(table: BiasTable, targetsHz: readonly number[]): Outcome {
  const entry = tableEntryFor(fitSurface(table.channels, table.samples), targetsHz);
  const rows = table.channels.map(({ name }, k) => [
    name,
    mhz(targetsHz[k]),
    `${fixed(entry.settings[k], 3)} ${table.unit}`,
    mhz(entry.expectedHz[k]),
    mhz(entry.sigmasHz[k]),
  ]);
  const doubtHz = COVERAGE * highest(entry.sigmasHz);
  return {
    json: { unit: table.unit, ...entry },
    text: paragraphs(
      textTable({ heading: ['Channel', 'Target', 'Setting', 'Expected', 'Uncertainty'], rows }),
      !entry.reachable && 'This is out of reach; these settings come nearest.',
      doubtHz > USUAL_TOLERANCE_HZ &&
        `The table is uncertain here: a resonance may be ${mhz(doubtHz)} from what is expected.`,
    ),
    exitCode: entry.reachable ? EXIT.done : EXIT.unmet,
  };
}

function forCarriers(table: BiasTable, wanted: Carriers): Outcome {
  const found = table.carriers.find((one) => one.carriers.join() === wanted.join());
  if (!found)
    throw new InputError(
      `the table has no entry for ${wanted.join('+')}; make it again with --carriers ${wanted.join('+')}`,
    );
  return {
    json: { unit: table.unit, ...found },
    text: textTable(carriersTable(table, [found])),
    exitCode: found.covered ? EXIT.done : EXIT.unmet,
  };
}
