import { InputError } from '@beambench/kernel';
import type { Bridge } from '../../bridge/bridge.js';
import type { Driver } from '../../drivers/driver.js';
import { InstrumentError } from '../../errors.js';
import { type BiasSettings, guardedBias } from '../guard.js';
import { type BiasLimits, requireOwnOutputs, type Scale, voltsOf } from '../limits.js';
import type { BiasSource, FoundVolts } from '../role.js';
import { ALL_ONES, DACS } from './chips.js';
import type { Entry } from './keys.js';

/** The load sees offsetVolts + gain × the DAC's voltage, and the limits are on that. */
export interface DacChannel extends BiasLimits {
  /** Its chip's select pin, or I2C address. */
  readonly chip: number;
  /** From 0. */
  readonly output: number;
  readonly gain: number;
  readonly offsetVolts?: number;
}

export interface DacSettings extends BiasSettings<DacChannel> {
  readonly driver: keyof typeof DACS;
  /** Full scale at the DAC's own pins. */
  readonly rangeVolts: number;
  readonly spiMode?: number;
  /** Whether the chips can be read. If not, outputs start as unknown and no write is checked. Default true. */
  readonly readBack?: boolean;
}

/** Any number of DACs of one kind on a bridge. */
export async function connectDac(bridge: Bridge, settings: DacSettings): Promise<BiasSource> {
  const { driver, channels, rangeVolts, spiMode, readBack = true } = settings;
  const { label, on } = DACS[driver];
  requireOwnOutputs(channels);
  const scales = channels.map((channel) => scaleOf(channel, settings));
  const dacs = channels.map(({ chip }) => on(bridge, { chip, rangeVolts, spiMode }));

  const chips = [...new Set(channels.map(({ chip }) => chip))];
  const written = new Map<number, number>();

  async function find(): Promise<FoundVolts[]> {
    const found: FoundVolts[] = [];
    for (const [i, { output }] of channels.entries()) {
      const code = readBack ? await dacs[i].find(output) : 'unknown';
      found.push(typeof code === 'number' ? voltsOf(scales[i], code) : code);
    }
    return found;
  }

  async function writeBlind(i: number, code: number): Promise<void> {
    await dacs[i].write(channels[i].output, code);
  }

  async function write(i: number, code: number): Promise<void> {
    await writeBlind(i, code);
    written.set(i, code);
    const read = readBack ? await dacs[i].read(channels[i].output) : code;
    if (read === code) return;
    throw new InstrumentError(
      bridge.name,
      `wrote code ${code} to bias channel "${channels[i].name}" and read back ${read}. ` +
        `Check the ${label}'s wiring and power; if its data output is not wired, set "readBack: false".`,
    );
  }

  async function switchOn(): Promise<void> {
    for (const chip of chips) {
      const outputs = channels.filter((channel) => channel.chip === chip).map(({ output }) => output);
      await on(bridge, { chip, rangeVolts, spiMode }).switchOn?.(outputs, readBack);
    }
  }

  /** A register can hold its code while the output is dead, after a loss of power or a thermal shutdown. */
  async function arrive(volts: readonly (number | undefined)[]): Promise<void> {
    for (const [i, code] of readBack ? written : []) {
      if (volts[i] === undefined) continue;
      const shown = await dacs[i].find(channels[i].output);
      if (shown === code || (shown === 'unknown' && code === ALL_ONES)) continue;
      throw new InstrumentError(
        bridge.name,
        `finds that bias channel "${channels[i].name}" has lost its setting. Check the ${label}'s power and load.`,
      );
    }
  }

  async function confirm(): Promise<void> {
    await bridge.confirm();
    await arrive(channels.map((_, i) => written.get(i)));
  }

  const identity = `${label}, ${bridge.identity}`;
  return guardedBias({ identity, scales, find, write, writeBlind, switchOn, arrive, confirm }, settings);
}

function scaleOf(
  { name, output, gain, offsetVolts = 0 }: DacChannel,
  { driver, rangeVolts }: DacSettings,
): Scale {
  const { label, bits, outputs, rangesVolts } = DACS[driver];
  // Past the last output lie other registers, such as "all outputs".
  if (!(Number.isInteger(output) && output >= 0 && output < outputs))
    throw new InputError(`bias channel "${name}" is on an output that the ${label} does not have`);
  if (!(rangesVolts?.includes(rangeVolts) ?? rangeVolts > 0))
    throw new InputError(`the ${label} has no range of ${rangeVolts} V`);
  return { offsetVolts, stepVolts: (gain * rangeVolts) / 2 ** bits, leastCode: 0, mostCode: 2 ** bits - 1 };
}

export const driver: Driver<Entry, BiasSource> = {
  connect: async (entry, { bridge }) => connectDac(await bridge(entry), entry),
  pins: ({ address, channels, ...entry }) =>
    'i2cAddress' in entry
      ? []
      : [{ address, pins: [...new Set(channels.map(({ chip }) => chip))], idle: 'high', use: 'a bias DAC' }],
};
