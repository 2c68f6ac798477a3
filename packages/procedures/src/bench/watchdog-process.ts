// The watchdog. A job that ends by itself kills it, so if its input ends, the job has died with the bench in use.
// Until then it loads next to nothing.
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { tryLock, watchKey } from './socket-lock.js';
import { leaveNote } from './watchdog-note.js';
import type { Orders } from './watchdog.js';

const POLL_MS = 20;

// Whatever asks all processes to end must not end this one before the job.
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => undefined);
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

/** Holds the next job back from before this one sets anything, so that none can come between the kill and the rescue. */
async function takeLocks({ places }: Orders): Promise<void> {
  for (const place of places) {
    while (typeof (await tryLock(watchKey(place))) === 'string') {
      if (process.stdin.readableEnded) return;
      await setTimeout(POLL_MS);
    }
  }
}

async function rescue({ bench, roles }: Orders): Promise<string> {
  const [{ createLog }, { accountOf, makeRolesSafe }] = await Promise.all([
    import('../log.js'),
    import('./safe-state.js'),
  ]);
  return accountOf(await makeRolesSafe(bench, roles, createLog(false)));
}

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const first = await lines.next();
if (first.done) process.exit();
const orders = deserialize(Buffer.from(first.value, 'base64')) as Orders;
await takeLocks(orders);
process.stdout.write('ready\n');
// A job that died before it armed the watchdog had set nothing, and the next may have begun.
if ((await lines.next()).done) process.exit();
await lines.next();

const killed = `a job on ${orders.bench.source} (process ${orders.jobPid}) was killed at ${new Date().toISOString()}.`;
const failed = 'Its watchdog did not finish, so the bench may still be live. Run "beambench safe".';
const [account] = await Promise.all([
  rescue(orders).catch((error: unknown) => `${failed} The cause: ${String(error)}`),
  leaveNote(orders.places, `${killed} ${failed}`),
]);
const note = `${killed}\n${account}`;
await leaveNote(orders.places, note);
process.stderr.write(`beambench: ${note}\n`, () => process.exit());
