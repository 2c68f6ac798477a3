// For a receiver that gives no phase. Each channel in turn goes round the circle while the others stay on, and the
// level rises and falls with its phase against their sum: the rotating-element method.
import { type ChannelEstimate, errorsOfPowerReadings } from '@beambench/analysis';
import { type ChannelCodes, type Complex, cx, highest, InputError, magnitudes } from '@beambench/kernel';
import { codeOfTurn, factorOf, nominalOf, type Probe } from './probe.js';

export const TURNS_DEG = [0, 90, 180, 270];
/** With fewer, a channel cannot be told from the sum of the others. */
const FEWEST_CHANNELS = 4;
/** A channel turned against less than this share of the final sum may be mistaken for it, and is turned again. */
const WEAK_SUM = 0.45;

interface Reading {
  readonly codes: readonly ChannelCodes[];
  /** By sweep point. */
  readonly sizes: Float64Array;
}

/** Errors by sweep point and then by channel. */
export async function readByRotation(probe: Probe): Promise<ChannelEstimate[][]> {
  const { board, expected, centre } = probe;
  const states = TURNS_DEG.map((turnDeg) => ({ phase: codeOfTurn(board, turnDeg), attenuation: 0 }));
  if (new Set(states.map(({ phase }) => phase)).size < 3)
    throw new InputError('calibration from power alone needs shifters that reach 0°, 90° and 180°');
  if (expected[0].length < FEWEST_CHANNELS)
    throw new InputError(`calibration from power alone needs at least ${FEWEST_CHANNELS} channels`);

  const { readings, codes } = await turnEach(probe, states);
  const errors: ChannelEstimate[][] = [];
  const fit = (point: number, guesses: readonly Complex[][]): ChannelEstimate[] =>
    errorsOfPowerReadings(
      expected[point].map((field, channel) =>
        cx.toArray(readings.map((reading) => cx.mul(field, nominalOf(board, reading.codes[channel])))),
      ),
      Float64Array.from(readings, ({ sizes }) => sizes[point]),
      guesses,
    );
  const aligned = codes.map((state, channel) =>
    cx.polar(1, -cx.arg(cx.mul(expected[centre][channel], nominalOf(board, state)))),
  );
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

/** `codes` are those that it ends on, with every channel within 45° or so of their sum. */
async function turnEach(
  { read, expected, centre }: Probe,
  states: readonly ChannelCodes[],
): Promise<{ readings: Reading[]; codes: readonly ChannelCodes[] }> {
  let codes: readonly ChannelCodes[] = expected[0].map(() => states[0]);
  const readings: Reading[] = [];

  /** Leaves the channel where it adds most, so that the sum grows even on a board with any phases. Gives that level. */
  async function turn(channel: number): Promise<number> {
    const levels: number[] = [];
    for (const state of states) {
      const tried = codes.with(channel, state);
      const sizes = magnitudes(await read(tried));
      readings.push({ codes: tried, sizes });
      levels.push(sizes[centre]);
    }
    codes = codes.with(channel, states[levels.indexOf(highest(levels))]);
    return highest(levels);
  }

  const sums: number[] = [];
  for (const channel of codes.keys()) sums.push(await turn(channel));
  for (const channel of codes.keys()) if (sums[channel] < WEAK_SUM * highest(sums)) await turn(channel);
  return { readings, codes };
}
