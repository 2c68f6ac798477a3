import type { FoundVolts } from '@beambench/instruments';
import { type BenchEvent, makeSafe } from '@beambench/procedures';
import { benchInput, onBench } from '../../bench/on-bench.js';
import { defineJob } from '../../engine/job.js';
import { type Fact, facts } from '../../report/blocks.js';
import { voltsText } from '../volts.js';

const OTHERS = [
  { role: 'beamformer', label: 'Beamformer', done: 'in its safe state' },
  { role: 'vna', label: 'VNA', done: 'source off' },
  { role: 'positioner', label: 'Positioner', done: 'told to stop' },
] as const;

export default defineJob({
  input: { bench: benchInput.bench, dryRun: benchInput.dryRun },

  run(input, context) {
    let left: readonly FoundVolts[] = [];
    function watch(event: BenchEvent): void {
      if (event.kind === 'volts') left = event.volts;
      context.watch?.(event);
    }
    return onBench(input, { ...context, watch }, {}, async (bench) => {
      const madeSafe: string[] = [];
      await makeSafe(bench, { verbose: context.verbose, onSafe: (role) => madeSafe.push(role) });
      const channels = (bench.bias?.channels ?? []).map(({ name }, i) => ({ name, volts: left[i] }));
      const others = OTHERS.filter(({ role }) => bench[role]);
      return { result: { channels, stopped: madeSafe.includes('positioner'), madeSafe }, others };
    });
  },

  report({ result: { channels, madeSafe }, others }, { bench }) {
    const states = [
      ...channels.map(({ name, volts }): Fact => [`Bias ${name}`, voltsText(volts)]),
      ...others.map(({ role, label, done }): Fact => [
        label,
        madeSafe.includes(role) ? done : 'left as it is, since its driver can switch nothing off',
      ]),
    ];
    return {
      title: `Safe state of ${bench.shortName}`,
      blocks: [states.length > 0 ? facts(...states) : `${bench.name} names no instrument.`],
    };
  },
});
