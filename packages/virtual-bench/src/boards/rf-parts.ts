import { degrees } from '@beambench/kernel';
import { type Device, lineDevice } from '../device.js';
import { latchedRegister, spiChip, type VirtualChip } from './bus.js';

const lastFirst = (bits: string): number => parseInt(Array.from(bits).reverse().join(''), 2);

/** How each reads its own word: degrees for a shifter, decibels for an attenuator, or nothing if it is not addressed. */
const REGISTERS = {
  pe44820: {
    length: 13,
    // The 90° section has two halves, on D6 and on OPT.
    read: (bits: string, address: number) =>
      lastFirst(bits.slice(9)) === address
        ? 1.40625 * lastFirst(bits.slice(0, 8)) + 45 * (Number(bits[8]) - Number(bits[6]))
        : undefined,
  },
  maps: { length: 6, read: (bits: string) => 0 - 5.625 * parseInt(bits, 2) },
  pe43711: { length: 8, read: (bits: string) => lastFirst(bits.slice(0, 7)) / 4 },
  hmc1119: { length: 8, read: (bits: string) => parseInt(bits.slice(1), 2) / 4 },
  adrf5720: { length: 8, read: (bits: string) => parseInt(bits.slice(2), 2) / 2 },
};

/** `count` parts on one latch pin: PE44820s addressed from 0, or others in a chain from the bridge. */
export function virtualShiftRegisters(
  part: keyof typeof REGISTERS,
  latch: number,
  count = 1,
): VirtualChip & { readonly values: () => number[] } {
  const { length, read } = REGISTERS[part];
  const isChain = part !== 'pe44820';
  let values = new Array<number>(count).fill(0);
  const register = latchedRegister(latch, isChain ? count * length : length, (bits) => {
    const own = (i: number): string =>
      isChain ? bits.slice((count - 1 - i) * length, (count - i) * length) : bits;
    values = values.map((value, i) => read(own(i), i) ?? value);
  });
  return { ...register, values: () => values };
}

interface AdarState {
  readonly phaseDeg: number;
  /** Infinite for a channel that is not enabled. */
  readonly attenuationDb: number;
}

const ADAR_MODES = {
  receive: { gain: 0x10, iq: 0x14, enable: 0x2e, on: 0x20, load: 1 },
  transmit: { gain: 0x1c, iq: 0x20, enable: 0x2f, on: 0x40, load: 2 },
};

/** Up to four chips on one select. The phase is that of the I and Q codes, up to 3° from the nominal one. */
export function virtualAdar1000s(
  select: number,
  count = 4,
): VirtualChip & { readonly states: (mode?: keyof typeof ADAR_MODES) => AdarState[] } {
  const blank = (): { written: Uint8Array; loaded: Uint8Array } => ({
    written: new Uint8Array(0x800),
    loaded: new Uint8Array(0x28),
  });
  const chips = Array.from({ length: count }, blank);

  function write(i: number, register: number, value: number): void {
    const { written, loaded } = chips[i];
    written[register] = value;
    if (register === 0 && value === 0x81) chips[i] = blank();
    for (const { gain, load } of Object.values(ADAR_MODES))
      if (register === 0x28 && value & load) loaded.set(written.subarray(gain, gain + 12), gain);
  }

  const port = spiChip({
    select,
    edge: 'rising',
    length: 24,
    onWord: (word) => {
      const [header, register] = [word >> 8, (word >> 8) & 0x7ff];
      const isForAll = header === 0 || (header & 0x800) !== 0;
      for (const i of chips.keys())
        if (header < 0x8000 && (isForAll || header >> 13 === i)) write(i, register, word & 0xff);
    },
    // Every chip with SDO on drives the line, and those not addressed drive it low.
    answer: (bits) => {
      const talkers = [...chips.keys()].filter((i) => chips[i].written[0] === 0x18);
      if (talkers.length === 0) return undefined;
      const header = parseInt(bits.slice(0, 16), 2);
      const isAsked = bits.length >= 16 && talkers.length === 1 && header >> 13 === 4 + talkers[0];
      return isAsked ? chips[talkers[0]].written[header & 0x7ff] : 0;
    },
  });

  function states(mode: keyof typeof ADAR_MODES = 'receive'): AdarState[] {
    const { gain, iq, enable, on } = ADAR_MODES[mode];
    const signed = (byte: number): number => (byte & 0x20 ? 1 : -1) * (byte & 0x1f);
    return chips.flatMap(({ written, loaded }) =>
      [0, 1, 2, 3].map((n) => {
        const needed = (0x40 >> n) | 7;
        const isLive =
          (written[enable] & needed) === needed && (written[0x31] & on) !== 0 && written[0x38] === 0x60;
        return {
          phaseDeg: degrees(Math.atan2(signed(loaded[iq + 2 * n + 1]), signed(loaded[iq + 2 * n]))),
          attenuationDb: isLive
            ? (127 - (loaded[gain + n] & 127)) / 8 + (loaded[gain + n] & 128 ? 0 : 15)
            : Infinity,
        };
      }),
    );
  }
  return { ...port, states };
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
