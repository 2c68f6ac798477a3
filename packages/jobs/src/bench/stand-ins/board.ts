import type { Bench } from '@beambench/formats';
import { partOf } from '@beambench/instruments';
import {
  type Device,
  virtualAdar1000s,
  type VirtualChip,
  virtualMiniCircuits,
  virtualShiftRegisters,
  virtualTextBoard,
  virtualWordRegisters,
} from '@beambench/virtual-bench';

type Entry = NonNullable<Bench['beamformer']>;
type Of<Driver> = Extract<Entry, { driver: Driver }>;
type Attenuators = NonNullable<Of<'shift-register'>['attenuation']>;
type Registers = Of<'shift-register'>['phase'] | Exclude<Attenuators, { part: 'mini-circuits' }>;

/** Puts a device, or chips behind a bridge, at an address. */
export interface Plugs {
  readonly device: (address: string, device: Device) => unknown;
  readonly chips: (address: string, chips: readonly VirtualChip[]) => unknown;
}

/** One for each channel, as its part has it now. */
type Values = () => number[];

export interface BoardSettings {
  readonly phasesDeg: Values;
  /** Missing on a board with no attenuators. */
  readonly attenuationsDb?: Values;
}

/** Plugs in the board's parts. Gives their settings, unless a person sets its phases. */
export function standInBoard(entry: Entry, plugs: Plugs, volts: Values): BoardSettings | undefined {
  if (entry.driver === 'text-board') {
    const { device, phasesDeg, attenuationsDb } = virtualTextBoard(entry);
    plugs.device(entry.address, device);
    return { phasesDeg, attenuationsDb };
  }
  if (entry.driver === 'adar1000') return adar1000s(entry, plugs);

  const channels = 'channels' in entry ? entry.channels : volts().length;
  const ownAddress = 'address' in entry ? entry.address : '';
  const phasesDeg = shifters(entry, plugs, volts);
  const { attenuation } = entry;
  if (!attenuation) return phasesDeg && { phasesDeg };
  const attenuationsDb =
    attenuation.part === 'mini-circuits'
      ? miniCircuits(attenuation, channels, plugs)
      : registers(attenuation, channels, attenuation.address ?? ownAddress, plugs);
  return phasesDeg && { phasesDeg, attenuationsDb };
}

function shifters(
  entry: Exclude<Entry, Of<'text-board' | 'adar1000'>>,
  plugs: Plugs,
  volts: Values,
): Values | undefined {
  switch (entry.driver) {
    case 'shift-register':
      return registers(entry.phase, entry.channels, entry.address, plugs);
    case 'voltage-controlled':
      return () => volts().map((v) => phaseOnCurve(entry.phase, v));
    case 'mini-circuits':
      return () => new Array<number>(entry.channels).fill(0);
    case 'manual':
      return undefined;
  }
}

function adar1000s({ address, selects, inputs, mode, stepDb }: Of<'adar1000'>, plugs: Plugs): BoardSettings {
  const chips = selects.map((select) => virtualAdar1000s(select, 4, { stepDb }));
  plugs.chips(address, chips);
  const valuesOf = (key: 'phaseDeg' | 'attenuationDb') => (): number[] => {
    const states = chips.flatMap((chip) => chip.states(mode));
    return inputs.map((input) => states[input - 1][key]);
  };
  return { phasesDeg: valuesOf('phaseDeg'), attenuationsDb: valuesOf('attenuationDb') };
}

function registers(keys: Registers, channels: number, address: string, plugs: Plugs): Values {
  const { part, word, step, latches } = keys;
  const kind = part === 'maps-010164' || part === 'maps-010165' || part === 'maps-010166' ? 'maps' : part;
  const count = Math.ceil(channels / latches.length);
  const chips = latches.map((latch) =>
    kind === 'custom' || word !== undefined || step !== undefined
      ? virtualWordRegisters(partOf(keys, channels), latch, count)
      : virtualShiftRegisters(kind, latch, count),
  );
  plugs.chips(address, chips);
  return () => chips.flatMap((chip) => chip.values());
}

function miniCircuits(
  { address: units, model, stepDb }: Extract<Attenuators, { part: 'mini-circuits' }>,
  channels: number,
  plugs: Plugs,
): Values {
  const standIns = units.map(({ address }) => {
    const unit = virtualMiniCircuits(model, stepDb);
    plugs.device(address, unit.device);
    return unit;
  });
  return () => standIns.flatMap((unit) => unit.values()).slice(0, channels);
}

/** Along straight lines between the rows, and on past the end ones. */
function phaseOnCurve({ volts, degrees }: Of<'voltage-controlled'>['phase'], at: number): number {
  const passed = volts.slice(1, -1).filter((row) => (at - row) * (volts[1] - volts[0]) > 0).length;
  const share = (at - volts[passed]) / (volts[passed + 1] - volts[passed]);
  return degrees[passed] + share * (degrees[passed + 1] - degrees[passed]);
}
