import { spiChip, type VirtualChip } from './bus.js';
import { type VirtualOutputs, voltageRecorder } from './voltages.js';

/** Its voltages are those after the gain stage. */
export type VirtualDac = VirtualChip & VirtualOutputs;

type Dac = VirtualDac & { readonly powerCycle: () => void };

export interface VirtualDacOptions {
  /** Default 1. */
  readonly gain?: number;
  readonly offsetVolts?: number;
  /** As an earlier job left it, powered up. By default it is as after power-on. */
  readonly codes?: readonly number[];
}

interface SpiDacOptions extends VirtualDacOptions {
  readonly select: number;
  readonly rangeVolts: number;
}

function staged(
  { gain = 1, offsetVolts = 0 }: VirtualDacOptions,
  pins: () => number[],
): ReturnType<typeof voltageRecorder> {
  return voltageRecorder(() => pins().map((volts) => offsetVolts + gain * volts));
}

/**
 * Its outputs are off until the control register powers them up, which takes one more frame. Overheating sets
 * that register's bit 0, which disconnects them all until it is cleared.
 */
export function virtualAd5504(options: SpiDacOptions): Dac & { readonly overheat: () => void } {
  const codes = [0, 1, 2, 3].map((i) => options.codes?.at(i) ?? 0);
  let control = options.codes ? 0x3c : 0x40;
  let pending: number | undefined;
  const { record, ...outputs } = staged(options, () =>
    codes.map((code, i) => ((control >> (2 + i)) & ~control & 1 ? (options.rangeVolts * code) / 4096 : 0)),
  );
  const port = spiChip({
    select: options.select,
    edge: 'rising',
    length: 16,
    onWord: (word) => {
      const [address, data] = [word >> 12, word & 0xfff];
      if (address === 0) control = pending ?? control;
      pending = address === 7 ? data : undefined;
      if (address >= 1 && address <= 4) codes[address - 1] = data;
      if (address === 5) codes.fill(data);
      record();
    },
    answer: (bits) => {
      if (bits.length < 4 || !bits.startsWith('1')) return 0;
      const address = parseInt(bits.slice(1, 4), 2);
      return address === 7 ? control : codes.at(address - 1);
    },
  });
  function powerCycle(): void {
    codes.fill(0);
    control = 0x40;
    record();
  }
  function overheat(): void {
    control |= 1;
    record();
  }
  return { ...port, ...outputs, powerCycle, overheat };
}

/** It samples on the falling edge. */
export function virtualAd5676(options: SpiDacOptions): Dac {
  const codes = Array.from({ length: 8 }, (_, i) => options.codes?.at(i) ?? 0);
  let readBack = 0;
  const { record, ...outputs } = staged(options, () =>
    codes.map((code) => (options.rangeVolts * code) / 65536),
  );
  const port = spiChip({
    select: options.select,
    edge: 'falling',
    length: 24,
    onWord: (word) => {
      const [command, address] = [word >> 20, (word >> 16) & 7];
      if (command === 3) codes[address] = word & 0xffff;
      readBack = command === 9 ? codes[address] : 0;
      record();
    },
    answer: () => readBack,
  });
  function powerCycle(): void {
    codes.fill(0);
    record();
  }
  return { ...port, ...outputs, powerCycle };
}

/** It takes the three-byte write only. Without the internal reference, full scale is its 5 V supply. */
export function virtualMcp4728(options: VirtualDacOptions & { readonly i2cAddress?: number } = {}): Dac {
  const words = [0, 1, 2, 3].map((i) => (options.codes ? 0x9000 + (options.codes.at(i) ?? 0) : 0x8000));
  const fullScale = (word: number): number =>
    word & 0x6000 ? 0 : word < 0x8000 ? 5 : word & 0x1000 ? 4.096 : 2.048;
  const { record, ...outputs } = staged(options, () =>
    words.map((word) => (fullScale(word) * (word & 0xfff)) / 4096),
  );
  return {
    ...outputs,
    powerCycle: () => {
      words.fill(0x8000);
      record();
    },
    i2c: {
      address: options.i2cAddress ?? 0x60,
      write: ([command, high, low]) => {
        if ((command & 0xf9) === 0x40) words[(command >> 1) & 3] = 256 * high + low;
        record();
      },
      read: () => words.flatMap((word, i) => [0xc0 + 16 * i, word >> 8, word & 0xff, 0xc8 + 16 * i, 0x80, 0]),
    },
  };
}
