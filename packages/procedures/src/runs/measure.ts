import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Calibration, toArrayFile, writePatternCsv } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { type ArrayDesign, buildArray, InputError, type Pattern } from '@beambench/kernel';
import { type BoardBeam, planBeam } from '../beams/plan-beam.js';
import { entryFor, withInstruments } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import { correctionOf } from '../bench/vna.js';
import { addReading, type Cut, type CutReading, emptyCuts, patternOf } from './cuts.js';
import { driftFrom, strongest } from './drift.js';
import { type Range, rangeOf, type Visit } from './range.js';
import { type Run, type RunOptions, withRun } from './run.js';

const MOST_READINGS = 1_000_000;
/** Readings times sweep points. The log of more could not be read back in one piece. */
const MOST_VALUES = 10_000_000;

export interface MeasureOptions extends RunOptions {
  readonly scansDeg: readonly number[];
  /** The positioner's angles, visited in this order for each scan. */
  readonly anglesDeg: readonly number[];
  /** One cut for each scan at the sweep point nearest each. By default, the design frequency. */
  readonly frequenciesHz?: readonly number[];
  readonly calibration?: Calibration;
  /** Resumes even if the bench no longer repeats an earlier reading. */
  readonly acceptDrift?: boolean;
  /** Called before the first reading and after each. `done` counts the `earlier` ones of a resumed run. */
  readonly onProgress?: (done: number, total: number, earlier: number) => void;
}

/** `beam` is at the frequency that was measured. */
export interface MeasuredCut extends BoardBeam {
  /** At one point of the sweep. The readings keep all of it. */
  readonly pattern: Pattern;
  /** The pattern's CSV, in the run's folder. */
  readonly file: string;
}

/** What the steps of one measurement share. */
interface Job extends MeasureOptions {
  readonly design: ArrayDesign;
  readonly bench: AccessedBench;
  readonly visits: readonly Visit[];
  readonly run: Run<CutReading>;
}

/** Steers to each scan and turns through the angles. If it fails or is stopped, the run keeps all that it read. */
export async function measure(
  design: ArrayDesign,
  bench: AccessedBench,
  options: MeasureOptions,
): Promise<MeasuredCut[]> {
  const { scansDeg, anglesDeg, calibration } = options;
  const total = scansDeg.length * anglesDeg.length;
  if (total < 1 || total > MOST_READINGS)
    throw new InputError(`a run takes from 1 to ${MOST_READINGS} readings, not ${total}`);
  if (new Set(scansDeg).size < scansDeg.length) throw new InputError('a scan is listed twice');
  const plans = scansDeg.map((scanDeg) => planBeam(design, bench, { scanDeg, calibration }));
  entryFor(bench, 'vna');

  const visits = scansDeg.flatMap((scanDeg, i) =>
    anglesDeg.map((targetDeg, turn) => ({ scanDeg, targetDeg, turn, codes: plans[i].codes })),
  );
  // A person should turn the table to each angle only once.
  if (entryFor(bench, 'positioner').driver === 'manual') visits.sort((a, b) => a.turn - b.turn);

  const inputs = {
    array: toArrayFile(design),
    bench: bench.written,
    correctionMadeAt: (await correctionOf(bench))?.madeAt,
    scansDeg,
    anglesDeg,
    codes: plans.map(({ codes }) => codes),
  };
  return withRun(options, inputs, async (run: Run<CutReading>) => {
    const cuts = await takeCuts({ ...options, design, bench, visits, run });
    return cuts.map((cut) => {
      const plan = plans[scansDeg.indexOf(cut.scanDeg)];
      const beam = { ...plan.beam, array: buildArray(design, cut.frequencyHz) };
      return { ...plan, beam, pattern: patternOf(cut), file: join(options.folder, `${cut.name}.csv`) };
    });
  });
}

async function takeCuts(job: Job): Promise<Cut[]> {
  const { bench, run, visits } = job;
  const recordedHz = run.record().frequenciesHz ?? [];
  checkEarlier(job, recordedHz.length);
  if (run.earlier.length === visits.length) return earlierCuts(job, recordedHz);

  return withInstruments(bench, ['beamformer', 'vna', 'positioner'], run.log, async (instruments) => {
    const { beamformer, vna, positioner } = instruments;
    for (const angleDeg of job.anglesDeg) positioner.checkReach(angleDeg);
    const frequenciesHz = [...(await vna.prepare([entryFor(bench, 'vna').parameter]))];
    if (frequenciesHz.length * visits.length > MOST_VALUES) {
      throw new InputError(
        `${visits.length} readings of ${frequenciesHz.length} points pass a run's limit of ${MOST_VALUES} values; sweep fewer points`,
      );
    }
    const identities = {
      beamformer: beamformer.identity,
      vna: vna.identity,
      positioner: positioner.identity,
    };
    warnOfSwaps(job, identities);
    await run.note({ instruments: identities, frequenciesHz });

    const cuts = await earlierCuts(job, frequenciesHz);
    const range = rangeOf(instruments, job.signal);
    try {
      if (run.earlier.length > 0) await checkDrift(job, range);
      await takeRest(job, range, cuts);
    } catch (error) {
      const begun = cuts.filter(({ samples }) => samples.length > 0 && samples.length < job.anglesDeg.length);
      for (const cut of begun) await run.save(`${cut.name}_partial.csv`, writePatternCsv([patternOf(cut)]));
      throw error;
    }
    return cuts;
  });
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
  const cuts = emptyCuts(job.scansDeg, sweepHz, job.design.frequencyHz, job.frequenciesHz);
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
