import {
  buildTable,
  fitSurface,
  resonancesIn,
  samplesOf,
  settingsGrid,
  surveyPlan,
  type TuningPlan,
  type TuningSweep,
} from '@beambench/analysis';
import type { Bench } from '@beambench/formats';
import type { SParameter } from '@beambench/instruments';
import type { BiasTable, TableEntry } from '@beambench/rf';
import { checkedReadings, type Plan, type Survey } from '../loop/plan.js';
import { runPlan } from '../loop/run-plan.js';
import { type RunOptions, withRun } from '../runs/run.js';
import { reflectionsOf, requirePoints, tuningChannels } from './channels.js';
import { inVolts, saveSweeps, sweepOf } from './sweeps.js';

export interface TableOptions extends RunOptions {
  /** Targets for each channel. Default 16. */
  readonly size?: number;
  /** Default 40, or 12 for one channel. */
  readonly sweeps?: number;
  /** Sweeps every combination of `size` voltages instead. */
  readonly exhaustive?: boolean;
  /** Then sets and sweeps this many of the reachable entries, evenly spread. It may be Infinity. */
  readonly verify?: number;
  readonly onProgress?: (stage: 'Sweeping' | 'Verifying', done: number, total: number) => void;
}

export interface MeasuredTable {
  readonly table: BiasTable;
  /** One for each of the table's samples. */
  readonly sweeps: readonly TuningSweep[];
}

/** Measures a bias table in a run folder. The bias ends at its safe values. */
export async function measureTable(bench: Bench, options: TableOptions): Promise<MeasuredTable> {
  const channels = tuningChannels(bench);
  const {
    size = 16,
    sweeps: count = channels.length > 1 ? 40 : 12,
    exhaustive = false,
    verify = 0,
  } = options;
  const reflections = reflectionsOf(channels);
  const ports = reflections.map((name) => name[1]).sort();
  const parameters =
    ports.length > 1 ? [...reflections, `S${ports[1]}${ports[0]}` as SParameter] : reflections;
  const surveyed = exhaustive ? size ** channels.length : count;
  let chosen: TableEntry[] = [];

  function* plan(frequenciesHz: Float64Array): Plan<MeasuredTable> {
    requirePoints(bench, channels, frequenciesHz);
    const setUp = { frequenciesHz, parameters };
    yield* inVolts(exhaustive ? sweepEach(settingsGrid(channels, size)) : surveyPlan(channels, count), setUp);
    const sweeps = (yield* checkedReadings()).map((reading) => sweepOf(reading, setUp));
    const table = {
      ...buildTable(channels, samplesOf(channels, sweeps), size),
      ...(bench.virtual && { virtual: true }),
    };
    chosen = spreadOver(
      table.entries.filter(({ reachable }) => reachable),
      verify,
    );
    const tried = yield* inVolts(sweepEach(chosen.map(({ settings }) => settings)), setUp);
    return { table: verified(table, chosen, tried), sweeps };
  }
  function onReading(done: number): void {
    if (done < surveyed) options.onProgress?.('Sweeping', done, surveyed);
    else if (done < surveyed + chosen.length)
      options.onProgress?.('Verifying', done - surveyed, chosen.length);
  }

  const ends = [1, 0].map((end) => ({ volts: channels.map(({ limits }) => limits[end]) }));
  const survey: Survey<MeasuredTable> = {
    roles: ['bias'],
    parameters,
    bias: { names: channels.map(({ name }) => name) },
    plan,
    outline: [],
    likelyReadings: surveyed + Math.min(verify, size ** channels.length),
    // A survey begins with these two of its own accord. A grid begins with its first channel at rest.
    reference: { when: 'throughout', states: exhaustive ? ends : undefined },
  };
  const inputs = { bench: bench.written, size, sweeps: count, exhaustive };
  return withRun({ command: 'table', ...options }, inputs, async (run) => {
    const { result } = await runPlan(bench, survey, run, { ...options, onReading });
    await saveSweeps(run, options.folder, result.sweeps, ports);
    return result;
  });
}

function* sweepEach(list: readonly (readonly number[])[]): TuningPlan<TuningSweep[]> {
  const sweeps: TuningSweep[] = [];
  for (const settings of list) sweeps.push(yield settings);
  return sweeps;
}

/** The first `count` in golden-ratio order, which is evenly spread and the same for every count. */
function spreadOver(entries: readonly TableEntry[], count: number): TableEntry[] {
  const rank = (i: number): number => (i * 0.6180339887) % 1;
  return [...entries.keys()]
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, count)
    .map((i) => entries[i]);
}

function verified(
  table: BiasTable,
  chosen: readonly TableEntry[],
  sweeps: readonly TuningSweep[],
): BiasTable {
  if (chosen.length === 0) return table;
  const surface = fitSurface(table.channels, table.samples);
  const foundHz = new Map(
    chosen.map((entry, i) => [
      entry,
      resonancesIn(surface, sweeps[i]).dips.map((dip) => dip && Math.round(dip.frequencyHz)),
    ]),
  );
  return { ...table, entries: table.entries.map((entry) => ({ ...entry, verifiedHz: foundHz.get(entry) })) };
}
