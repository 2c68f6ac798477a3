import { type Bench, formatFrequency } from '@beambench/formats';
import { type BiasSource, InstrumentError } from '@beambench/instruments';
import { driverOf } from '@beambench/instruments/drivers';
import { InputError } from '@beambench/kernel';
import { createLog } from '../log.js';
import { bandWarnings } from './board.js';
import { connectionsTo, entryFor } from './connections.js';
import type { AccessedBench, JobOptions } from './connector.js';
import { lockBench } from './lock.js';
import type { Role } from './roles.js';

/** Bias comes first, so that it is held before a beamformer can bring it up. */
const ROLES = ['bias', 'beamformer', 'vna', 'positioner'] as const;

export interface InstrumentCheck {
  readonly role: Role;
  readonly driver: string;
  readonly identity?: string;
  /** Why it cannot be used: the instrument is at fault, or else its entry in the BENCH file. */
  readonly problem?: InstrumentError | InputError;
  /** What does not stop a job, but should be known. */
  readonly notes: readonly string[];
}

/** Connects each instrument of the bench, whatever became of the others. It sets no voltage, beam, sweep or move. */
export async function checkBench(
  bench: AccessedBench,
  { signal, verbose = false }: JobOptions = {},
): Promise<InstrumentCheck[]> {
  let notes: string[] = [];
  const warn = (message: string): void => {
    notes.push(message);
  };
  const connections = connectionsTo({ ...bench, access: { ...bench.access, warn } }, createLog(verbose), {
    onlyLooks: true,
  });

  async function identify(role: Role): Promise<string> {
    const entry = entryFor(bench, role);
    const own = driverOf(role, entry).advice?.(entry) ?? [];
    notes.push(...(ADVICE[role]?.(bench) ?? []), ...own.filter((advice) => advice !== false));
    if (role === 'bias') {
      const bias = await connections.connect(role);
      bias.hold();
      notes.push(...outputNotes(bench, bias));
    }
    const instrument = await connections.connect(role);
    // A controller that is locked connects, so that it can be stopped, but cannot be used.
    if (role === 'positioner') await instrument.confirm?.();
    return instrument.identity;
  }

  const checks: InstrumentCheck[] = [];
  const unlock = await lockBench(bench);
  try {
    for (const role of ROLES) {
      signal?.throwIfAborted();
      const driver = bench[role]?.driver;
      if (!driver) continue;
      notes = [];
      try {
        checks.push({ role, driver, identity: await identify(role), notes });
      } catch (problem) {
        if (!(problem instanceof InstrumentError || problem instanceof InputError)) throw problem;
        checks.push({ role, driver, problem, notes });
      }
    }
  } finally {
    await connections.close().finally(unlock);
  }
  return checks;
}

/** Throws if an output that should be readable is not, or is past a limit. */
function outputNotes({ bias: entry }: Bench, { channels, found, safeVolts }: BiasSource): string[] {
  if (entry && 'readBack' in entry && entry.readBack === false)
    return [
      'its outputs cannot be read, so they may be live, and a job first jumps them to their safe values',
    ];
  return found.flatMap((volts, i) => {
    const { name, minVolts, maxVolts } = channels[i];
    const channel = `channel "${name}"`;
    if (typeof volts === 'number' && (volts < minVolts || volts > maxVolts))
      throw new InstrumentError(`bias ${channel}`, 'is outside its limits. Run "beambench safe".');
    if (volts === 'unknown') {
      throw new InstrumentError(
        `bias ${channel}`,
        "cannot be read, and may be live. Check its chip's wiring and power, or take it to its safe value.",
      );
    }
    return volts === 'off' || volts === safeVolts[i]
      ? []
      : `${channel} is live, at ${Number(volts.toFixed(3))} V`;
  });
}

function sweepOf({ vna }: Bench): readonly [number, number] | undefined {
  return vna?.startHz === undefined || vna.stopHz === undefined ? undefined : [vna.startHz, vna.stopHz];
}

/** What the BENCH file alone gives away, whatever the driver. */
const ADVICE: Partial<Record<Role, (bench: Bench) => string[]>> = {
  bias: (bench) => {
    const [startHz, stopHz] = sweepOf(bench) ?? [0, Infinity];
    return (bench.bias?.channels ?? []).flatMap(({ name, bandHz }) =>
      bandHz && (bandHz[0] < startHz || bandHz[1] > stopHz)
        ? `the band of channel "${name}" is not all within the VNA's sweep, ${formatFrequency(startHz)} to ${formatFrequency(stopHz)}`
        : [],
    );
  },
  beamformer: (bench) => {
    const sweep = sweepOf(bench);
    return sweep ? bandWarnings(bench, (sweep[0] + sweep[1]) / 2) : [];
  },
};
