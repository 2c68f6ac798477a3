import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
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
import { type Bench, writeTouchstone } from '@beambench/formats';
import { cx } from '@beambench/kernel';
import type { BiasTable, TableEntry } from '@beambench/rf';
import { withInstruments } from '../bench/connect.js';
import { type Run, type RunOptions, withRun } from '../runs/run.js';
import { liveProbe, reflectionsOf, tuningChannels } from './probe.js';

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

interface SweepReading {
  readonly volts: readonly number[];
  readonly traces: Readonly<Record<string, { re: number[]; im: number[] }>>;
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

  return withRun({ command: 'table', ...options }, inputs, (run: Run<SweepReading>) =>
    withInstruments(bench, ['vna', 'bias'], run.log, async (instruments) => {
      const live = await liveProbe(bench, instruments, channels, { parameters, signal: options.signal });
      await run.note({
        instruments: { vna: instruments.vna.identity, bias: instruments.bias.identity },
        frequenciesHz: [...live.frequenciesHz],
      });
      const probe = recorded(run, live.frequenciesHz, live.probe);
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

/** The choice of each sweep depends only on those before it, so a resumed run can replay its log. */
function recorded(run: Run<SweepReading>, frequenciesHz: Float64Array, probe: Probe): Probe {
  const earlier = [...run.earlier];
  const mapped = <From, To>(
    traces: Readonly<Record<string, From>>,
    change: (trace: From) => To,
  ): Record<string, To> =>
    Object.fromEntries(Object.entries(traces).map(([name, trace]) => [name, change(trace)]));
  return async (settings) => {
    const reading = earlier.shift();
    if (reading) {
      const traces = mapped(reading.traces, ({ re, im }) => ({
        re: Float64Array.from(re),
        im: Float64Array.from(im),
      }));
      return { settings: reading.volts, frequenciesHz, traces };
    }
    const sweep = await probe(settings);
    run.append({
      volts: sweep.settings,
      traces: mapped(sweep.traces, ({ re, im }) => ({ re: [...re], im: [...im] })),
    });
    return sweep;
  };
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

/** As Touchstone files that are named for their voltages, which `table` and `fit` can read again. */
async function saveSweeps(
  run: Run<SweepReading>,
  folder: string,
  sweeps: readonly TuningSweep[],
  ports: readonly string[],
): Promise<void> {
  await mkdir(join(folder, 'sweeps'), { recursive: true });
  // Only one direction of transmission was measured, and an antenna is reciprocal.
  const names = ports.flatMap((to) => ports.map((from) => `S${[to, from].sort().reverse().join('')}`));
  for (const { settings, frequenciesHz, traces } of sweeps) {
    const s = cx.toArray(
      [...frequenciesHz.keys()].flatMap((i) => names.map((name) => cx.at(traces[name], i))),
    );
    const name = `bias_${settings.map((volts) => `${volts.toFixed(3)}V`).join('_')}.s${ports.length}p`;
    const network = { ports: ports.length, frequenciesHz, s, z0Ohm: ports.map(() => 50) };
    await run.save(join('sweeps', name), writeTouchstone(network));
  }
}
