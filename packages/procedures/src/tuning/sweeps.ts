// Between the loop's readings and the sweeps that the tuning algorithms take.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { TuningPlan, TuningSweep } from '@beambench/analysis';
import { writeTouchstone } from '@beambench/formats';
import { cx } from '@beambench/kernel';
import { type Plan, read, type Reading, type State } from '../loop/plan.js';
import type { Run } from '../runs/run.js';

interface SetUp {
  readonly frequenciesHz: Float64Array;
  readonly parameters: readonly string[];
}

export function sweepOf({ state, traces }: Reading, { frequenciesHz, parameters }: SetUp): TuningSweep {
  const named = Object.fromEntries(parameters.map((name, i) => [name, traces[i]]));
  return { settings: state.volts ?? [], frequenciesHz, traces: named };
}

/** The same plan, with its settings as voltages. */
export function* inVolts<Result>(plan: TuningPlan<Result>, setUp: SetUp, rest?: State): Plan<Result> {
  let step = plan.next();
  while (!step.done) step = plan.next(sweepOf(yield* read({ ...rest, volts: step.value }), setUp));
  return step.value;
}

/** `names` is the S-matrix, row by row. */
export function touchstoneOf(
  run: Run,
  { frequenciesHz, traces }: TuningSweep,
  names: readonly string[],
): string {
  const ports = Math.sqrt(names.length);
  const s = cx.toArray([...frequenciesHz.keys()].flatMap((i) => names.map((name) => cx.at(traces[name], i))));
  const comments = run.record().virtual ? ['Made on a virtual bench'] : [];
  return writeTouchstone({ ports, frequenciesHz, s, z0Ohm: new Array<number>(ports).fill(50) }, { comments });
}

/** As Touchstone files that are named for their voltages, which `table` and `fit` can read again. */
export async function saveSweeps(
  run: Run,
  folder: string,
  sweeps: readonly TuningSweep[],
  ports: readonly string[],
): Promise<void> {
  await mkdir(join(folder, 'sweeps'), { recursive: true });
  // Only one direction of transmission was measured, and an antenna is reciprocal.
  const names = ports.flatMap((to) => ports.map((from) => `S${[to, from].sort().reverse().join('')}`));
  for (const sweep of sweeps) {
    const name = `bias_${sweep.settings.map((volts) => `${volts.toFixed(3)}V`).join('_')}.s${ports.length}p`;
    await run.save(join('sweeps', name), touchstoneOf(run, sweep, names));
  }
}
