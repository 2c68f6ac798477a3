import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';
import { connectionsTo, entryFor, type Instruments, type Role } from './connections.js';
import type { AccessedBench } from './connector.js';
import { DryRunEnded, untilFirstReading } from './dry-run.js';
import { lockBench } from './lock.js';
import { endJob, portGroups } from './safe-state.js';
import { settingsTally } from './tally.js';
import { startWatchdog } from './watchdog.js';

export { entryFor };

/**
 * Locks the bench and connects the roles that a job needs, and no others. However the job ends, each is released and
 * closed. If it throws or is killed, each is first made safe, unless it was refused with an InputError before it set
 * anything. If bias cannot be brought to its safe values, that is the error, whatever else went wrong.
 */
export function withInstruments<R extends Role, Result>(
  bench: AccessedBench,
  roles: readonly R[],
  log: Logger,
  job: (instruments: Pick<Instruments, R>) => Promise<Result>,
): Promise<Result> {
  return withBenchHeld(bench, roles, log, async ({ connect }) => job(await connect()));
}

export interface HeldBench<R extends Role> {
  /** Connects each role that is not connected. */
  readonly connect: () => Promise<Pick<Instruments, R>>;
  /** Releases a role that has failed, and those that share its port, so that they can be connected afresh. */
  readonly drop: (role: Role) => Promise<void>;
}

/** The same, for a job that connects the roles itself, and may do so again. */
export async function withBenchHeld<R extends Role, Result>(
  bench: AccessedBench,
  roles: readonly R[],
  log: Logger,
  job: (held: HeldBench<R>) => Promise<Result>,
): Promise<Result> {
  for (const role of roles) entryFor(bench, role);
  const isDryRun = bench.access?.isDryRun ?? false;
  const unlock = await lockBench(bench);
  const watchdog = startWatchdog(bench, roles, log);
  const connections = connectionsTo(bench, log);
  const tally = settingsTally();
  const instruments: Partial<Instruments> = {};

  async function connect(): Promise<Pick<Instruments, R>> {
    for (const role of roles) instruments[role] ??= tally.counting(role, await connections.connect(role));
    await watchdog.armed;
    const { vna } = instruments;
    return { ...instruments, ...(isDryRun && vna && { vna: untilFirstReading(vna) }) } as Pick<
      Instruments,
      R
    >;
  }
  async function drop(role: Role): Promise<void> {
    const group = (await portGroups(bench, roles)).find((sharing) => sharing.includes(role)) ?? [role];
    for (const one of group) Reflect.deleteProperty(instruments, one);
    await connections.drop(group);
  }

  let ending: Parameters<typeof endJob>[3] = { makeSafe: false };
  try {
    const result = await job({ connect, drop });
    if (isDryRun) throw new DryRunEnded(false);
    return result;
  } catch (failure) {
    const isRefusal = failure instanceof InputError && !tally.hasSet();
    if (isRefusal) for (const role of ['bias', 'beamformer'] as const) connections.connected[role]?.hold?.();
    ending = { makeSafe: !(isRefusal || failure instanceof DryRunEnded), failure };
    throw failure;
  } finally {
    await endJob(bench, connections, log, ending).finally(() => watchdog.standDown().finally(unlock));
  }
}
