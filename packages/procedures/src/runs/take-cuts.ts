// Takes a plan's readings into a run, from wherever that stopped.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatFrequency, type RunRecord, writePatternCsv } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { entryFor, withInstruments } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import { correctionOf } from '../bench/vna.js';
import { addReading, type Cut, type CutReading, emptyCuts, patternOf, type WantedCut } from './cuts.js';
import { driftFrom, strongest } from './drift.js';
import { type Range, type RangeInstruments, rangeOf, type Visit } from './range.js';
import { type Run, type RunOptions, withRun } from './run.js';

/** Readings times sweep points. The log of more could not be read back in one piece. */
const MOST_VALUES = 10_000_000;
/** A cut this near to its wanted frequency, as a share of that, goes unremarked. */
const ON_FREQUENCY = 0.001;

export interface CutOptions extends RunOptions {
  /** The positioner's angles, visited in this order for each scan. */
  readonly anglesDeg: readonly number[];
  /** Resumes even if the bench no longer repeats an earlier reading. */
  readonly acceptDrift?: boolean;
  /** Called before the first reading and after each. `done` counts the `earlier` ones of a resumed run. */
  readonly onProgress?: (done: number, total: number, earlier: number) => void;
}

export interface Plan {
  readonly visits: readonly Visit[];
  readonly wanted: readonly WantedCut[];
  /** What else must be the same when the run is resumed. */
  readonly inputs: RunRecord['inputs'];
}

/** What the steps of one measurement share. */
interface Job extends CutOptions, Plan {
  readonly bench: AccessedBench;
  readonly run: Run<CutReading>;
}

export async function takeCuts(bench: AccessedBench, plan: Plan, options: CutOptions): Promise<Cut[]> {
  for (const role of ['vna', 'positioner'] as const) entryFor(bench, role);
  const inputs = {
    bench: bench.written,
    correctionMadeAt: (await correctionOf(bench))?.madeAt,
    anglesDeg: options.anglesDeg,
    ...plan.inputs,
  };
  return withRun(options, inputs, (run: Run<CutReading>) => finish({ ...options, ...plan, bench, run }));
}

async function finish(job: Job): Promise<Cut[]> {
  const { bench, run, visits, anglesDeg } = job;
  const recordedHz = run.record().frequenciesHz ?? [];
  checkEarlier(job, recordedHz.length);
  if (run.earlier.length === visits.length) return earlierCuts(job, recordedHz);

  let cuts: Cut[] = [];
  const beam = visits[0].codes ? (['beamformer'] as const) : [];
  try {
    await withInstruments(bench, [...beam, 'vna', 'positioner'], run.log, async (instruments) => {
      cuts = await earlierCuts(job, await prepare(job, instruments));
      const range = rangeOf(instruments, job.signal);
      if (run.earlier.length > 0) await checkDrift(job, range);
      await takeRest(job, range, cuts);
    });
  } catch (error) {
    // Only now, for a slow disk must not delay the stopping of the table.
    const begun = cuts.filter(({ samples }) => samples.length > 0 && samples.length < anglesDeg.length);
    await Promise.allSettled(
      begun.map((cut) => run.save(`${cut.name}_partial.csv`, writePatternCsv([patternOf(cut)]))),
    );
    throw error;
  }
  return cuts;
}

/** Checks that the bench can do the job, with nothing moved yet. Gives the sweep's frequencies. */
async function prepare(job: Job, instruments: RangeInstruments): Promise<number[]> {
  const { bench, run, visits, anglesDeg } = job;
  for (const angleDeg of anglesDeg) instruments.positioner.checkReach(angleDeg);
  const frequenciesHz = [...(await instruments.vna.prepare([entryFor(bench, 'vna').parameter]))];
  if (frequenciesHz.length * visits.length > MOST_VALUES) {
    throw new InputError(
      `${visits.length} readings of ${frequenciesHz.length} points pass a run's limit of ${MOST_VALUES} values; sweep fewer points`,
    );
  }
  const identities = Object.fromEntries(
    Object.entries(instruments).map(([role, { identity }]) => [role, identity]),
  );
  warnOfSwaps(job, identities);
  await run.note({ instruments: identities, frequenciesHz });
  return frequenciesHz;
}

