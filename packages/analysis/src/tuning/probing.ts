// The plans, for a caller that has a function which sweeps.
import type { TuningChannel } from '@beambench/rf';
import type { TuningPlan, TuningSweep } from './channels.js';
import { surveyPlan } from './survey.js';
import { correctionPlan, seekPlan, type Tuning, type TuningGoal } from './tuner.js';

/** Sets the controls, which it may round, and sweeps. */
export type Probe = (settings: readonly number[]) => Promise<TuningSweep>;

async function follow<Result>(plan: TuningPlan<Result>, probe: Probe): Promise<Result> {
  let step = plan.next();
  while (!step.done) step = plan.next(await probe(step.value));
  return step.value;
}

export function seekTargets(
  channels: readonly TuningChannel[],
  goal: TuningGoal,
  probe: Probe,
): Promise<Tuning> {
  return follow(seekPlan(channels, goal), probe);
}

/** Sweeps again and again, and after each moves the controls to where the drifted antenna meets its targets. */
export async function* trackTargets(
  start: Tuning,
  goal: TuningGoal,
  probe: Probe,
): AsyncGenerator<Tuning, never> {
  for (let last = start; ;) {
    last = await follow(correctionPlan(start, last, goal), probe);
    yield last;
  }
}

export function surveyAdaptively(
  channels: readonly TuningChannel[],
  count: number,
  probe: Probe,
): Promise<TuningSweep[]> {
  return follow(surveyPlan(channels, count), probe);
}
