import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';
import { connectionsTo, entryFor, type Instruments, type Role } from './connections.js';
import type { AccessedBench } from './connector.js';
import { DryRunEnded, untilFirstReading } from './dry-run.js';
import { lockBench } from './lock.js';
import { endJob } from './safe-state.js';
import { settingsTally } from './tally.js';
import { startWatchdog } from './watchdog.js';

export { entryFor };

/**
 * Locks the bench and connects the roles that a job needs, and no others. However the job ends, each is released and
 * closed. If it throws or is killed, each is first made safe, unless it was refused with an InputError before it set
 * anything. If bias cannot be brought to its safe values, that is the error, whatever else went wrong.
 */
export async function withInstruments<R extends Role, Result>(
  bench: AccessedBench,
  roles: readonly R[],
  log: Logger,
  job: (instruments: Pick<Instruments, R>) => Promise<Result>,
): Promise<Result> {
  for (const role of roles) entryFor(bench, role);
  const isDryRun = bench.access?.isDryRun ?? false;
  const unlock = await lockBench(bench);
  const watchdog = startWatchdog(bench, roles, log);
  const connections = connectionsTo(bench, log);
  const tally = settingsTally();
  let ending: Parameters<typeof endJob>[3] = { makeSafe: false };
  try {
    const instruments: Partial<Instruments> = {};
    for (const role of roles) instruments[role] = tally.counting(role, await connections.connect(role));
    if (isDryRun && instruments.vna) instruments.vna = untilFirstReading(instruments.vna);
    await watchdog.armed;
    const result = await job(instruments as Pick<Instruments, R>);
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
