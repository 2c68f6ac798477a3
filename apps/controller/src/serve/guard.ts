import { timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';

/** An answer other than 200, with words for the user. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Another site's page can reach loopback through the user's browser: by its own name, made to resolve here, or by
 * ours with its own origin. So only our own host and origin are served.
 */
export function checkHostAndOrigin(
  { headers: { host = '', origin }, socket }: FastifyRequest,
  listeningOn: string,
): void {
  const [, name = '', port = '80'] = /^\[?([\w.:-]+?)\]?(?::(\d+))?$/.exec(host.toLowerCase()) ?? [];
  const isOurs = name === 'localhost' || name === listeningOn.toLowerCase() || isIP(name) !== 0;
  if (!isOurs || Number(port) !== socket.localPort)
    throw new Refusal(403, 'this server does not go by that host name');
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, "another site's page may not use this server");
}

export function checkToken({ headers, query }: FastifyRequest, token: string): void {
  const given = headers.authorization?.replace(/^Bearer /i, '') ?? (query as { token?: unknown }).token;
  const [ours, theirs] = [Buffer.from(token), Buffer.from(typeof given === 'string' ? given : '')];
  if (ours.length !== theirs.length || !timingSafeEqual(ours, theirs)) {
    throw new Refusal(
      401,
      'This needs the token. Use the whole address that beambench serve printed when it last started.',
    );
  }
}
