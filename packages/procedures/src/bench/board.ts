// What a BENCH file says of its board, whatever the driver. Nothing here touches an instrument.
import { type Bench, formatFrequency } from '@beambench/formats';
import {
  ADAR1000_BAND_HZ,
  adar1000Board,
  type Board,
  curveStates,
  miniCircuitsModel,
  partOf,
} from '@beambench/instruments';
import { InputError, type Resolution } from '@beambench/kernel';

/** How far from its own frequency a measured phase curve is trusted. */
const CURVE_REACH = 0.01;

type Entry = NonNullable<Bench['beamformer']>;
export type EntryOfParts = Exclude<Entry, { driver: 'text-board' | 'adar1000' }>;

interface Rated {
  readonly label: string;
  readonly bandHz?: readonly [number, number];
}

interface Fitted<States> {
  readonly states: States;
  readonly rated?: Rated;
}

function shiftersOf(entry: EntryOfParts, channels: number): Fitted<Resolution['phase']> {
  switch (entry.driver) {
    case 'shift-register': {
      const part = partOf(entry.phase, channels);
      return { states: { bits: part.bits, stepDeg: part.step }, rated: part };
    }
    case 'voltage-controlled': {
      const [low, high] = [-1, 1].map((side) => Math.round(entry.phase.frequency * (1 + side * CURVE_REACH)));
      return { states: curveStates(entry.phase), rated: { label: 'phase curve', bandHz: [low, high] } };
    }
    case 'manual':
      return { states: entry.phase };
    case 'mini-circuits':
      return { states: { bits: 0, stepDeg: 360 } };
  }
}

function attenuatorsOf({ attenuation }: EntryOfParts, channels: number): Fitted<Resolution['attenuation']> {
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

function describe(entry: Entry, bias: Bench['bias']): { board: Board; parts: (Rated | undefined)[] } {
  if (entry.driver === 'text-board') {
    const { channels, phase, attenuation } = entry;
    return { board: { channels, phase, attenuation }, parts: [] };
  }
  if (entry.driver === 'adar1000')
    return { board: adar1000Board(entry), parts: [{ label: 'ADAR1000', bandHz: ADAR1000_BAND_HZ }] };
  const channels = 'channels' in entry ? entry.channels : (bias?.channels.length ?? 0);
  const [phase, attenuation] = [shiftersOf(entry, channels), attenuatorsOf(entry, channels)];
  return {
    board: { channels, phase: phase.states, attenuation: attenuation.states },
    parts: [phase.rated, attenuation.rated],
  };
}

function describeIn({ beamformer, bias, source }: Bench): ReturnType<typeof describe> {
  if (!beamformer) throw new InputError(`${source} names no beamformer, and this job needs one`);
  try {
    return describe(beamformer, bias);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source}: beamformer: ${error.message}`) : error;
  }
}

/** The channels and states of the bench's board. */
export function boardOf(bench: Bench): Board {
  return describeIn(bench).board;
}

/** One warning for each part of the board that is not made for this frequency. */
export function bandWarnings(bench: Bench, frequencyHz: number): string[] {
  if (!bench.beamformer) return [];
  return describeIn(bench).parts.flatMap((part) => {
    if (!part?.bandHz) return [];
    const [low, high] = part.bandHz;
    if (frequencyHz >= low && frequencyHz <= high) return [];
    return (
      `${formatFrequency(frequencyHz)} is outside the ${part.label}'s band, ${formatFrequency(low)} to ` +
      `${formatFrequency(high)}, so its states may be far from nominal; calibrate it there`
    );
  });
}
