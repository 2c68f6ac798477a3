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
      let [reached, hasConnected] = [progress(), false];
      /** Since the work last moved on. */
      let errors: InstrumentError[] = [];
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
          if (progress() > reached) [reached, errors] = [progress(), []];
          const isLink = error instanceof LinkError;
          // The same answer twice is a refusal, or a wrong address. Only an instrument that was there may come back.
          const isFinal = error.message === errors.at(-1)?.message && !(isLink && hasConnected);
          if (isFinal || !(isLink || HARMLESS.includes(role)) || errors.length === PAUSES_MS.length)
            throw afterTrying(errors.at(0) ?? error, error);

          const tries = errors.push(error);
          warnerFor(bench, log)(`${error.message} Connecting again (${tries} of ${PAUSES_MS.length}).`);
          await drop(role);
          await setTimeout(PAUSES_MS[tries - 1], undefined, { signal });
        }
      }
    },
  );
}

/** The first fault is usually the cause of the rest. */
function afterTrying(first: InstrumentError, last: InstrumentError): InstrumentError {
  if (first.message === last.message) return last;
  const problem = first.message.slice(first.instrument.length + 1);
  return new InstrumentError(first.instrument, `${problem} On connecting again, ${last.message}`);
}
