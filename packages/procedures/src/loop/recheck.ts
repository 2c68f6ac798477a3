// Carries out a check on the bench, and acts on what it finds.
import { InstrumentError } from '@beambench/instruments';
import { cx, dbToAmplitude, radians } from '@beambench/kernel';
import type { Run } from '../runs/run.js';
import { changeText, check, EVEN, type Finding, levelsOf, type Purpose } from './check.js';
import { combined, type Knot } from './gain.js';
import { adoptedStanding, type Check, enter, type Ledger, standingOn } from './ledger.js';
import { withPlainTraces } from './lines.js';
import type { Reading, Reference } from './plan.js';
import type { Reader } from './take-reading.js';

export interface Checker {
  readonly reference: Reference;
  readonly ledger: Ledger;
  readonly run: Run;
  readonly read: Reader['read'];
  readonly accepts: boolean;
  readonly warn: (message: string) => void;
}

function checkOf({ ledger }: Checker, sweeps: readonly Reading[], finding: Finding): Check {
  return { after: ledger.readings.length, takenAt: new Date().toISOString(), ...finding, sweeps };
}

function keep({ ledger, run }: Checker, made: Check): void {
  run.references.append(withPlainTraces(made));
  enter(ledger, made);
}

/** Reads the reference states, if the survey names any, before the first reading. */
export async function readBaseline(checker: Checker): Promise<void> {
  const { reference, read } = checker;
  const sweeps: Reading[] = [];
  for (const state of reference.states ?? []) sweeps.push(await read(state));
  if (sweeps.length === 0) return;
  const { knot, ...standing } = standingOn(sweeps, -0.5, reference);
  keep(checker, checkOf(checker, sweeps, { ...standing, knots: [knot] }));
}

/** Throws if the bench has changed in a way that cannot be removed, after setting aside the readings in doubt. */
export async function recheck(checker: Checker, purpose: Purpose): Promise<void> {
  const { reference, ledger, run, read, accepts, warn } = checker;
  const { isPowerOnly = false } = reference;
  const standing = ledger.standing ?? adoptedStanding(ledger.readings, reference);
  const sweeps: Reading[] = [];
  const checking = check(standing, { readings: ledger.readings, purpose, isPowerOnly, accepts });
  let step = checking.next();
  while (!step.done) {
    const reading = await read(step.value);
    sweeps.push(reading);
    step = checking.next(isPowerOnly ? levelsOf(reading.traces) : reading.traces);
  }

  const { knot, ...adopted } = standing;
  const { problem, doubtsAll, knots } = step.value;
  const made = checkOf(
    checker,
    sweeps,
    ledger.standing ? step.value : { ...adopted, ...step.value, knots: [knot, ...knots] },
  );
  if (problem !== undefined && !accepts) {
    // Between sittings, the readings are not in doubt, and the bench can be put back as it was.
    const trusted = purpose === 'to resume' ? ledger.readings.length : doubtsAll ? 0 : ledger.checked;
    const doubted = ledger.readings.splice(trusted).length;
    run.setAside(trusted, withPlainTraces(made));
    const suspects = standing.anchors[0].state.volts
      ? 'the RF cables, the bias leads and what is near the antenna'
      : "the RF cables, the channels and the turntable's zero";
    throw new InstrumentError(
      'the bench',
      `is not as it was: ${problem}. ${doubted > 0 ? `The ${doubted} readings in doubt have been set aside. ` : ''}` +
        `Check ${suspects}, and resume; or go on as it is with --accept-drift.`,
    );
  }
  keep(checker, made);
  if (problem !== undefined) warn(problem);
  else for (const jump of jumpsAmong([knot, ...knots])) warn(jump);
}

function jumpsAmong(knots: readonly Knot[]): string[] {
  return knots.slice(1).flatMap(({ at, gain }, i) => {
    const [[gainDb, phaseDeg]] = combined(gain, -1, knots[i].gain);
    const size = cx.abs(cx.sub(cx.polar(dbToAmplitude(gainDb), radians(phaseDeg)), cx.of(1)));
    if (at === knots[i].at || at - knots[i].at > 1 || size <= EVEN) return [];
    return `the signal jumped by ${changeText(gainDb, phaseDeg)} at reading ${Math.ceil(at) + 1}. That has been removed, but check the RF cables`;
  });
}
