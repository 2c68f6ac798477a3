// Taking roles to their safe states, each as soon as its own port allows.
import type { Bench } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import type { Logger } from 'pino';
import { closingSignal, type Connections, connectionsTo, warnerFor } from './connections.js';
import type { AccessedBench } from './connector.js';
import { placesOf } from './lock.js';
import { nounOf, type Role, ROLE_NAMES } from './roles.js';

/** For each role that has a safe state, or could not be reached to tell. */
export type Outcomes = Map<Role, 'safe' | Error>;

const ATTEMPTS: Record<Role, number> = { beamformer: 3, bias: 3, vna: 2, positioner: 2 };

const DOUBTS: Record<Role, readonly [instrument: string, doubt: string]> = {
  bias: [
    'bias',
    'may still be live: its return to the safe values could not be confirmed, so switch it off by hand',
  ],
  beamformer: ['the beamformer', 'may still be on: its safe state could not be confirmed'],
  vna: ["the VNA's source", 'may still be on: switching it off could not be confirmed'],
  positioner: ['the positioner', 'could not be told to stop'],
};

export const SOURCE_LEFT_OFF = "the VNA's source has been switched off, and is left off";

function doubtAbout(role: Role, cause: Error): InstrumentError {
  const [instrument, doubt] = DOUBTS[role];
  return new InstrumentError(instrument, `${doubt}. The cause: ${cause.message}`);
}

export function madeSafe(outcomes: Outcomes): Role[] {
  return ROLE_NAMES.filter((role) => outcomes.get(role) === 'safe');
}

/** Bias first. */
function doubtsIn(outcomes: Outcomes): InstrumentError[] {
  return (Object.keys(DOUBTS) as Role[]).flatMap((role) => {
    const outcome = outcomes.get(role);
    return outcome instanceof Error ? doubtAbout(role, outcome) : [];
  });
}

/** A line for each role that could not be confirmed safe, and then one for those that could. */
export function accountOf(outcomes: Outcomes): string {
  const safe = madeSafe(outcomes).map((role) => (role === 'vna' ? 'the VNA (source off)' : nounOf(role)));
  const doubts = doubtsIn(outcomes).map(({ message }) => message);
  return [...doubts, `Made safe: ${safe.join(', ') || 'nothing'}.`].join('\n');
}

export function requireSafe(outcomes: Outcomes): void {
  const instrument = doubtsIn(outcomes).at(0)?.instrument;
  if (instrument) throw new InstrumentError(instrument, accountOf(outcomes).slice(instrument.length + 1));
}

/** Analogue shifters are driven through the bias source. */
function withBiasOf({ beamformer }: Bench, roles: readonly Role[]): Role[] {
  const needsBias = roles.includes('beamformer') && beamformer?.driver === 'voltage-controlled';
  return ROLE_NAMES.filter((role) => roles.includes(role) || (role === 'bias' && needsBias));
}

/** The roles that share a bridge or a GPIB adapter go together. */
export async function portGroups(bench: Bench, roles: readonly Role[]): Promise<Role[][]> {
  let groups: { roles: Role[]; places: string[] }[] = [];
  for (const role of withBiasOf(bench, roles)) {
    const places = await placesOf(bench, withBiasOf(bench, [role]));
    const shared = groups.filter((group) => group.places.some((place) => places.includes(place)));
    const joined = [...shared, { roles: [role], places }];
    groups = [
      ...groups.filter((group) => !shared.includes(group)),
      { roles: joined.flatMap((group) => group.roles), places: joined.flatMap((group) => group.places) },
    ];
  }
  return groups.map((group) => group.roles);
}

/** Does `work` for all the ports at once. */
async function portByPort(
  bench: Bench,
  roles: readonly Role[],
  work: (group: readonly Role[]) => Promise<Outcomes>,
): Promise<Outcomes> {
  const outcomes = await Promise.all((await portGroups(bench, roles)).map(work));
  return new Map(outcomes.flatMap((some) => [...some]));
}

/** Over new connections, which trust nothing that old ones knew. The caller holds the lock. */
export function makeRolesSafe(bench: AccessedBench, roles: readonly Role[], log: Logger): Promise<Outcomes> {
  return portByPort(bench, roles, (group) => rescue(bench, group, log));
}

async function rescue(bench: AccessedBench, group: readonly Role[], log: Logger): Promise<Outcomes> {
  const { vna, access } = bench;
  // No reading is taken, so a correction that is missing or does not fit is of no concern.
  const bare: AccessedBench = {
    ...bench,
    vna: vna && { ...vna, correction: undefined },
    access: {
      ...access,
      prompt: undefined,
      signal: closingSignal(access?.signal),
      warn: group.includes('vna') ? undefined : access?.warn,
    },
  };
  const outcomes = await tryOnce(bare, group, log);
  // Now alone, since one silent instrument puts a whole GPIB adapter out of step.
  for (const role of group) {
    for (let tried = 1; tried < ATTEMPTS[role] && outcomes.get(role) instanceof Error; tried++) {
      const outcome = (await tryOnce(bare, [role], log)).get(role);
      if (outcome) outcomes.set(role, outcome);
      else outcomes.delete(role);
    }
  }
  return outcomes;
}

async function tryOnce(bench: AccessedBench, roles: readonly Role[], log: Logger): Promise<Outcomes> {
  const outcomes: Outcomes = new Map();
  const connections = connectionsTo(bench, log);
  await Promise.all(
    roles.map((role) =>
      connections.connect(role).then(
        (instrument) => instrument.makeSafe && outcomes.set(role, 'safe'),
        (error: unknown) => outcomes.set(role, error as Error),
      ),
    ),
  );
  for (const [role, fault] of await connections.close({ makeSafe: true }))
    if (outcomes.has(role)) outcomes.set(role, fault);
  return outcomes;
}

/**
 * Closes a job's connections, after taking each instrument to its safe state if `makeSafe`. One that fails in either is
 * made safe over a new connection. Bias that cannot be is an error, and any other doubt a warning.
 */
export async function endJob(
  bench: AccessedBench,
  connections: Connections,
  log: Logger,
  { makeSafe, failure }: { readonly makeSafe: boolean; readonly failure?: unknown },
): Promise<void> {
  const roles = ROLE_NAMES.filter((role) => bench[role]);
  const outcomes = await portByPort(bench, roles, async (group) => {
    const harmful = group.filter((role) => connections.connected[role]?.makeSafe !== undefined);
    const faults = await connections.close({ roles: group, makeSafe });
    const failed = harmful.filter((role) => faults.has(role));
    const rescued = failed.length > 0 ? await rescue(bench, failed, log) : [];
    return new Map([...(makeSafe ? harmful : []).map((role) => [role, 'safe'] as const), ...rescued]);
  });

  const warn = warnerFor(bench, log);
  if (outcomes.get('vna') === 'safe') warn(SOURCE_LEFT_OFF);
  for (const [role, outcome] of outcomes)
    if (outcome !== 'safe' && role !== 'bias') warn(doubtAbout(role, outcome).message);
  const bias = outcomes.get('bias');
  if (bias instanceof Error) throw doubtAbout('bias', failure instanceof InstrumentError ? failure : bias);
}
