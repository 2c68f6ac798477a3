// What a tuning job leaves in its run folder.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Probe, TuningSweep } from '@beambench/analysis';
import { writeTouchstone } from '@beambench/formats';
import type { Instrument } from '@beambench/instruments';
import { cx } from '@beambench/kernel';
import type { Run } from '../runs/run.js';
import type { LiveProbe } from './probe.js';

export type TuningRun = Run<{
  readonly volts: readonly number[];
  readonly traces: Readonly<Record<string, { re: number[]; im: number[] }>>;
}>;

function mapped<From, To>(
  traces: Readonly<Record<string, From>>,
  change: (trace: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(traces).map(([name, trace]) => [name, change(trace)]));
}

/** Logs every sweep. The choice of each depends only on those before it, so a resumed run can replay its log. */
export async function recordedProbe(
  run: TuningRun,
  { vna, bias }: Record<'vna' | 'bias', Instrument>,
  { frequenciesHz, probe }: LiveProbe,
): Promise<Probe> {
  await run.note({
    instruments: { vna: vna.identity, bias: bias.identity },
    frequenciesHz: [...frequenciesHz],
  });
  const earlier = [...run.earlier];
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

/** `names` is the S-matrix, row by row. */
export function touchstoneOf({ frequenciesHz, traces }: TuningSweep, names: readonly string[]): string {
  const ports = Math.sqrt(names.length);
  const s = cx.toArray([...frequenciesHz.keys()].flatMap((i) => names.map((name) => cx.at(traces[name], i))));
  return writeTouchstone({ ports, frequenciesHz, s, z0Ohm: new Array<number>(ports).fill(50) });
}

/** As Touchstone files that are named for their voltages, which `table` and `fit` can read again. */
export async function saveSweeps(
  run: TuningRun,
  folder: string,
  sweeps: readonly TuningSweep[],
  ports: readonly string[],
): Promise<void> {
  await mkdir(join(folder, 'sweeps'), { recursive: true });
  // Only one direction of transmission was measured, and an antenna is reciprocal.
  const names = ports.flatMap((to) => ports.map((from) => `S${[to, from].sort().reverse().join('')}`));
  for (const sweep of sweeps) {
    const name = `bias_${sweep.settings.map((volts) => `${volts.toFixed(3)}V`).join('_')}.s${ports.length}p`;
    await run.save(join('sweeps', name), touchstoneOf(sweep, names));
  }
}
