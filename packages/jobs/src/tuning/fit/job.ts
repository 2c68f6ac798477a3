import { parseNumber, writeAntenna } from '@beambench/formats';
import { InputError, sum } from '@beambench/kernel';
import { fitAntenna, type Residual, residualsOf } from '@beambench/rf';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { antennaFile } from '../../inputs/antenna.js';
import { kind, list, output, text } from '../../inputs/values.js';
import type { Table } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import { biasSweeps } from '../sweep-folder.js';
import { fromSweeps, type Held } from './from-sweeps.js';

const USUALLY_FREE = ['z0Ohm', 'tapMm', 'innerMm', 'outerMm', 'feedNh', 'lossOhm', 'radiationOhm'] as const;
/** A fit whose RMS miss is more tolerances than this does not describe the antenna. */
const GOOD_RMS = 1.5;

const held = kind('ARM=V', (given): Held => {
  const [arm, value] = given.split('=') as [string, string?];
  if (value === undefined) throw new InputError('give an arm and its voltage, like high=5V');
  return { arm, setting: parseNumber(value, 'V') };
});

export default defineJob({
  input: {
    antenna: argument('ANTENNA', antennaFile, 'the circuit to start from: an ANTENNA file'),
    folder: argument(
      'SWEEPS',
      biasSweeps.optional(),
      'a folder of Touchstone files (default: the figures in the ANTENNA file)',
    ),
    free: option(list(text, /\s*,\s*/).optional(), 'the parameters that may move, such as low.outerMm', {
      value: 'NAME,...',
    }),
    hold: option(held.optional(), 'the arm that stayed fixed, if the sweeps vary only one of two', {
      needs: ['folder'],
    }),
    out: option(output.optional(), 'write the fitted circuit and its residuals', { value: 'ANTENNA' }),
  },

  run({ antenna: { name, value: file }, folder, hold, ...input }, { warn }) {
    const { antenna: start, measured } = folder ? fromSweeps(file.antenna, folder, hold) : file;
    if (measured.length === 0) {
      throw new InputError(
        folder
          ? `the sweeps in ${folder.name} show no dip in the arms' bands`
          : `${name} has no "measured" figures; add some, or name a folder of sweeps`,
      );
    }
    const isSeen = (arm: string): boolean => measured.some((one) => one.arm === arm);
    const usual = start.arms.flatMap((arm) =>
      USUALLY_FREE.filter((key) => isSeen(arm.name) && arm[key] > 0).map((key) => `${arm.name}.${key}`),
    );
    const free = [...new Set(input.free ?? file.free ?? usual)];
    const antenna = fitAntenna(start, free, measured);
    const residuals = residualsOf(antenna, measured);
    const [startRmsMiss, rmsMiss] = [residualsOf(start, measured), residuals].map(rmsOf);
    if (rmsMiss > GOOD_RMS)
      warn('the circuit does not fit these figures; free more parameters, or start nearer');
    const description = folder ? `FITTED to the sweeps in ${folder.shortName}.` : file.description;
    const virtual = folder?.isVirtual ? true : file.virtual;
    return {
      result: { antenna, free, residuals, rmsMiss, startRmsMiss },
      isMet: rmsMiss <= GOOD_RMS,
      fitted: { description, virtual, antenna, free, measured: residuals },
    };
  },

  report: ({ result: { free, residuals, rmsMiss, startRmsMiss } }, { antenna }) => ({
    title: `Fit of ${antenna.shortName}`,
    blocks: [
      residualsTable(residuals),
      `${counted(free.length, 'parameter')} fitted to ${counted(residuals.length, 'figure')}. ` +
        `The RMS miss went from ${fixed(startRmsMiss, 2)} to ${fixed(rmsMiss, 2)} tolerances.`,
    ],
  }),

  outputs: { out: { yaml: ({ fitted }) => writeAntenna(fitted), yml: ({ fitted }) => writeAntenna(fitted) } },
});

function rmsOf(residuals: readonly Residual[]): number {
  return Math.sqrt(sum(residuals.map(({ miss }) => miss ** 2)) / residuals.length);
}

function residualsTable(residuals: readonly Residual[]): Table {
  return {
    heading: ['Arm', 'Bias', 'Figure', 'Limit', 'Measured', 'Tolerance', 'Model', 'Miss'],
    rows: residuals.map(({ arm, settings, figure, bound, value, tolerance, model, miss }) => [
      arm,
      settings.join(', '),
      figure,
      bound ? `at ${bound}` : '',
      fixed(value, 1),
      fixed(tolerance, 2),
      fixed(model, 1),
      fixed(miss, 1),
    ]),
  };
}
