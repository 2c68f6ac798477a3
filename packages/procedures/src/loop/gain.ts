// Drift that is common to all states: a gain, a phase and a delay on each trace, as a cable or a receiver gives.
import {
  amplitudeToDb,
  type Complex,
  complexArray,
  type ComplexArray,
  cx,
  dbToAmplitude,
  degrees,
  radians,
  sum,
} from '@beambench/kernel';
import type { Sweep } from './plan.js';

/** The phase is at the middle of the sweep, and the tilt is what its last point has beyond that. */
export type TraceGain = readonly [gainDb: number, phaseDeg: number, tiltDeg: number];
export type Gain = readonly TraceGain[];

/** The gain at a place in a run, counted in readings. It is taken to change evenly from one knot to the next. */
export interface Knot {
  readonly at: number;
  readonly gain: Gain;
}

export function unitGain(sweep: Sweep): Gain {
  return sweep.map(() => [0, 0, 0]);
}

/** In decibels and degrees, so `a` and -1 of `b` divides one by the other. */
export function combined(a: Gain, share: number, b: Gain): Gain {
  return a.map(([db, phase, tilt], i) => [
    db + share * b[i][0],
    phase + share * b[i][1],
    tilt + share * b[i][2],
  ]);
}

export function between(from: Knot, to: Knot, at: number): Gain {
  return combined(from.gain, (at - from.at) / (to.at - from.at), combined(to.gain, -1, from.gain));
}

/** From -1 at the first point to 1 at the last. */
function placeOf(point: number, { re: { length } }: ComplexArray): number {
  return length > 1 ? (2 * point) / (length - 1) - 1 : 0;
}

/** A `power` of -1 removes the gain. */
export function scaled(sweep: Sweep, gain: Gain, power = 1): Sweep {
  return sweep.map((trace, i) => {
    if (gain[i].every((part) => part === 0)) return trace;
    const [gainDb, phaseDeg, tiltDeg] = gain[i].map((part) => power * part);
    const result = complexArray(trace.re.length);
    for (const point of trace.re.keys()) {
      const factor = cx.polar(dbToAmplitude(gainDb), radians(phaseDeg + tiltDeg * placeOf(point, trace)));
      ({ re: result.re[point], im: result.im[point] } = cx.mul(cx.at(trace, point), factor));
    }
    return result;
  });
}

export function pointsIn(sweep: Sweep): number {
  return sum(sweep.map(({ re }) => re.length));
}

/** Point by point, over all traces: the power of a sweep, or of its difference from another. */
export function powersOf(sweep: Sweep, less?: Sweep): number[] {
  return sweep.flatMap(({ re, im }, i) =>
    Array.from(re, (_, k) => (re[k] - (less?.[i].re[k] ?? 0)) ** 2 + (im[k] - (less?.[i].im[k] ?? 0)) ** 2),
  );
}

export function rms(sweep: Sweep, less?: Sweep): number {
  return Math.sqrt(sum(powersOf(sweep, less)) / pointsIn(sweep));
}

/** The gain that takes `before` to `now`, found near `guess`. A trace that is weaker than `floor` keeps its guess. */
export function fitGain(now: Sweep, before: Sweep, guess: Gain, floor: number): Gain {
  const expected = scaled(before, guess);
  const further = now.map((trace, i): TraceGain =>
    rms([expected[i]]) > floor ? fitTrace(trace, expected[i]) : [0, 0, 0],
  );
  return combined(guess, 1, further);
}

/** Least squares on the phases, each weighted by its point's power, and then on the level. */
function fitTrace(now: ComplexArray, before: ComplexArray): TraceGain {
  const products = Array.from(now.re, (_, k) => cx.mul(cx.at(now, k), cx.conj(cx.at(before, k))));
  const along = (tiltRad: number): Complex =>
    products.map((product, k) => cx.mul(product, cx.polar(1, -tiltRad * placeOf(k, now)))).reduce(cx.add);
  const weighted = (valueAt: (k: number) => number): number =>
    sum(products.map((product, k) => cx.abs(product) * valueAt(k)));

  const mean = cx.conj(along(0));
  const middle = weighted((k) => placeOf(k, now)) / weighted(() => 1);
  const spread = weighted((k) => (placeOf(k, now) - middle) ** 2);
  const tiltRad =
    spread > 0 ? weighted((k) => (placeOf(k, now) - middle) * cx.arg(cx.mul(products[k], mean))) / spread : 0;
  const factor = cx.scale(along(tiltRad), 1 / sum(powersOf([before])));
  return [amplitudeToDb(cx.abs(factor)), degrees(cx.arg(factor)), degrees(tiltRad)];
}

/** The gain at a reading. `knots` are in order, and it holds its value beyond them. */
export function gainAt(knots: readonly Knot[], at: number): Gain | undefined {
  const last = knots.findLastIndex((knot) => knot.at <= at);
  if (last < 0 || last === knots.length - 1) return knots.at(Math.max(last, 0))?.gain;
  return between(knots[last], knots[last + 1], at);
}
