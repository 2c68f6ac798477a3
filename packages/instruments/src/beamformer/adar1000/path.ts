// Switches one ADAR1000's receive or transmit path on and off, in an order that keeps its amplifiers' gates in bias.
import type { Bridge } from '../../bridge/bridge.js';
import { InstrumentError, LinkError } from '../../errors.js';
import { type Chip, chipAt, hex, type Registers } from './chip.js';
import * as gates from './gates.js';

const SWITCH_CONTROL = 0x031;
const [TX_EN, RX_EN, TR_FROM_PIN, TR_SPI] = [0x40, 0x20, 0x04, 0x02];
const LIVE = TX_EN | RX_EN | TR_FROM_PIN;
/** The T/R switch's driver, and with it the polarity of the maker's boards. */
const [SWITCH_DRIVER, USUAL_SWITCH] = [0x10, 0x90];
/** In a path's enables: the stages that all channels need, and the bit of its first channel. */
const [STAGES, FIRST_CHANNEL] = [0x07, 0x40];
/** Work from the registers, and not from the chip's memory of beams and biases. */
const FROM_REGISTERS = 0x60;
// prettier-ignore
const REGULATOR_TRIM = [[0x401, 0x02], [0x400, 0x55]] as const;

// prettier-ignore
export const MODES = {
  receive: { gain: 0x010, iq: 0x014, load: 1, enables: 0x02e, on: RX_EN, currents: [[0x034, 0x08], [0x035, 0x16]] },
  transmit: { gain: 0x01c, iq: 0x020, load: 2, enables: 0x02f, on: TX_EN | TR_SPI, currents: [[0x036, 0x2d], [0x037, 0x06]] },
} as const;
export type Mode = keyof typeof MODES;

interface PathSettings {
  readonly pin: number;
  readonly address: number;
  /** Those in use, from 0. */
  readonly channels: readonly number[];
  readonly mode: Mode;
  readonly stated: gates.Stated;
  readonly readBack: boolean;
}

export interface Path {
  readonly write: Chip['write'];
  /** Throws if the chip does not answer. */
  readonly test: () => Promise<void>;
  /** Whether it is to transmit through amplifiers whose gates are still at 0 V. */
  readonly needsPowerUp: () => Promise<boolean>;
  /** Everything short of enabling it. */
  readonly prepare: () => Promise<void>;
  readonly switchOn: () => Promise<void>;
  /** Throws if it is no longer as `switchOn` left it. */
  readonly confirm: () => Promise<void>;
  /** Both paths, whoever enabled them, and every gate to its off value. */
  readonly switchOff: () => Promise<void>;
  /** Switches off what was not on before `prepare`. A receiver that biases no amplifier is harmless, and stays on. */
  readonly handBack: () => Promise<void>;
}

export function pathOn(
  bridge: Bridge,
  { pin, address, channels, mode, stated, readBack }: PathSettings,
): Path {
  const { enables, on, currents } = MODES[mode];
  const assumed = new Map([
    [SWITCH_CONTROL, stated.get(SWITCH_CONTROL) ?? USUAL_SWITCH | on],
    [gates.MISC_ENABLES, stated.get(gates.MISC_ENABLES) ?? 0],
  ]);
  const chip = chipAt(bridge, pin, address, assumed);
  const using: Chip['reading'] = (job) => (readBack ? chip.reading(job) : job(chip.unread));
  const hasGates = gates.GATES.some((gate) => gates.isBiased(gate, stated));
  // A channel that the array does not use would add its last setting to every reading.
  const enabled = stated.get(enables) ?? channels.reduce((bits, n) => bits | (FIRST_CHANNEL >> n), STAGES);
  const memory = stated.get(gates.MEMORY_CONTROL) ?? FROM_REGISTERS;
  const inOrder = new Set([
    ...gates.GATES.flatMap(({ on, off }) => [on, off]),
    ...[gates.MEMORY_CONTROL, gates.MISC_ENABLES, enables, SWITCH_CONTROL],
  ]);
  let control = 0;
  /** Undefined while there is nothing to hand back. */
  let enabledBefore: number | undefined;

  async function prepare(registers: Registers): Promise<void> {
    if (!hasGates && (await gates.isOnBiasRam(registers))) {
      throw new InstrumentError(
        bridge.name,
        `finds that the ${chip.label} takes its gate bias from its memory. Give that bias in "registers".`,
      );
    }
    const found = await registers.get(SWITCH_CONTROL);
    // A switch that is being driven shows how this board is wired.
    const wiring = found & SWITCH_DRIVER ? found & ~(LIVE | TR_SPI) : USUAL_SWITCH;
    control = stated.get(SWITCH_CONTROL) ?? wiring | on;
    enabledBefore ??= (found ^ control) & (LIVE | TR_SPI) ? 0 : await registers.get(enables);

    const hasBias = await gates.setOffValues(registers, stated);
    await gates.setOnValues(registers, stated);
    if (hasBias && !stated.has(gates.MISC_ENABLES)) await gates.followEnables(registers);
    await registers.set(gates.MEMORY_CONTROL, memory);
    const misc = stated.get(gates.MISC_ENABLES);
    if (misc !== undefined) await registers.set(gates.MISC_ENABLES, misc);
    for (const [register, value] of new Map([...REGULATOR_TRIM, ...currents, ...stated]))
      if (!inOrder.has(register)) await chip.write(register, value);
  }

  async function requireKept(registers: Registers, register: number, value: number): Promise<void> {
    const found = await registers.get(register);
    if (found === value) return;
    enabledBefore = 0;
    throw new InstrumentError(
      bridge.name,
      `finds that the ${chip.label} has been reset: register ${hex(register, 3)} is ${hex(found)}, not ${hex(value)}. ` +
        `Check its power${hasGates ? ', and its amplifiers, for a reset puts 0 V on their gates' : ''}.`,
    );
  }

  async function switchOn(registers: Registers): Promise<void> {
    await requireKept(registers, gates.MEMORY_CONTROL, memory);
    // The T/R switch is never thrown under power.
    const found = await registers.get(SWITCH_CONTROL);
    if (found !== control) {
      await registers.set(SWITCH_CONTROL, found & ~LIVE);
      await registers.set(SWITCH_CONTROL, control & ~LIVE);
    }
    await registers.set(enables, enabled);
    await registers.set(SWITCH_CONTROL, control);
  }

  async function disable(registers: Registers): Promise<void> {
    await registers.set(MODES.transmit.enables, 0);
    const hasBias = await gates.setOffValues(registers, stated);
    await registers.set(SWITCH_CONTROL, (await registers.get(SWITCH_CONTROL)) & ~LIVE);
    if (hasBias) await gates.followEnables(registers);
  }

  async function switchOff(): Promise<void> {
    await using(disable).catch(async (error: unknown) => {
      // A chip that cannot be read may still listen.
      if (!(error instanceof LinkError)) await disable(chip.unread);
      throw error;
    });
    enabledBefore = undefined;
  }

  async function handBack(): Promise<void> {
    if (enabledBefore === undefined || (mode === 'receive' && !hasGates)) return;
    const kept = enabledBefore & enabled;
    await (kept > STAGES ? using((registers) => registers.set(enables, kept)) : switchOff());
  }

  return {
    write: chip.write,
    test: () => using(() => Promise.resolve()),
    needsPowerUp: async () =>
      readBack && mode === 'transmit' && chip.reading((registers) => gates.hasBareGate(registers, stated)),
    prepare: () => using(prepare),
    switchOn: () => using(switchOn),
    confirm: () => using((registers) => requireKept(registers, SWITCH_CONTROL, control)),
    switchOff,
    handBack,
  };
}
