// Opening whatever a user names, and taking from it the part that they ask for.
import {
  type DataFile,
  FORMATS,
  readData,
  type ReadOptions,
  readSweep,
  type SweepVariable,
  turntablePatterns,
} from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { readSource } from '../../files.js';
import { number } from '../../options.js';
import { isFolder, readFolder } from './folder.js';

const MOST_LISTED = 8;

export interface OpenOptions extends ReadOptions {
  readonly variable?: SweepVariable;
  readonly step?: number;
  readonly parameter?: string;
}

export type Opened<Kind extends DataFile['kind'] = DataFile['kind']> = Extract<DataFile, { kind: Kind }> & {
  readonly path: string;
};

export const HOLDS: Record<DataFile['kind'], string> = {
  network: 'a network',
  sweep: 'a sweep of networks',
  pattern: 'a pattern',
  curves: 'plain curves',
};

export const names = (text: string): string[] => text.split(/,(?![^[(]*[\])])/);

export function addOpenOptions(command: Command): Command {
  const choice = (flags: string, text: string, words: readonly string[]): Option =>
    new Option(flags, text).choices(words);
  return command
    .optionsGroup('Reading:')
    .addOption(choice('--format <NAME>', 'if it is not recognised from the content', FORMATS))
    .option('--columns <NAMES>', "a table's columns, such as theta:deg,-,gain:dbi or frequency,s21:db", names)
    .addOption(choice('--angle-unit <UNIT>', 'for a table that does not say', ['deg', 'rad']))
    .addOption(choice('--level-unit <UNIT>', 'for a table that does not say', ['db', 'field', 'power']))
    .addOption(
      choice('--variable <NAME>', "what the number in a folder's file names is", [
        'angle',
        'voltage',
        'capacitance',
      ]),
    )
    .optionsGroup('Choosing:')
    .option('--parameter <NAME>', 'which S-parameter, such as S21')
    .option('--step <VALUE>', 'one network of a sweep, by its volts, picofarads or degrees', number);
}

/** A file, or a folder of Touchstone files. A sweep over angle is a pattern, unless one step of it is asked for. */
export async function open(path: string, options: OpenOptions): Promise<Opened> {
  const file: DataFile = (await isFolder(path))
    ? { kind: 'sweep', format: 'touchstone', sweep: readSweep(await readFolder(path), options), notes: [] }
    : readData(await readSource(path), options);
  if (file.kind !== 'sweep') {
    // Not refused, since it may be meant for the other file of a comparison.
    const unused = options.step === undefined ? [] : ['it is not a sweep, so --step was not applied to it'];
    return { ...file, notes: [...file.notes, ...unused], path };
  }

  const { sweep, format, notes } = file;
  if (options.step !== undefined) {
    const wanted = options.step;
    const step = sweep.steps.find(({ value }) => Math.abs(value - wanted) <= 1e-9 * Math.abs(wanted));
    if (step) return { kind: 'network', network: step.network, format, notes, path };
    throw new InputError(
      `${path} has no step ${wanted}; it has ${listed(sweep.steps.map(({ value }) => value))}`,
    );
  }
  if (sweep.variable !== 'angle') return { ...file, path };
  return { kind: 'pattern', patterns: turntablePatterns(sweep, options.parameter), format, notes, path };
}

export function listed(items: readonly (string | number)[]): string {
  if (items.length <= MOST_LISTED) return items.join(', ');
  return `${items.slice(0, MOST_LISTED - 1).join(', ')} … ${items[items.length - 1]}`;
}

/** An option that would change nothing is refused, so that nobody believes it did. */
export function refuseUnused<Options extends object>(
  options: Options,
  keys: readonly (keyof Options & string)[],
  what: string,
): void {
  const key = keys.find((one) => options[one] !== undefined);
  if (key === undefined) return;
  throw new InputError(`--${key.replace(/[A-Z]/g, '-$&').toLowerCase()} does not apply to ${what}`);
}
