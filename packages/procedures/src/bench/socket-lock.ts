// A lock is a listening local socket, which the system frees however its process ends. The watchdog loads this at its
// start, so it imports nothing of ours.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { text } from 'node:stream/consumers';

export function digestOf(key: string): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 24);
}

/** The key of the lock that a job's watchdog holds, beside the job's own on `place`. */
export function watchKey(place: string): string {
  return `watchdog of ${place}`;
}

function pathOf(key: string): string {
  const name = `beambench-${digestOf(key)}`;
  const paths: Partial<Record<NodeJS.Platform, string>> = {
    linux: `\0${name}`,
    win32: `\\\\?\\pipe\\${name}`,
  };
  return paths[process.platform] ?? `/tmp/${name}.sock`;
}

/** The lock, or else its holder as `holderOf` gives it. */
export async function tryLock(key: string): Promise<Server | string> {
  const path = pathOf(key);
  const taken = (await listen(path)) ?? (await holderOf(key));
  if (taken !== undefined) return taken;
  // Where a lock is a file, a killed process leaves it behind.
  if (path.startsWith('/')) await rm(path, { force: true });
  return (await listen(path)) ?? '';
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
export async function holderOf(key: string): Promise<string | undefined> {
  const socket = connect(pathOf(key)).setTimeout(1000, () => socket.destroy());
  try {
    return /^\d+$/.exec(await text(socket))?.[0] ?? '';
  } catch (error) {
    return ['ECONNREFUSED', 'ENOENT'].includes((error as NodeJS.ErrnoException).code ?? '') ? undefined : '';
  }
}
