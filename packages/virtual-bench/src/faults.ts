// A bad cable between a driver and a stand-in.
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

/** The same device, with its replies spoilt as `plan` says. They stay in order, as on a real line. */
export function faultyDevice(device: Device, { random, next, lateMs, reset }: FaultPlan): Device {
  return (connection) => {
    const write = (bytes: string | Buffer): void => {
      if (connection.writable) connection.write(bytes);
    };

    async function deliver(reply: Buffer, fault?: Fault): Promise<void> {
      const at = random.below(reply.length);
      switch (fault) {
        case 'split':
          for (let from = 0, to = at; from < reply.length; from = to, to += 1 + random.below(reply.length)) {
            write(reply.subarray(from, to));
            await (random.below(2) ? setTimeout(1) : setImmediate());
          }
          return;
        case 'late':
          await setTimeout(lateMs);
          write(reply);
          return;
        case 'dropped':
          return;
        case 'truncated':
          write(Buffer.concat([reply.subarray(0, at), reply.subarray(at + 1 + random.below(3))]));
          return;
        case 'corrupted': {
          const spoilt = Buffer.from(reply);
          spoilt[at] ^= 1 << random.below(8);
          write(spoilt);
          return;
        }
        case 'reset':
          write(reset?.() ?? '');
          return;
        case 'disconnect':
          write(reply.subarray(0, at));
          connection.destroy();
          return;
        default:
          write(reply);
      }
    }

    let line = Promise.resolve();
    const toDevice = plugInto(device, (reply) => {
      const fault = next();
      line = line.then(() => deliver(reply, fault));
    });
    connection.on('error', () => connection.destroy());
    connection.on('data', toDevice);
  };
}
