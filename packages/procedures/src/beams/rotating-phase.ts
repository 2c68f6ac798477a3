// For a receiver that gives no phase. Each channel in turn goes round the circle while the others stay on, and the
// level rises and falls with its phase against their sum: the rotating-element method.
import { type ChannelEstimate, effectiveCodes, errorsOfPowerReadings } from '@beambench/analysis';
import { type ChannelCodes, type Complex, cx, highest, InputError, magnitudes } from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';
import type { Sweep } from './examine.js';
import type { Stuck } from './orthogonal-codes.js';
import { codeOfTurn, factorOf, nominalOf, type Probe } from './probe.js';

export const TURNS_DEG = [0, 90, 180, 270];
/** With fewer, a channel cannot be told from the sum of the others. */
const FEWEST_CHANNELS = 4;
/** A channel turned against less than this share of the final sum may be mistaken for it, and is turned again. */
const WEAK_SUM = 0.45;

export interface Rotation {
  /** Only their levels count. */
  readonly sweeps: readonly Sweep[];
  /** Those that it ends on, with every channel within 45° or so of their sum. */
  readonly codes: readonly ChannelCodes[];
}

export function* readByRotation(probe: Probe): Plan<Rotation> {
  const { board, expected } = probe;
  const states = TURNS_DEG.map((turnDeg) => ({ phase: codeOfTurn(board, turnDeg), attenuation: 0 }));
  if (new Set(states.map(({ phase }) => phase)).size < 3)
    throw new InputError('calibration from power alone needs shifters that reach 0°, 90° and 180°');
  if (expected[0].length < FEWEST_CHANNELS)
    throw new InputError(`calibration from power alone needs at least ${FEWEST_CHANNELS} channels`);
  return yield* turnEach(probe, states);
}

/** By sweep point and then by channel. */
export function errorsOfRotation(
  { board, expected, centre }: Probe,
  { sweeps, codes }: Rotation,
  stuck: Stuck = [],
): ChannelEstimate[][] {
  const sent = (point: number, channel: number, set: readonly ChannelCodes[]): Complex =>
    cx.mul(expected[point][channel], nominalOf(board, effectiveCodes(set[channel], stuck.at(channel))));
  const errors: ChannelEstimate[][] = [];
  const fit = (point: number, guesses: readonly Complex[][]): ChannelEstimate[] =>
    errorsOfPowerReadings(
      expected[point].map((_, channel) =>
        cx.toArray(sweeps.map((sweep) => sent(point, channel, sweep.codes))),
      ),
      Float64Array.from(sweeps, ({ trace }) => cx.abs(cx.at(trace, point))),
      guesses,
    );
  const aligned = codes.map((_, channel) => cx.polar(1, -cx.arg(sent(centre, channel, codes))));
  errors[centre] = fit(centre, [aligned]);
  // Outwards from the centre, each point starts from its neighbour's answer.
  for (const side of [-1, 1]) {
    for (let point = centre + side; point in expected; point += side)
      errors[point] = fit(point, [
        errors[point - side].map(({ gainDb, phaseDeg }) => factorOf(gainDb, phaseDeg)),
      ]);
  }
  return errors;
}

function* turnEach(
  { read, checked, expected, centre }: Probe,
  states: readonly ChannelCodes[],
): Plan<Rotation> {
  let codes: readonly ChannelCodes[] = expected[0].map(() => states[0]);
  const settings: (readonly ChannelCodes[])[] = [];

  /** Leaves the channel where it adds most, so that the sum grows even on a board with any phases. Gives that level. */
  function* turn(channel: number): Plan<number> {
    const levels: number[] = [];
    for (const state of states) {
      const tried = codes.with(channel, state);
      settings.push(tried);
      levels.push(magnitudes(yield* read(tried))[centre]);
    }
    codes = codes.with(channel, states[levels.indexOf(highest(levels))]);
    return highest(levels);
  }

  const sums: number[] = [];
  for (const channel of codes.keys()) sums.push(yield* turn(channel));
  for (const channel of codes.keys()) if (sums[channel] < WEAK_SUM * highest(sums)) yield* turn(channel);
  const traces = yield* checked(settings.length);
  return { sweeps: traces.map((trace, i) => ({ codes: settings[i], trace })), codes };
}
