import {
  buildTable,
  type Probe,
  resonancesIn,
  fitSurface,
  samplesOf,
  settingsGrid,
  surveyAdaptively,
  type TuningSweep,
} from '@beambench/analysis';
import type { Bench } from '@beambench/formats';
import type { BiasTable, TableEntry } from '@beambench/rf';
import { withInstruments } from '../bench/connect.js';
import { type RunOptions, withRun } from '../runs/run.js';
import { liveProbe, reflectionsOf, tuningChannels } from './probe.js';
import { recordedProbe, saveSweeps, type TuningRun } from './record.js';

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
  const parameters = ports.length > 1 ? [...reflections, `S${ports[1]}${ports[0]}`] : reflections;
  const inputs = { bench: bench.written, size, sweeps: count, exhaustive };

  return withRun({ command: 'table', ...options }, inputs, (run: TuningRun) =>
    withInstruments(bench, ['vna', 'bias'], run.log, async (instruments) => {
      const live = await liveProbe(bench, instruments, channels, { parameters, signal: options.signal });
      const probe = await recordedProbe(run, instruments, live);
      const counting = (stage: 'Sweeping' | 'Verifying', total: number): Probe => {
        let done = 0;
        return (settings) => {
          options.onProgress?.(stage, done++, total);
          return probe(settings);
        };
      };

      const sweeps = exhaustive
        ? await sweepEach(settingsGrid(channels, size), counting('Sweeping', size ** channels.length))
        : await surveyAdaptively(channels, count, counting('Sweeping', count));
      await saveSweeps(run, options.folder, sweeps, ports);
      const table = buildTable(channels, samplesOf(channels, sweeps), size);
      const chosen = spreadOver(
        table.entries.filter(({ reachable }) => reachable),
        verify,
      );
      return { table: await verified(table, chosen, counting('Verifying', chosen.length)), sweeps };
    }),
  );
}

async function sweepEach(list: readonly (readonly number[])[], probe: Probe): Promise<TuningSweep[]> {
  const sweeps: TuningSweep[] = [];
  for (const settings of list) sweeps.push(await probe(settings));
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

async function verified(table: BiasTable, chosen: readonly TableEntry[], probe: Probe): Promise<BiasTable> {
  if (chosen.length === 0) return table;
  const surface = fitSurface(table.channels, table.samples);
  const foundHz = new Map<TableEntry, (number | undefined)[]>();
  for (const entry of chosen) {
    const { dips } = resonancesIn(surface, await probe(entry.settings));
    foundHz.set(
      entry,
      dips.map((dip) => dip && Math.round(dip.frequencyHz)),
    );
  }
  return { ...table, entries: table.entries.map((entry) => ({ ...entry, verifiedHz: foundHz.get(entry) })) };
}
