// One ADAR1000's registers, over the bridge. Nothing here resets a chip, for a reset puts 0 V on its amplifiers' gates.
import { bitsOf, lastBits } from '../../bridge/bits.js';
import type { Bridge } from '../../bridge/bridge.js';
import { InstrumentError } from '../../errors.js';

export const CHIPS_PER_SELECT = 4;
const [CONFIG, SCRATCH, READ] = [0x000, 0x00a, 0x8000];
const [SDO_ON, SDO_OFF] = [0x18, 0x00];

export interface Registers {
  readonly get: (register: number) => Promise<number>;
  /** Leaves alone a register that has the value, and reads back one that had not. */
  readonly set: (register: number, value: number) => Promise<void>;
}

export interface Chip {
  /** Such as "ADAR1000 with address 2 on select pin 10". */
  readonly label: string;
  readonly write: (register: number, value: number) => Promise<void>;
  /** Without SDO: a register is taken to hold what was last written to it, or else what is `assumed`, or 0. */
  readonly unread: Registers;
  /** With SDO, once the chip has been seen to answer. */
  readonly reading: <Result>(job: (registers: Registers) => Promise<Result>) => Promise<Result>;
}

export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

export function chipAt(
  bridge: Bridge,
  pin: number,
  address: number,
  assumed: ReadonlyMap<number, number>,
): Chip {
  const label = `ADAR1000 with address ${address} on select pin ${pin}`;
  const written = new Map(assumed);

  async function transfer(to: number, header: number, value = 0): Promise<number> {
    const word = bitsOf((to << 13) | header, 16) + bitsOf(value, 8);
    return lastBits(await bridge.shift({ pin, spiMode: 0 }, word), 8);
  }

  const get = (register: number): Promise<number> => transfer(address, READ | register);

  async function write(register: number, value: number): Promise<void> {
    await transfer(address, register, value);
    written.set(register, value);
  }

  async function set(register: number, value: number): Promise<void> {
    if ((await get(register)) === value) return;
    await write(register, value);
    const read = await get(register);
    if (read === value) return;
    throw new InstrumentError(
      bridge.name,
      `wrote ${hex(value)} to register ${hex(register, 3)} of the ${label}, which reads ${hex(read)}. ` +
        'Check its power, wiring and level shifter.',
    );
  }

  /** The chips share SDO, so only one may have it on; and a write to chip 0's CONFIG reaches them all. */
  async function takeSdo(): Promise<void> {
    await transfer(0, CONFIG, address === 0 ? SDO_ON : SDO_OFF);
    if (address > 0) await transfer(address, CONFIG, SDO_ON);
    else for (const other of [1, 2, 3]) await transfer(other, CONFIG, SDO_OFF);
  }

  async function reading<Result>(job: (registers: Registers) => Promise<Result>): Promise<Result> {
    await takeSdo();
    try {
      const mark = 0xa0 + address;
      await write(SCRATCH, mark);
      if ((await get(SCRATCH)) === mark) return await job({ get, set });
      throw new InstrumentError(
        bridge.name,
        `finds no ${label}. Check its power, address pins and level shifter; ` +
          'if SDO is not wired, set "readBack: false".',
      );
    } finally {
      await transfer(address, CONFIG, SDO_OFF);
    }
  }

  const unread: Registers = { get: (register) => Promise.resolve(written.get(register) ?? 0), set: write };
  return { label, write, unread, reading };
}
