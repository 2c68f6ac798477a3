// A bad cable between a driver and a stand-in.
import type { Duplex } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Random } from '@beambench/kernel';
import { type Device, plugInto } from './device.js';

export type Fault = 'split' | 'late' | 'dropped' | 'truncated' | 'corrupted' | 'reset' | 'disconnect';

export interface FaultPlan {
  readonly random: Random;
  /** Asked once for each reply: what goes wrong with it, if anything. */
  readonly next: () => Fault | undefined;
  /** How long a late reply is held, and all those behind it. */
  readonly lateMs: number;
  /** Restarts the device. Gives what it says as it boots, or nothing if its port or socket goes with it. */
  readonly restart: () => string | undefined;
}

export interface FaultyLine {
  readonly device: Device;
  /** These two can also strike between replies. */
  readonly reset: () => void;
  readonly disconnect: () => void;
}

/**
 * The same device, with its replies spoilt as `plan` says. As on a serial line, they stay in order, and one that is
 * late goes to whoever has the port by then.
 */
export function faultyLine(device: Device, plan: FaultPlan): FaultyLine {
  let port: Duplex | undefined;
  let queue = Promise.resolve();
  let boots = 0;
  let toDevice: ((bytes: Buffer) => void) | undefined;

  /** What a device was still to say is lost when it restarts. */
  function plugIn(): (bytes: Buffer) => void {
    const boot = ++boots;
    return plugInto(device, (reply) => {
      if (boot !== boots) return;
      const fault = plan.next();
      queue = queue.then(() => deliver(reply, fault));
    });
  }

  function say(bytes: string | Uint8Array): void {
    if (bytes.length > 0 && port?.writable) port.write(bytes);
  }

  function disconnect(): void {
    port?.destroy();
  }

  function reset(): void {
    const banner = plan.restart();
    toDevice = plugIn();
    if (banner === undefined) disconnect();
    else say(banner);
  }

  async function deliver(reply: Buffer, fault?: Fault): Promise<void> {
    if (fault === 'late') await setTimeout(plan.lateMs);
    for (const [i, piece] of piecesOf(reply, fault, plan.random).entries()) {
      if (i > 0) await (plan.random.below(2) ? setTimeout(1) : setImmediate());
      say(piece);
    }
    if (fault === 'reset') reset();
    if (fault === 'disconnect') disconnect();
  }

  function accept(connection: Duplex): void {
    port = connection;
    toDevice ??= plugIn();
    connection.on('error', () => connection.destroy());
    connection.on('data', (bytes: Buffer) => {
      toDevice?.(bytes);
    });
  }
  return { device: accept, reset, disconnect };
}

/** What arrives of a reply, with a pause between the pieces. */
function piecesOf(reply: Buffer, fault: Fault | undefined, random: Random): Buffer[] {
  if (fault === undefined || fault === 'late') return [reply];
  const at = random.below(reply.length);
  switch (fault) {
    case 'split': {
      const next = at + random.below(reply.length - at);
      return [reply.subarray(0, at), reply.subarray(at, next), reply.subarray(next)];
    }
    case 'dropped':
      return [];
    case 'truncated':
      return [reply.subarray(0, at), reply.subarray(at + 1 + random.below(3))];
    case 'corrupted': {
      const spoilt = Buffer.from(reply);
      spoilt[at] ^= 1 << random.below(8);
      return [spoilt.subarray(0, at + 1), spoilt.subarray(at + 1)];
    }
    case 'reset':
    case 'disconnect':
      return [reply.subarray(0, at)];
  }
}
