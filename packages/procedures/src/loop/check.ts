// Whether the bench is still as it was, and if not, how it has changed. docs/runs.md gives the method.
import { amplitudeToDb, highest, magnitudes, sum } from '@beambench/kernel';
import { between, combined, fitGain, type Gain, type Knot, pointsIn, powersOf, rms, scaled } from './gain.js';
import type { Reading, State, Sweep } from './plan.js';

// Each is a share of the reference's size: 0.01 is 0.09 dB, or 0.6°.
/** A smaller change is left alone. */
const STEADY = 0.01;
/** A larger one must show in the witness too. */
const NEEDS_WITNESS = 0.015;
/** What the witness, or an earlier reading, may miss its prediction by. */
const MOST_MISS = 0.02;
/** A larger change is traced back through the readings, since it may not have come evenly. */
export const EVEN = 0.05;
/** What is left in any part of the sweep once the common gain is removed. */
const MOST_RESHAPING = 0.05;
/** Between two sittings. Someone is there to look for its cause. */
const MOST_ON_RESUMING = 0.2;
/** Whatever changes the level by more is broken, even if it does so evenly. */
const MOST_CHANGE_DB = 6;

/** A witness that is so many times nearer to the reference than to its own first reading was never set. */
const FROZEN = 5;

/** The noise is measured from at least this many points of repeated sweeps. */
const POINTS_FOR_NOISE = 12;
const POINTS_IN_A_PART = 8;

/** A state, and its sweep at the run's first gain. */
export type Anchor = Pick<Reading, 'state' | 'traces'>;

/** The mean power of the difference between two sweeps of one state, and how many points it is from. */
export interface Noise {
  readonly power: number;
  readonly points: number;
}

/** What the checks so far have established. */
export interface Standing {
  /** The reference, and then its witness, if the run has a second state. */
  readonly anchors: readonly Anchor[];
  /** The gain when the witness was last read. */
  readonly witnessed: Gain;
  readonly noise: Noise;
  readonly knot: Knot;
}

export interface Finding extends Partial<Omit<Standing, 'knot'>> {
  /** In order. The last is the gain now. */
  readonly knots: readonly Knot[];
  /** Why the readings since the last check cannot be trusted. */
  readonly problem?: string;
  /** Nothing shows when the problem began, so the earlier ones cannot either. */
  readonly doubtsAll?: boolean;
}

export type Purpose = 'on the way' | 'to conclude' | 'to resume';

export interface Occasion {
  /** All the run's readings, as they were read. */
  readonly readings: readonly Reading[];
  /** A check `on the way` is routine. One `to conclude` comes before a result is drawn from the readings. */
  readonly purpose: Purpose;
  readonly isPowerOnly: boolean;
  /** A problem is reported, and the bench as it is now becomes the reference. */
  readonly accepts: boolean;
}

type Checking<Result> = Generator<State, Result, Sweep>;

export function levelsOf(sweep: Sweep): Sweep {
  return sweep.map((trace) => ({ re: magnitudes(trace), im: new Float64Array(trace.re.length) }));
}

/** Reads the reference again. A problem counts only if a second look, with the noise measured afresh, finds it too. */
export function* check(standing: Standing, occasion: Occasion): Checking<Finding> {
  const first = yield* look(standing, occasion);
  if (first.problem === undefined) return first;
  const finding = yield* look({ ...standing, noise: { power: 0, points: 0 } }, occasion);
  if (finding.problem === undefined || !occasion.accepts) return finding;

  const { gain } = finding.knots[finding.knots.length - 1];
  const anchors: Anchor[] = [];
  for (const { state } of standing.anchors) anchors.push({ state, traces: scaled(yield state, gain, -1) });
  return { ...finding, anchors, witnessed: gain };
}

/** The most that noise makes of the RMS difference between two sweeps, but for a chance of about 10⁻⁴. */
function noiseBound({ power }: Noise, points: number): number {
  return Math.sqrt(power) * (1 + 4 / Math.sqrt(points));
}

