// Options that the designing commands have in common.
import {
  type BeamTable,
  parseNumber,
  parseWavelengths,
  writeArray,
  writeBeamTable,
  writeBeamTableCsv,
} from '@beambench/formats';
import {
  type AnalyticElement,
  type ArrayDesign,
  type Budget,
  type Excitation,
  InputError,
  type OrderSearch,
  THESIS_DEFAULTS,
  type WeightLimits,
} from '@beambench/kernel';
import { type Command, Option } from 'commander';
import type { Writers } from '../../files.js';
import {
  angle,
  decibels,
  frequency,
  number,
  optionReader,
  seconds,
  seed,
  splitRange,
  whole,
} from '../../options.js';
import type { Session } from '../../session.js';

export interface ArrayOptions {
  readonly spacing: string;
  readonly frequency?: number;
  readonly edge?: number;
  readonly sll: number;
  readonly cos?: AnalyticElement;
  readonly excitation: Excitation;
}

const element = optionReader((text): AnalyticElement =>
  text === 'isotropic' ? { kind: text } : { kind: 'cos', exponent: parseNumber(text) },
);

export function addArrayOptions(command: Command, usualEdge = String(THESIS_DEFAULTS.taper.edge)): Command {
  const { spacingWavelengths, sllLimitDb, excitation } = THESIS_DEFAULTS;
  return command
    .option('--spacing <D>', 'wavelengths, or a length such as 19mm', String(spacingWavelengths))
    .option('--frequency <F>', 'for a spacing given as a length, and for --out (default: 7.9GHz)', frequency)
    .option('--edge <T>', `the raised-cosine taper's amplitude at the ends (default: ${usualEdge})`, number)
    .option('--sll <DB>', 'the side-lobe limit', decibels, sllLimitDb)
    .option('--cos <Q>', 'the element\'s field is cos^Q θ; or "isotropic" (default: 1)', element)
    .addOption(
      new Option('--excitation <KIND>', 'what the taper sets')
        .choices(['uniform-current', 'equal-power'])
        .default(excitation),
    );
}

export function wavelengthsOf(length: string, frequencyHz: number | undefined): number {
  const wavelengths = parseWavelengths(length, frequencyHz ?? THESIS_DEFAULTS.frequencyHz);
  if (frequencyHz === undefined && wavelengths !== parseWavelengths(length, 1)) {
    throw new InputError(`a spacing of ${length} needs --frequency`);
  }
  return wavelengths;
}

export function arraySettings(options: ArrayOptions): Omit<OrderSearch, 'groups' | 'keep' | 'histogram'> {
  return {
    spacingWavelengths: wavelengthsOf(options.spacing, options.frequency),
    element: options.cos,
    taper: options.edge === undefined ? undefined : { kind: 'raised-cosine', edge: options.edge },
    excitation: options.excitation,
    sllLimitDb: options.sll,
  };
}

/** Each end as it was typed, since a length needs the frequency. */
export const spacingRange = optionReader((text) => splitRange(text, '0.45-0.7'));

/** `1-4`, `2,3,5`, or both mixed. */
export const groupSizes = optionReader((text) =>
  text.split(',').flatMap((part) => {
    const match = /^\s*(\d{1,3})\s*(?:[-–:]\s*(\d{1,3})\s*)?$/.exec(part);
    const [first, last] = [Number(match?.[1]), Number(match?.at(2) ?? match?.[1])];
    if (!(first <= last)) throw new InputError('Give sizes like 1-4 or 2,3,5');
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  }),
);

export interface BudgetOptions {
  readonly seconds?: number;
  readonly moves?: number;
  readonly seed: number;
}

export function addBudgetOptions(command: Command): Command {
  return command
    .option('--seconds <S>', 'stop searching after this long', seconds)
    .option('--moves <N>', 'stop after this many moves, which repeats on any machine', whole(1, 1e15))
    .option('--seed <N>', "for the heuristic's moves", seed, 1);
}

export function budgetOf(options: BudgetOptions, { signal }: Session): Budget {
  return { seconds: options.seconds, moves: options.moves, seed: options.seed, signal };
}

export interface WeightOptions {
  readonly phaseOnly?: boolean;
  readonly pointing?: number;
  readonly directivityLoss?: number;
}

export function addWeightOptions(command: Command): Command {
  return command
    .option('--phase-only', 'keep the taper, and change the phases alone')
    .option('--pointing <DEG>', 'how far the peak may be from the command (default: 0.1)', angle)
    .option('--directivity-loss <DB>', 'the most that the weights may cost (default: 0.8)', decibels);
}

export function weightLimits({ phaseOnly, pointing, directivityLoss }: WeightOptions): WeightLimits {
  return { phaseOnly, pointingDeg: pointing, directivityLossDb: directivityLoss };
}

export const ARRAY_WRITERS: Writers<ArrayDesign> = {
  yaml: (design) => writeArray(design),
  yml: (design) => writeArray(design),
  json: (design) => writeArray(design, 'json'),
};

export const TABLE_WRITERS: Writers<BeamTable> = { json: writeBeamTable, csv: writeBeamTableCsv };
