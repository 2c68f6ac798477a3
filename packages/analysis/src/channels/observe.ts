import {
  amplitudeToDb,
  type Beam,
  channelFields,
  type ComplexArray,
  cx,
  dbToAmplitude,
  fromPolar,
  highest,
  InputError,
  type Pattern,
  radians,
  wrapDeg,
} from '@beambench/kernel';
import type { Observation } from './fit.js';
import { scaled } from './vectors.js';

/** A measured pattern, and the beam that the board was meant to form for it, with the range's `distanceM` if that is known. */
export interface SteeredCut {
  readonly pattern: Pattern;
  readonly beam: Beam;
  /** For messages. */
  readonly name?: string;
}

/** A cut's samples in front of the array, with a peak of 1. */
export interface Samples {
  readonly beam: Beam;
  readonly thetaDeg: Float64Array;
  readonly phiDeg: Float64Array;
  readonly peakDb: number;
  readonly sizes: Float64Array;
  readonly phasesRad?: Float64Array;
}

export function samplesOf({ pattern, beam, name = 'a cut' }: SteeredCut): Samples {
  const { thetaDeg, phiDeg, levelDb, phaseDeg } = pattern;
  // An exact null is a file's floor, such as −999.99, and no reading.
  const isReading = (i: number): boolean => levelDb[i] > amplitudeToDb(0) && !Number.isNaN(phaseDeg?.[i]);
  const kept = Array.from(thetaDeg.keys())
    .filter((i) => Math.abs(wrapDeg(thetaDeg[i])) <= 90 && isReading(i))
    .sort((a, b) => phiDeg[a] - phiDeg[b] || wrapDeg(thetaDeg[a]) - wrapDeg(thetaDeg[b]));
  if (kept.length < 4) throw new InputError(`${name} has fewer than 4 samples within 90° of broadside`);
  const column = (valueAt: (i: number) => number): Float64Array => Float64Array.from(kept, valueAt);
  const peakDb = highest(column((i) => levelDb[i]));
  // Some chambers fill the phase column with zeros when they have measured none.
  const hasPhase = phaseDeg !== undefined && kept.some((i) => phaseDeg[i] !== phaseDeg[kept[0]]);
  return {
    beam,
    thetaDeg: column((i) => wrapDeg(thetaDeg[i])),
    phiDeg: column((i) => phiDeg[i]),
    peakDb,
    sizes: column((i) => dbToAmplitude(levelDb[i] - peakDb)),
    phasesRad: hasPhase ? column((i) => radians(phaseDeg[i])) : undefined,
  };
}

export function termsOf({ beam, thetaDeg, phiDeg }: Samples): ComplexArray[] {
  const along = (axis: (phiRad: number) => number): Float64Array =>
    thetaDeg.map((theta, i) => Math.sin(radians(theta)) * axis(radians(phiDeg[i])));
  return channelFields(beam.array, { u: along(Math.cos), v: along(Math.sin) }, beam.distanceM).map(
    (field, channel) => scaled(field, cx.at(beam.weights, channel)),
  );
}

/** An aperture `depthWavelengths` in front of the axis of rotation adds the phase 2π·depth·cos θ, which is taken out. */
export function readingsOf(samples: Samples, depthWavelengths: number): Observation['readings'] {
  const { sizes, phasesRad, thetaDeg } = samples;
  if (!phasesRad) return sizes;
  const turnRad = (i: number): number => 2 * Math.PI * depthWavelengths * Math.cos(radians(thetaDeg[i]));
  return fromPolar(
    sizes,
    phasesRad.map((phase, i) => phase - turnRad(i)),
  );
}
