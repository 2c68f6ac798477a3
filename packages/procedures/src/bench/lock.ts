import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import type { Server } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import type { Bench } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import type { AccessedBench, BenchAccess } from './connector.js';
import { type Role, ROLE_NAMES } from './roles.js';
import { holderOf, tryLock, watchKey } from './socket-lock.js';
import { takeNote } from './watchdog-note.js';

const POLL_MS = 50;

/** One name for a port or socket, however a BENCH file spells it. */
export async function placeOf(address: string): Promise<string> {
  const place = address.replace(/^[^:]*:\/\//, '').replace(/\/?(\?.*)?$/, '');
  if (place.startsWith('/') && !/^\/COM\d+$/i.test(place)) return realpath(place).catch(() => place);
  return place
    .toLowerCase()
    .replace(/^\//, '')
    .replace(/^(localhost|\[::1\]):/, '127.0.0.1:');
}

/** Every `address` in an entry, at any depth. */
function addressesIn(entry: unknown): string[] {
  if (typeof entry !== 'object' || entry === null) return [];
  return Object.entries(entry).flatMap(([key, value]) =>
    key === 'address' && typeof value === 'string' ? [value] : addressesIn(value),
  );
}

async function sortedPlaces(addresses: readonly string[]): Promise<string[]> {
  return [...new Set(await Promise.all(addresses.map(placeOf)))].sort();
}

/** The ports and sockets of these roles, in order. */
export function placesOf(bench: Bench, roles: readonly Role[] = ROLE_NAMES): Promise<string[]> {
  return sortedPlaces(addressesIn(roles.map((role) => bench[role])));
}

/**
 * Takes every instrument of the bench, used by this job or not, and gives the function that frees them. If the last job
 * was killed, it waits for that job's watchdog, and passes on what the watchdog has to say.
 */
export async function lockBench(bench: AccessedBench): Promise<() => Promise<void>> {
  const { source, access = {} } = bench;
  if (access.isDryRun) return () => Promise.resolve();
  const unlock = await lockAddresses(addressesIn(ROLE_NAMES.map((role) => bench[role])), source);
  try {
    const places = await placesOf(bench);
    await outwaitWatchdog(places, access);
    const note = access.warn && (await takeNote(places));
    if (note) access.warn(note);
  } catch (error) {
    await unlock();
    throw error;
  }
  return unlock;
}

/** No job starts while a watchdog lives, so none can have its settings undone by one. */
async function outwaitWatchdog(places: readonly string[], { warn, signal }: BenchAccess): Promise<void> {
  for (const key of places.map(watchKey)) {
    const holder = await holderOf(key);
    if (holder === undefined) continue;
    warn?.(`waiting while the watchdog of a killed job${processText(holder)} makes the bench safe`);
    do await setTimeout(POLL_MS, undefined, { signal });
    while ((await holderOf(key)) !== undefined);
  }
}

export async function lockAddresses(
  addresses: readonly string[],
  source: string,
): Promise<() => Promise<void>> {
  const locks: Server[] = [];
  const unlock = async (): Promise<void> => {
    await Promise.all(locks.map((lock) => once(lock.close(), 'close')));
  };
  try {
    // In one order, so that of two jobs that start together, one wins.
    for (const place of await sortedPlaces(addresses)) locks.push(await lockPlace(place, source));
  } catch (error) {
    await unlock();
    throw error;
  }
  return unlock;
}

async function lockPlace(place: string, source: string): Promise<Server> {
  const lock = await tryLock(place);
  if (typeof lock !== 'string') return lock;
  throw new InstrumentError(
    `the bench in ${source}`,
    `is in use: another beambench job${processText(lock)} has ${place}. Wait for it, or stop it.`,
  );
}

function processText(holder: string): string {
  return holder && ` (process ${holder})`;
}
