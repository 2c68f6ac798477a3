import type { FoundVolts } from '@beambench/instruments';
import { type AccessedBench, type BenchEvent, makeSafe } from '@beambench/procedures';
import type { Command } from 'commander';
import type { Outcome, Session } from '../../session.js';
import { facts } from '../../terminal/text.js';
import { type AccessOptions, addAccessOptions, withAccess } from './access.js';
import { voltsText } from './bias.js';
import { BENCH_HELP, withAnyBench } from './virtual-benches.js';

interface Options extends AccessOptions {
  readonly bench: string;
}

const OTHERS = [
  { role: 'beamformer', label: 'Beamformer', done: 'in its safe state' },
  { role: 'vna', label: 'VNA', done: 'source off' },
  { role: 'positioner', label: 'Positioner', done: 'told to stop' },
] as const;

export function define(command: Command, session: Session): void {
  addAccessOptions(command)
    .requiredOption('--bench <BENCH>', BENCH_HELP)
    .action(async (options: Options) => {
      const job = (bench: AccessedBench): Promise<Outcome> => run(bench, session);
      session.answer(await withAnyBench(options.bench, (bench) => withAccess(bench, options, session, job)));
    });
}

async function run(bench: AccessedBench, session: Session): Promise<Outcome> {
  let left: readonly FoundVolts[] = [];
  function watch(event: BenchEvent): void {
    if (event.kind === 'volts') left = event.volts;
    bench.access?.watch?.(event);
  }
  const madeSafe: string[] = [];
  await makeSafe(
    { ...bench, access: { ...bench.access, watch } },
    { verbose: session.verbose, onSafe: (role) => madeSafe.push(role) },
  );

  const channels = (bench.bias?.channels ?? []).map(({ name }, i) => ({ name, volts: left[i] }));
  const stopped = bench.positioner !== undefined && bench.positioner.driver !== 'manual';
  const lines = channels.map(({ name, volts }): [string, string] => [`Bias ${name}`, voltsText(volts)]);
  for (const { role, label, done } of OTHERS)
    if (bench[role])
      lines.push([
        label,
        madeSafe.includes(role) ? done : 'left as it is, since its driver can switch nothing off',
      ]);
  return {
    json: { channels, stopped, madeSafe },
    text: lines.length > 0 ? facts(lines) : `${bench.source} names no instrument.`,
  };
}
