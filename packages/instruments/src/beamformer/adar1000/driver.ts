import { type ChannelCodes, InputError } from '@beambench/kernel';
import type { Bridge } from '../../bridge/bridge.js';
import type { BeamformerDriver, Wiring } from '../../drivers/driver.js';
import { InstrumentError, LinkError } from '../../errors.js';
import { inTurn } from '../../in-turn.js';
import { wait } from '../../wait.js';
import { type Board, checkCodes } from '../banks.js';
import type { Beamformer } from '../role.js';
import { CHIPS_PER_SELECT, hex } from './chip.js';
import { GATES, isBiased, PA_GATES } from './gates.js';
import type { Entry } from './keys.js';
import { type Mode, MODES, type Path, pathOn } from './path.js';

const CHANNELS_PER_CHIP = 4;
const LOAD = 0x028;

/** The maker's I and Q bytes for the first half turn, in steps of 2.8125°. Bit 5 is the sign. */
// prettier-ignore
const HALF_TURN = [
  0x3f20, 0x3f21, 0x3f23, 0x3f24, 0x3f26, 0x3e27, 0x3e28, 0x3d2a, 0x3d2b, 0x3c2d, 0x3c2e, 0x3b2f, 0x3a30, 0x3931, 0x3833, 0x3734,
  0x3635, 0x3536, 0x3437, 0x3338, 0x3238, 0x3039, 0x2f3a, 0x2e3a, 0x2c3b, 0x2b3c, 0x2a3c, 0x283c, 0x273d, 0x253d, 0x243d, 0x223d,
  0x213d, 0x013d, 0x033d, 0x043d, 0x063d, 0x073c, 0x083c, 0x0a3c, 0x0b3b, 0x0d3a, 0x0e3a, 0x0f39, 0x1138, 0x1238, 0x1337, 0x1436,
  0x1635, 0x1734, 0x1833, 0x1931, 0x1930, 0x1a2f, 0x1b2e, 0x1c2d, 0x1c2b, 0x1d2a, 0x1e28, 0x1e27, 0x1e26, 0x1f24, 0x1f23, 0x1f21,
];
const IQ = [...HALF_TURN, 0x1f20, ...HALF_TURN.slice(1).map((iq) => iq ^ 0x2020)];

const POWER_UP =
  "the ADAR1000s have just been powered or reset, so their amplifiers' gates were at 0 V. They now have their bias, " +
  'and transmit is enabled next. Switch on the drain supply, or check the amplifiers if it was on already ' +
  '("powerUp: automatic" in the BENCH file skips this step).';

