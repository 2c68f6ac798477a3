import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { realpath, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { InstrumentError } from '@beambench/instruments';
import type { AccessedBench } from './connector.js';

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

/** Takes every instrument of the bench, used by this job or not, and gives the function that frees them. */
export function lockBench(bench: AccessedBench): Promise<() => Promise<void>> {
  const { beamformer, bias, vna, positioner, source, access } = bench;
  return lockAddresses(access?.isDryRun ? [] : addressesIn([beamformer, bias, vna, positioner]), source);
}

/** A lock is a listening local socket, which the system frees however its process ends. */
export async function lockAddresses(
  addresses: readonly string[],
  source: string,
): Promise<() => Promise<void>> {
  const places = new Set(await Promise.all(addresses.map(placeOf)));
  const locks: Server[] = [];
  const unlock = async (): Promise<void> => {
    await Promise.all(locks.map((lock) => once(lock.close(), 'close')));
  };
  try {
    // In one order, so that of two jobs that start together, one wins.
    for (const place of [...places].sort()) locks.push(await lockPlace(place, source));
  } catch (error) {
    await unlock();
    throw error;
  }
  return unlock;
}

async function lockPlace(place: string, source: string): Promise<Server> {
  const name = `beambench-${createHash('sha256').update(place).digest('hex').slice(0, 24)}`;
  const paths: Partial<Record<NodeJS.Platform, string>> = {
    linux: `\0${name}`,
    win32: `\\\\?\\pipe\\${name}`,
  };
  const path = paths[process.platform] ?? `/tmp/${name}.sock`;

  let lock = await listen(path);
  const holder = lock ? undefined : await holderOf(path);
  if (!lock && holder === undefined) {
    // Where a lock is a file, a killed process leaves it behind.
    if (path.startsWith('/')) await rm(path, { force: true });
    lock = await listen(path);
  }
  if (lock) return lock;
  throw new InstrumentError(
    `the bench in ${source}`,
    `is in use: another beambench job${holder ? ` (process ${holder})` : ''} has ${place}. Wait for it, or stop it.`,
  );
}

async function listen(path: string): Promise<Server | undefined> {
  const server = createServer((socket) => {
    socket.on('error', () => undefined).end(String(process.pid), () => socket.destroy());
  });
  try {
    await once(server.listen(path), 'listening');
    return server.unref();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** Its process number, or empty if it is too busy to say, or undefined if nothing holds the lock. */
async function holderOf(path: string): Promise<string | undefined> {
  const socket = connect(path);
  try {
    const [said] = (await once(socket, 'data', { signal: AbortSignal.timeout(1000) })) as [Buffer];
    return /^\d+$/.exec(said.toString())?.[0] ?? '';
  } catch (error) {
    return ['ECONNREFUSED', 'ENOENT'].includes((error as NodeJS.ErrnoException).code ?? '') ? undefined : '';
  } finally {
    socket.destroy();
  }
}
