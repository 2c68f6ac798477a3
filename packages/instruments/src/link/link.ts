import type { Duplex } from 'node:stream';
import { LinkError, quote } from '../errors.js';
import { wait } from '../wait.js';
import type { Frame } from './frames.js';

const DEFAULT_TIMEOUT_MS = 3000;
const MOST_REPLY_BYTES = 16 * 2 ** 20;
const SHOWN_BYTES = 12;

export interface AskOptions {
  /** Time that the instrument is known to need, on top of the link's time-out. */
  readonly extraMs?: number;
  /** In place of the link's time-out. */
  readonly withinMs?: number;
  /** The frame itself tells this request's reply from any other, so a missing one does not put the link out of step. */
  readonly isTagged?: boolean;
  /** Sent after each silence of this length, to a device that has to be asked again. */
  readonly nudge?: { readonly request: string; readonly afterMs: number };
  readonly signal?: AbortSignal;
}

/** All that a driver sees of the wire. One call at a time. Strings are sent as Latin-1, with no line end added. */
export interface Link {
  /** Such as "the VNA (keysight-ena at tcp://10.0.0.5:5025)". Every error begins with it. */
  readonly name: string;
  /** Resolves once the last byte has left, so a settling time can start then. */
  send(request: string | Uint8Array): Promise<void>;
  /**
   * Drops whatever came unasked, sends, and resolves with the reply. After a reply has gone missing, a late one
   * could be taken for the next, so every later `ask` rejects, unless it is tagged. `send` still works, to stop a motor.
   */
  ask<Reply>(request: string | Uint8Array, frame: Frame<Reply>, options?: AskOptions): Promise<Reply>;
  /**
   * For a device that holds a setting while it is not being spoken to. Gives a check that sends nothing, and throws
   * once the connection has gone, or the device has sent `banner`, as it does on restarting.
   */
  watch(banner?: string): () => void;
  close(): Promise<void>;
}

export interface LinkOptions {
  readonly name: string;
  /** The longest wait for a connection or a reply. Default 3 s. */
  readonly timeoutMs?: number;
  readonly onTraffic?: (direction: 'sent' | 'received', bytes: Buffer) => void;
}

export function timeoutOf(options: LinkOptions): number {
  return options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
}

/** A line on which bytes are still leaving after the system has taken them. */
export interface Wire {
  readonly byteMs: number;
  /** Calls back once the system's buffer is empty. */
  readonly drain: (done: () => void) => void;
}

