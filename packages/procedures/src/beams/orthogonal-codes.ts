// Every channel switches between two states, each to its own row of a Hadamard matrix. Correlating the sweeps with a
// row gives that channel's difference alone: all channels stay on, every sweep counts for each, and leakage cancels.
import { type ChannelEstimate, effectiveCodes, errorsOfGains, type StuckBit } from '@beambench/analysis';
import { type ChannelCodes, type Complex, type ComplexArray, cx, InputError, sum } from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';
import { codeOfTurn, nominalOf, type Probe, readEach } from './probe.js';

export type Toggle = readonly [ChannelCodes, ChannelCodes];

export interface Round {
  /** By sweep point and then by channel: what it sends in its first state, less what it sends in its second. */
  readonly differences: readonly (readonly Complex[])[];
  /** Of each difference's real and imaginary part. */
  readonly sigma: number;
}

/** One row takes what never changes, and at least one is spare, to show the noise. */
export function sweepsPerRound(channels: number): number {
  return 2 ** Math.ceil(Math.log2(channels + 2));
}

/** Sylvester's matrix: the sign is the parity of the bits that row and column share. */
function signAt(row: number, column: number): number {
  let sign = 1;
  for (let shared = row & column; shared > 0; shared &= shared - 1) sign = -sign;
  return sign;
}

/** Each round has one toggle for each channel. */
export function* readRounds(probe: Probe, rounds: readonly (readonly Toggle[])[]): Plan<Round[]> {
  const length = sweepsPerRound(probe.expected[0].length);
  const settings = rounds.flatMap((toggles) =>
    Array.from({ length }, (_, column) =>
      toggles.map((toggle, channel) => toggle[signAt(channel + 1, column) > 0 ? 0 : 1]),
    ),
  );
  const sweeps = yield* readEach(probe, settings);
  return rounds.map((_, round) => decoded(probe, sweeps.slice(round * length, (round + 1) * length)));
}

function decoded({ expected }: Probe, sweeps: readonly ComplexArray[]): Round {
  const [channels, { length }] = [expected[0].length, sweeps];
  const rows = expected.map((_, point) =>
    Array.from({ length: length - 1 }, (_, row) => {
      const correlate = (part: keyof ComplexArray): number =>
        (2 / length) * sum(sweeps.map((sweep, column) => signAt(row + 1, column) * sweep[part][point]));
      return cx.of(correlate('re'), correlate('im'));
    }),
  );
  const noise = rows.flatMap((values) => values.slice(channels).map((value) => cx.abs(value) ** 2));
  return {
    differences: rows.map((values) => values.slice(0, channels)),
    sigma: Math.sqrt(sum(noise) / (2 * noise.length)),
  };
}

/** Half a turn of phase, at one attenuation. */
export function reversal({ board }: Probe, attenuation: number): Toggle {
  const phase = codeOfTurn(board, 180);
  if (Math.abs(phase * board.phase.stepDeg) < 30)
    throw new InputError("calibration needs shifters that turn at least 30°, and the board's do not");
  return [
    { phase: 0, attenuation },
    { phase, attenuation },
  ];
}

/** Both lists are by sweep point and then by channel. */
export interface ChannelsRead extends Round {
  /** At codes of 0, as the mean of the two states that the channel switched between. */
  readonly sent: readonly (readonly Complex[])[];
  readonly errors: readonly ChannelEstimate[][];
}

/** By channel, the bits that are known to be stuck. */
export type Stuck = readonly (readonly StuckBit[])[];

/** Whether a stuck bit keeps some channel from the half turn by which it is read. */
export function isReversalStuck(probe: Probe, stuck: Stuck): boolean {
  const [, turned] = reversal(probe, 0);
  return stuck.some((bits) => effectiveCodes(turned, bits).phase !== turned.phase);
}

/** A channel with a stuck bit turns as near to 180° as it can. */
export function* readChannels(probe: Probe, stuck: Stuck = []): Plan<ChannelsRead> {
  const [rest, turned] = reversal(probe, 0);
  const swingTo = (codes: ChannelCodes): Complex =>
    cx.sub(nominalOf(probe.board, rest), nominalOf(probe.board, codes));
  const turns = probe.expected[0].map((_, channel) => {
    if (effectiveCodes(turned, stuck.at(channel)).phase === turned.phase) return turned;
    return Array.from({ length: 2 ** probe.board.phase.bits }, (_, phase) =>
      effectiveCodes({ phase, attenuation: 0 }, stuck[channel]),
    ).reduce((a, b) => (cx.abs(swingTo(b)) > cx.abs(swingTo(a)) ? b : a));
  });
  const [round] = yield* readRounds(probe, [turns.map((turn) => [rest, turn])]);
  // A shifter with no working bit sends nothing that can be told from leakage, and reads as dead.
  const swings = turns.map((turn) => swingTo(turn.phase === 0 ? turned : turn));
  const sent = round.differences.map((differences) =>
    differences.map((value, i) => cx.div(value, swings[i])),
  );
  const errors = probe.expected.map((expected, point) =>
    errorsOfGains(
      expected.map((field, channel) => cx.div(sent[point][channel], field)),
      expected.map((field, channel) => round.sigma / cx.abs(cx.mul(swings[channel], field))),
    ),
  );
  return { ...round, sent, errors };
}
