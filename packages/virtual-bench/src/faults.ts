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
  /** Restarts the device, and gives what it says as it boots, which comes in place of the reply. */
  readonly reset?: () => string | Buffer;
}

/**
 * The same device, with its replies spoilt as `plan` says. As on a serial line, they stay in order, and one that is
 * late goes to whoever has the port by then.
 */
export function faultyDevice(device: Device, plan: FaultPlan): Device {
  let port: Duplex | undefined;
  const write = (bytes: string | Uint8Array): void => {
    if (bytes.length > 0 && port?.writable) port.write(bytes);
  };

  async function deliver(reply: Buffer, fault?: Fault): Promise<void> {
    if (fault === 'late') await setTimeout(plan.lateMs);
    for (const [i, piece] of piecesOf(reply, fault, plan).entries()) {
      if (i > 0) await (plan.random.below(2) ? setTimeout(1) : setImmediate());
      write(piece);
    }
    if (fault === 'disconnect') port?.destroy();
  }

  let line = Promise.resolve();
  const toDevice = plugInto(device, (reply) => {
    const fault = plan.next();
    line = line.then(() => deliver(reply, fault));
  });
  return (connection) => {
    port = connection;
    connection.on('error', () => connection.destroy());
    connection.on('data', toDevice);
  };
}

/** What arrives of a reply, with a pause between the pieces. */
function piecesOf(
  reply: Buffer,
  fault: Fault | undefined,
  { random, reset }: FaultPlan,
): (string | Uint8Array)[] {
  const at = random.below(reply.length);
  const cuts = [at, random.below(reply.length)].sort((a, b) => a - b);
  switch (fault) {
    case 'split':
      return [reply.subarray(0, cuts[0]), reply.subarray(cuts[0], cuts[1]), reply.subarray(cuts[1])];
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
      return [reset?.() ?? ''];
    case 'disconnect':
      return [reply.subarray(0, at)];
    default:
      return [reply];
  }
}