/** A link over a stream that is already open. */
export function streamLink(
  stream: Duplex,
  close: () => Promise<void>,
  options: LinkOptions,
  wire?: Wire,
): Link {
  const { name, onTraffic } = options;
  const timeoutMs = timeoutOf(options);
  let received = Buffer.alloc(0);
  let lost: LinkError | undefined;
  let isOutOfStep = false;
  let wake: (() => void) | undefined;

  stream.on('data', (bytes: Buffer) => {
    onTraffic?.('received', bytes);
    if (received.length <= MOST_REPLY_BYTES) received = Buffer.concat([received, bytes]);
    wake?.();
  });
  for (const event of ['error', 'end', 'close']) {
    stream.on(event, () => {
      lost ??= new LinkError(name, 'dropped the connection. Check its cable and power.');
      wake?.();
    });
  }

  /** Polls at each event on the stream. A closed serial port never calls back, so every wait has a time-out. */
  async function until<T>(
    poll: () => T | undefined,
    waitMs: number,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    const rouse = (): void => wake?.();
    const deadline = { hasPassed: false };
    // Reading once more after the timer keeps a stall of this process from looking like a silent instrument.
    const timer = setTimeout(() => {
      setImmediate(() => {
        deadline.hasPassed = true;
        rouse();
      });
    }, waitMs);
    signal?.addEventListener('abort', rouse);
    try {
      for (;;) {
        const value = poll();
        if (value !== undefined) return value;
        signal?.throwIfAborted();
        if (lost) throw lost;
        if (deadline.hasPassed) return undefined;
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', rouse);
    }
  }

  function write(request: string | Uint8Array, done?: (error?: Error | null) => void): void {
    const bytes = toBytes(request);
    onTraffic?.('sent', bytes);
    stream.write(bytes, done);
  }

  const wireMs = (request: string | Uint8Array): number => request.length * (wire?.byteMs ?? 0);

  /** Waits for one step in sending `request` to call back. */
  async function step(request: string | Uint8Array, start: (done: () => void) => void): Promise<void> {
    if (lost) throw lost;
    let isDone: true | undefined;
    start(() => {
      isDone = true;
      wake?.();
    });
    if (!(await until(() => isDone, timeoutMs + wireMs(request)))) {
      throw new LinkError(name, `did not take ${show(request)} within ${timeoutMs / 1000} s.`);
    }
  }

  function handOver(request: string | Uint8Array): Promise<void> {
    return step(request, (done) => {
      write(request, (error) => {
        if (!error) done();
      });
    });
  }

  async function send(request: string | Uint8Array): Promise<void> {
    await handOver(request);
    if (!wire) return;
    // A USB adapter or a pseudo-terminal drains at once, so the time on the wire is counted too.
    const goneAtMs = performance.now() + wireMs(request);
    await step(request, wire.drain);
    await wait(goneAtMs - performance.now());
  }

  function readReply<Reply>(request: string | Uint8Array, frame: Frame<Reply>): Reply | undefined {
    try {
      if (received.length > MOST_REPLY_BYTES) throw new Error('never ends');
      return frame(received);
    } catch (error) {
      const fault = (error as Error).message;
      throw new LinkError(name, `answered ${show(request)} with ${show(received)}, which ${fault}.`);
    }
  }

  /** Gives the function that stops it. */
  function startNudging({ request, afterMs }: NonNullable<AskOptions['nudge']>): () => void {
    let heard = received.length;
    const timer = setInterval(() => {
      setImmediate(() => {
        if (received.length === heard && !lost) write(request);
        heard = received.length;
      });
    }, afterMs);
    return () => {
      clearInterval(timer);
      heard = -1;
    };
  }

  async function ask<Reply>(
    request: string | Uint8Array,
    frame: Frame<Reply>,
    { extraMs = 0, withinMs = timeoutMs, isTagged = false, nudge, signal }: AskOptions = {},
  ): Promise<Reply> {
    signal?.throwIfAborted();
    if (!isTagged) {
      if (isOutOfStep) throw lost ?? new LinkError(name, 'still owes an earlier reply. Connect again.');
      isOutOfStep = true;
    }
    received = Buffer.alloc(0);
    // The reply itself shows that the request has arrived.
    await handOver(request);
    const waitMs = withinMs + extraMs + wireMs(request);
    const stopNudging = nudge && startNudging(nudge);
    const reply = await until(() => readReply(request, frame), waitMs, signal).finally(stopNudging);
    if (reply === undefined) {
      const got = /\S/.test(received.toString('latin1'))
        ? `sent only ${show(received)} in answer to`
        : 'did not answer';
      throw new LinkError(
        name,
        `${got} ${show(request)} within ${Math.round(waitMs) / 1000} s. ` +
          'Check its cable, power and address, or raise its timeout in the BENCH file.',
      );
    }
    if (!isTagged) isOutOfStep = false;
    return reply;
  }

  function watch(banner?: string): () => void {
    let heard = '';
    if (banner) {
      stream.on('data', (bytes: Buffer) => {
        if (!heard.includes(banner)) heard = heard.slice(-banner.length) + bytes.toString('latin1');
      });
    }
    return () => {
      if (lost) throw lost;
      if (banner && heard.includes(banner)) {
        throw new LinkError(
          name,
          `sent ${quote(banner)}, so it has restarted and lost its settings. Check its power and cable.`,
        );
      }
    };
  }

  return { name, send, ask, watch, close };
}

export function toBytes(data: string | Uint8Array): Buffer {
  return typeof data === 'string' ? Buffer.from(data, 'latin1') : Buffer.from(data);
}

/** The start of a request or a reply: as text, or in hex if much of it is not. */
export function show(data: string | Uint8Array): string {
  const bytes = toBytes(data);
  const text = bytes.toString('latin1', 0, 100);
  if (text.replace(/[ -~\t\r\n]/g, '').length <= text.length / 4) return quote(text.trimEnd());
  const pairs = bytes.toString('hex', 0, SHOWN_BYTES).toUpperCase().match(/../g) ?? [];
  return `[${pairs.join(' ')}${bytes.length > SHOWN_BYTES ? ` ..., ${bytes.length} bytes` : ''}]`;
}
