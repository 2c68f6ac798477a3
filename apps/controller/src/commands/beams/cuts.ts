import { formatFrequency, readPatterns, type TableUnits } from '@beambench/formats';
import {
  type ArrayDesign,
  buildArray,
  InputError,
  isPlanar,
  lowest,
  type Pattern,
  wrapDeg,
} from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { readSource } from '../../files.js';
import { angle, frequency } from '../../options.js';

/** Frequencies this close, as a share, are one. */
const SAME = 1e-4;

export interface CutOptions extends TableUnits {
  /** The plane of the scans. */
  readonly phi?: number;
  readonly frequency?: number;
  readonly amplitudeOnly?: boolean;
  readonly negatePhase?: boolean;
  readonly reverseAngle?: boolean;
  readonly pointing: number;
}

export function addCutOptions(command: Command): Command {
  return command
    .option(
      '--frequency <F>',
      "which to take from the files (default: the nearest to the array's)",
      frequency,
    )
    .option('--amplitude-only', 'ignore the phases in the files')
    .option('--negate-phase', 'for files that take time as exp(−jωt)')
    .option('--reverse-angle', 'for a positioner that counts the other way')
    .option(
      '--pointing <DEG>',
      "the files' angle at which the array really faces the range antenna",
      angle,
      0,
    )
    .addOption(new Option('--angle-unit <UNIT>', 'for a table that does not say').choices(['deg', 'rad']))
    .addOption(
      new Option('--level-unit <UNIT>', 'for a table that does not say').choices(['db', 'field', 'power']),
    );
}

/** One pattern from each file, all at one frequency, in the array's own angles. */
export async function readCuts(
  paths: readonly string[],
  design: ArrayDesign,
  options: CutOptions,
): Promise<{ patterns: Pattern[]; frequencyHz: number }> {
  const isLine = !isPlanar(buildArray(design));
  const patterns: Pattern[] = [];
  let frequencyHz = options.frequency;
  for (const path of paths) {
    const pattern = atFrequency(readPatterns(await readSource(path), options), path, design, frequencyHz);
    frequencyHz ??= pattern.frequencyHz;
    patterns.push(inArrayAngles(pattern, isLine, options));
  }
  return { patterns, frequencyHz: frequencyHz ?? design.frequencyHz };
}

function atFrequency(
  patterns: readonly Pattern[],
  path: string,
  design: ArrayDesign,
  wantedHz?: number,
): Pattern {
  const aimHz = wantedHz ?? design.frequencyHz;
  const offsets = patterns.map(({ frequencyHz = aimHz }) => Math.abs(frequencyHz / aimHz - 1));
  const least = lowest(offsets);
  const [nearest, ...others] = patterns.filter((_, i) => offsets[i] === least);
  if (wantedHz !== undefined && least > SAME) {
    throw new InputError(
      `${path} comes no nearer to ${formatFrequency(wantedHz)} than ${formatFrequency(nearest.frequencyHz ?? 0)}; all cuts must be at one frequency`,
    );
  }
  if (others.some(({ frequencyHz }) => frequencyHz === nearest.frequencyHz))
    throw new InputError(`${path} holds several patterns at one frequency; give each its own file`);
  return nearest;
}

/** A lone cut is in the plane of the scan, unless it is a planar array's and its file names another. */
function inArrayAngles(pattern: Pattern, isLine: boolean, options: CutOptions): Pattern {
  const { thetaDeg, phiDeg, phaseDeg } = pattern;
  const isInScanPlane = phiDeg.every((phi) => phi === (isLine ? phiDeg[0] : 0));
  return {
    ...pattern,
    thetaDeg: thetaDeg.map((theta) => (options.reverseAngle ? -1 : 1) * wrapDeg(theta - options.pointing)),
    phiDeg: isInScanPlane ? phiDeg.map(() => options.phi ?? 0) : phiDeg,
    phaseDeg: options.amplitudeOnly
      ? undefined
      : phaseDeg?.map((phase) => (options.negatePhase ? -phase : phase)),
  };
}
