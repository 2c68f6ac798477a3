import { bitsOf, lastBits } from '../../bridge/bits.js';
import type { Bridge } from '../../bridge/bridge.js';
import { bigEndian, wordAt } from '../../bridge/packet.js';

/** Full scale on a 16-bit chip, and also what an unwired data output gives. */
export const ALL_ONES = 0xffff;

/** One chip on a bridge. Its outputs count from 0. */
export interface DacChip {
  readonly write: (output: number, code: number) => Promise<unknown>;
  /** The code in its register. */
  readonly read: (output: number) => Promise<number>;
  /** The code that its pin shows. */
  readonly find: (output: number) => Promise<number | 'off' | 'unknown'>;
  readonly switchOn?: (outputs: readonly number[], mayRead: boolean) => Promise<void>;
}

export interface DacWiring {
  /** Its select pin, or its I2C address. */
  readonly chip: number;
  readonly rangeVolts: number;
  readonly spiMode?: number;
}

interface DacKind {
  readonly label: string;
  readonly bits: number;
  readonly outputs: number;
  readonly rangesVolts?: readonly number[];
  readonly on: (bridge: Bridge, wiring: DacWiring) => DacChip;
}

/** 16 bits: read, a 3-bit address, 12 of data. A read answers in the same frame. */
function ad5504(bridge: Bridge, { chip, spiMode = 0 }: DacWiring): DacChip {
  const [READ, NO_OP, CONTROL, POWER_BITS, TOO_HOT] = [8, 0, 7, 0x3c, 1];
  const powerBit = (output: number): number => 4 << output;
  const frame = async (address: number, data = 0): Promise<number> =>
    lastBits(await bridge.shift({ pin: chip, spiMode }, bitsOf(address, 4) + bitsOf(data, 12)), 12);
  const read = (output: number): Promise<number> => frame(READ | (output + 1));
  return {
    write: (output, code) => frame(output + 1, code),
    read,
    find: async (output) => {
      const control = await frame(READ | CONTROL);
      if (control === 0xfff) return 'unknown';
      return control & powerBit(output) && !(control & TOO_HOT) ? read(output) : 'off';
    },
    switchOn: async (outputs, mayRead) => {
      const powered = mayRead ? (await frame(READ | CONTROL)) & POWER_BITS : 0;
      await frame(
        CONTROL,
        outputs.reduce((bits, output) => bits | powerBit(output), powered),
      );
      await frame(NO_OP);
    },
  };
}

/** 24 bits: a command, an address, 16 of data. A read answers in the next frame. */
function ad5676(bridge: Bridge, { chip, spiMode = 1 }: DacWiring): DacChip {
  const [NO_OP, LOAD_AND_UPDATE, READ_BACK] = [0, 3, 9];
  const frame = async (command: number, output = 0, data = 0): Promise<number> =>
    lastBits(
      await bridge.shift({ pin: chip, spiMode }, bitsOf(command, 4) + bitsOf(output, 4) + bitsOf(data, 16)),
      16,
    );
  async function read(output: number): Promise<number> {
    await frame(READ_BACK, output);
    return frame(NO_OP);
  }
  return {
    write: (output, code) => frame(LOAD_AND_UPDATE, output, code),
    read,
    find: async (output) => {
      const code = await read(output);
      if (code !== ALL_ONES) return code;
      for (let other = 0; other < DACS.ad5676.outputs; other++)
        if ((await read(other)) !== ALL_ONES) return code;
      return 'unknown';
    },
  };
}

/** On its internal reference. Its EEPROM, which sets the outputs at power-on, is never written. */
function mcp4728(bridge: Bridge, { chip, rangeVolts }: DacWiring): DacChip {
  const [MULTI_WRITE, INTERNAL_REFERENCE, POWER_DOWN, DOUBLE, CODE] = [0x40, 0x8000, 0x6000, 0x1000, 0xfff];
  const rangeOf = (word: number): number => (word & DOUBLE ? 4.096 : 2.048);
  const mode = INTERNAL_REFERENCE | (rangeVolts === rangeOf(DOUBLE) ? DOUBLE : 0);
  // Each output gives a status byte and its word, and then the same again from its EEPROM.
  async function wordOf(output: number): Promise<number> {
    return wordAt(await bridge.i2c(chip, [], 24), 6 * output + 1);
  }
  return {
    write: (output, code) => bridge.i2c(chip, [MULTI_WRITE + 2 * output, ...bigEndian(mode | code)]),
    read: async (output) => (await wordOf(output)) & CODE,
    find: async (output) => {
      const word = await wordOf(output);
      if (word & POWER_DOWN) return 'off';
      if (!(word & INTERNAL_REFERENCE) && word & CODE) return 'unknown';
      return (word & CODE) * (rangeOf(word) / rangeVolts);
    },
  };
}

export const DACS: Readonly<Record<'ad5504' | 'ad5676' | 'mcp4728', DacKind>> = {
  ad5504: { label: 'AD5504', bits: 12, outputs: 4, rangesVolts: [30, 60], on: ad5504 },
  ad5676: { label: 'AD5676', bits: 16, outputs: 8, on: ad5676 },
  mcp4728: { label: 'MCP4728', bits: 12, outputs: 4, rangesVolts: [2.048, 4.096], on: mcp4728 },
};
