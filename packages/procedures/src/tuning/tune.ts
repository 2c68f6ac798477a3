import {
  correctionPlan,
  fitSurface,
  requireTargets,
  seekPlan,
  type Surface,
  type Tuning,
} from '@beambench/analysis';
import type { Bench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { BiasTable, TuningChannel } from '@beambench/rf';
import { warnerFor } from '../bench/connections.js';
import type { Plan, Survey } from '../loop/plan.js';
import { runPlan } from '../loop/run-plan.js';
import { type RunOptions, withRun } from '../runs/run.js';
import { reflectionsOf, requirePoints, tuningChannels } from './channels.js';
import { inVolts, touchstoneOf } from './sweeps.js';

/** It usually takes about so many, with a table and without. */
const LIKELY_SWEEPS = { known: 2, unknown: 4 };

export interface TuneOptions extends Omit<RunOptions, 'folder'> {
  /** A run folder for the search's sweeps, and for the final one as Touchstone files. Default none. */
  readonly folder?: string;
  /** One for each channel, in the BENCH file's order. */
  readonly targetsHz: readonly number[];
  /** Tunes only this channel. */
  readonly channel?: string;
  /** Default 2 MHz. */
  readonly toleranceHz?: number;
  /** Default 20. */
  readonly mostSweeps?: number;
  readonly table?: BiasTable;
  /** Goes on sweeping and correcting for this long, which may be Infinity. */
  readonly trackSeconds?: number;
  /** Between those sweeps. Default 0. */
  readonly pauseMs?: number;
  readonly onTrack?: (tuning: Tuning) => void;
  /** Ramps the bias to its safe values at the end, as any failure or interruption does. */
  readonly release?: boolean;
}

export interface TuneResult extends Tuning {
  readonly channels: readonly TuningChannel[];
  /** Tracking included. */
  readonly sweeps: number;
  /** Whether the voltages were left on. They are not if a resonance was never seen. */
  readonly held: boolean;
}

/** Brings each resonance to its target, or as near as it will go, and leaves the bias on. */
export async function tune(bench: Bench, options: TuneOptions): Promise<TuneResult> {
  const { targetsHz, toleranceHz = 2e6, mostSweeps = 20, table } = options;
  const { trackSeconds = 0, pauseMs = 0, onTrack, release = false } = options;
  const channels = tuningChannels(bench, options.channel);
  requireTargets(channels, targetsHz);
  const goal = { targetsHz, toleranceHz, mostSweeps, known: table && surfaceFrom(table, channels) };
  const parameters = reflectionsOf(channels);

  function* plan(frequenciesHz: Float64Array): Plan<TuneResult> {
    requirePoints(bench, channels, frequenciesHz);
    const setUp = { frequenciesHz, parameters };
    const found = yield* inVolts(seekPlan(channels, goal), setUp);
    const isSeen = !found.statuses.includes('unseen');
    let [tuning, sweeps] = [found, found.samples.length];
    const endMs = performance.now() + 1000 * trackSeconds;
    for (
      let isTracking = isSeen && trackSeconds > 0;
      isTracking;
      isTracking = performance.now() + pauseMs < endMs
    ) {
      tuning = yield* inVolts(correctionPlan(found, tuning, goal), setUp, { unloggedAfterMs: pauseMs });
      sweeps++;
      onTrack?.(tuning);
    }
    return { ...tuning, channels, sweeps, held: isSeen && !release };
  }

  const survey: Survey<TuneResult> = {
    roles: ['bias'],
    parameters,
    bias: { names: channels.map(({ name }) => name), keepsOthers: true },
    plan,
    outline: [],
    likelyReadings: Math.min(mostSweeps, table ? LIKELY_SWEEPS.known : LIKELY_SWEEPS.unknown),
    // Its verdict rests on one sweep, which no drift before or after can spoil.
    reference: { when: 'on resuming' },
    leave: ({ held, best }) => (held ? { volts: best.settings } : undefined),
  };
  const inputs = { bench: bench.written, targetsHz, toleranceHz };
  return withRun({ command: 'tune', ...options }, inputs, async (run) => {
    if (table?.virtual && !bench.virtual) {
      warnerFor(
        bench,
        run.log,
      )(
        `the bias table was made on a virtual bench, and ${bench.source} is not one. It says nothing of this antenna; run table on this bench`,
      );
    }
    const { result } = await runPlan(bench, survey, run, options);
    for (const name of parameters)
      await run.save(`tuned-${name}.s1p`, touchstoneOf(run, result.sweep, [name]));
    return result;
  });
}

/** The table's measurements under the bench's own limits, which may be narrower than the table's. */
function surfaceFrom(table: BiasTable, channels: readonly TuningChannel[]): Surface {
  const [theirs, ours] = [table.channels, channels].map((list) => list.map(({ name }) => name).join(', '));
  if (table.unit !== 'V') throw new InputError(`the table's settings are in ${table.unit}, not in volts`);
  if (table.channels.length !== channels.length || (channels.length > 1 && theirs !== ours))
    throw new InputError(`the table is for the channels ${theirs}, but those to be tuned are ${ours}`);
  return fitSurface(channels, table.samples);
}
