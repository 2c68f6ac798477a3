// What the design commands share: reading an ARRAY, and trying other hardware on it from the command line.
import { basename, extname } from 'node:path';
import { readArray } from '@beambench/formats';
import { type ArrayDesign, InputError } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { readSource } from '../../files.js';
import { decibels, whole } from '../../options.js';
import type { Session } from '../../session.js';

export interface HardwareOptions {
  readonly steering?: ArrayDesign['steering'];
  readonly phaseBits?: number;
  readonly attenuatorBits?: number;
  readonly attenuatorStep?: number;
  readonly failed?: number[];
}

/** From a sample to the mean of its two neighbours, in the median. */
const MOST_KINK_DB = 0.3;

const channels = (text: string): number[] => text.split(',').map(whole(1, 1e9));

export function addHardwareOptions(command: Command): Command {
  return command
    .optionsGroup("Hardware, in place of the ARRAY's own:")
    .addOption(
      new Option('--steering <KIND>', 'what sets the phases').choices(['phase', 'time-delay', 'matched']),
    )
    .option('--phase-bits <N>', 'of each phase shifter', whole(1, 24))
    .option('--attenuator-bits <N>', 'of each attenuator', whole(1, 24))
    .option('--attenuator-step <DB>', 'the least step of each attenuator', decibels)
    .option('--failed <CHANNELS>', 'dead channels, from 1, such as 3,7', channels);
}

export async function readDesign(path: string, options: HardwareOptions = {}): Promise<ArrayDesign> {
  const design = readArray(await readSource(path));
  const own = design.hardware;
  const bits = options.attenuatorBits ?? own?.attenuator?.bits;
  const stepDb = options.attenuatorStep ?? own?.attenuator?.stepDb;
  if ((bits === undefined) !== (stepDb === undefined)) {
    throw new InputError('an attenuator needs both --attenuator-bits and --attenuator-step');
  }
  const hardware = {
    phaseBits: options.phaseBits ?? own?.phaseBits,
    attenuator: bits === undefined || stepDb === undefined ? undefined : { bits, stepDb },
    failed: options.failed?.map((channel) => channel - 1) ?? own?.failed,
  };
  const isIdeal = Object.values(hardware).every((part) => part === undefined);
  return {
    ...design,
    steering: options.steering ?? design.steering,
    hardware: isIdeal ? undefined : hardware,
  };
}

/** Noise puts spikes and minima on a main lobe, which then seems narrow and to have high side lobes. */
export function warnOfNoise({ element }: ArrayDesign, { warn }: Session): void {
  if (element.kind !== 'measured' || element.smoothingDeg !== undefined) return;
  const { thetaDeg, levelDb } = element.patterns[0][0];
  const kinksDb = levelDb
    .map((level, i) => Math.abs(level - (levelDb[i - 1] + levelDb[i + 1]) / 2))
    .filter((_, i) => Math.abs(thetaDeg[i]) < 60 && Math.abs(thetaDeg[i + 1] - thetaDeg[i - 1]) <= 4)
    .sort();
  if (kinksDb[kinksDb.length >> 1] > MOST_KINK_DB)
    warn(
      'the element patterns are noisy, which spoils widths and side lobes; give them "smoothing: 3" or so',
    );
}

/** Short names for a legend, unless two files would share one. */
export function namesOf(paths: readonly string[]): string[] {
  const names = paths.map((path) => basename(path, extname(path)));
  return new Set(names).size === names.length ? names : [...paths];
}
