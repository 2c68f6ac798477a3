// A board made of separate parts: any kind of phase shifter, with any kind of attenuator or none.
import { InputError, type Resolution } from '@beambench/kernel';
import type { BeamformerDriver, Pins, RatedPart, Where, Wiring } from '../drivers/driver.js';
import { type Bank, beamformerOf } from './banks.js';
import { connectMiniCircuits, miniCircuitsModel } from './mini-circuits/bank.js';
import type { Attenuators } from './part-keys.js';
import { partOf, shiftRegisterBank } from './shift-register/bank.js';

interface PartsEntry extends Partial<Where> {
  /** Without it, there is one for each bias channel. */
  readonly channels?: number;
  readonly attenuation?: Attenuators;
  readonly settleMs?: number;
}

interface Fitted<States> {
  readonly states: States;
  readonly rated?: RatedPart;
}

interface PhaseShifters<Entry> extends Pick<BeamformerDriver<Entry>, 'pins' | 'advice' | 'signRemedy'> {
  readonly describe: (entry: Entry) => Fitted<Resolution['phase']>;
  readonly connect?: (entry: Entry, wiring: Wiring) => Bank | Promise<Bank>;
}

export function driverOfParts<Entry extends PartsEntry>(
  shifters: PhaseShifters<Entry>,
): BeamformerDriver<Entry> {
  const describe: BeamformerDriver<Entry>['describe'] = (entry, biasChannels) => {
    const { channels = biasChannels } = entry;
    const [phase, attenuation] = [shifters.describe(entry), describeAttenuators(entry, channels)];
    return {
      board: { channels, phase: phase.states, attenuation: attenuation.states },
      parts: [phase.rated, attenuation.rated],
    };
  };
  return {
    describe,
    advice: shifters.advice,
    signRemedy: shifters.signRemedy,
    pins: (entry) => [...(shifters.pins?.(entry) ?? []), ...attenuatorPins(entry)],
    async connect(entry, wiring) {
      const { board } = describe(entry, entry.channels ?? (await wiring.bias()).channels.length);
      const phase = await shifters.connect?.(entry, wiring);
      const attenuation = await connectAttenuators(entry, board.channels, wiring);
      return beamformerOf({ ...board, settleMs: entry.settleMs }, { phase, attenuation });
    },
  };
}

function describeAttenuators(
  { attenuation }: PartsEntry,
  channels: number,
): Fitted<Resolution['attenuation']> {
  if (!attenuation) return { states: undefined };
  if (attenuation.part !== 'mini-circuits') {
    const part = partOf(attenuation, channels);
    return { states: { bits: part.bits, stepDb: part.step }, rated: part };
  }
  const { bits, stepDb, perUnit, bandHz } = miniCircuitsModel(attenuation);
  const units = Math.ceil(channels / perUnit);
  if (units !== attenuation.address.length) {
    throw new InputError(
      `${channels} channels take ${units} × ${attenuation.model}, so that many addresses, not ${attenuation.address.length}`,
    );
  }
  return { states: { bits, stepDb }, rated: { label: attenuation.model, bandHz } };
}

/** Shift-register attenuators are on the board's own bridge, unless they name another. */
function bridgeOf(own: PartsEntry, parts: Exclude<Attenuators, { part: 'mini-circuits' }>): Where {
  const { part, address = own.address ?? '', timeout = own.timeoutMs, startup = own.startupMs } = parts;
  return { driver: part, address, timeoutMs: timeout, startupMs: startup };
}

function attenuatorPins({ attenuation, ...own }: PartsEntry): Pins[] {
  if (!attenuation || attenuation.part === 'mini-circuits') return [];
  return [
    {
      address: bridgeOf(own, attenuation).address,
      pins: attenuation.latches,
      idle: 'low',
      use: 'an attenuator',
    },
  ];
}

async function connectAttenuators(
  { attenuation, ...own }: PartsEntry,
  channels: number,
  { open, bridge }: Wiring,
): Promise<Bank | undefined> {
  if (attenuation?.part !== 'mini-circuits')
    return attenuation && shiftRegisterBank(await bridge(bridgeOf(own, attenuation)), attenuation, channels);
  const links = [];
  for (const { address } of attenuation.address)
    links.push(await open({ driver: attenuation.part, address, timeoutMs: attenuation.timeout }));
  return connectMiniCircuits(links, attenuation);
}
