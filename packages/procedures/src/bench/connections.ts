import type { Bench } from '@beambench/formats';
import { type Link, LinkError, openLink } from '@beambench/instruments';
import { driverOf, type Where, type Wiring } from '@beambench/instruments/drivers';
import type { Entries } from '@beambench/instruments/keys';
import { InputError } from '@beambench/kernel';
import type { Logger } from 'pino';
import { connectBias } from './bias.js';
import { boardOf } from './board.js';
import { sharedBridges } from './bridges.js';
import type { AccessedBench, BenchAccess } from './connector.js';
import { type Instruments, nameOf, nounOf, type Role, ROLE_NAMES } from './roles.js';
import { connectVna } from './vna.js';
import { watched } from './watch.js';

export type { Instruments, Role };

/** After an interruption, how long any instrument but a bias source or a bridge has to get safe. */
const LAST_WORDS_MS = 10_000;

const CONNECT: {
  [R in Role]: (entry: Entries[R], wiring: Wiring, bench: AccessedBench) => Promise<Instruments[R]>;
} = {
  beamformer: async (entry, wiring, bench) => {
    // A board that cannot be wired that way is refused before any port is opened.
    boardOf(bench);
    return driverOf('beamformer', entry).connect(entry, wiring);
  },
  bias: connectBias,
  vna: connectVna,
  positioner: (entry, wiring) => driverOf('positioner', entry).connect(entry, wiring),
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
  readonly connected: Readonly<Partial<Instruments>>;
  /** Releases the instruments and closes their links. Gives the error of each that failed in this. */
  readonly close: (closing?: Closing) => Promise<Map<Role, Error>>;
  /** Closes these roles, which may then be connected again. One that is not counts as failed when all are closed. */
  readonly drop: (roles: readonly Role[]) => Promise<void>;
}

export interface Closing {
  /** Default all. Roles that share a port must be closed together. */
  readonly roles?: readonly Role[];
  /** Takes each to its safe state first. */
  readonly makeSafe?: boolean;
}

/** In place of a job's signal, once the job is over: an interruption shortens the wait for a reply, but allows one. */
export function closingSignal(signal?: AbortSignal): AbortSignal | undefined {
  return signal?.aborted ? AbortSignal.timeout(LAST_WORDS_MS) : undefined;
}

export function warnerFor({ access }: AccessedBench, log: Logger): Wiring['warn'] {
  return (message) => {
    log.warn(message);
    access?.warn?.(message);
  };
}

/** Unless it `onlyLooks`, an instrument that fails to connect is still told to switch off, where its driver can. */
export function connectionsTo(bench: AccessedBench, log: Logger, { onlyLooks = false } = {}): Connections {
  const access: BenchAccess = bench.access ?? {};
  let { signal } = access;
  let links: { role: Role; link: Link }[] = [];
  const bridges = sharedBridges(bench);
  const attempts = new Map<Role, Promise<Instruments[Role]>>();
  const connected: Partial<Instruments> = {};
  const dropped = new Set<Role>();
  const warn = warnerFor(bench, log);

  async function open(role: Role, where: Where): Promise<Link> {
    const options = {
      name: nameOf(role, where),
      timeoutMs: where.timeoutMs,
      onTraffic: (direction: string, bytes: Buffer): void => {
        if (log.isLevelEnabled('debug')) log.debug({ role, [direction]: bytes.toString('latin1', 0, 200) });
      },
    };
    const link = await (access.openLink ?? openLink)(where.address, options);
    links.push({ role, link });
    if (role === 'bias' || where.driver === 'bridge') return link;
    return {
      ...link,
      ask: (request, frame, asking) =>
        link.ask(request, frame, { ...asking, signal: asking?.signal ?? signal }),
    };
  }

  function prompt(message: string, until?: AbortSignal): Promise<void> {
    if (access.prompt) return access.prompt(message, until);
    throw new InputError(`${bench.source} needs a person at the bench, and this job has no way to ask one`);
  }

  function connect<R extends Role>(role: R): Promise<Instruments[R]> {
    if (!attempts.has(role)) attempts.set(role, bringUp(role));
    return attempts.get(role) as Promise<Instruments[R]>;
  }

  async function bringUp<R extends Role>(role: R): Promise<Instruments[R]> {
    async function lastTry(switchOff: () => Promise<void>): Promise<void> {
      await switchOff().catch(() => undefined);
      warn(`${nounOf(role)} could not be connected. It was told to switch off, but may still be on`);
    }
    const wiring: Wiring = {
      open: (where) => open(role, where),
      bridge: (where) => bridges.at(role, where, (at) => open(role, at)),
      bias: () => connect('bias'),
      prompt,
      warn,
      lastTry: onlyLooks ? undefined : lastTry,
    };
    const connecting = CONNECT[role](entryFor(bench, role), wiring, bench);
    const instrument = await (access.watch ? watched(role, connecting, access.watch) : connecting);
    connected[role] = instrument;
    dropped.delete(role);
    log.info({ role, identity: instrument.identity }, 'connected');
    return instrument;
  }

  async function close({ roles = ROLE_NAMES, makeSafe = false }: Closing = {}): Promise<Map<Role, Error>> {
    signal = closingSignal(access.signal);
    const faults = new Map<Role, Error>();
    async function attempt(role: Role, step: 'makeSafe' | 'release'): Promise<void> {
      try {
        if (dropped.has(role)) throw new LinkError(nounOf(role), 'could not be connected again.');
        await connected[role]?.[step]?.();
      } catch (error) {
        log.warn({ role, error: String(error) }, step === 'release' ? 'not released' : 'not made safe');
        if (!faults.has(role)) faults.set(role, error as Error);
      }
    }
    // All at once, so that a dead instrument cannot delay the stopping of another.
    await Promise.all(
      roles.map(async (role) => {
        if (makeSafe) await attempt(role, 'makeSafe');
        await attempt(role, 'release');
      }),
    );
    await Promise.allSettled(
      links.filter(({ role }) => roles.includes(role)).map(({ link }) => link.close()),
    );
    return faults;
  }

  async function drop(roles: readonly Role[]): Promise<void> {
    await close({ roles });
    links = links.filter(({ role }) => !roles.includes(role));
    bridges.forget(roles);
    for (const role of roles) {
      attempts.delete(role);
      if (connected[role]) dropped.add(role);
    }
  }

  return { connect, connected, close, drop };
}
