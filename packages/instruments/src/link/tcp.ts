import { once } from 'node:events';
import { connect } from 'node:net';
import { LinkError } from '../errors.js';
import { type Link, type LinkOptions, streamLink, timeoutOf } from './link.js';

const REMEDIES: Partial<Record<string, string>> = {
  ECONNREFUSED: 'refused the connection. Check the port, and that its server is switched on.',
  ENOTFOUND: 'has a host name that does not resolve. Check the address.',
  ABORT_ERR: 'did not accept a connection in time. Check its cable, power and address.',
};

export async function openTcpLink(host: string, port: number, options: LinkOptions): Promise<Link> {
  const socket = connect({ host, port, noDelay: true });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(Math.ceil(timeoutOf(options))) });
  } catch (error) {
    socket.destroy();
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new LinkError(options.name, REMEDIES[code] ?? `cannot be reached (${message}). Check the network.`);
  }

  // Closing with a reply unread would reset the connection, and could lose a last "stop" or "hand back".
  async function close(): Promise<void> {
    if (socket.destroyed) return;
    socket.end();
    await once(socket, 'close', { signal: AbortSignal.timeout(250) }).catch(() => socket.destroy());
  }
  return streamLink(socket, close, options);
}
