import { COVERAGE, fitSurface, tableEntryFor } from '@beambench/analysis';
import {
  type Dac,
  dacCodes,
  writeBiasTable,
  writeBiasTableCsv,
  writeBiasTableHeader,
} from '@beambench/formats';
import { highest, InputError } from '@beambench/kernel';
import type { BiasTable, CarrierEntry, Carriers, TableEntry } from '@beambench/rf';
import { argument, option } from '../../engine/fields.js';
import { defineJob, type Outcome } from '../../engine/job.js';
import { output, positive, whole } from '../../inputs/values.js';
import type { Block } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { biasTableFile, carriers, targets } from '../inputs.js';
import { mhz } from '../megahertz.js';
import { carriersTable, channelsTable } from '../table-text.js';

/** What a table is usually verified to. */
const USUAL_TOLERANCE_HZ = 3e6;
const NOTABLE_ROUNDING_HZ = USUAL_TOLERANCE_HZ / 3;

/** An entry for targets, a carrier's entry for carriers, and with neither the table's channels and axes. */
export interface LookedUp extends Partial<
  TableEntry & CarrierEntry & Pick<BiasTable, 'unit' | 'channels' | 'axesHz'>
> {
  /** The farthest that the DAC's steps put a resonance from its entry. */
  readonly dacErrorHz?: number;
  readonly file?: string;
}

interface Found extends Outcome<LookedUp> {
  readonly blocks: readonly Block[];
}

export default defineJob({
  input: {
    table: argument('TABLE', biasTableFile, 'a table.json'),
    targets: option(targets.optional(), 'once for each channel; any frequency, on the grid or off it'),
    carriers: option(carriers.optional(), "one of the table's LTE bands or pairs", {
      conflicts: ['targets'],
    }),
    out: option(output.optional(), 'export the table'),
    dacBits: option(whole(1, 24).optional(), "for .h: the DAC's width"),
    dacVolts: option(positive('V', 'V').optional(), 'for .h: its full scale at the varactor'),
  },

  run(
    { table: { value: table }, targets, carriers, out, dacBits: bits, dacVolts: fullScaleVolts },
    { warn },
  ) {
    const found = targets
      ? forTargets(table, targets)
      : carriers
        ? forCarriers(table, carriers)
        : overview(table);
    const dac = bits === undefined || fullScaleVolts === undefined ? undefined : { bits, fullScaleVolts };
    const dacErrorHz = dac && roundingErrorHz(table, dac);
    if (dacErrorHz !== undefined && dacErrorHz > NOTABLE_ROUNDING_HZ)
      warn(
        `this DAC's steps put a resonance up to ${mhz(dacErrorHz)} off; use more bits or a lower full scale`,
      );
    const result: LookedUp = { ...found.result, dacErrorHz, file: out };
    return { ...found, result, table, dac };
  },

  report: ({ blocks }, { table }) => ({ title: `Settings from ${table.shortName}`, blocks }),

  outputs: {
    out: {
      csv: ({ table }) => writeBiasTableCsv(table),
      json: ({ table }) => writeBiasTable(table),
      h: ({ table, dac }) => {
        if (dac) return writeBiasTableHeader(table, dac);
        throw new InputError('a C header needs --dac-bits and --dac-volts, such as 12 and 30 for an AD5504');
      },
    },
  },
});

function overview(table: BiasTable): Found {
  return { result: { channels: table.channels, axesHz: table.axesHz }, blocks: [channelsTable(table)] };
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

function forTargets(table: BiasTable, targetsHz: readonly number[]): Found {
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
    result: { unit: table.unit, ...entry },
    blocks: [
      { heading: ['Channel', 'Target', 'Setting', 'Expected', 'Uncertainty'], rows },
      !entry.reachable && 'This is out of reach; these settings come nearest.',
      doubtHz > USUAL_TOLERANCE_HZ &&
        `The table is uncertain here: a resonance may be ${mhz(doubtHz)} from what is expected.`,
    ],
    isMet: entry.reachable,
  };
}

function forCarriers(table: BiasTable, wanted: Carriers): Found {
  const found = table.carriers.find((one) => one.carriers.join() === wanted.join());
  if (!found)
    throw new InputError(
      `the table has no entry for ${wanted.join('+')}; make it again with --carriers ${wanted.join('+')}`,
    );
  return {
    result: { unit: table.unit, ...found },
    blocks: [carriersTable(table, [found])],
    isMet: found.covered,
  };
}
