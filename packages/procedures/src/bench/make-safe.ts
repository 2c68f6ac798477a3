import type { Logger } from 'pino';
import { createLog } from '../log.js';
import { rescueBias } from './connect.js';
import { connectionsTo } from './connections.js';
import type { AccessedBench, JobOptions } from './connector.js';
import { DryRunEnded } from './dry-run.js';
import { lockBench } from './lock.js';

/**
 * Ramps bias to its safe values, whatever an earlier job held, and stops the positioner. Each is tried even if the
 * other is dead. It prompts nobody, and cannot be aborted.
 */
export async function makeSafe(
  bench: AccessedBench,
  { verbose = false }: Pick<JobOptions, 'verbose'> = {},
): Promise<void> {
  const log = createLog(verbose);
  const unlock = await lockBench(bench);
  const outcomes = await Promise.allSettled([
    bench.bias && rescueBias(bench, log),
    bench.positioner && stopPositioner(bench, log),
  ]);
  await unlock();
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  if (bench.access?.isDryRun) throw new DryRunEnded(false);
}

async function stopPositioner(bench: AccessedBench, log: Logger): Promise<void> {
  const connections = connectionsTo({ ...bench, access: { ...bench.access, signal: undefined } }, log);
  try {
    await (await connections.connect('positioner')).stop();
  } finally {
    await connections.close();
  }
}
