import { setTimeout } from 'node:timers/promises';

/** At least this long, which a timer alone does not promise. Rejects with the signal's own reason. */
export async function wait(durationMs: number, signal?: AbortSignal): Promise<void> {
  const end = performance.now() + durationMs;
  for (let leftMs = durationMs; leftMs > 0 && !signal?.aborted; leftMs = end - performance.now()) {
    await setTimeout(leftMs, undefined, { signal }).catch(() => undefined);
  }
  signal?.throwIfAborted();
}
