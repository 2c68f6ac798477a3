import { createRequire } from 'node:module';
import type { BenchAccess } from '@beambench/procedures';
import { type Progress, stderrProgress } from './terminal/progress.js';

export const VERSION = (createRequire(import.meta.url)('beambench/package.json') as { version: string })
  .version;

export const EXIT = { done: 0, unmet: 1, badInput: 2, instrument: 3, bug: 70, interrupted: 130 } as const;

/** A command's answer, for programs and for people. */
export interface Outcome {
  readonly json: object;
  readonly text: string;
  readonly exitCode?: number;
}

/** What a command may know of the process that it runs in. */
export interface Session {
  readonly verbose: boolean;
  /** Aborted by Ctrl-C, SIGTERM or a closed terminal. */
  readonly signal: AbortSignal;
  readonly progress: Progress;
  readonly warn: (message: string) => void;
  /** Over the terminal's own ways of warning and prompting. */
  readonly access?: BenchAccess;
  /** Writes the one answer to stdout. Later calls only set the exit code. */
  readonly answer: (outcome: Outcome) => void;
  readonly exitCode: () => number;
}

/**
 * Turns all that would end the process at once, with bias live, into an abort. Repeats change nothing: npm forwards a
 * Ctrl-C that the terminal has sent already, and the bench must get safe.
 */
export function stopGracefully(): AbortController {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK']) {
    process.on(name, () => {
      stop.abort();
    });
  }
  process.on('uncaughtException', (error: unknown) => {
    console.error('beambench: stopping, after this fault in beambench:', error);
    process.once('exit', () => (process.exitCode = EXIT.bug));
    stop.abort();
  });
  return stop;
}

export function startSession(json: boolean, verbose: boolean): Session {
  const stop = stopGracefully();
  const progress = stderrProgress();
  let exitCode: number | undefined;

  // A reader such as `head` may leave early.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  return {
    verbose,
    signal: stop.signal,
    progress,
    warn: (message) => {
      progress.clear();
      process.stderr.write(`beambench: ${message}\n`);
    },
    answer: (outcome) => {
      progress.clear();
      const output = json ? JSON.stringify(outcome.json) : outcome.text;
      if (exitCode === undefined && output) process.stdout.write(`${output}\n`);
      exitCode = outcome.exitCode ?? EXIT.done;
    },
    exitCode: () => exitCode ?? EXIT.done,
  };
}
