import type { Correction } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type ErrorTerms, type ForwardSweep, solveOnePath, solveOnePort, type Standard } from '@beambench/rf';
import { entryFor } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import { type Plan, read, type Survey } from '../loop/plan.js';
import { runPlan } from '../loop/run-plan.js';
import { type RunOptions, withRun } from './run.js';

const REFLECTS = [
  { name: 'short', actual: -1 },
  { name: 'open', actual: 1 },
  { name: 'load', actual: 0 },
];
const ISOLATION = 'Fit a load to the end of each cable';
const THRU = "Join port 1's cable to port 2's";
const MOST_TRIES = 3;

/** With a `folder`, the sweeps are kept, so that the standards already measured need not be fitted again. */
export interface StandardsOptions extends Partial<RunOptions> {
  /** Corrects S11 alone, and needs no thru. */
  readonly onePort?: boolean;
  /** Also removes the leakage between the ports, which is worth doing only if it stands above the noise. */
  readonly isolation?: boolean;
}

/** Asks the person at the bench for each standard in turn, and solves for the VNA's errors. Standards count as ideal. */
export async function measureStandards(
  bench: AccessedBench,
  options: StandardsOptions = {},
): Promise<Correction> {
  const { onePort = false, isolation = false } = options;
  if (!bench.access?.prompt)
    throw new InputError('measuring the standards needs a way to prompt the person at the bench');
  // The correction that the BENCH file names is about to be replaced, and may not exist yet.
  const raw = {
    ...bench,
    vna: { ...entryFor(bench, 'vna'), correction: undefined },
    access: { ...bench.access, warn: undefined },
  };

  return withRun(
    { command: 'vna-cal', ...options },
    { bench: bench.written, onePort, isolation },
    async (run) => {
      const asks = [
        ...REFLECTS.map(({ name }) => fitting(name)),
        ...(onePort ? [] : isolation ? [ISOLATION, THRU] : [THRU]),
      ];
      const survey: Survey<ErrorTerms> = {
        roles: [],
        parameters: onePort ? ['S11'] : ['S11', 'S21'],
        plan: (frequenciesHz) => guide(frequenciesHz, options, warnerFor(bench, run.log)),
        outline: asks.map((ask) => ({ ask })),
      };
      const { result } = await runPlan(raw, survey, run, options);
      const { instruments, startedAt } = run.record();
      return {
        instrument: instruments.vna,
        madeAt: startedAt,
        ...(bench.virtual && { virtual: true }),
        ...result,
      };
    },
  );
}

function fitting(standard: string): string {
  return `Fit the ${standard} to the end of port 1's cable`;
}

function* sweep(ask: string): Plan<ForwardSweep> {
  const [s11, s21] = (yield* read({ ask })).traces;
  return { s11, s21 };
}

function* guide(
  frequenciesHz: Float64Array,
  { onePort, isolation }: StandardsOptions,
  warn: (message: string) => void,
): Plan<ErrorTerms> {
  /** A slip with the standards costs only that step. */
  function* untilSound<Solved>(step: () => Plan<Solved>): Plan<Solved> {
    for (let tries = 1; ; tries++) {
      try {
        return yield* step();
      } catch (error) {
        if (!(error instanceof InputError) || tries === MOST_TRIES) throw error;
        warn(error.message);
      }
    }
  }

  const reflection = yield* untilSound(function* () {
    const standards: Standard[] = [];
    for (const { name, actual } of REFLECTS)
      standards.push({ name, actual, raw: (yield* sweep(fitting(name))).s11 });
    return solveOnePort(frequenciesHz, standards);
  });
  if (onePort) return reflection;
  const leakage = isolation ? (yield* sweep(ISOLATION)).s21 : undefined;
  return yield* untilSound(function* () {
    return solveOnePath(reflection, yield* sweep(THRU), leakage);
  });
}
