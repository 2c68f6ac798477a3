import { InstrumentError } from '@beambench/instruments';
import type { Logger } from 'pino';
import { connectionsTo, entryFor, type Instruments, type Role, warnerFor } from './connections.js';
import type { AccessedBench } from './connector.js';
import { DryRunEnded, untilFirstReading } from './dry-run.js';
import { lockBench } from './lock.js';

export { entryFor };

const RESCUE_ATTEMPTS = 3;

/**
 * Locks the bench and connects the roles that a job needs, and no others. However the job ends, each is released and
 * closed. If bias cannot be brought to its safe values, that is the error, whatever else went wrong.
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
  const connections = connectionsTo(bench, log);
  let failure: unknown;
  try {
    const instruments: Partial<Instruments> = {};
    for (const role of roles) instruments[role] = await connections.connect(role);
    if (isDryRun && instruments.vna) instruments.vna = untilFirstReading(instruments.vna);
    const result = await job(instruments as Pick<Instruments, R>);
    if (isDryRun) throw new DryRunEnded(false);
    return result;
  } catch (error) {
    failure = error;
    throw error;
  } finally {
    await connections
      .close()
      .then(async (faults) => {
        if (faults.has('positioner')) warnerFor(bench, log)('the positioner could not be told to stop');
        if (faults.has('bias')) await rescueBias(bench, log, failure);
      })
      .finally(unlock);
  }
}

/** A new connection trusts nothing that the old one knew: it reads the outputs again, and ramps from there. */
export async function rescueBias(bench: AccessedBench, log: Logger, failure?: unknown): Promise<void> {
  let fault: Error | undefined;
  for (let attempt = 1; attempt <= RESCUE_ATTEMPTS; attempt++) {
    const connections = connectionsTo(bench, log);
    fault = await connections.connect('bias').then(
      () => undefined,
      (error: unknown) => error as Error,
    );
    const faults = await connections.close();
    fault ??= faults.get('bias');
    if (!fault) return;
  }
  const cause = failure instanceof InstrumentError ? failure : fault;
  throw new InstrumentError(
    'bias',
    `may still be live: its return to the safe values could not be confirmed, so switch it off by hand. ` +
      `The cause: ${cause?.message ?? ''}`,
  );
}
