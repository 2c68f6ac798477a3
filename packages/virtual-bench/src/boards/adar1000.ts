// The gates follow the data sheet, rev. B, tables 17 to 20; the rest follows the maker's drivers.
import { amplitudeToDb, degrees } from '@beambench/kernel';
import { spiChip, type VirtualChip } from './bus.js';

const VOLTS_PER_CODE = -4.8 / 255;
const SWITCHED_DB = 15;

const MODES = {
  receive: { gain: 0x10, iq: 0x14, enable: 0x2e, control: 0x20, load: 1 },
  transmit: { gain: 0x1c, iq: 0x20, enable: 0x2f, control: 0x42, load: 2 },
};

interface ChannelState {
  readonly phaseDeg: number;
  /** Infinite for a channel that is not enabled. */
  readonly attenuationDb: number;
}

/** The gates of the four power amplifiers, and then of the LNA, which is null while it floats. */
type GateVolts = readonly (number | null)[];

interface Adar1000Options {
  /** Of the gain code: equal steps in dB, as in the maker's Linux driver, or of amplitude, as in its Phaser code. */
  readonly gainLaw?: 'decibels' | 'amplitude';
  /** Default 0.125. */
  readonly stepDb?: number;
  /** Whether the board has a T/R switch, which passes nothing until the chip drives it. */
  readonly hasSwitch?: boolean;
}

interface VirtualAdar1000s extends VirtualChip {
  readonly states: (mode?: keyof typeof MODES) => ChannelState[];
  /** By chip: its gates at power-up, and after each change since. */
  readonly gateHistory: readonly (readonly GateVolts[])[];
  /** As after a dip in that chip's supply. */
  readonly reset: (chip: number) => void;
}

function gatesOf(registers: Uint8Array): GateVolts {
  const [misc, control] = [registers[0x30], registers[0x31]];
  // Until it is bypassed, the bias comes from a memory that is blank. The TR pin is taken to ask for transmit.
  const volts = (isEnabled: boolean, on: number, off: number): number =>
    registers[0x38] & 0x20 ? 0 + VOLTS_PER_CODE * registers[isEnabled || !(misc & 0x40) ? on : off] : 0;
  return [
    ...[0, 1, 2, 3].map((n) => volts((control & 0x44) !== 0, 0x29 + n, 0x46 + n)),
    misc & 0x10 ? volts((control & 0x24) === 0x20, 0x2d, 0x4a) : null,
  ];
}

/** Up to four chips on one select. The phase is that of the I and Q codes, up to 3° from the nominal one. */
export function virtualAdar1000s(
  select: number,
  count = 4,
  { gainLaw = 'decibels', stepDb = 0.125, hasSwitch = false }: Adar1000Options = {},
): VirtualAdar1000s {
  const chips = Array.from({ length: count }, () => ({
    written: new Uint8Array(0x800),
    loaded: new Uint8Array(0x28),
  }));
  const gateHistory = chips.map(({ written }) => [gatesOf(written)]);

  function write(i: number, register: number, value: number): void {
    const { written, loaded } = chips[i];
    written[register] = value;
    if (register === 0 && (value & 0x81) === 0x81) for (const bank of [written, loaded]) bank.fill(0);
    for (const { gain, load } of Object.values(MODES))
      if (register === 0x28 && value & load) loaded.set(written.subarray(gain, gain + 12), gain);
    const gates = gatesOf(written);
    if (gates.join() !== gateHistory[i].at(-1)?.join()) gateHistory[i].push(gates);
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

  function lossDb(byte: number): number {
    const code = byte & 127;
    const vgaDb = gainLaw === 'decibels' ? (127 - code) * stepDb : amplitudeToDb(127 / code);
    return vgaDb + (byte & 128 ? 0 : SWITCHED_DB);
  }

  function states(mode: keyof typeof MODES = 'receive'): ChannelState[] {
    const { gain, iq, enable, control } = MODES[mode];
    const signed = (byte: number): number => (byte & 0x20 ? 1 : -1) * (byte & 0x1f);
    return chips.flatMap(({ written, loaded }) => {
      // Under the TR pin's control, either path may be the live one.
      const isChosen = (written[0x31] & 0x04) !== 0 || (written[0x31] & (control | 0x02)) === control;
      const isOn = isChosen && (written[0x38] & 0x40) !== 0 && (!hasSwitch || (written[0x31] & 0x10) !== 0);
      return [0, 1, 2, 3].map((n) => {
        const needed = (0x40 >> n) | 7;
        return {
          phaseDeg: degrees(Math.atan2(signed(loaded[iq + 2 * n + 1]), signed(loaded[iq + 2 * n]))),
          attenuationDb: isOn && (written[enable] & needed) === needed ? lossDb(loaded[gain + n]) : Infinity,
        };
      });
    });
  }

  function reset(chip: number): void {
    write(chip, 0, 0x81);
  }
  return { ...port, states, gateHistory, reset };
}
