// What a board's figures take on trust, in words for whoever reads them.
import type { BeamTable, Bench, Calibration } from '@beambench/formats';
import { driverOf } from '@beambench/instruments/drivers';
import {
  amplitudeToDb,
  fromPolar,
  highest,
  lowest,
  magnitudes,
  phasesRad,
  sideLobeLevelDb,
} from '@beambench/kernel';
import { boardFor } from './board.js';
import { calibrationAt } from './calibration-at.js';
import type { BoardBeam } from './plan-beam.js';

/** A shallower taper changes no side lobe by much. */
const LEAST_TAPER_DB = 0.5;

/** The errors that a simulation of a board's codes does not hold. */
export type LeftOut = 'channel errors' | 'state errors';

export function errorsLeftOut(
  { beam, codes }: BoardBeam,
  calibration?: Calibration,
  table?: BeamTable,
): LeftOut[] {
  // A table does not say whether its calibration held states.
  if (!calibration) return table?.calibrated ? ['state errors'] : ['channel errors', 'state errors'];
  const isMeasured = calibrationAt(calibration, beam.array.frequencyHz).every(
    ({ dead, phaseStates, attenuationStates }, i) =>
      dead === true || (phaseStates?.[codes[i].phase] && attenuationStates?.[codes[i].attenuation] !== null),
  );
  return isMeasured ? [] : ['state errors'];
}

/** A taper that the board cannot set, so that only fixed attenuators or the feed can give it. */
export interface UnmadeTaper {
  /** What the same phases give if nothing does. */
  readonly equalAmplitudeSllDb: number | null;
}

/** Undefined if the board has attenuators, if there is no taper, or if a calibration has measured the levels. */
export function unmadeTaper(
  bench: Bench,
  { beam }: BoardBeam,
  calibration?: Calibration,
): UnmadeTaper | undefined {
  const amplitudes = magnitudes(beam.weights);
  const depthDb = amplitudeToDb(highest(amplitudes) / lowest(amplitudes));
  if (calibration || boardFor(bench, beam.array).attenuation || depthDb < LEAST_TAPER_DB) return undefined;
  const weights = fromPolar(
    amplitudes.map(() => 1),
    phasesRad(beam.weights),
  );
  return { equalAmplitudeSllDb: sideLobeLevelDb({ ...beam, weights }) };
}

/** What to change when a board turns its phases the wrong way, as a clause. Without a bench, what most boards need. */
export function phaseSignRemedy(bench?: Bench): string {
  const own = bench?.beamformer && driverOf('beamformer', bench.beamformer).signRemedy;
  return own ?? 'reverse the sign of beamformer.phase.stepDeg in the BENCH file';
}

/** Whether setting a beam on this bench switches a transmitter on. */
export function transmits({ beamformer }: Bench): boolean {
  return (beamformer && driverOf('beamformer', beamformer).transmits?.(beamformer)) ?? false;
}
