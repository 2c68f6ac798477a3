import { join, resolve } from 'node:path';
import { planCarriers, worstLevelDb } from '@beambench/analysis';
import type { RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import {
  type AccessedBench,
  type RunOptions,
  tune,
  type TuneOptions,
  type TuneResult,
  tuningChannels,
} from '@beambench/procedures';
import { type Harmonic, harmonicsOf, type TuningChannel } from '@beambench/rf';
import { inRun, onBench, type Ran } from '../../bench/on-bench.js';
import { withChosenBench } from '../../bench/open-bench.js';
import { runBlocks, runFacts } from '../../bench/run-report.js';
import { type Context, defineJob, type Outcome } from '../../engine/job.js';
import { onPage, type Report } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import { mhz } from '../megahertz.js';
import { harmonicText } from '../table-text.js';
import { type TuneInput, tuneInput } from './input.js';
import { problemsOf, type Tuned, tunedOf, tuningFigures, tuningTable } from './report.js';

/** Between the sweeps of tracking. */
const PAUSE_MS = 20;
const RESULT_VERSION = 1;
const ANTENNA = { underTest: 'antenna' } as const;

/** With a `problem`, nothing was tried, and there is nothing else but `covered`. */
export interface TuneAnswer extends Partial<Tuned>, Pick<RunRecord, 'drift' | 'vnaCalibration'> {
  readonly problem?: string;
  /** For carriers: whether they are covered, and the worst match in their channels. */
  readonly covered?: boolean;
  readonly matchDb?: number;
  readonly harmonics?: readonly Harmonic[];
  /** The page, if a run was kept. */
  readonly report?: string;
}

export default defineJob({
  input: tuneInput,

  async run(input, context): Promise<Outcome<TuneAnswer> & Report> {
    const { bench, carriers } = input;
    const channels = await withChosenBench(bench, ANTENNA, (opened) => tuningChannels(opened, input.channel));
    const plan = carriers && planCarriers(channels, carriers, input.widthHz);
    const targetsHz = checkedTargets(channels, plan?.targetsHz ?? input.targets);
    if (plan && plan.strays.length > 0) {
      const problem = `no channel of ${bench.name} tunes near band ${plan.strays.join(' or ')}`;
      return { result: { problem, covered: false }, isMet: false, title: 'Tuning', blocks: [problem] };
    }
    const { value: tuning, folder, record, page } = await tuned(targetsHz, input, context);

    const matchDb = plan && worstMatchDb(tuning, plan.spansHz);
    // With a resonance unseen the bias has been taken off, so whatever match there was is gone.
    const covered =
      matchDb === undefined ? undefined : matchDb <= input.matchDb && !tuning.statuses.includes('unseen');
    const harmonics = carriers && harmonicsOf(carriers);
    for (const harmonic of harmonics ?? []) context.warn(harmonicText(harmonic));
    if (covered !== true) for (const problem of problemsOf(tuning, targetsHz)) context.warn(problem);
    if (isSwapped(channels, targetsHz))
      context.warn(`the targets seem swapped; their order is ${namesOf(channels)}`);

    const result = {
      ...tunedOf(tuning, targetsHz),
      matchDb,
      covered,
      harmonics,
      ...(record && runFacts(record)),
    };
    if (folder !== undefined) {
      const stored = {
        version: RESULT_VERSION,
        kind: 'tuning',
        ...(bench.isVirtual && { virtual: true }),
        ...result,
      };
      await context.save(join(folder, 'tuning.json'), `${JSON.stringify(stored, null, 2)}\n`);
    }
    return {
      result: { ...result, report: page && resolve(page) },
      isMet: covered ?? tuning.statuses.every((status) => status === 'tuned'),
      page,
      title: `Tuning to ${targetsHz.map((hz) => mhz(hz)).join(' and ')}`,
      blocks: [
        tuningTable(tuning, targetsHz),
        matchDb !== undefined &&
          `${covered ? 'Covered' : 'Not covered'}: the worst match in the carriers' channels is ${fixed(matchDb, 1, ' dB')}.`,
        `${counted(tuning.sweeps, 'sweep')}. The bias is ${tuning.held ? 'still on' : 'back at its safe values'}.`,
        onPage((plots) => tuningFigures(plots, tuning, targetsHz)),
        ...(record ? runBlocks(record) : []),
      ],
    };
  },

  report: ({ title, blocks }) => ({ title, blocks }),

  recorded: ({ targetsHz, toleranceHz }) => ({ targets: targetsHz, toleranceHz }),
});

/** It keeps a run only if it is given a folder. */
async function tuned(
  targetsHz: readonly number[],
  input: TuneInput,
  context: Context,
): Promise<Pick<Ran<TuneResult>, 'value'> & Partial<Ran<TuneResult>>> {
  const { channel, toleranceHz, maxSweeps: mostSweeps, table, track, release } = input;
  const { signal, verbose } = context;
  const goal = { targetsHz, channel, toleranceHz, mostSweeps, table: table?.value, release, signal, verbose };
  const job = (bench: AccessedBench, run?: RunOptions): Promise<TuneResult> =>
    tune(bench, {
      ...run,
      ...goal,
      ...(track !== undefined && tracking(track === true ? Infinity : track, context)),
    });
  if ((input.out ?? input.resume) !== undefined) return inRun(input, context, ANTENNA, job);
  return { value: await onBench(input, context, ANTENNA, job) };
}

function tracking(trackSeconds: number, { progress }: Context): Partial<TuneOptions> {
  let startMs: number | undefined;
  return {
    trackSeconds,
    pauseMs: PAUSE_MS,
    onTrack: ({ best: { settings, dips }, statuses }) => {
      startMs ??= performance.now();
      const parts = settings.map(
        (volts, k) =>
          `${dips[k] ? mhz(dips[k].frequencyHz) : 'no dip'} at ${fixed(volts, 3, ' V')} (${statuses[k]})`,
      );
      progress('tracking', (performance.now() - startMs) / 1000, Infinity, parts.join(', '));
    },
  };
}

function namesOf(channels: readonly TuningChannel[]): string {
  return channels.map(({ name }) => name).join(', ');
}

function checkedTargets(
  channels: readonly TuningChannel[],
  targetsHz?: readonly number[],
): readonly number[] {
  if (!targetsHz) throw new InputError('give a --target for each channel, or --carriers');
  if (targetsHz.length === 1 && channels.length > 1)
    throw new InputError(
      `give a --target for each channel (${namesOf(channels)}), or name one with --channel`,
    );
  return targetsHz;
}

function worstMatchDb(
  { channels, sweep }: TuneResult,
  spansHz: ReturnType<typeof planCarriers>['spansHz'],
): number {
  return Math.max(
    ...channels.map(({ parameter }, k) =>
      spansHz[k].length > 0 ? worstLevelDb(sweep, parameter, spansHz[k]) : -Infinity,
    ),
  );
}

function isSwapped(channels: readonly TuningChannel[], targetsHz: readonly number[]): boolean {
  const fit = (list: readonly number[]): boolean[] =>
    channels.map(({ bandHz: [low, high] }, k) => low <= list[k] && list[k] <= high);
  return !fit(targetsHz).some(Boolean) && fit(targetsHz.toReversed()).every(Boolean);
}
