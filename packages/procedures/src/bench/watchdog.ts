// A job's side of its watchdog: a process that outlives it, and makes the bench safe if the job is killed.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import type { Bench } from '@beambench/formats';
import type { Logger } from 'pino';
import { warnerFor } from './connections.js';
import type { AccessedBench } from './connector.js';
import { placesOf } from './lock.js';
import type { Role } from './roles.js';

/** It starts in a twentieth of a second, unless the computer is badly overloaded. */
const START_MS = 30_000;

export interface Orders {
  /** As the job read it, so that no later edit of the file can mislead the watchdog. */
  readonly bench: Bench;
  readonly roles: readonly Role[];
  readonly places: readonly string[];
  readonly jobPid: number;
}

export interface Watchdog {
  /** Resolves once a kill would be noticed, or the user has been warned that it would not. */
  readonly armed: Promise<void>;
  /** Resolves once the watchdog has gone, leaving the bench as it is. */
  readonly standDown: () => Promise<void>;
}

/** A `virtual:` bench dies with its job. From uncompiled source, as in unit tests, there is no program to start. */
function canWatch({ source, access }: AccessedBench): boolean {
  if (access?.isDryRun) return false;
  return !access?.openLink && !source.startsWith('virtual:') && !import.meta.url.endsWith('.ts');
}

/** For a job that holds the bench's lock. */
export function startWatchdog(bench: AccessedBench, roles: readonly Role[], log: Logger): Watchdog {
  let child: ChildProcessByStdio<Writable, Readable, null> | undefined;
  let gone: Promise<unknown> = Promise.resolve();
  let isWanted = canWatch(bench);

  function warn(): void {
    if (isWanted)
      warnerFor(bench, log)('the watchdog is not running, so if this job is killed the bench stays as it is');
    isWanted = false;
  }

  async function arm(): Promise<void> {
    // Detached, so that a kill of the job's whole process group misses it. It may share a terminal, but never a pipe.
    child = spawn(process.execPath, [fileURLToPath(new URL('watchdog-process.js', import.meta.url))], {
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'pipe', process.stderr.isTTY ? 'inherit' : 'ignore'],
      env: { ...process.env, NODE_OPTIONS: undefined },
    });
    const { stdin, stdout } = child;
    gone = once(child, 'exit').then(warn, warn);
    stdin.on('error', () => undefined);
    const { access: _, ...contents } = bench;
    const orders: Orders = { bench: contents, roles, places: await placesOf(bench), jobPid: process.pid };
    stdin.write(`${serialize(orders).toString('base64')}\n`);
    await Promise.race([once(stdout, 'data', { signal: AbortSignal.timeout(START_MS) }), gone]);
    await new Promise((resolve) => stdin.write('armed\n', resolve));
  }

  return {
    armed: isWanted ? arm().catch(warn) : Promise.resolve(),
    standDown: async () => {
      isWanted = false;
      child?.kill('SIGKILL');
      await gone;
    },
  };
}
