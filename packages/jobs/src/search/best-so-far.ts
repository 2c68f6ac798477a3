import type { Context, Outcome } from '../engine/job.js';

export interface Interruptible {
  /** The search was stopped, and this is its best so far. The command exits with 130. */
  readonly interrupted?: true;
}

/** Marks a result that Ctrl-C cut short. The answer is given as usual, and the job then ends as interrupted. */
export function bestSoFar<Result extends object>(
  result: Result,
  { signal, watch }: Context,
  wasStopped: boolean = signal.aborted,
): Outcome<Result & Interruptible> {
  if (!wasStopped) return { result };
  const ended = Promise.reject(new Error('interrupted'));
  // Only a command waits for the end.
  ended.catch(() => undefined);
  // The console, which watches, keeps only a job's last word, and that must be the design.
  return { result: { ...result, interrupted: true }, ended: watch ? undefined : ended };
}
