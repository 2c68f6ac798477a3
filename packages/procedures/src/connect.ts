import type { Bench } from '@beambench/formats';
import {
  type Beamformer,
  connectKeysightEna,
  connectRotctld,
  connectTextBoard,
  type Instrument,
  type Link,
  openLink,
  type Positioner,
  type Vna,
} from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';

interface Instruments {
  beamformer: Beamformer;
  vna: Vna;
  positioner: Positioner;
}

type Role = keyof Instruments;
type Entries = { [R in Role]: NonNullable<Bench[R]> };

const ROLES: {
  [R in Role]: { noun: string; connect: (link: Link, entry: Entries[R]) => Promise<Instruments[R]> };
} = {
  beamformer: { noun: 'beamformer', connect: connectTextBoard },
  vna: { noun: 'VNA', connect: connectKeysightEna },
  positioner: { noun: 'positioner', connect: connectRotctld },
};

export function entryFor<R extends Role>(bench: Bench, role: R): Entries[R] {
  const entries: Partial<Entries> = bench;
  const entry = entries[role];
  if (!entry) throw new InputError(`${bench.source} names no ${role}, and this job needs one`);
  return entry;
}

/** Connects the roles that a job needs, and no others. However the job ends, each is released and closed. */
export async function withInstruments<R extends Role, Result>(
  bench: Bench,
  roles: readonly R[],
  log: Logger,
  job: (instruments: Pick<Instruments, R>) => Promise<Result>,
): Promise<Result> {
  const entries = roles.map((role) => [role, entryFor(bench, role)] as const);
  const links: Link[] = [];
  const connected: Partial<Record<Role, Instrument>> = {};
  try {
    for (const [role, entry] of entries) {
      const link = await openLink(entry.address, {
        name: `the ${ROLES[role].noun} (${entry.driver} at ${entry.address})`,
        timeoutMs: entry.timeoutMs,
        onTraffic: (direction, bytes) => {
          if (log.isLevelEnabled('debug')) log.debug({ role, [direction]: bytes.toString('latin1', 0, 200) });
        },
      });
      links.push(link);
      const instrument = await ROLES[role].connect(link, entry);
      connected[role] = instrument;
      log.info({ role, identity: instrument.identity }, 'connected');
    }
    return await job(connected as Pick<Instruments, R>);
  } finally {
    // All at once, so that a dead instrument cannot delay the stopping of another.
    const released = await Promise.allSettled(
      Object.values(connected).map((instrument) => instrument.release()),
    );
    const closed = await Promise.allSettled(links.map((link) => link.close()));
    for (const outcome of [...released, ...closed]) {
      if (outcome.status === 'rejected') log.warn({ error: String(outcome.reason) }, 'not released');
    }
  }
}
