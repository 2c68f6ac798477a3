import { cutOf, planeOf } from '@beambench/analysis';
import { formatFrequency } from '@beambench/formats';
import { type ArrayDesign, buildArray, InputError, isPlanar, type Pattern, wrapDeg } from '@beambench/kernel';
import { z } from 'zod';
import {
  frequenciesOf,
  isAzimuthCut,
  onePattern,
  type OnePattern,
  polarisation,
  whichInput,
} from '../../data/choose.js';
import { HOLDS, open, openInput } from '../../data/open.js';
import { group, option, traitsOf, withTraits } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { dataFile } from '../../inputs/files.js';
import type { FileInput } from '../../inputs/loaded.js';
import { angle, flag, type Kind, repeated } from '../../inputs/values.js';

/** Frequencies this close, as a share, are one. */
const SAME = 1e-4;

type CutFile = z.output<typeof dataFile>;

const files = repeated(dataFile);
const measurement = z.object({ cuts: z.array(z.unknown()) });

/** A result of `measure` stands for all its cuts. */
export const cutFiles = withTraits(
  z.preprocess(
    (given) => [given].flat().flatMap((one) => measurement.safeParse(one).data?.cuts ?? [one]),
    files,
  ),
  traitsOf(files),
) as Kind<CutFile[], FileInput | readonly FileInput[]>;

export const cutInput = {
  phiDeg: option(angle.optional(), 'the plane of the scans, for a planar array'),
  ...openInput,
  ...whichInput,
  ...group('Choosing', {
    polarisation: option(polarisation, 'by default co where that gives a phase, or else the total'),
  }),
  ...group('The range', {
    amplitudeOnly: option(flag, 'ignore the phases in the files'),
    negatePhase: option(flag, 'for files that take time as exp(−jωt)'),
    reverseAngle: option(flag, 'for a positioner that counts the other way'),
    pointingDeg: option(
      angle.default(0),
      "the files' angle at which the array really faces the range antenna",
    ),
  }),
};

type CutOptions = Input<typeof cutInput>;

/** One pattern from each file, all at one frequency, in the array's own angles. */
export function readCuts(
  given: readonly CutFile[],
  design: ArrayDesign,
  options: CutOptions,
): { patterns: Pattern[]; frequencyHz: number; notes: string[] } {
  const isLinear = !isPlanar(buildArray(design));
  const cuts: OnePattern[] = [];
  let frequencyHz: number | undefined;
  for (const file of given) {
    const cut = readCut(file, design, { ...options, frequencyHz: frequencyHz ?? options.frequencyHz });
    const ownHz = cut.pattern.frequencyHz;
    frequencyHz ??= ownHz;
    if (ownHz && frequencyHz && Math.abs(ownHz / frequencyHz - 1) > SAME) {
      throw new InputError(
        `${file.name} comes no nearer to ${formatFrequency(frequencyHz)} than ${formatFrequency(ownHz)}; all cuts must be at one frequency`,
      );
    }
    cuts.push(cut);
  }
  return {
    patterns: cuts.map(({ pattern }) => inArrayAngles(pattern, isLinear, options)),
    frequencyHz: frequencyHz ?? options.frequencyHz ?? design.frequencyHz,
    notes: cuts.flatMap(({ path, notes }) => notes.map((note) => `${path}: ${note}`)),
  };
}

/** Of several frequencies, the array's is meant. A total of two polarisations has no phase, and `co` has. */
function readCut(given: CutFile, design: ArrayDesign, options: CutOptions): OnePattern {
  const file = open(given, options);
  if (file.kind !== 'pattern')
    throw new InputError([`${file.path} holds ${HOLDS[file.kind]}, not a pattern`, ...file.notes].join('; '));
  const isComplexPair = file.patterns.every(
    ({ components = [] }) => components.filter(({ phaseDeg }) => phaseDeg).length >= 2,
  );
  return onePattern(file, {
    frequencyHz:
      options.frequencyHz ?? (frequenciesOf(file.patterns).length > 1 ? design.frequencyHz : undefined),
    label: options.label,
    polarisation: options.polarisation ?? (isComplexPair ? 'co' : 'total'),
  });
}

/** A lone cut is in the plane of the scan, unless it is a planar array's and its file names another. */
function inArrayAngles(whole: Pattern, isLinear: boolean, options: CutOptions): Pattern {
  const plane = planeOf(whole);
  const isLoneCut = plane !== undefined && ('phiDeg' in plane || isAzimuthCut(plane));
  const pattern = isLoneCut ? cutOf(whole, plane) : whole;
  const { thetaDeg, phiDeg, phaseDeg } = pattern;
  const isInScanPlane = isLoneCut && (isLinear || phiDeg[0] === 0);
  return {
    ...pattern,
    thetaDeg: thetaDeg.map((theta) => (options.reverseAngle ? -1 : 1) * wrapDeg(theta - options.pointingDeg)),
    phiDeg: isInScanPlane ? phiDeg.map(() => options.phiDeg ?? 0) : phiDeg,
    phaseDeg: options.amplitudeOnly
      ? undefined
      : phaseDeg?.map((phase) => (options.negatePhase ? -phase : phase)),
  };
}
