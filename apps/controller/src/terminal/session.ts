import { EXIT, stopGracefully } from '../endings.js';
import { type Progress, stderrProgress } from './progress.js';

/** A command's answer, for programs and for people. */
interface Outcome {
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
  /** Writes the one answer to stdout. Later calls only set the exit code. */
  readonly answer: (outcome: Outcome) => void;
  readonly exitCode: () => number;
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
