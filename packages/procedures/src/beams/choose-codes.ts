import type { ChannelCalibration } from '@beambench/formats';
import {
  type Beam,
  type Complex,
  cx,
  highest,
  lowest,
  quantise,
  type Quantised,
  type Resolution,
  sideLobeLevelDb,
  steps,
  sum,
} from '@beambench/kernel';
import { type JointState, missOf, nearestJointStates } from './joint-states.js';
import { factorOf } from './probe.js';

/** The common factors that are tried: in dB, and in steps of the shifter. */
const COMMON = { gainsDb: steps(-0.5, 0.5, 0.125), phaseSteps: steps(-1, 1, 0.125) };
/** Of the sets of codes that come nearest the weights, this many are judged by their side lobes. */
const FINALISTS = 16;

/** The codes that best form `wanted` on a board with these errors, and the weights that they really give. */
export function chooseCodes(
  wanted: Beam,
  board: Resolution,
  channels: readonly ChannelCalibration[],
): Quantised {
  const errors = channels.map(({ gainDb, phaseDeg }) => factorOf(gainDb, phaseDeg));
  const undone = errors.map((error, i) => {
    if (channels[i].dead) return cx.at(wanted.weights, i);
    // With no attenuators, fixed pads set the levels and only the phase can be put right.
    return cx.div(cx.at(wanted.weights, i), board.attenuation ? error : cx.polar(1, cx.arg(error)));
  });
  const nominal = quantise(cx.toArray(undone), board);
  const strongest = highest(undone.map(cx.abs));

  const needs = channels.map((channel, i): Need => {
    const drive = cx.scale(undone[i], 1 / strongest);
    const power = cx.abs(cx.at(wanted.weights, i)) ** 2;
    if (!channel.dead && (channel.phaseStates ?? channel.attenuationStates ?? channel.stuckBits) && power > 0)
      return { drive, power, states: nearestJointStates(drive, board, channel) };
    const rounded = { codes: nominal.codes[i], response: cx.at(nominal.weights, i), doubt: 0 };
    return { drive: cx.of(1), power: 0, states: [rounded] };
  });
  const finalists = nearestSets(needs, board).map((states) => ({
    codes: states.map(({ codes }) => codes),
    weights: cx.toArray(states.map(({ response }, i) => cx.mul(response, errors[i]))),
    saturated: nominal.saturated,
  }));
  if (finalists.length === 1) return finalists[0];
  const levelsDb = finalists.map(({ weights }) => sideLobeLevelDb({ ...wanted, weights }) ?? -Infinity);
  return finalists[levelsDb.indexOf(lowest(levelsDb))];
}

interface Need {
  /** What the channel's shifter and attenuator should do together. */
  readonly drive: Complex;
  /** How much its miss counts. */
  readonly power: number;
  readonly states: readonly JointState[];
}

/** A factor common to all channels leaves the beam as it is, and may bring every one of them nearer to a state. */
function nearestSets(needs: readonly Need[], board: Resolution): JointState[][] {
  const factors = [...COMMON.gainsDb].flatMap((gainDb) =>
    Array.from(COMMON.phaseSteps, (step) =>
      factorOf(board.attenuation ? gainDb : 0, step * board.phase.stepDeg),
    ),
  );
  const sets = factors.map((factor) => {
    const picks = needs.map(({ drive, power, states }) => {
      const aim = cx.mul(drive, factor);
      const misses = states.map((state) => missOf(state, aim));
      const least = lowest(misses);
      return { index: misses.indexOf(least), cost: power * least };
    });
    return { indices: picks.map(({ index }) => index), cost: sum(picks.map(({ cost }) => cost)) };
  });
  const distinct = new Map(
    sets.sort((a, b) => a.cost - b.cost).map(({ indices }) => [indices.join(), indices]),
  );
  const ranked = Array.from(distinct.values(), (indices) =>
    indices.map((index, i) => needs[i].states[index]),
  );
  // Side lobes that rest on states which were not measured are a guess, and would win by luck.
  const guesses = ranked.map((states) => states.filter(({ doubt }) => doubt > 0).length);
  const fewest = lowest(guesses);
  return ranked.filter((_, i) => guesses[i] === fewest).slice(0, FINALISTS);
}
