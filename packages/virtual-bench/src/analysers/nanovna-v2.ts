import { type Complex, cx } from '@beambench/kernel';
import { byteDevice, type Device } from '../device.js';
import type { Response } from './analyser.js';

/** By opcode: the length of the whole command. Any other byte is skipped. */
const LENGTHS: Partial<Record<number, number>> = {
  0x10: 2,
  0x11: 2,
  0x12: 2,
  0x18: 3,
  0x20: 3,
  0x21: 4,
  0x22: 6,
  0x23: 10,
};
const [MODE, FIFO] = [0x26, 0x30];
const FORWARD_SIZE = 2 ** 29;

/**
 * A NanoVNA V2, or without the check byte a LiteVNA. Its sweep runs freely: when the FIFO is emptied it is at some
 * point or other, and that point was begun on the device under test as it was before. Firmware 1.0 takes any mode
 * but 0 as the order to stream raw samples, for ever.
 */
export function virtualNanoVnaV2(response: Response, hasCheckByte = true, version = '2.2'): Device {
  const registers = Buffer.alloc(256 + 8);
  registers.set([2, 1, 2, ...version.split('.').map(Number)], 0xf0);
  let isStreaming = false;
  let next = 0;
  let sweep: Complex[][] = [];
  let stale: Complex[] | undefined;

  function restart(): void {
    const [startHz, stepHz] = [0x00, 0x10].map((address) => Number(registers.readBigUInt64LE(address)));
    const length = Math.max(1, registers.readUInt16LE(0x20));
    const frequenciesHz = Float64Array.from({ length }, (_, i) => startHz + i * stepHz);
    const traces = ['S11', 'S21'].map((parameter) => response(parameter, frequenciesHz));
    next = (next + 1) % length;
    stale = sweep.at(next) ?? [cx.of(0), cx.of(0)];
    sweep = Array.from(frequenciesHz, (_, i) => traces.map((trace) => cx.at(trace, i)));
  }

  function record(): Buffer {
    if (sweep.length === 0) restart();
    const forward = cx.polar(FORWARD_SIZE, next);
    const waves = [forward, ...(stale ?? sweep[next]).map((ratio) => cx.mul(ratio, forward))];
    const bytes = Buffer.alloc(32);
    waves
      .flatMap(({ re, im }) => [re, im])
      .forEach((part, i) => bytes.writeInt32LE(Math.round(part) | 0, 4 * i));
    bytes.writeUInt16LE(next, 24);
    let check = 0x46;
    for (let i = 0; i < 31; i++) check = (check ^ (2 * check + 1) ^ bytes[i]) % 256;
    bytes[31] = hasCheckByte ? check : 0;
    [stale, next] = [undefined, (next + 1) % sweep.length];
    return bytes;
  }

  return byteDevice((pending, reply) => {
    const [opcode, address, count] = pending;
    const length = LENGTHS[opcode] ?? 1;
    if (pending.length < length) return 0;
    if (version === '1.0' && opcode === 0x20 && address === MODE && count !== 0) isStreaming = true;
    if (isStreaming) reply(Buffer.alloc(64, 0x80));
    else if (opcode === 0x0d) reply('2');
    else if (opcode === 0x18) reply(Buffer.concat(Array.from({ length: count }, record)));
    else if (length === 2) reply(Buffer.from(registers.subarray(address, address + 2 ** (opcode - 0x10))));
    else if (length > 2 && address === FIFO) restart();
    else if (length > 2) pending.copy(registers, address, 2, length);
    return length;
  });
}
