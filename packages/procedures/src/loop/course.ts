// A plan under way. It is first brought to where the run's logs end.
import { InputError } from '@beambench/kernel';
import type { Run } from '../runs/run.js';
import { allCorrected, checkIn, corrected, emptyLedger, enter, type Ledger } from './ledger.js';
import { lineOf, readingIn } from './lines.js';
import type { Plan, Reading, Survey } from './plan.js';

export interface Course<Result> {
  readonly frequenciesHz: Float64Array;
  readonly ledger: Ledger;
  /** What the plan asks for now, or its result. */
  readonly step: () => ReturnType<Plan<Result>['next']>;
  /** Logs the reading that the plan asked for, and hands it over. */
  readonly file: (reading: Reading) => void;
  /** Answers the plan's request for a check, once that has been made. */
  readonly resume: () => void;
  /** Whether readings have been taken that a check has yet to vouch for. */
  readonly owesCheck: () => boolean;
}

export function startCourse<Result>(
  survey: Survey<Result>,
  run: Run,
  frequenciesHz: Float64Array,
): Course<Result> {
  const { parameters, reference } = survey;
  const { readings: logged, references } = run;
  const ledger = emptyLedger();
  const plan = survey.plan(frequenciesHz);
  let step = plan.next();

  function hand(reading: Reading): void {
    const at = ledger.readings.length;
    if (reading.state.unloggedAfterMs === undefined) ledger.readings.push(reading);
    step = plan.next([corrected(ledger, reading, at)]);
  }
  function resume(): void {
    step = plan.next(allCorrected(ledger));
  }
  function owesCheck(): boolean {
    const vouchedFor = Math.max(ledger.checked, run.wasDone ? logged.earlier.length : 0);
    return reference?.when === 'throughout' && ledger.readings.length > vouchedFor;
  }
  function misfit(at: number): InputError {
    return new InputError(
      `${logged.path}, line ${at + 1}: this is not the reading that belongs there; ` +
        'delete it and all that follow, and they will be taken again',
    );
  }

  // Each reading is handed over with only what was known then, so that the plan chooses as it did.
  const checks = references.earlier
    .map(checkIn)
    .filter(({ after }) => logged.earlier.length >= Math.max(1, after));
  references.keep(checks.length);
  for (let at = 0; ; at++) {
    for (const check of checks.filter(({ after }) => after === at)) enter(ledger, check);
    const line = logged.earlier.at(at);
    while (step.value === 'check' && (line ?? !owesCheck())) resume();
    if (!line) break;
    if (step.done) {
      // A plan of voltages takes them as they come, and may have been asked for fewer this time.
      if (survey.bias) break;
      throw misfit(at);
    }
    if (step.value === 'check' || step.value.unloggedAfterMs !== undefined) break;
    const reading = readingIn(line, step.value, frequenciesHz.length, parameters);
    if (!reading) throw misfit(at);
    hand(reading);
  }

  return {
    frequenciesHz,
    ledger,
    step: () => step,
    file: (reading) => {
      if (reading.state.unloggedAfterMs === undefined) logged.append(lineOf(reading, parameters));
      hand(reading);
    },
    resume,
    owesCheck,
  };
}
