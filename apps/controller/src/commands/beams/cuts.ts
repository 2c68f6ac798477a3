import { cutOf, planeOf } from '@beambench/analysis';
import { formatFrequency } from '@beambench/formats';
import { type ArrayDesign, buildArray, InputError, isPlanar, type Pattern, wrapDeg } from '@beambench/kernel';
import type { Command } from 'commander';
import { angle } from '../../options.js';
import {
  addWhichOptions,
  frequenciesOf,
  isAzimuthCut,
  onePattern,
  type OnePattern,
  type PatternChoice,
} from '../data/choose.js';
import { addOpenOptions, HOLDS, open, type OpenOptions } from '../data/open.js';

/** Frequencies this close, as a share, are one. */
const SAME = 1e-4;

export interface CutOptions extends OpenOptions, Pick<PatternChoice, 'frequency' | 'label' | 'polarisation'> {
  /** The plane of the scans. */
  readonly phi?: number;
  readonly amplitudeOnly?: boolean;
  readonly negatePhase?: boolean;
  readonly reverseAngle?: boolean;
  readonly pointing: number;
}

export function addCutOptions(command: Command): Command {
  return addWhichOptions(addOpenOptions(command), 'co where that gives a phase, or else the total')
    .optionsGroup('The range:')
    .option('--amplitude-only', 'ignore the phases in the files')
    .option('--negate-phase', 'for files that take time as exp(−jωt)')
    .option('--reverse-angle', 'for a positioner that counts the other way')
    .option(
      '--pointing <DEG>',
      "the files' angle at which the array really faces the range antenna",
      angle,
      0,
    );
}

/** One pattern from each file, all at one frequency, in the array's own angles. */
export async function readCuts(
  paths: readonly string[],
  design: ArrayDesign,
  options: CutOptions,
): Promise<{ patterns: Pattern[]; frequencyHz: number; notes: string[] }> {
  const isLine = !isPlanar(buildArray(design));
  const cuts: OnePattern[] = [];
  let frequencyHz: number | undefined;
  for (const path of paths) {
    const cut = await readCut(path, design, { ...options, frequency: frequencyHz ?? options.frequency });
    const ownHz = cut.pattern.frequencyHz;
    frequencyHz ??= ownHz;
    if (ownHz && frequencyHz && Math.abs(ownHz / frequencyHz - 1) > SAME) {
      throw new InputError(
        `${path} comes no nearer to ${formatFrequency(frequencyHz)} than ${formatFrequency(ownHz)}; all cuts must be at one frequency`,
      );
    }
    cuts.push(cut);
  }
  return {
    patterns: cuts.map(({ pattern }) => inArrayAngles(pattern, isLine, options)),
    frequencyHz: frequencyHz ?? options.frequency ?? design.frequencyHz,
    notes: cuts.flatMap(({ path, notes }) => notes.map((note) => `${path}: ${note}`)),
  };
}

/** Of several frequencies, the array's is meant. A total of two polarisations has no phase, and `co` has. */
async function readCut(path: string, design: ArrayDesign, options: CutOptions): Promise<OnePattern> {
  const file = await open(path, options);
  if (file.kind !== 'pattern')
    throw new InputError([`${path} holds ${HOLDS[file.kind]}, not a pattern`, ...file.notes].join('; '));
  const isComplexPair = file.patterns.every(
    ({ components = [] }) => components.filter(({ phaseDeg }) => phaseDeg).length >= 2,
  );
  return onePattern(file, {
    frequency:
      options.frequency ?? (frequenciesOf(file.patterns).length > 1 ? design.frequencyHz : undefined),
    label: options.label,
    polarisation: options.polarisation ?? (isComplexPair ? 'co' : 'total'),
  });
}

/** A lone cut is in the plane of the scan, unless it is a planar array's and its file names another. */
function inArrayAngles(whole: Pattern, isLine: boolean, options: CutOptions): Pattern {
  const plane = planeOf(whole);
  const isLoneCut = plane !== undefined && ('phiDeg' in plane || isAzimuthCut(plane));
  const pattern = isLoneCut ? cutOf(whole, plane) : whole;
  const { thetaDeg, phiDeg, phaseDeg } = pattern;
  const isInScanPlane = isLoneCut && (isLine || phiDeg[0] === 0);
  return {
    ...pattern,
    thetaDeg: thetaDeg.map((theta) => (options.reverseAngle ? -1 : 1) * wrapDeg(theta - options.pointing)),
    phiDeg: isInScanPlane ? phiDeg.map(() => options.phi ?? 0) : phiDeg,
    phaseDeg: options.amplitudeOnly
      ? undefined
      : phaseDeg?.map((phase) => (options.negatePhase ? -phase : phase)),
  };
}
