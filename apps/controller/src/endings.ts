// How a job's process ends, whichever door the job came through.
import type { Answer } from '@beambench/jobs/engine';

export const EXIT = { done: 0, unmet: 1, badInput: 2, instrument: 3, bug: 70, interrupted: 130 } as const;

export function exitCodeOf({ result }: Answer): number {
  if (result.exitCode) return result.exitCode;
  if (result.interrupted) return EXIT.interrupted;
  return result.unmet ? EXIT.unmet : EXIT.done;
}

/** By name, so that no package has to be loaded for its class of error. */
export function explain(error: Error, signal: AbortSignal): { exitCode: number; message: string } {
  const { name, message } = error;
  if (name === 'InstrumentError') return { exitCode: EXIT.instrument, message };
  if (name === 'InputError' || 'syscall' in error) return { exitCode: EXIT.badInput, message };
  if (signal.aborted) return { exitCode: EXIT.interrupted, message: 'interrupted' };
  return { exitCode: EXIT.bug, message: `${message}. This is a fault in beambench.` };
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
