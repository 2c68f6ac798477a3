// From a run's readings to pattern cuts.
import { formatFrequency } from '@beambench/formats';
import { amplitudeToDb, type Complex, cx, degrees, InputError, type Pattern } from '@beambench/kernel';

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

/** A cut as it fills: one scan, at one point of the sweep. */
export interface Cut extends WantedCut {
  readonly point: number;
  readonly frequencyHz: number;
  /** Its file, without the extension. */
  readonly name: string;
  readonly samples: { readonly thetaDeg: number; readonly value: Complex }[];
}

/** Each at the nearest point of the sweep. Those that fall on the same point become one. */
export function emptyCuts(wanted: readonly WantedCut[], sweepHz: readonly number[]): Cut[] {
  const cuts = wanted.map((cut) => {
    const point = nearestPoint(sweepHz, cut);
    const frequencyHz = sweepHz[point];
    const suffix = cut.isArraysOwn ? '' : `_${formatFrequency(Math.round(frequencyHz)).replace(' ', '')}`;
    return { ...cut, point, frequencyHz, name: cut.stem + suffix, samples: [] };
  });
  return [...new Map(cuts.map((cut) => [cut.name, cut])).values()];
}

/** Gives the cuts that it belongs to. */
export function addReading(cuts: readonly Cut[], { scanDeg, thetaDeg, re, im }: CutReading): Cut[] {
  const its = cuts.filter((cut) => cut.scanDeg === scanDeg);
  for (const { point, samples } of its) samples.push({ thetaDeg, value: cx.of(re[point], im[point]) });
  return its;
}

export function patternOf({ frequencyHz, samples }: Cut): Pattern {
  return {
    quantity: 'transmission',
    frequencyHz,
    thetaDeg: Float64Array.from(samples, ({ thetaDeg }) => thetaDeg),
    phiDeg: new Float64Array(samples.length),
    levelDb: Float64Array.from(samples, ({ value }) => amplitudeToDb(cx.abs(value))),
    phaseDeg: Float64Array.from(samples, ({ value }) => degrees(cx.arg(value))),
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
