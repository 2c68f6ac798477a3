import type { Bench } from '@beambench/formats';
import { type Link, openLink } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';
import { connectBeamformer } from './beamformer.js';
import { connectBias } from './bias.js';
import { sharedBridges } from './bridges.js';
import type { AccessedBench, BenchAccess, Where, Wiring } from './connector.js';
import { connectPositioner } from './positioner.js';
import type { Instruments, Role } from './roles.js';
import { connectVna } from './vna.js';
import { watched } from './watch.js';

export type { Instruments, Role };
type Entries = { [R in Role]: NonNullable<Bench[R]> };

const ROLES: {
  [R in Role]: { noun: string; connect: (entry: Entries[R], wiring: Wiring) => Promise<Instruments[R]> };
} = {
  beamformer: { noun: 'beamformer', connect: connectBeamformer },
  bias: { noun: 'bias source', connect: connectBias },
  vna: { noun: 'VNA', connect: connectVna },
  positioner: { noun: 'positioner', connect: connectPositioner },
};

export function entryFor<R extends Role>(bench: Bench, role: R): Entries[R] {
  const entries: Partial<Entries> = bench;
  const entry = entries[role];
  if (!entry) throw new InputError(`${bench.source} names no ${role}, and this job needs one`);
  return entry;
}

/** The instruments and links that are open on a bench. */
export interface Connections {
  /** Connects a role, unless that was tried already. */
  readonly connect: <R extends Role>(role: R) => Promise<Instruments[R]>;
  /** Releases every instrument and closes every link. Gives the error of each that could not be released. */
  readonly close: () => Promise<Map<Role, Error>>;
}

export function warnerFor({ access }: AccessedBench, log: Logger): Wiring['warn'] {
  return (message) => {
    log.warn(message);
    access?.warn?.(message);
  };
}

export function connectionsTo(bench: AccessedBench, log: Logger): Connections {
  const access: BenchAccess = bench.access ?? {};
  const links: Link[] = [];
  const bridgeAt = sharedBridges(bench);
  const attempts = new Map<Role, Promise<Instruments[Role]>>();
  const connected: Partial<Instruments> = {};

  async function open(role: Role, where: Where): Promise<Link> {
    const options = {
      name:
        where.driver === 'bridge'
          ? `the bridge (at ${where.address})`
          : `the ${ROLES[role].noun} (${where.driver} at ${where.address})`,
      timeoutMs: where.timeoutMs,
      onTraffic: (direction: string, bytes: Buffer): void => {
        if (log.isLevelEnabled('debug')) log.debug({ role, [direction]: bytes.toString('latin1', 0, 200) });
      },
    };
    const link = await (access.openLink ?? openLink)(where.address, options);
    links.push(link);
    if (role === 'bias' || where.driver === 'bridge') return link;
    return {
      ...link,
      ask: (request, frame, asking) =>
        link.ask(request, frame, { ...asking, signal: asking?.signal ?? access.signal }),
    };
  }

  function prompt(message: string, signal?: AbortSignal): Promise<void> {
    if (access.prompt) return access.prompt(message, signal);
    throw new InputError(`${bench.source} needs a person at the bench, and this job has no way to ask one`);
  }

  function connect<R extends Role>(role: R): Promise<Instruments[R]> {
    if (!attempts.has(role)) attempts.set(role, bringUp(role));
    return attempts.get(role) as Promise<Instruments[R]>;
  }

  async function bringUp<R extends Role>(role: R): Promise<Instruments[R]> {
    const connecting = ROLES[role].connect(entryFor(bench, role), {
      bench,
      open: (where) => open(role, where),
      bridge: (where) => bridgeAt(where, (at) => open(role, at)),
      bias: () => connect('bias'),
      prompt,
      warn: warnerFor(bench, log),
    });
    const instrument = await (access.watch ? watched(role, connecting, access.watch) : connecting);
    connected[role] = instrument;
    log.info({ role, identity: instrument.identity }, 'connected');
    return instrument;
  }

  async function close(): Promise<Map<Role, Error>> {
    const faults = new Map<Role, Error>();
    // All at once, so that a dead instrument cannot delay the stopping of another.
    await Promise.all(
      (Object.keys(connected) as Role[]).map(async (role) => {
        try {
          await connected[role]?.release();
        } catch (error) {
          log.warn({ role, error: String(error) }, 'not released');
          faults.set(role, error as Error);
        }
      }),
    );
    await Promise.allSettled(links.map((link) => link.close()));
    return faults;
  }

  return { connect, close };
}
