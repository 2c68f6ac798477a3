import { type ChannelCodes, InputError } from '@beambench/kernel';
import { bitsOf, lastBits } from '../bridge/bits.js';
import type { Bridge } from '../bridge/bridge.js';
import { InstrumentError } from '../errors.js';
import { wait } from '../wait.js';
import { type Board, checkCodes } from './banks.js';
import type { Beamformer } from './role.js';

const CHANNELS_PER_CHIP = 4;
const CHIPS_PER_SELECT = 4;
const [CONFIG, SCRATCH, LOAD, EVERY_CHIP, READ] = [0x000, 0x00a, 0x028, 0x800, 0x8000];
const [RESET, SDO_ON, SDO_OFF] = [0x81, 0x18, 0x00];

/** The maker's I and Q bytes for the first half turn, in steps of 2.8125°. Bit 5 is the sign. */
// prettier-ignore
const HALF_TURN = [
  0x3f20, 0x3f21, 0x3f23, 0x3f24, 0x3f26, 0x3e27, 0x3e28, 0x3d2a, 0x3d2b, 0x3c2d, 0x3c2e, 0x3b2f, 0x3a30, 0x3931, 0x3833, 0x3734,
  0x3635, 0x3536, 0x3437, 0x3338, 0x3238, 0x3039, 0x2f3a, 0x2e3a, 0x2c3b, 0x2b3c, 0x2a3c, 0x283c, 0x273d, 0x253d, 0x243d, 0x223d,
  0x213d, 0x013d, 0x033d, 0x043d, 0x063d, 0x073c, 0x083c, 0x0a3c, 0x0b3b, 0x0d3a, 0x0e3a, 0x0f39, 0x1138, 0x1238, 0x1337, 0x1436,
  0x1635, 0x1734, 0x1833, 0x1931, 0x1930, 0x1a2f, 0x1b2e, 0x1c2d, 0x1c2b, 0x1d2a, 0x1e28, 0x1e27, 0x1e26, 0x1f24, 0x1f23, 0x1f21,
];
const IQ = [...HALF_TURN, 0x1f20, ...HALF_TURN.slice(1).map((iq) => iq ^ 0x2020)];

type Writes = readonly (readonly [register: number, value: number])[];

/** Trim the regulator, and work from the registers rather than the beam memory. */
// prettier-ignore
const START: Writes = [[0x401, 0x02], [0x400, 0x55], [0x038, 0x60]];

// prettier-ignore
const MODES = {
  receive: { gain: 0x010, iq: 0x014, load: 1, enable: [[0x02e, 0x7f], [0x034, 0x08], [0x035, 0x16], [0x031, 0xb0]] },
  transmit: { gain: 0x01c, iq: 0x020, load: 2, enable: [[0x02f, 0x7f], [0x036, 0x2d], [0x037, 0x06], [0x031, 0x42]] },
} as const;

export interface Adar1000Settings {
  /** Each serves four chips, addressed 0 to 3, and so 16 inputs. */
  readonly selects: readonly number[];
  /** The input of each channel of the array, counted from 1 through the chips. */
  readonly inputs: readonly number[];
  readonly mode: keyof typeof MODES;
  /** Written to each chip before it is enabled, such as amplifier bias. They also replace the driver's own values. */
  readonly registers?: Writes;
  /** Of gain. Default 0.125, which is nominal. */
  readonly stepDb?: number;
  /** Whether SDO is wired, so that each chip can be tested. Default true. */
  readonly readBack?: boolean;
  readonly settleMs?: number;
}

export const ADAR1000_BAND_HZ = [8e9, 16e9] as const;

