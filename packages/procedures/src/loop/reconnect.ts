import { setTimeout } from 'node:timers/promises';
import { InstrumentError, LinkError } from '@beambench/instruments';
import type { Logger } from 'pino';
import { withBenchHeld } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import type { Instruments, Role } from '../bench/roles.js';
import type { BenchEvent } from '../bench/watch.js';

/** Before each new try. They start afresh once the work has moved on. */
const PAUSES_MS = [100, 500, 2000, 5000];
/** Trying these again can harm nothing. A motor that stalled or a supply that tripped is left for a person. */
const HARMLESS: readonly Role[] = ['vna', 'beamformer'];

export interface Work<R extends Role> {
  readonly roles: readonly R[];
  /** Goes on from wherever the last call got to. */
  readonly sitting: (instruments: Pick<Instruments, R>) => Promise<void>;
  /** Grows as the work moves on. */
  readonly progress: () => number;
}

/** Only the instrument that failed is connected afresh, since opening a port restarts some, and they lose their zero. */
export function withReconnection<R extends Role>(
  bench: AccessedBench,
  { roles, sitting, progress }: Work<R>,
  log: Logger,
  signal?: AbortSignal,
): Promise<void> {
  const failed: Role[] = [];
  function watch(event: BenchEvent): void {
    if (event.kind === 'failed') failed.push(event.role);
    bench.access?.watch?.(event);
  }

  return withBenchHeld(
    { ...bench, access: { ...bench.access, watch } },
    roles,
    log,
    async ({ connect, drop }) => {
      let [tries, reached, hasConnected] = [0, progress(), false];
      let lastMessage: string | undefined;
      for (;;) {
        try {
          failed.length = 0;
          const instruments = await connect();
          hasConnected = true;
          await sitting(instruments);
          return;
        } catch (error) {
          const role = failed.at(0);
          if (!(error instanceof InstrumentError) || !role || signal?.aborted || bench.access?.isDryRun)
            throw error;
          if (progress() > reached) [tries, reached, lastMessage] = [0, progress(), undefined];
          const isLink = error instanceof LinkError;
          // The same answer twice is a refusal, or a wrong address. Only an instrument that was there may come back.
          const isFinal = error.message === lastMessage && !(isLink && hasConnected);
          if (isFinal || !(isLink || HARMLESS.includes(role)) || tries === PAUSES_MS.length) throw error;

          lastMessage = error.message;
          warnerFor(bench, log)(`${error.message} Connecting again (${tries + 1} of ${PAUSES_MS.length}).`);
          await drop(role);
          await setTimeout(PAUSES_MS[tries++], undefined, { signal });
        }
      }
    },
  );
}
