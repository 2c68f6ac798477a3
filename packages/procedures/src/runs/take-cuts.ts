// Cuts, as a plan for the loop and as files in a run.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatFrequency, type RunRecord, writePatternCsv } from '@beambench/formats';
import type { Pattern } from '@beambench/kernel';
import { entryFor } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import { correctionOf } from '../bench/vna.js';
import type { Plan, Reading, State, Survey } from '../loop/plan.js';
import { runPlan } from '../loop/run-plan.js';
import { type Cut, cutsAt, patternOf, type WantedCut } from './cuts.js';
import { type RunOptions, withRun } from './run.js';

/** A cut this near to its wanted frequency, as a share of that, goes unremarked. */
const ON_FREQUENCY = 0.001;

export interface CutOptions extends RunOptions {
  /** The positioner's angles, visited in this order for each scan. */
  readonly anglesDeg: readonly number[];
  /** Called before the first reading and after each. `done` counts the `earlier` ones of a resumed run. */
  readonly onProgress?: (done: number, total: number, earlier: number) => void;
}

export interface CutRequest {
  readonly visits: readonly State[];
  readonly references: readonly State[];
  readonly wanted: readonly WantedCut[];
  /** What else must be the same when the run is resumed. */
  readonly inputs: RunRecord['inputs'];
}

export interface TakenCut extends Cut {
  readonly pattern: Pattern;
  readonly file: string;
}

export async function takeCuts(
  bench: AccessedBench,
  request: CutRequest,
  options: CutOptions,
): Promise<TakenCut[]> {
  const { visits, references, wanted } = request;
  const { folder, anglesDeg } = options;
  const roles = visits[0].codes ? (['beamformer', 'positioner'] as const) : (['positioner'] as const);
  for (const role of ['vna', ...roles] as const) entryFor(bench, role);
  const isByHand = roles.some((role) => bench[role]?.driver === 'manual');
  const inputs = {
    bench: bench.written,
    correctionMadeAt: (await correctionOf(bench))?.madeAt,
    anglesDeg,
    ...request.inputs,
  };

  return withRun(options, inputs, async (run) => {
    let cuts: Cut[] = [];
    let soFar: (() => Reading[]) | undefined;

    function* plan(sweepHz: Float64Array): Plan {
      cuts = cutsAt(wanted, [...sweepHz]);
      for (const message of offFrequency(cuts)) warnerFor(bench, run.log)(message);
      for (const visit of visits) yield visit;
    }
    async function save(readings: readonly Reading[], some = cuts): Promise<TakenCut[]> {
      const taken = some.map((cut) => ({
        ...cut,
        pattern: patternOf(cut, readings),
        file: join(folder, `${cut.name}.csv`),
      }));
      for (const { name, pattern } of taken) {
        const { length } = pattern.thetaDeg;
        const [own, other] = length === anglesDeg.length ? ['', '_partial'] : ['_partial', ''];
        if (length > 0) await run.save(`${name}${own}.csv`, writePatternCsv([pattern]));
        for (const stale of length > 0 ? [other] : [own, other])
          await rm(join(folder, `${name}${stale}.csv`), { force: true });
      }
      return taken;
    }
    async function onReading(done: number, readings: () => Reading[]): Promise<void> {
      soFar = readings;
      // A cut can be looked at once it is whole. Its file is written again at the end, when all its drift is known.
      const last = visits.at(done - 1);
      if (done > 0 && last?.thetaDeg === anglesDeg.at(-1))
        await save(
          readings(),
          cuts.filter(({ scanDeg }) => scanDeg === last?.scanDeg),
        );
      options.onProgress?.(done, visits.length, run.readings.earlier.length);
    }

    const survey: Survey<void> = {
      roles,
      plan,
      outline: visits,
      reference: isByHand ? { when: 'on resuming' } : { when: 'throughout', states: references },
    };
    const { readings } = await runPlan(bench, survey, run, { ...options, onReading }).catch(
      async (error: unknown) => {
        // Only now, for a slow disk must not delay the stopping of the turntable.
        if (soFar) await save(soFar()).catch(() => undefined);
        throw error;
      },
    );
    return save(readings);
  });
}

function offFrequency(cuts: readonly Cut[]): string[] {
  return cuts
    .filter(
      ({ scanDeg, wantedHz, frequencyHz }) =>
        scanDeg === cuts[0].scanDeg && Math.abs(frequencyHz / wantedHz - 1) > ON_FREQUENCY,
    )
    .map(
      ({ wantedHz, frequencyHz }) =>
        `the sweep has no point at ${formatFrequency(wantedHz)}, so the cut is at ${formatFrequency(Math.round(frequencyHz))}`,
    );
}
