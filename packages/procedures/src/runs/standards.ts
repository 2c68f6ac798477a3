import type { Correction } from '@beambench/formats';
import type { Vna } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { type ForwardSweep, solveOnePath, solveOnePort, type Standard } from '@beambench/rf';
import { entryFor, withInstruments } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench, JobOptions } from '../bench/connector.js';
import { createLog } from '../log.js';

const REFLECTS = [
  { name: 'short', actual: -1 },
  { name: 'open', actual: 1 },
  { name: 'load', actual: 0 },
];
const MOST_TRIES = 3;

export interface StandardsOptions extends JobOptions {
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
  const { onePort = false, signal } = options;
  const prompt = bench.access?.prompt;
  if (!prompt) throw new InputError('measuring the standards needs a way to prompt the person at the bench');
  const log = createLog(options.verbose ?? false);
  const warn = warnerFor(bench, log);

  /** A slip with the standards costs only that step. */
  async function untilSound<Result>(
    step: () => Promise<Result>,
    solve: (taken: Result) => Correction,
  ): Promise<Correction> {
    for (let tries = 1; ; tries++) {
      const taken = await step();
      try {
        return solve(taken);
      } catch (error) {
        if (!(error instanceof InputError) || tries === MOST_TRIES) throw error;
        warn(error.message);
      }
    }
  }

  async function guide(vna: Vna): Promise<Correction> {
    const frequenciesHz = await vna.prepare(onePort ? ['S11'] : ['S11', 'S21']);
    const sweep = async (instruction: string): Promise<ForwardSweep> => {
      await prompt?.(instruction, signal);
      const [s11, s21] = await vna.sweep(signal);
      return { s11, s21 };
    };
    const origin = { instrument: vna.identity, madeAt: new Date().toISOString() };
    const reflection = await untilSound(
      async () => {
        const standards: Standard[] = [];
        for (const { name, actual } of REFLECTS) {
          standards.push({
            name,
            actual,
            raw: (await sweep(`Fit the ${name} to the end of port 1's cable`)).s11,
          });
        }
        return standards;
      },
      (standards) => ({ ...origin, ...solveOnePort(frequenciesHz, standards) }),
    );
    if (onePort) return reflection;
    const leakage = options.isolation ? (await sweep('Fit a load to the end of each cable')).s21 : undefined;
    return untilSound(
      () => sweep("Join port 1's cable to port 2's"),
      (thru) => ({ ...origin, ...solveOnePath(reflection, thru, leakage) }),
    );
  }

  // The correction that the BENCH file names is about to be replaced, and may not exist yet.
  const raw = {
    ...bench,
    vna: { ...entryFor(bench, 'vna'), correction: undefined },
    access: { ...bench.access, warn: undefined },
  };
  return withInstruments(raw, ['vna'], log, ({ vna }) => guide(vna));
}
