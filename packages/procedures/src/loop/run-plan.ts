// The one loop. It alone sets, settles, reads, logs, rechecks the bench, reconnects, resumes and rehearses.
import { InputError } from '@beambench/kernel';
import { entryFor, warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import type { Run, RunOptions } from '../runs/run.js';
import { type Course, startCourse } from './course.js';
import { allCorrected, type Drift, driftOf } from './ledger.js';
import { outlookOf } from './outlook.js';
import type { Reading, Survey } from './plan.js';
import { type Checker, readBaseline, recheck } from './recheck.js';
import { withReconnection } from './reconnect.js';
import { extended, isCheckDue, stretchFrom } from './schedule.js';
import { type Connected, type Reader, readerOf, restingVolts } from './take-reading.js';

/** Readings times sweep points. The log of more could not be read back in one piece. */
const MOST_VALUES = 10_000_000;

export interface LoopOptions extends Pick<RunOptions, 'signal' | 'acceptDrift'> {
  /** Called before the first new reading and after each. `readings` gives all so far, as well as they are known. */
  readonly onReading?: (done: number, readings: () => Reading[]) => void | Promise<void>;
}

export interface Surveyed<Result> {
  readonly result: Result;
  /** With their drift removed. */
  readonly readings: readonly Reading[];
  readonly frequenciesHz: Float64Array;
  readonly drift?: Drift;
}

/** What lasts from one connection to the next. */
interface Loop<Result> extends LoopOptions {
  readonly bench: AccessedBench;
  readonly survey: Survey<Result>;
  readonly run: Run;
  course?: Course<Result>;
  resting?: readonly number[];
  /** Until the bench has been checked against an earlier sitting's readings. */
  isResuming: boolean;
  /** A VNA that stays connected is not set up twice. */
  prepared?: { readonly vna: Connected['vna']; readonly frequenciesHz: Float64Array };
  sweeps: number;
}

/** Takes the plan's readings into `run`, from wherever that stopped. A run that is complete touches no instrument. */
export async function runPlan<Result>(
  bench: AccessedBench,
  survey: Survey<Result>,
  run: Run,
  options: LoopOptions,
): Promise<Surveyed<Result>> {
  const isResuming = run.readings.earlier.length > 0;
  const course = isResuming
    ? startCourse(survey, run, Float64Array.from(run.record().frequenciesHz ?? []))
    : undefined;
  const loop: Loop<Result> = { ...options, bench, survey, run, course, isResuming, sweeps: 0 };
  if (!course?.step().done || course.owesCheck() || survey.leave) {
    // The VNA first, so that nothing else is disturbed if it is not there.
    const roles = ['vna', ...survey.roles] as const;
    const sitting = (instruments: Connected): Promise<void> => sit(loop, instruments);
    await withReconnection(bench, { roles, sitting, progress: () => loop.sweeps }, run.log, options.signal);
  }
  const step = loop.course?.step();
  if (!loop.course || !step?.done) throw new Error('the plan did not finish');
  const { ledger, frequenciesHz } = loop.course;
  const drift = driftOf(ledger);
  await run.note({ drift });
  return { result: step.value, readings: allCorrected(ledger), frequenciesHz, drift };
}

async function sit<Result>(loop: Loop<Result>, instruments: Connected): Promise<void> {
  const { bench, survey, signal } = loop;
  const course = await prepare(loop, instruments);
  loop.resting ??= instruments.bias && restingVolts(instruments.bias, survey.bias?.keepsOthers);
  const reader = readerOf(instruments, survey, loop.resting ?? [], signal);
  const result = await follow(loop, course, async (state) => {
    if (state.ask !== undefined) await bench.access?.prompt?.(state.ask, signal);
    return reader.read(state);
  });
  const left = survey.leave?.(result);
  if (left) await reader.leave(left);
}

/** Checks that the bench can do the job, and is the one that began it. Nothing has moved yet. */
async function prepare<Result>(loop: Loop<Result>, instruments: Connected): Promise<Course<Result>> {
  const { bench, survey, run } = loop;
  const { vna, positioner } = instruments;
  if (loop.prepared?.vna !== vna)
    loop.prepared = {
      vna,
      frequenciesHz: await vna.prepare(survey.parameters ?? [entryFor(bench, 'vna').parameter]),
    };
  const { frequenciesHz } = loop.prepared;
  const limitsPassed = refusalsOf(survey.outline, ({ thetaDeg }) => {
    if (thetaDeg !== undefined) positioner?.checkReach(thetaDeg);
  });
  const readings = survey.likelyReadings ?? survey.outline.length;
  if (readings * frequenciesHz.length > MOST_VALUES) {
    limitsPassed.push(
      `${readings} readings of ${frequenciesHz.length} points pass a run's limit of ${MOST_VALUES} values; sweep fewer points`,
    );
  }
  bench.access?.foresee?.(outlookOf(bench, survey, frequenciesHz.length, limitsPassed));
  if (limitsPassed.length > 0) throw new InputError(limitsPassed[0]);

  const identities = Object.fromEntries(
    Object.entries(instruments).map(([role, { identity }]) => [role, identity]),
  );
  const hasReadings = Boolean(loop.course?.ledger.readings.length);
  const before = run.record();
  const vnaCalibration = vna.calibration?.() ?? { state: 'unknown' };
  for (const [role, identity] of Object.entries(hasReadings ? before.instruments : {})) {
    if (identities[role] !== identity)
      warnerFor(
        bench,
        run.log,
      )(`the ${role} was ${JSON.stringify(identity)}, and is now ${JSON.stringify(identities[role])}`);
  }
  // Its other states are judged from the sweep that the VNA is found with, and a killed job leaves its own there.
  const isSwitched = (before.vnaCalibration?.state === 'off') !== (vnaCalibration.state === 'off');
  const keptCalibration = hasReadings && !isSwitched ? before.vnaCalibration : undefined;
  const facts = { frequenciesHz: [...frequenciesHz], vnaCalibration: keptCalibration ?? vnaCalibration };
  if (hasReadings) run.requireSame(facts);
  await run.note({ instruments: identities, ...facts, virtual: bench.virtual });
  if (!loop.course || !hasReadings) loop.course = startCourse(survey, run, frequenciesHz);
  return loop.course;
}

/** The first state that is refused and the last, which between them show how far the outline goes. */
function refusalsOf<Item>(items: readonly Item[], check: (item: Item) => void): string[] {
  const messages = items.flatMap((item) => {
    try {
      check(item);
      return [];
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  });
  return [...new Set([...messages.slice(0, 1), ...messages.slice(-1)])];
}

async function follow<Result>(
  loop: Loop<Result>,
  course: Course<Result>,
  read: Reader['read'],
): Promise<Result> {
  const { bench, run, survey, acceptDrift: accepts = false } = loop;
  const { ledger } = course;
  const reference = bench.access?.isDryRun ? undefined : survey.reference;
  const checker: Checker | undefined = reference && {
    reference,
    ledger,
    run,
    read,
    accepts,
    warn: warnerFor(bench, run.log),
  };
  const isThroughout = reference?.when === 'throughout';
  const referenceState = (): Reading['state'] | undefined =>
    (ledger.standing?.anchors[0] ?? ledger.readings.at(0))?.state;
  const tell = async (): Promise<void> =>
    loop.onReading?.(ledger.readings.length, () => allCorrected(ledger));

  await tell();
  if (checker && ledger.readings.length === 0 && isThroughout) await readBaseline(checker);
  else if (checker && ledger.readings.length > 0 && (loop.isResuming || isThroughout))
    await recheck(checker, loop.isResuming ? 'to resume' : 'on the way');
  loop.isResuming = false;

  for (let stretch = stretchFrom(referenceState()); ;) {
    const { done, value } = course.step();
    const isConcluding = done === true || value === 'check';
    if (checker && course.owesCheck() && (isConcluding || isCheckDue(stretch, value, referenceState()))) {
      await recheck(checker, isConcluding ? 'to conclude' : 'on the way');
      stretch = stretchFrom(referenceState());
    }
    if (done) return value;
    if (value === 'check') {
      course.resume();
      continue;
    }
    course.file(await read(value));
    loop.sweeps++;
    stretch = extended(stretch, value);
    await tell();
  }
}
