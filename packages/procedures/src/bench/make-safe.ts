import { createLog } from '../log.js';
import { warnerFor } from './connections.js';
import type { AccessedBench, JobOptions } from './connector.js';
import { DryRunEnded } from './dry-run.js';
import { lockBench } from './lock.js';
import { type Role, ROLE_NAMES } from './roles.js';
import { madeSafe, makeRolesSafe, requireSafe, SOURCE_LEFT_OFF } from './safe-state.js';
import { startWatchdog } from './watchdog.js';

interface SafeOptions extends Pick<JobOptions, 'verbose'> {
  /** Told of each role that has a safe state and has reached it. */
  readonly onSafe?: (role: Role) => void;
}

/**
 * Takes every instrument of the bench to its safe state, whatever an earlier job held. Each is tried even if another is
 * dead. It prompts nobody, and once begun cannot be aborted.
 */
export async function makeSafe(
  bench: AccessedBench,
  { verbose = false, onSafe }: SafeOptions = {},
): Promise<void> {
  const log = createLog(verbose);
  const roles = ROLE_NAMES.filter((role) => bench[role]);
  const unlock = await lockBench(bench);
  const watchdog = startWatchdog(bench, roles, log);
  const outcomes = await makeRolesSafe(bench, roles, log).finally(() => watchdog.standDown().finally(unlock));
  const isDryRun = bench.access?.isDryRun ?? false;
  if (outcomes.get('vna') === 'safe' && !isDryRun) warnerFor(bench, log)(SOURCE_LEFT_OFF);
  for (const role of madeSafe(outcomes)) onSafe?.(role);
  requireSafe(outcomes);
  if (isDryRun) throw new DryRunEnded(false);
}
