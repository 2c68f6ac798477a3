// Whether a bench still gives what it gave before a run was broken off.
import { amplitudeToDb, type ComplexArray, cx, degrees } from '@beambench/kernel';
import type { CutReading } from './cuts.js';

/** As a share of the reading: about 1.6 dB, or 11°. */
const MOST_DRIFT = 0.2;
/** A change must also stand this far above that between two sweeps in a row. */
const OVER_NOISE = 6;

type Trace = Pick<CutReading, 're' | 'im'> | ComplexArray;

function size({ re, im }: Trace, less?: Trace): number {
  let total = 0;
  for (let i = 0; i < re.length; i++)
    total += (re[i] - (less?.re[i] ?? 0)) ** 2 + (im[i] - (less?.im[i] ?? 0)) ** 2;
  return Math.sqrt(total);
}

/** The one that noise disturbs least. */
export function strongest(readings: readonly CutReading[]): CutReading {
  const sizes = readings.map((reading) => size(reading));
  return readings[sizes.reduce((best, value, i) => (value > sizes[best] ? i : best), 0)];
}

/** Says how fresh sweeps of the same state differ from an earlier reading, if it is by more than drift and noise. */
export function driftFrom(before: CutReading, [now, ...again]: readonly ComplexArray[]): string | undefined {
  const noise = Math.max(...again.map((trace) => size(now, trace)));
  if (size(now, before) <= Math.max(MOST_DRIFT * size(before), OVER_NOISE * noise)) return undefined;
  const overlap = before.re.map((re, i) => cx.mul(cx.at(now, i), cx.of(re, -before.im[i]))).reduce(cx.add);
  return (
    `the reading at ${before.targetDeg}° for the scan of ${before.scanDeg}° has changed by ` +
    `${amplitudeToDb(size(now) / size(before)).toFixed(1)} dB and ${degrees(cx.arg(overlap)).toFixed(0)}° since the run stopped`
  );
}
