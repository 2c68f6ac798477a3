import type { Bench } from '@beambench/formats';
import {
  type Beamformer,
  type Instrument,
  type Link,
  openLink,
  type Positioner,
  type Vna,
} from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';
import { connectBeamformer } from './beamformer.js';
import type { Wiring } from './connector.js';
import { connectPositioner } from './positioner.js';
import { connectVna } from './vna.js';

interface Instruments {
  beamformer: Beamformer;
  vna: Vna;
  positioner: Positioner;
}

type Role = keyof Instruments;
type Entries = { [R in Role]: NonNullable<Bench[R]> };

const ROLES: {
  [R in Role]: { noun: string; connect: (entry: Entries[R], wiring: Wiring) => Promise<Instruments[R]> };
} = {
  beamformer: { noun: 'beamformer', connect: connectBeamformer },
  vna: { noun: 'VNA', connect: connectVna },
  positioner: { noun: 'positioner', connect: connectPositioner },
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
      const open: Wiring['open'] = async ({ driver, address, timeoutMs }) => {
        const link = await openLink(address, {
          name: `the ${ROLES[role].noun} (${driver} at ${address})`,
          timeoutMs,
          onTraffic: (direction, bytes) => {
            if (log.isLevelEnabled('debug'))
              log.debug({ role, [direction]: bytes.toString('latin1', 0, 200) });
          },
        });
        links.push(link);
        return link;
      };
      const instrument = await ROLES[role].connect(entry, { open });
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
