import { setTimeout } from 'node:timers/promises';
import {
  fitSurface,
  requireTargets,
  seekTargets,
  type Surface,
  trackTargets,
  type Tuning,
  type TuningGoal,
} from '@beambench/analysis';
import type { Bench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { BiasTable, TuningChannel } from '@beambench/rf';
import { withInstruments } from '../bench/connect.js';
import { createLog } from '../log.js';
import { type RunOptions, withRun } from '../runs/run.js';
import { liveProbe, reflectionsOf, tuningChannels } from './probe.js';
import { recordedProbe, touchstoneOf, type TuningRun } from './record.js';

export interface TuneOptions extends Pick<RunOptions, 'tool' | 'seeds' | 'verbose' | 'signal'> {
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
  const { targetsHz, toleranceHz = 2e6, mostSweeps = 20, table, folder } = options;
  const channels = tuningChannels(bench, options.channel);
  requireTargets(channels, targetsHz);
  const goal = { targetsHz, toleranceHz, mostSweeps, known: table && surfaceFrom(table, channels) };
  if (folder === undefined) return tuneOn(bench, channels, goal, options);
  const inputs = { bench: bench.written, targetsHz, toleranceHz };
  return withRun({ ...options, folder, command: 'tune' }, inputs, (run: TuningRun) =>
    tuneOn(bench, channels, goal, options, run),
  );
}

function tuneOn(
  bench: Bench,
  channels: readonly TuningChannel[],
  goal: TuningGoal,
  { trackSeconds = 0, pauseMs = 0, onTrack, release = false, verbose = false, signal }: TuneOptions,
  run?: TuningRun,
): Promise<TuneResult> {
  return withInstruments(bench, ['vna', 'bias'], run?.log ?? createLog(verbose), async (instruments) => {
    const parameters = reflectionsOf(channels);
    const live = await liveProbe(bench, instruments, channels, { parameters, keepsOthers: true, signal });
    let tuning = await seekTargets(
      channels,
      goal,
      run ? await recordedProbe(run, instruments, live) : live.probe,
    );
    let sweeps = tuning.samples.length;
    const isSeen = !tuning.statuses.includes('unseen');

    if (isSeen && trackSeconds > 0) {
      const endMs = performance.now() + 1000 * trackSeconds;
      for await (tuning of trackTargets(tuning, goal, live.probe)) {
        sweeps++;
        onTrack?.(tuning);
        if (performance.now() + pauseMs >= endMs) break;
        await setTimeout(pauseMs, undefined, { signal });
      }
    }
    for (const name of parameters) await run?.save(`tuned-${name}.s1p`, touchstoneOf(tuning.sweep, [name]));
    const held = isSeen && !release;
    if (held) {
      await live.set(tuning.best.settings);
      instruments.bias.hold();
    }
    return { ...tuning, channels, sweeps, held };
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
