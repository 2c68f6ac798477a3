import { byteDevice, type Device } from '../device.js';
import { type Bus, virtualBus, type VirtualChip } from './bus.js';

const [DONE, RESTARTED, BAD_REQUEST, BAD_PIN, NO_ACK] = [0x80, 0x81, 0x82, 0x83, 0x84];
const BOARDS = {
  uno: { pins: 20, taken: [0, 1, 11, 12, 13, 18, 19] },
  mega: { pins: 70, taken: [0, 1, 20, 21, 50, 51, 52] },
};

export interface VirtualBridge {
  readonly device: Device;
  /** As after a brown-out: the pins float, and the chips keep what they had. */
  readonly reset: () => void;
}

/** By long division, bit after bit. */
function crcOf(bytes: Buffer): number {
  let crc = 0xffff;
  for (let i = 0; i < 8 * bytes.length; i++) {
    const carry = (crc >> 15) ^ ((bytes[i >> 3] >> (7 - (i % 8))) & 1);
    crc = ((crc << 1) & 0xffff) ^ (carry * 0x1021);
  }
  return crc;
}

function framed(body: Buffer): Buffer {
  const crc = crcOf(body);
  const text = Buffer.concat([body, Buffer.of(crc >> 8, crc & 0xff)]).toString('latin1');
  return Buffer.from(
    `\xc0${text.replaceAll('\xdb', '\xdb\xdd').replaceAll('\xc0', '\xdb\xdc')}\xc0`,
    'latin1',
  );
}

function shiftBits(bus: Bus, data: Buffer, count: number, mode: number): number[] {
  const [idle, isLate] = [mode >= 2, mode % 2 === 1];
  const read = new Array<number>(data.length).fill(0);
  for (let i = 0; i < count; i++) {
    const mask = 0x80 >> (i % 8);
    if (isLate) bus.setClock(!idle);
    bus.setData((data[i >> 3] & mask) !== 0);
    if (bus.readData()) read[i >> 3] |= mask;
    if (!isLate) bus.setClock(!idle);
    bus.setClock(idle);
  }
  return read;
}

/** Does what the sketch in apps/bridge does, down to the edges on the wires. */
export function virtualBridge(
  chips: readonly VirtualChip[],
  board: keyof typeof BOARDS = 'uno',
): VirtualBridge {
  const { pins, taken } = BOARDS[board];
  const bus = virtualBus(chips);
  const idles = new Map<number, boolean>();
  let bootId = 0;
  let last: { request: Buffer; reply: Buffer } | undefined;

  function park([pin, level, ...extra]: Buffer): number[] {
    if (extra.length > 0 || !(level <= 1)) return [BAD_REQUEST];
    if (pin >= pins || taken.includes(pin)) return [BAD_PIN];
    idles.set(pin, level === 1);
    bus.setPin(pin, level === 1);
    return [DONE];
  }

  function shift(payload: Buffer): number[] {
    const [pin, flags, high, low] = payload;
    const [count, data, idle] = [256 * high + low, payload.subarray(4), idles.get(pin)];
    if (flags > 7 || data.length !== Math.ceil(count / 8)) return [BAD_REQUEST];
    if (idle === undefined) return [BAD_PIN];
    bus.setClock(flags % 4 >= 2);
    if (flags < 4) bus.setPin(pin, !idle);
    const read = shiftBits(bus, data, count, flags % 4);
    if (flags >= 4) bus.setPin(pin, !idle);
    bus.setPin(pin, idle);
    return [DONE, ...read];
  }

  function i2c([address, toRead, ...bytes]: Buffer): number[] {
    if (!(address < 128 && toRead <= 32 && bytes.length <= 32)) return [BAD_REQUEST];
    const chip = bus.i2cChip(address);
    if (!chip) return [NO_ACK];
    if (bytes.length > 0) chip.write(bytes);
    return [DONE, ...chip.read().slice(0, toRead)];
  }

  function execute(request: Buffer): number[] {
    const [boot, command, payload] = [request.readUInt16BE(3), request[5], request.subarray(6, -2)];
    if (command === 1) {
      if (boot === 0) return [BAD_REQUEST];
      bootId = boot;
      return [DONE, 1, pins];
    }
    if (bootId === 0 || boot !== bootId) return [RESTARTED];
    const commands: Partial<Record<number, (payload: Buffer) => number[]>> = {
      2: () => [DONE],
      3: park,
      4: shift,
      5: i2c,
    };
    return commands[command]?.(payload) ?? [BAD_REQUEST];
  }

  function answer(request: Buffer): Buffer | undefined {
    if (request.length !== request[0] + 8 || request[0] > 132 || crcOf(request) !== 0 || request[5] >= DONE)
      return undefined;
    if (!last?.request.equals(request)) {
      const result = execute(request);
      last = { request, reply: framed(Buffer.of(result.length - 1, ...request.subarray(1, 5), ...result)) };
    }
    return last.reply;
  }

  const device = byteDevice((pending, reply) => {
    const end = pending.indexOf(0xc0);
    const frame = pending.toString('latin1', 0, Math.max(end, 0));
    reply(
      answer(Buffer.from(frame.replaceAll('\xdb\xdc', '\xc0').replaceAll('\xdb\xdd', '\xdb'), 'latin1')) ??
        '',
    );
    return end + 1;
  });

  function reset(): void {
    for (const pin of idles.keys()) bus.setPin(pin, undefined);
    idles.clear();
    [bootId, last] = [0, undefined];
  }
  return { device, reset };
}
