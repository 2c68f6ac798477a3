// A run's readings, and what its checks have shown of the gain that each was taken with.
import type { Reading as Line } from '@beambench/formats';
import { highest, sum } from '@beambench/kernel';
import { type Anchor, type Finding, levelsOf, type Standing } from './check.js';
import { gainAt, type Knot, rms, scaled, unitGain } from './gain.js';
import { withTypedTraces } from './lines.js';
import type { Reading, Reference } from './plan.js';

/** One line of `references.jsonl`: a check that was made after so many readings, with the sweeps that it took. */
export interface Check extends Finding {
  readonly after: number;
  readonly takenAt: string;
  readonly sweeps: readonly Reading[];
}

/** How the bench changed during a run. All of it has been removed from the results. */
export interface Drift {
  /** The largest change from the start, in each. */
  readonly gainDb: number;
  readonly phaseDeg: number;
  /** Beyond the job's own readings. */
  readonly referenceSweeps: number;
}

export interface Ledger {
  /** As they were read. */
  readonly readings: Reading[];
  readonly knots: Knot[];
  standing?: Standing;
  /** How many readings lie before the last check. */
  checked: number;
  referenceSweeps: number;
}

export function emptyLedger(): Ledger {
  return { readings: [], knots: [], checked: 0, referenceSweeps: 0 };
}

export function checkIn(line: Line): Check {
  return withTypedTraces(line) as Check;
}

/** A run's first check holds all of its standing, and each later one what has changed. */
export function enter(ledger: Ledger, { after, sweeps, knots, anchors, witnessed, noise }: Check): void {
  const before = ledger.standing;
  const knot = knots[knots.length - 1];
  ledger.standing = {
    anchors: anchors ?? before?.anchors ?? [],
    witnessed: witnessed ?? before?.witnessed ?? knot.gain,
    noise: noise ?? before?.noise ?? { power: 0, points: 0 },
    knot,
  };
  ledger.knots.push(...knots);
  ledger.checked = after;
  ledger.referenceSweeps += sweeps.length;
}

function biasOf({ state: { volts = [] } }: Anchor): number {
  return sum(volts.map(Math.abs));
}

/**
 * The one with more bias is the reference, since a lead that comes off changes nothing at 0 V; or else the stronger.
 * They have the gain of the run's start, at the place `at`.
 */
export function standingOn(anchors: readonly Anchor[], at: number, { isPowerOnly }: Reference): Standing {
  const gain = unitGain(anchors[0].traces);
  return {
    anchors: anchors
      .map(({ state, traces }) => ({ state, traces: isPowerOnly ? levelsOf(traces) : traces }))
      .sort((a, b) => biasOf(b) - biasOf(a) || rms(b.traces) - rms(a.traces)),
    witnessed: gain,
    noise: { power: 0, points: 0 },
    knot: { at, gain },
  };
}

/** For a run that read no reference at its start. Unless its first readings suit, it is taken not to have drifted yet. */
export function adoptedStanding(readings: readonly Reading[], reference: Reference): Standing {
  const isFromStart = reference.when === 'throughout' && !reference.states;
  const sizes = readings.map(({ traces }) => rms(traces));
  const one = readings[isFromStart ? 0 : sizes.indexOf(highest(sizes))];
  const other = readings.find(({ state }) => JSON.stringify(state) !== JSON.stringify(one.state));
  return standingOn(other ? [one, other] : [one], (isFromStart ? 0 : readings.length) - 0.5, reference);
}

export function corrected({ knots }: Ledger, reading: Reading, at: number): Reading {
  const gain = gainAt(knots, at);
  return gain ? { ...reading, traces: scaled(reading.traces, gain, -1) } : reading;
}

export function allCorrected(ledger: Ledger): Reading[] {
  return ledger.readings.map((reading, at) => corrected(ledger, reading, at));
}

/** Undefined if the bench was never checked. */
export function driftOf({ knots, referenceSweeps }: Ledger): Drift | undefined {
  const gains = knots.flatMap(({ gain }) => gain);
  const largest = (part: number): number =>
    gains.reduce((most, gain) => (Math.abs(gain[part]) > Math.abs(most) ? gain[part] : most), 0);
  return knots.length > 0 ? { gainDb: largest(0), phaseDeg: largest(1), referenceSweeps } : undefined;
}
