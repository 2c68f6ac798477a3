import { Duplex } from 'node:stream';
import { connectBridge, streamLink } from '@beambench/instruments';
import { virtualBridge } from '@beambench/virtual-bench';

/** `toDevice` and `toHost` give the pieces that arrive for each write: none loses it, two repeat it. */
export function linkTo(
  device,
  { toDevice = (bytes) => [bytes], toHost = (bytes) => [bytes], timeoutMs = 20_000 } = {},
) {
  const end = (other, carry) =>
    new Duplex({
      read: () => undefined,
      write(bytes, _encoding, done) {
        for (const piece of carry(bytes)) queueMicrotask(() => other().push(piece));
        done();
      },
    });
  const host = end(() => far, toDevice);
  const far = end(() => host, toHost);
  device(far);
  return streamLink(host, async () => void host.destroy(), { name: 'the device', timeoutMs });
}

export const selects = (...pins) => pins.map((pin) => ({ pin, idle: 'high', use: 'a chip' }));
export const latches = (...pins) => pins.map((pin) => ({ pin, idle: 'low', use: 'a chip' }));

/** The real driver on a virtual bridge. `words` lists what it was asked to shift, in hex where that fits. */
export async function bridgeWith(chips, pins, wire = {}) {
  const board = virtualBridge(chips);
  const real = await connectBridge(linkTo(board.device, wire), { pins, timeoutMs: wire.timeoutMs });
  const words = [];
  const hex = (bytes) => bytes.map((byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ');
  const bridge = {
    ...real,
    shift: (how, bits) => {
      words.push(bits.length % 8 ? bits : hex(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2))));
      return real.shift(how, bits);
    },
    i2c: (address, write, count) => {
      words.push(hex([address, ...write]));
      return real.i2c(address, write, count);
    },
  };
  return { bridge, board, words };
}
