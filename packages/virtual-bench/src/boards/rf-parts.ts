import { InputError } from '@beambench/kernel';
import { type Device, lineDevice } from '../device.js';
import { latchedRegister, type VirtualChip } from './bus.js';

const lastFirst = (bits: string): number => parseInt(Array.from(bits).reverse().join(''), 2);

type Registers = VirtualChip & { readonly values: () => number[] };

interface Decoder {
  readonly length: number;
  /** Degrees for a shifter, decibels for an attenuator, or nothing if it is not addressed. */
  readonly read: (bits: string, address: number) => number | undefined;
}

const REGISTERS = {
  pe44820: {
    length: 13,
    step: 1.40625,
    // The 90° section has two halves, on D6 and on OPT.
    read: (bits: string, address: number) =>
      lastFirst(bits.slice(9)) === address
        ? 1.40625 * lastFirst(bits.slice(0, 8)) + 45 * (Number(bits[8]) - Number(bits[6]))
        : undefined,
  },
  maps: { length: 6, step: -5.625, read: (bits: string) => 0 - 5.625 * parseInt(bits, 2) },
  pe43711: { length: 8, step: 0.25, read: (bits: string) => lastFirst(bits.slice(0, 7)) / 4 },
  hmc1119: { length: 8, step: 0.25, read: (bits: string) => parseInt(bits.slice(1), 2) / 4 },
  adrf5720: { length: 8, step: 0.5, read: (bits: string) => parseInt(bits.slice(2), 2) / 2 },
};

/** `count` parts on one latch pin: PE44820s addressed from 0, or others in a chain from the bridge. */
export function virtualShiftRegisters(part: keyof typeof REGISTERS, latch: number, count = 1): Registers {
  return registersOn(REGISTERS[part], part !== 'pe44820', latch, count);
}

/**
 * The same for a part that is known only by its `word`, such as `!D1 D0 A0 1`, and the size of one code. It ignores a
 * word that has another address, a fixed bit wrong, or two values for one bit.
 */
export function virtualWordRegisters(
  { word, step }: { readonly word: string; readonly step: number },
  latch: number,
  count = 1,
): Registers {
  const names = word.trim().split(/ +/);
  function read(bits: string, address: number): number | undefined {
    const levels = new Map([
      ['0', 0],
      ['1', 1],
    ]);
    const numbers = { D: 0, A: 0 };
    for (const [i, written] of names.entries()) {
      const [name, level] = written.startsWith('!')
        ? [written.slice(1), 1 - Number(bits[i])]
        : [written, Number(bits[i])];
      if ((levels.get(name) ?? level) !== level) return undefined;
      levels.set(name, level);
      if (name.length > 1) numbers[name.startsWith('D') ? 'D' : 'A'] |= level << Number(name.slice(1));
    }
    return !word.includes('A') || numbers.A === address ? numbers.D * step : undefined;
  }
  return registersOn({ length: names.length, read }, !word.includes('A'), latch, count);
}

/** Either of those, as a BENCH entry gives it: a known part may have a `word` or a `step` of its own. */
export function virtualParts(
  {
    part,
    word,
    step,
  }: {
    readonly part: keyof typeof REGISTERS | `maps-${string}` | 'custom';
    readonly word?: string;
    readonly step?: number;
  },
  latch: number,
  count: number,
): Registers {
  if (word !== undefined && step !== undefined) return virtualWordRegisters({ word, step }, latch, count);
  if (part === 'custom') throw new InputError('a custom part needs its word and its step');
  const kind = part.replace(/^maps-.*/, 'maps') as keyof typeof REGISTERS;
  const nominal = REGISTERS[kind].step;
  if (word !== undefined) return virtualWordRegisters({ word, step: nominal }, latch, count);
  const parts = virtualShiftRegisters(kind, latch, count);
  return { ...parts, values: () => parts.values().map((value) => (value * (step ?? nominal)) / nominal) };
}

function registersOn({ length, read }: Decoder, isChain: boolean, latch: number, count: number): Registers {
  let values = new Array<number>(count).fill(0);
  const register = latchedRegister(latch, isChain ? count * length : length, (bits) => {
    const own = (i: number): string =>
      isChain ? bits.slice((count - 1 - i) * length, (count - i) * length) : bits;
    values = values.map((value, i) => read(own(i), i) ?? value);
  });
  return { ...register, values: () => values };
}

/** A unit such as an RCDAT-6000-90 or an RC4DAT-6G-95 on its Telnet port. It starts at full attenuation. */
export function virtualMiniCircuits(
  model: string,
  stepDb = 0.25,
): { readonly device: Device; readonly values: () => number[] } {
  const mostDb = Number(model.split('-')[2].replace(/\D.*/, ''));
  const values = new Array<number>(Number(/^R.(\d+)/i.exec(model)?.[1] ?? 1)).fill(mostDb);

  function answer(line: string): string {
    if (line === ':MN?') return `MN=${model}`;
    const match = (
      values.length === 1 ? /^():(?:SETATT=([\d.]+)|ATT\?)$/ : /^:?CHAN:(\d+):(?:SETATT:([\d.]+)|ATT\?)$/
    ).exec(line);
    const i = Number(match?.[1] === '' ? 1 : match?.[1]) - 1;
    if (!match || !(i in values)) return '0';
    if (match.at(2) === undefined) return values[i].toFixed(2);
    values[i] = Math.min(mostDb, stepDb * Math.round(Number(match[2]) / stepDb));
    return Number(match[2]) > mostDb ? '2' : '1';
  }
  const telnet = lineDevice((line) => `${answer(line)}\r\n`);
  return {
    device: (connection) => {
      telnet(connection);
      connection.write('\r\n');
    },
    values: () => [...values],
  };
}
