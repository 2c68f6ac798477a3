// From a run's readings to pattern cuts.
import { formatFrequency } from '@beambench/formats';
import { amplitudeToDb, cx, degrees, InputError, type Pattern } from '@beambench/kernel';
import type { Reading } from '../loop/plan.js';

/** How far from a wanted frequency the nearest sweep point may be. */
const NEAR_ENOUGH = 0.01;

/** One line of the log of a `measure` run. */
export interface CutReading {
  readonly scanDeg: number;
  /** As commanded, and as the positioner reported it. */
  readonly targetDeg: number;
  readonly thetaDeg: number;
  /** The whole sweep. */
  readonly re: readonly number[];
  readonly im: readonly number[];
}

export interface WantedCut {
  readonly scanDeg: number;
  readonly wantedHz: number;
  /** Its file's name, to which the frequency is added unless that is the array's own. */
  readonly stem: string;
  readonly isArraysOwn?: boolean;
}

/** One scan, at one point of the sweep. */
export interface Cut extends WantedCut {
  readonly point: number;
  readonly frequencyHz: number;
  /** Its file, without the extension. */
  readonly name: string;
}

/** Each at the nearest point of the sweep. Those that fall on the same point become one. */
export function cutsAt(wanted: readonly WantedCut[], sweepHz: readonly number[]): Cut[] {
  const cuts = wanted.map((cut) => {
    const point = nearestPoint(sweepHz, cut);
    const frequencyHz = sweepHz[point];
    const suffix = cut.isArraysOwn ? '' : `_${formatFrequency(Math.round(frequencyHz)).replace(' ', '')}`;
    return { ...cut, point, frequencyHz, name: cut.stem + suffix };
  });
  return [...new Map(cuts.map((cut) => [cut.name, cut])).values()];
}

/** From those of the readings that are of its scan. */
export function patternOf({ scanDeg, frequencyHz, point }: Cut, readings: readonly Reading[]): Pattern {
  const own = readings.filter(({ state }) => state.scanDeg === scanDeg);
  const values = own.map(({ traces }) => cx.at(traces[0], point));
  return {
    quantity: 'transmission',
    frequencyHz,
    thetaDeg: Float64Array.from(own, ({ thetaDeg = NaN }) => thetaDeg),
    phiDeg: new Float64Array(own.length),
    levelDb: Float64Array.from(values, (value) => amplitudeToDb(cx.abs(value))),
    phaseDeg: Float64Array.from(values, (value) => degrees(cx.arg(value))),
  };
}

function nearestPoint(sweepHz: readonly number[], { wantedHz, isArraysOwn }: WantedCut): number {
  const off = sweepHz.map((frequencyHz) => Math.abs(frequencyHz / wantedHz - 1));
  const point = off.reduce((best, value, i) => (value < off[best] ? i : best), 0);
  if (off[point] > NEAR_ENOUGH) {
    throw new InputError(
      `the VNA's sweep comes no nearer to ${isArraysOwn ? "the array's " : ''}${formatFrequency(wantedHz)} than ` +
        `${formatFrequency(sweepHz[point])}; set its start, stop and points in the BENCH file`,
    );
  }
  return point;
}
