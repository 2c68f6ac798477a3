import type { DriverName, EntryOf } from '@beambench/instruments/keys';
import { virtualAdar1000s, virtualMiniCircuits, virtualTextBoard } from '../boards/index.js';
import { virtualParts } from '../boards/rf-parts.js';
import type { Plugs, StandIns, Values } from './plugs.js';

type Of<Name extends DriverName<'beamformer'>> = EntryOf<'beamformer', Name>;
type Attenuators = NonNullable<Of<'shift-register'>['attenuation']>;
type Registers = Of<'shift-register'>['phase'] | Exclude<Attenuators, { part: 'mini-circuits' }>;

export interface BoardSettings {
  readonly phasesDeg: Values;
  /** Missing on a board with no attenuators. */
  readonly attenuationsDb?: Values;
}

/** Each gives the board's settings, unless a person sets its phases. */
export const BEAMFORMERS: StandIns<'beamformer', BoardSettings | undefined> = {
  'text-board': (entry, plugs) => {
    const { device, ...settings } = virtualTextBoard(entry);
    plugs.device(entry.address, device);
    return settings;
  },
  adar1000: adar1000s,
  'shift-register': (entry, plugs) => ({
    phasesDeg: registers(entry.phase, entry.channels, entry.address, plugs),
    attenuationsDb: attenuators(entry, plugs),
  }),
  'voltage-controlled': ({ phase, attenuation }, plugs, volts) => ({
    phasesDeg: () => volts().map((v) => phaseOnCurve(phase, v)),
    attenuationsDb: attenuators({ attenuation, channels: volts().length }, plugs),
  }),
  manual: (entry, plugs) => void attenuators(entry, plugs),
  'mini-circuits': (entry, plugs) => ({
    phasesDeg: () => new Array<number>(entry.channels).fill(0),
    attenuationsDb: attenuators(entry, plugs),
  }),
};

function attenuators(
  { attenuation, channels, address = '' }: { attenuation?: Attenuators; channels: number; address?: string },
  plugs: Plugs,
): Values | undefined {
  if (attenuation?.part === 'mini-circuits') return miniCircuits(attenuation, channels, plugs);
  return attenuation && registers(attenuation, channels, attenuation.address ?? address, plugs);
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
  const count = Math.ceil(channels / keys.latches.length);
  const chips = keys.latches.map((latch) => virtualParts(keys, latch, count));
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