function* look(standing: Standing, occasion: Occasion): Checking<Finding> {
  const { knot: last, witnessed } = standing;
  const [reference, witness] = [standing.anchors[0], standing.anchors.at(1)];
  const at = occasion.readings.length - 0.5;
  const expected = scaled(reference.traces, last.gain);
  const [size, points] = [rms(expected), pointsIn(expected)];

  const first = yield reference.state;
  const change = rms(first, expected);
  let [noise, latest] = [standing.noise, first];
  while (change > STEADY * size && noise.points < POINTS_FOR_NOISE) {
    const again = yield reference.state;
    const power = (noise.power * noise.points + sum(powersOf(again, latest))) / (noise.points + points);
    [noise, latest] = [{ power, points: noise.points + points }, again];
  }
  const floor = noiseBound(noise, points);
  const unchanged: Finding = { noise, knots: [{ at, gain: last.gain }] };
  if (change <= Math.max(STEADY * size, floor)) {
    if (!witness || occasion.purpose !== 'to conclude') return unchanged;
    // A board that has frozen in the reference state repeats it perfectly.
    const now = yield witness.state;
    const miss = rms(now, scaled(witness.traces, last.gain));
    if (miss <= Math.max(EVEN * size, floor, FROZEN * rms(now, latest))) return unchanged;
    const problem =
      'another state now reads the same as the reference, so a board or a source no longer does as it is told';
    return { ...unchanged, problem, doubtsAll: true };
  }

  const [gain, gainNow] = [first, latest].map((sweep) => fitGain(sweep, reference.traces, last.gain, floor));
  const changeDb = amplitudeToDb(rms(first) / size);
  const since =
    occasion.purpose === 'to resume'
      ? 'the run stopped'
      : last.at < 0
        ? 'the run began'
        : `reading ${Math.ceil(last.at)}`;
  const changed = `${nameOf(reference.state)} has changed by ${changeText(changeDb, gain[0][1] - last.gain[0][1])} since ${since}`;
  const failed = (how: string): Finding => ({ ...unchanged, problem: `${changed}${how}` });
  const apart = (a: Gain, b: Gain): number =>
    rms(scaled(reference.traces, a), scaled(reference.traces, b)) / size;

  if (Math.abs(changeDb) > MOST_CHANGE_DB) return failed(', so a cable or a part has failed');
  if (isReshaped(first, scaled(reference.traces, gain), noise))
    return failed(', and its shape has changed too, so what is under test has been detuned or disturbed');

  let found: Finding = { noise, knots: [{ at, gain }] };
  if (witness && apart(gain, witnessed) > NEEDS_WITNESS) {
    const [now, predicted] = [yield witness.state, scaled(witness.traces, gainNow)];
    // The gain itself moves on between these sweeps.
    const lag = 0.15 * apart(gain, witnessed) * rms(predicted);
    if (rms(now, predicted) > Math.max(floor, lag, MOST_MISS * size))
      return failed(
        ', and other states have changed otherwise, so a channel has died or changed, or something has moved',
      );
    found = {
      ...found,
      witnessed: gain,
      anchors: [reference, { ...witness, traces: scaled(now, gainNow, -1) }],
    };
  }
  const isRefused = occasion.purpose === 'to resume' && change > MOST_ON_RESUMING * size;
  if (isRefused && !occasion.accepts) return failed('');

  const earlier = yield* traceBack(last, { at, gain }, { ...occasion, gainNow, floor, apart });
  if (!earlier) return failed(', and not in one way for all the readings in between');
  if (occasion.isPowerOnly && earlier.length > 0)
    return failed(', in a step, which from power alone cannot be told from a channel that has died');
  const knots = [...earlier, { at, gain }];
  // After a long check, the readings to come start from a later gain than the earlier ones ended on.
  if (latest !== first || earlier.length > 0)
    knots.push({ at, gain: fitGain(yield reference.state, reference.traces, gainNow, floor) });
  return { ...found, knots, problem: isRefused ? changed : undefined };
}

/** A resonance that moves changes only a few points, so each part of the sweep is judged alone. */
function isReshaped(now: Sweep, expected: Sweep, noise: Noise): boolean {
  const powers = powersOf(now, expected);
  const length = Math.min(POINTS_IN_A_PART, powers.length);
  const parts = powers.slice(length - 1).map((_, first) => sum(powers.slice(first, first + length)) / length);
  return Math.sqrt(highest(parts)) > Math.max(MOST_RESHAPING * rms(expected), noiseBound(noise, length));
}

interface Tracing extends Occasion {
  readonly gainNow: Gain;
  readonly floor: number;
  readonly apart: (a: Gain, b: Gain) => number;
}

/**
 * Any reading, taken again, tells the gain that it was taken with. Halving finds a jump, or follows a curve, in a few
 * sweeps. Gives the knots between two others, or nothing if no gain explains the readings.
 */
function* traceBack(from: Knot, to: Knot, tracing: Tracing): Checking<Knot[] | undefined> {
  const { readings, isPowerOnly, gainNow, floor, apart } = tracing;
  const [first, end] = [Math.floor(from.at) + 1, Math.ceil(to.at)];
  const change = apart(from.gain, to.gain);
  if (change <= EVEN || first >= end) return [];

  // The reading in which a jump and an even change differ most.
  const depthOf = (at: number): number => Math.min(at - from.at, to.at - at) / (to.at - from.at);
  const scores = readings.slice(first, end).map(({ traces }, i) => rms(traces) * depthOf(first + i));
  const at = first + scores.indexOf(highest(scores));
  const then = isPowerOnly ? levelsOf(readings[at].traces) : readings[at].traces;
  const guess = combined(gainNow, -1, between(from, to, at));
  const [now, predicted] = [yield readings[at].state, scaled(then, guess)];
  const mostMiss = Math.max(MOST_MISS, 0.4 * depthOf(at) * change) * rms(predicted);
  if (rms(now, predicted) <= Math.max(floor, mostMiss)) return [];

  const knot = { at, gain: combined(gainNow, -1, fitGain(now, then, guess, 0)) };
  const detour = apart(from.gain, knot.gain) + apart(knot.gain, to.gain) - change;
  if (detour > change + (2 * floor) / rms(predicted)) return undefined;
  const before = yield* traceBack(from, knot, tracing);
  const after = before && (yield* traceBack(knot, to, tracing));
  return after && [...before, knot, ...after];
}

export function changeText(gainDb: number, phaseDeg: number): string {
  return `${(Math.round(10 * gainDb) / 10 + 0).toFixed(1)} dB and ${Math.round(phaseDeg) + 0}°`;
}

function nameOf({ thetaDeg, scanDeg, volts }: State): string {
  const where = [
    thetaDeg !== undefined && `${thetaDeg}°`,
    volts?.map((v) => `${Number(v.toFixed(3))} V`).join(', '),
  ];
  const place = where.filter(Boolean).join(' and ');
  return `the ${place ? `reading at ${place}` : 'reference reading'}${scanDeg === undefined ? '' : ` for the scan of ${scanDeg}°`}`;
}