export interface Adar1000Settings {
  /** Each serves four chips, addressed 0 to 3, and so 16 inputs. */
  readonly selects: readonly number[];
  /** The input of each channel of the array, counted from 1 through the chips. */
  readonly inputs: readonly number[];
  readonly mode: Mode;
  /** Written to each chip before it is enabled, such as amplifier bias. They also replace the driver's own values. */
  readonly registers?: readonly (readonly [register: number, value: number])[];
  /** Whether a person must agree before amplifiers transmit whose gates were found at 0 V. Default `ask`. */
  readonly powerUp?: 'ask' | 'automatic';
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

function channelOf(input: number): number {
  return (input - 1) % CHANNELS_PER_CHIP;
}

/** What the settings leave open about the amplifiers. */
function adviceOn({ registers, inputs, mode }: Adar1000Settings): string[] {
  const stated = new Map(registers);
  const listed = (list: readonly number[]): string => list.map((register) => hex(register, 3)).join(', ');
  const noOff = GATES.filter(({ on, off }) => stated.get(on) && !stated.has(off)).map(({ off }) => off);
  const hasAmplifiers = mode === 'transmit' && PA_GATES.some((gate) => isBiased(gate, stated));
  const noOn = PA_GATES.filter(
    ({ on }, n) => hasAmplifiers && !stated.has(on) && inputs.some((input) => channelOf(input) === n),
  ).map(({ on }) => on);
  return [
    noOff.length > 0 &&
      `"registers" has no off value for ${listed(noOff)}, so those amplifiers may keep their bias in the safe state`,
    noOn.length > 0 &&
      `"registers" has no on value for ${listed(noOn)}, so those gates may be at 0 V; write 0 where there is no amplifier`,
  ].filter((advice) => advice !== false);
}

/** Connecting changes no setting. The first `apply` sets the gates, then the beam, and only then enables the chips. */
export async function connectAdar1000(
  bridge: Bridge,
  settings: Adar1000Settings,
  { prompt, warn, lastTry }: Partial<Pick<Wiring, 'prompt' | 'warn' | 'lastTry'>> = {},
): Promise<Beamformer> {
  const { selects, inputs, readBack = true, powerUp = 'ask', settleMs = 0 } = settings;
  const { channels, ...resolution } = adar1000Board(settings);
  const { gain, iq, load } = MODES[settings.mode];
  const chips = [...new Set(inputs.map(chipOf))].sort((a, b) => a - b);
  const paths = chips.map((chip) =>
    pathOn(bridge, {
      pin: selects[Math.floor(chip / CHIPS_PER_SELECT)],
      address: chip % CHIPS_PER_SELECT,
      channels: inputs.filter((input) => chipOf(input) === chip).map(channelOf),
      mode: settings.mode,
      stated: new Map(settings.registers),
      readBack,
    }),
  );
  const takeTurn = inTurn();
  let [isOn, isHeld] = [false, false];

  async function prepare(signal?: AbortSignal): Promise<void> {
    const bare: Path[] = [];
    for (const path of paths) if (await path.needsPowerUp()) bare.push(path);
    await forEvery(bare, (path) => path.switchOff());
    if (bare.length > 0 && powerUp === 'ask') {
      if (!prompt) throw new InstrumentError(bridge.name, `needs a person: ${POWER_UP}`);
      await prompt(POWER_UP, signal);
    }
    for (const path of paths) await path.prepare();
  }

  async function apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void> {
    checkCodes(codes, { channels, ...resolution });
    signal?.throwIfAborted();
    isHeld = false;
    if (!isOn) await prepare(signal);
    for (const [i, { phase, attenuation }] of codes.entries()) {
      signal?.throwIfAborted();
      const [{ write }, n] = [paths[chips.indexOf(chipOf(inputs[i]))], channelOf(inputs[i])];
      await write(iq + 2 * n, IQ[phase] >> 8);
      await write(iq + 2 * n + 1, IQ[phase] & 0xff);
      await write(gain + n, 0xff - attenuation);
    }
    // One by one, since a broadcast would also load the chips on the select that are not ours.
    for (const { write } of paths) await write(LOAD, load);
    for (const path of isOn ? [] : paths) {
      signal?.throwIfAborted();
      await path.switchOn();
    }
    isOn = true;
    await wait(settleMs, signal);
  }

  async function confirm(): Promise<void> {
    try {
      await bridge.confirm();
      for (const path of isOn ? paths : []) await path.confirm();
    } catch (error) {
      [isOn, isHeld] = [false, false];
      throw error;
    }
  }

  async function makeSafe(): Promise<void> {
    [isOn, isHeld] = [false, false];
    await forEvery(paths, (path) => path.switchOff());
  }

  async function release(): Promise<void> {
    if (isHeld) return;
    isOn = false;
    await forEvery(paths, (path) => path.handBack());
  }

  for (const advice of adviceOn(settings)) warn?.(advice);
  try {
    for (const path of paths) await path.test();
  } catch (error) {
    if (!(error instanceof LinkError)) await lastTry?.(makeSafe);
    throw error;
  }
  return {
    identity: `${chips.length} × ADAR1000, ${bridge.identity}`,
    channels,
    resolution,
    apply: (codes, signal) => takeTurn(() => apply(codes, signal)),
    confirm: () => takeTurn(confirm),
    hold: () => {
      isHeld = isOn;
    },
    makeSafe: () => takeTurn(makeSafe),
    release: () => takeTurn(release),
  };
}

/** A chip that fails does not keep the others from their turn. A lost link does, for each would wait on it. */
async function forEvery(paths: readonly Path[], job: (path: Path) => Promise<void>): Promise<void> {
  const errors: unknown[] = [];
  for (const path of paths) {
    await job(path).catch((error: unknown) => {
      if (error instanceof LinkError) throw error;
      errors.push(error);
    });
  }
  if (errors.length > 0) throw errors[0];
}

export const driver: BeamformerDriver<Entry> = {
  connect: async (entry, wiring) => connectAdar1000(await wiring.bridge(entry), entry, wiring),
  describe: (entry) => ({
    board: adar1000Board(entry),
    parts: [{ label: 'ADAR1000', bandHz: ADAR1000_BAND_HZ }],
  }),
  pins: ({ address, selects }) => [{ address, pins: selects, idle: 'high', use: 'an ADAR1000' }],
  transmits: ({ mode }) => mode === 'transmit',
  signRemedy: 'the ADAR1000 has one sign, so check the order of beamformer.inputs in the BENCH file',
};
