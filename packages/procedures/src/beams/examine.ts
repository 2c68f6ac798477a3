// The methods of calibration move few of a channel's bits, and take a stuck one for the channel's own error. A channel
// that stands out is therefore taken through all its bits, while the others stay as they are.
import { type BitVerdict, type ChannelEstimate, judgeBits, outliersOf } from '@beambench/analysis';
import type { ChannelCalibration } from '@beambench/formats';
import { type ChannelCodes, type ComplexArray, cx, type Resolution } from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';
import { factorOf, nominalOf, type Probe, readEach } from './probe.js';

const MOST_SUSPECTS = 16;

export interface Sweep {
  readonly codes: readonly ChannelCodes[];
  readonly trace: ComplexArray;
}

/** The weakest first, if there are too many. */
export function suspectsOf(errors: readonly ChannelEstimate[]): number[] {
  return outliersOf(errors)
    .sort((a, b) => errors[a].gainDb - errors[b].gainDb)
    .slice(0, MOST_SUSPECTS)
    .sort((a, b) => a - b);
}

/** The bits to flip for each sweep: none, each phase bit alone, the complements of those, and each attenuator bit. */
export function flipsOf({ phase, attenuation }: Resolution): ChannelCodes[] {
  const singles = (bits = 0): number[] => Array.from({ length: bits }, (_, bit) => 1 << bit);
  const turns = [0, ...singles(phase.bits)].flatMap((flip) => [flip, 2 ** phase.bits - 1 - flip]);
  return [
    ...turns.map((flip) => ({ phase: flip, attenuation: 0 })),
    ...singles(attenuation?.bits).map((flip) => ({ phase: 0, attenuation: flip })),
  ];
}

/** The board rests at `rest`, but for the one channel. */
export function* examine(
  probe: Probe,
  channel: number,
  rest: readonly ChannelCodes[],
  isPowerOnly: boolean,
): Plan<BitVerdict & { sweeps: Sweep[] }> {
  const { board, centre } = probe;
  const { phase, attenuation } = rest[channel];
  const settings = flipsOf(board).map((flip) =>
    rest.with(channel, { phase: phase ^ flip.phase, attenuation: attenuation ^ flip.attenuation }),
  );
  const sweeps = (yield* readEach(probe, settings)).map((trace, i) => ({ codes: settings[i], trace }));
  const readings = sweeps.map(({ codes, trace }) => {
    const value = cx.at(trace, centre);
    return { codes: codes[channel], value: isPowerOnly ? cx.abs(value) : value };
  });
  return { ...judgeBits(board, readings), sweeps };
}

/** What a channel's measured states show of its bits, with no further sweep. */
export function judgeStates(board: Resolution, states: Partial<ChannelCalibration>): BitVerdict {
  const readings = (['phase', 'attenuation'] as const).flatMap((part) =>
    (states[`${part}States`] ?? []).flatMap((error, code) => {
      const codes = { phase: 0, attenuation: 0, [part]: code };
      return error ? [{ codes, value: cx.mul(nominalOf(board, codes), factorOf(...error)) }] : [];
    }),
  );
  return readings.length > 0 ? judgeBits(board, readings) : { stuckBits: [] };
}