export function adar1000Board({ inputs, selects, stepDb = 0.125 }: Adar1000Settings): Board {
  const most = selects.length * CHIPS_PER_SELECT * CHANNELS_PER_CHIP;
  if (new Set(inputs).size < inputs.length) throw new InputError('an ADAR1000 input is listed twice');
  if (!inputs.every((input) => Number.isInteger(input) && input >= 1 && input <= most))
    throw new InputError(`the ADAR1000 inputs must be from 1 to ${most}: each select pin serves 16`);
  // The top bit of attenuation is the chip's switched attenuator.
  return { channels: inputs.length, phase: { bits: 7, stepDeg: 2.8125 }, attenuation: { bits: 8, stepDb } };
}

/** Chips are counted from 0 through the selects. */
function chipOf(input: number): number {
  return Math.floor((input - 1) / CHANNELS_PER_CHIP);
}

/** The chips are reset and set up on the first `apply`, so that connecting leaves a beam as it is. */
export async function connectAdar1000(bridge: Bridge, settings: Adar1000Settings): Promise<Beamformer> {
  const { selects, inputs, registers = [], readBack = true, settleMs = 0 } = settings;
  const { channels, ...resolution } = adar1000Board(settings);
  const mode = MODES[settings.mode];
  const chips = [...new Set(inputs.map(chipOf))].sort((a, b) => a - b);
  const firstChips = selects.map((_, i) => i * CHIPS_PER_SELECT);
  let isStarted = false;

  async function write(chip: number, register: number, value = 0): Promise<number> {
    const header = ((chip % CHIPS_PER_SELECT) << 13) | register;
    const pin = selects[Math.floor(chip / CHIPS_PER_SELECT)];
    return lastBits(await bridge.shift({ pin, spiMode: 0 }, bitsOf(header, 16) + bitsOf(value, 8)), 8);
  }

  /** The chips share SDO, so only one may have it on; and a write to chip 0's CONFIG reaches them all. */
  async function test(chip: number): Promise<void> {
    await write(chip, CONFIG, SDO_ON);
    if (firstChips.includes(chip)) for (const other of [1, 2, 3]) await write(chip + other, CONFIG, SDO_OFF);
    const mark = 0xa0 + (chip % 16);
    await write(chip, SCRATCH, mark);
    const read = await write(chip, READ | SCRATCH);
    await write(chip, CONFIG, SDO_OFF);
    if (read === mark) return;
    throw new InstrumentError(
      bridge.name,
      `finds no ADAR1000 with address ${chip % CHIPS_PER_SELECT} on select pin ` +
        `${selects[Math.floor(chip / CHIPS_PER_SELECT)]}. Check its power, address pins and level shifter; ` +
        'if SDO is not wired, set "readBack: false".',
    );
  }

  async function start(): Promise<void> {
    const own = new Map(registers);
    const enabling = new Set<number>(mode.enable.map(([register]) => register));
    const writes = new Map([
      ...START,
      ...registers.filter(([register]) => !enabling.has(register)),
      ...mode.enable,
    ]);
    for (const chip of firstChips) await write(chip, CONFIG, RESET);
    for (const chip of chips)
      for (const [register, value] of writes) await write(chip, register, own.get(register) ?? value);
    isStarted = true;
  }

  async function apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void> {
    checkCodes(codes, { channels, ...resolution });
    if (!isStarted) await start();
    for (const [i, { phase, attenuation }] of codes.entries()) {
      signal?.throwIfAborted();
      const [chip, n] = [chipOf(inputs[i]), (inputs[i] - 1) % CHANNELS_PER_CHIP];
      await write(chip, mode.iq + 2 * n, IQ[phase] >> 8);
      await write(chip, mode.iq + 2 * n + 1, IQ[phase] & 0xff);
      await write(chip, mode.gain + n, 0xff - attenuation);
    }
    for (const chip of firstChips) await write(chip, EVERY_CHIP | LOAD, mode.load);
    await wait(settleMs, signal);
  }

  if (readBack) for (const chip of chips) await test(chip);
  const identity = `${chips.length} × ADAR1000, ${bridge.identity}`;
  return { identity, channels, resolution, apply, confirm: bridge.confirm, release: () => Promise.resolve() };
}
