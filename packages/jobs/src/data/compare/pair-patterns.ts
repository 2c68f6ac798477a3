// From two files to two patterns that are alike in frequency, polarisation, quantity and coverage.
import {
  asRealizedGain,
  cutOf,
  patternSummary,
  type Plane,
  planeName,
  planeOf,
  reverseAngles,
} from '@beambench/analysis';
import {
  beamMetrics,
  buildArray,
  InputError,
  isPlanar,
  type Pattern,
  realBeam,
  simulateCut,
} from '@beambench/kernel';
import { rangeNotes } from '../short-range.js';
import {
  about,
  frequenciesOf,
  inPlane,
  isAzimuthCut,
  onePattern,
  type OnePattern,
  planeIn,
} from '../choose.js';
import { listed, type Opened, refuseUnused } from '../open.js';
import type { CompareInput } from './input.js';
import { type Model, simulateHemisphere } from './simulation.js';

export interface Pair {
  readonly measured: Pattern;
  readonly simulated: Pattern;
  /** Absent if both cover two angles. */
  readonly plane?: Plane;
  readonly aimDeg?: number;
  readonly notes: readonly string[];
}

interface Side extends OnePattern {
  readonly aimDeg?: number;
}

export function pairPatterns(
  file: Opened<'pattern'>,
  other: Opened<'pattern'> | Model,
  options: CompareInput,
): Pair {
  const otherHz = other.kind === 'array' ? [other.design.frequencyHz] : frequenciesOf(other.patterns);
  const isImplied = frequenciesOf(file.patterns).length > 1 && otherHz.length === 1;
  const range = onePattern(file, {
    ...options,
    frequencyHz: options.frequencyHz ?? (isImplied ? otherHz[0] : undefined),
  });
  const frequencyHz = options.simulatedFrequencyHz ?? range.pattern.frequencyHz ?? options.frequencyHz;
  const asked = planeIn(options);
  const rangePlane = asked ?? planeOf(range.pattern);
  if (other.kind !== 'array') refuseUnused(options, ['scanPhiDeg', 'distanceM'], 'a simulated file');
  const model =
    other.kind === 'array'
      ? simulate(other, frequencyHz, rangePlane, options)
      : {
          ...onePattern(other, { ...options, frequencyHz, label: options.simulatedLabel ?? options.label }),
          aimDeg: options.scanDeg,
        };
  if (
    options.polarisation &&
    options.polarisation !== 'total' &&
    ![range, model].some(({ pattern }) => pattern.components)
  )
    throw new InputError('neither pattern has polarisations to choose from');

  const plane = rangePlane ?? planeOf(model.pattern);
  const [measured, simulated] = [range, model].map((side, i) => {
    const partner = (side === range ? model : range).pattern;
    const pattern = partner.quantity.endsWith('gain')
      ? (asRealizedGain(side.pattern) ?? side.pattern)
      : side.pattern;
    return about(side.path, () => {
      if (!plane) return requireGrid(pattern);
      if (i === 1 && options.rotationDeg) return cutOf(pattern, plane, options.rotationDeg);
      return inPlane(pattern, (asked ? undefined : planeOf(pattern)) ?? plane);
    });
  });
  return {
    measured: options.reverseAngle ? reverseAngles(measured, plane ? 'thetaDeg' : 'phiDeg') : measured,
    simulated,
    plane,
    aimDeg: model.aimDeg,
    notes: [
      ...[range, model].flatMap(({ path, notes }) => notes.map((note) => `${path}: ${note}`)),
      ...(asked ? [] : planeNotes(range, model)),
      ...quantityNotes(measured, simulated),
    ],
  };
}

/** A linear array's lone cut is taken to be along its axis, whatever the chamber calls that plane. */
function simulate(
  { path, design, scanDeg }: Model,
  frequencyHz: number | undefined,
  plane: Plane | undefined,
  options: CompareInput,
): Side {
  const array = buildArray(design, frequencyHz);
  const turntableDeg =
    isAzimuthCut(plane) && options.thetaDeg === undefined ? (options.scanPhiDeg ?? 0) : undefined;
  const planeDeg = options.rotationDeg ? undefined : plane && 'phiDeg' in plane ? plane.phiDeg : turntableDeg;
  const isOwnPlane = planeDeg !== undefined && !isPlanar(array) && options.phiDeg === undefined;
  const cutDeg = isOwnPlane ? 0 : planeDeg;
  const phiDeg = options.scanPhiDeg ?? (isPlanar(array) ? (cutDeg ?? 0) : 0);
  const beam = { ...realBeam(array, { scanDeg, phiDeg }), distanceM: options.distanceM };
  const notes = rangeNotes(beam);
  if (cutDeg !== phiDeg) return { path, pattern: simulateHemisphere(beam), notes };
  return { path, pattern: simulateCut(beam), notes, aimDeg: beamMetrics(beam).peakDeg };
}

function requireGrid(pattern: Pattern): Pattern {
  if (patternSummary(pattern).coverage !== 'cuts') return pattern;
  throw new InputError(
    `it holds cuts at φ = ${listed([...new Set(pattern.phiDeg)])}, so choose one with --phi`,
  );
}

function planeNotes(range: Side, model: Side): string[] {
  const [first, second] = [range, model]
    .map(({ pattern }) => planeOf(pattern))
    .map((plane) => plane && planeName(plane));
  if (first === second) return [];
  if (!first || !second)
    return [
      `${(first ? model : range).path} is cut at ${first ?? second}; --phi or --theta chooses another plane`,
    ];
  return [first, second].includes(planeName({ phiDeg: 0 }))
    ? []
    : [`the cut at ${first} is set against one at ${second}`];
}

function quantityNotes({ quantity: measured }: Pattern, { quantity: simulated }: Pattern): string[] {
  if (measured === simulated) return [];
  const isAbsolute = [measured, simulated].every((quantity) => /gain|directivity/.test(quantity));
  const meaning = isAbsolute
    ? 'includes the losses that only one of them counts'
    : 'is not a difference in gain';
  return [`the level offset is ${measured} minus ${simulated}, so it ${meaning}`];
}
