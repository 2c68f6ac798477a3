import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { InputError } from '@beambench/kernel';
import type { Device } from './device.js';

export interface Served {
  /** As a BENCH file has it. */
  readonly address: string;
  readonly close: () => Promise<void>;
}

/** On loopback only. Port 0 takes any that is free. */
export async function serveDevice(device: Device, port = 0): Promise<Served> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    device(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new InputError(`cannot listen on port ${port} (${(error as Error).message}); choose another`);
  });
  return {
    address: `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
