import { setTimeout } from 'node:timers/promises';
import { InstrumentError, LinkError } from '@beambench/instruments';
import type { Logger } from 'pino';
import { withInstruments } from '../bench/connect.js';
import { warnerFor } from '../bench/connections.js';
import type { AccessedBench } from '../bench/connector.js';
import type { Instruments, Role } from '../bench/roles.js';
import type { BenchEvent } from '../bench/watch.js';

/** Before each new try. They start afresh once the work has moved on. */
const PAUSES_MS = [100, 500, 2000, 5000];
/** Trying these again can harm nothing. A motor that stalled or a supply that tripped is left for a person. */
const HARMLESS: readonly (Role | undefined)[] = ['vna', 'beamformer'];

export interface Work<R extends Role> {
  readonly roles: readonly R[];
  /** Goes on from wherever the last call got to. */
  readonly sitting: (instruments: Pick<Instruments, R>) => Promise<void>;
  /** Grows as the work moves on. */
  readonly progress: () => number;
}

/** After a link fails, the bench is made safe and connected afresh, so that nothing rests on what was known before. */
export async function withReconnection<R extends Role>(
  bench: AccessedBench,
  { roles, sitting, progress }: Work<R>,
  log: Logger,
  signal?: AbortSignal,
): Promise<void> {
  let [tries, reached, hasConnected] = [0, progress(), false];
  /** The first fault of this try, and that of the last. */
  let fault: { role?: Role; error?: unknown } = {};
  let lastMessage: string | undefined;
  let liveBias: InstrumentError | undefined;

  function watch(event: BenchEvent): void {
    if (event.kind === 'failed' && fault.error === undefined) fault.role ??= event.role;
    bench.access?.watch?.(event);
  }
  async function work(instruments: Pick<Instruments, R>): Promise<void> {
    [hasConnected, liveBias] = [true, undefined];
    await sitting(instruments).catch((error: unknown) => {
      fault.error = error;
      throw error;
    });
  }

  for (;;) {
    try {
      fault = {};
      await withInstruments({ ...bench, access: { ...bench.access, watch } }, roles, log, work);
      return;
    } catch (error) {
      if (error instanceof InstrumentError && error.instrument === 'bias') liveBias = error;
      const cause = fault.error ?? error;
      if (progress() > reached) [tries, reached, lastMessage] = [0, progress(), undefined];
      const isLink = cause instanceof LinkError || cause === liveBias;
      const isWorthTrying =
        cause instanceof InstrumentError &&
        (isLink || HARMLESS.includes(fault.role)) &&
        // The same answer twice is a refusal, or a wrong address. Only an instrument that was there may come back.
        (cause.message !== lastMessage || (isLink && hasConnected));
      if (!isWorthTrying || tries === PAUSES_MS.length || signal?.aborted || bench.access?.isDryRun)
        throw liveBias ?? error;

      lastMessage = cause.message;
      warnerFor(
        bench,
        log,
      )(`${(liveBias ?? cause).message} Connecting again (${tries + 1} of ${PAUSES_MS.length}).`);
      await setTimeout(PAUSES_MS[tries++], undefined, { signal }).catch((aborted: unknown) => {
        throw liveBias ?? aborted;
      });
    }
  }
}