async function takeRest(job: Job, range: Range, cuts: readonly Cut[]): Promise<void> {
  const { run, visits, onProgress } = job;
  const earlier = run.earlier.length;
  onProgress?.(earlier, visits.length, earlier);
  for (let next = earlier; next < visits.length; next++) {
    const { scanDeg, targetDeg } = visits[next];
    const { thetaDeg, trace } = await range.read(visits[next]);
    const reading = { scanDeg, targetDeg, thetaDeg, re: Array.from(trace.re), im: Array.from(trace.im) };
    run.append(reading);
    await saveFinished(job, addReading(cuts, reading));
    onProgress?.(next + 1, visits.length, earlier);
  }
}

async function earlierCuts(job: Job, sweepHz: readonly number[]): Promise<Cut[]> {
  const cuts = emptyCuts(job.wanted, sweepHz);
  for (const { scanDeg, wantedHz, frequencyHz } of cuts) {
    if (scanDeg === cuts[0].scanDeg && Math.abs(frequencyHz / wantedHz - 1) > ON_FREQUENCY) {
      const [wanted, nearest] = [wantedHz, Math.round(frequencyHz)].map(formatFrequency);
      warnerFor(job.bench, job.run.log)(`the sweep has no point at ${wanted}, so the cut is at ${nearest}`);
    }
  }
  for (const reading of job.run.earlier) addReading(cuts, reading);
  await saveFinished(job, cuts);
  return cuts;
}

async function saveFinished({ run, anglesDeg, folder }: Job, cuts: readonly Cut[]): Promise<void> {
  for (const cut of cuts.filter(({ samples }) => samples.length === anglesDeg.length)) {
    await run.save(`${cut.name}.csv`, writePatternCsv([patternOf(cut)]));
    await rm(join(folder, `${cut.name}_partial.csv`), { force: true });
  }
}

/** The log must be the start of this very plan, or readings would be lost or doubled. */
function checkEarlier({ run, visits, folder }: Job, points: number): void {
  const isTrace = (values: unknown): boolean =>
    Array.isArray(values) && values.length === points && values.every(Number.isFinite);
  const odd = run.earlier.findIndex(({ scanDeg, targetDeg, thetaDeg, re, im }, i) => {
    const visit = visits.at(i);
    return (
      scanDeg !== visit?.scanDeg ||
      targetDeg !== visit.targetDeg ||
      !Number.isFinite(thetaDeg) ||
      !isTrace(re) ||
      !isTrace(im)
    );
  });
  if (odd >= 0) {
    throw new InputError(
      `${join(folder, 'readings.jsonl')}, line ${odd + 1}: this is not the reading that belongs there; ` +
        'delete it and all that follow, and they will be taken again',
    );
  }
}

function warnOfSwaps({ bench, run }: Job, identities: Record<string, string>): void {
  if (run.earlier.length === 0) return;
  for (const [role, before] of Object.entries(run.record().instruments)) {
    if (identities[role] === before) continue;
    warnerFor(
      bench,
      run.log,
    )(`the ${role} was ${JSON.stringify(before)}, and is now ${JSON.stringify(identities[role])}`);
  }
}

/** A moved cable or a lost zero would put a step into the cut, so one earlier reading is taken again, and not kept. */
async function checkDrift({ bench, run, visits, acceptDrift }: Job, range: Range): Promise<void> {
  const before = strongest(run.earlier);
  const visit = visits[run.earlier.indexOf(before)];
  const sweeps = [await range.read(visit), await range.read(visit), await range.read(visit)];
  const drift = driftFrom(
    before,
    sweeps.map(({ trace }) => trace),
  );
  if (drift === undefined) return;
  if (!acceptDrift) {
    throw new InstrumentError(
      'the bench',
      `is not as it was: ${drift}. Check the RF cables and the table's zero, or go on with --accept-drift.`,
    );
  }
  warnerFor(bench, run.log)(drift);
}
