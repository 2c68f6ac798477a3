// What the page shows of the bench, as jobs report it.
import type { BenchState, InstrumentState } from '@beambench/console/api';
import type { BenchEvent } from '@beambench/procedures';
import type { ConsoleBench } from './console-bench.js';

const ROLES = ['beamformer', 'bias', 'vna', 'positioner'] as const;

export function untouched({ name, isVirtual, roles, atStart }: ConsoleBench): BenchState {
  const instruments = ROLES.flatMap((role): InstrumentState[] => {
    const entry = roles[role];
    if (!entry) return [];
    const address = isVirtual ? 'virtual' : 'address' in entry ? entry.address : undefined;
    return [{ role, driver: entry.driver, address, state: 'idle' }];
  });
  const bias = roles.bias?.channels.map(({ name, maxVolts, bandHz }) => ({
    name,
    maxVolts,
    bandHz,
    volts: 'unknown' as const,
  }));
  return {
    name,
    isVirtual: isVirtual || atStart.virtual === true,
    instruments,
    bias: bias ?? [],
    traces: [],
  };
}

export function after(bench: BenchState, event: BenchEvent): BenchState {
  const changed = (role: string, change: Partial<InstrumentState>): BenchState => ({
    ...bench,
    instruments: bench.instruments.map((one) => (one.role === role ? { ...one, ...change } : one)),
  });
  switch (event.kind) {
    case 'connected': {
      // What an earlier job read must not pass for this one's.
      const connected = changed(event.role, { state: 'connected', identity: event.identity });
      if (event.role === 'positioner') return { ...connected, thetaDeg: undefined };
      return event.role === 'vna' ? { ...connected, traces: [] } : connected;
    }
    case 'failed': {
      const failed = changed(event.role, { state: 'failed' });
      if (event.role === 'beamformer') return { ...failed, codes: undefined };
      if (event.role === 'positioner') return { ...failed, thetaDeg: undefined };
      if (event.role === 'vna') return failed;
      return { ...failed, bias: bench.bias.map((channel) => ({ ...channel, volts: 'unknown' })) };
    }
    case 'released': {
      const hasFailed = bench.instruments.some(
        ({ role, state }) => role === event.role && state === 'failed',
      );
      return hasFailed ? bench : changed(event.role, { state: 'idle' });
    }
    case 'codes':
      return { ...bench, codes: event.codes };
    case 'angle':
      return { ...bench, thetaDeg: event.thetaDeg };
    case 'volts': {
      const bias = bench.bias.map((channel, i) => ({ ...channel, volts: event.volts[i] }));
      // The codes of analogue shifters last only as long as the voltages that they stand for.
      const isAnalogue = bench.instruments.some(({ driver }) => driver === 'voltage-controlled');
      const hasMoved = bias.some(({ volts }, i) => volts !== bench.bias[i].volts);
      return { ...bench, bias, codes: isAnalogue && hasMoved ? undefined : bench.codes };
    }
    case 'sweep': {
      const frequenciesHz = [...event.frequenciesHz];
      const traces = event.traces.map(({ re, im }, i) => ({
        parameter: event.parameters[i],
        frequenciesHz,
        re: [...re],
        im: [...im],
      }));
      return { ...bench, traces };
    }
  }
}

/** After a job's process has gone. What it had not released by then is in an unknown state. */
export function deserted(bench: BenchState): BenchState {
  return bench.instruments
    .filter(({ state }) => state === 'connected')
    .reduce((state, { role }) => after(state, { kind: 'failed', role }), bench);
}
