import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { scratchFolder, start } from './cli.js';

export const until = <Value>(check: () => Value | Promise<Value>) =>
  vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** `beambench serve` in a scratch folder, and the means to call it. */
export async function served(args: string[] = [], cwd = scratchFolder()) {
  const server = start(cwd, 'serve', '--port', '0', '--json', ...args);
  onTestFinished(async () => {
    server.child.kill('SIGTERM');
    await server.ended;
  });
  await Promise.race([once(server.child.stdout, 'data'), server.ended]);
  expect(server.output.stdout, server.output.stderr).toContain('url');
  const url = new URL(JSON.parse(server.output.stdout).url);
  const token = url.searchParams.get('token');

  const fetched = (path: string, body?: object) =>
    fetch(`${url.origin}/api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
    });
  const call = async (path: string, body?: object) => (await fetched(path, body)).json();
  return { ...server, cwd, url, token, fetched, call };
}
