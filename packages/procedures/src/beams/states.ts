// A channel's response is taken to be the product of its own, its shifter's and its attenuator's. A round of
// orthogonal codes measures one state on every channel at once.
import type { ChannelCalibration, StateErrors } from '@beambench/formats';
import {
  amplitudeToDb,
  type ChannelCodes,
  type Complex,
  cx,
  degrees,
  highest,
  type Resolution,
} from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';
import { type ChannelsRead, readRounds, type Round, reversal, type Toggle } from './orthogonal-codes.js';
import { nominalOf, type Probe } from './probe.js';

/** How many codes to either side of a beam's own the joint choice can use. */
const NEIGHBOURS = { phase: 1, attenuation: 2 };
/** A state read with more noise than this (3°, 0.45 dB) is better taken on trust. */
const MOST_NOISE = 0.052;
/** An attenuator with less range cannot serve to switch its channel off. */
const LEAST_OFF_DB = 6;

/** By channel, the codes to measure. */
export interface StatePlan {
  readonly phase: readonly (readonly number[])[];
  readonly attenuation: readonly (readonly number[])[];
}

type States = Pick<ChannelCalibration, 'phaseStates' | 'attenuationStates'>;
/** By sweep point, by channel and by code. */
type Differences = Map<number, Complex>[][];

function offCodeOf({ attenuation }: Resolution): number | undefined {
  const code = 2 ** (attenuation?.bits ?? 0) - 1;
  return code * (attenuation?.stepDb ?? 0) >= LEAST_OFF_DB ? code : undefined;
}

/** Every state that stands clear of the noise, or only those near the codes of some `beams`. */
export function planStates(
  { board, centre }: Probe,
  base: ChannelsRead,
  beams?: readonly (readonly ChannelCodes[])[],
): StatePlan {
  const off = offCodeOf(board);
  const wanted = (part: keyof ChannelCodes, channel: number): number[] => {
    const length = 2 ** (board[part]?.bits ?? 0);
    const all = Array.from({ length }, (_, code) => code);
    // Without an attenuator, a shifter's states are known only from all of them together.
    if (!beams || (part === 'phase' && off === undefined)) return all;
    const apart = (a: number, b: number): number =>
      part === 'phase' ? Math.min(Math.abs(a - b), length - Math.abs(a - b)) : Math.abs(a - b);
    return all.filter((code) => beams.some((codes) => apart(code, codes[channel][part]) <= NEIGHBOURS[part]));
  };
  return {
    phase: base.sent[centre].map((_, channel) => wanted('phase', channel)),
    attenuation: base.differences[centre].map((difference, channel) => {
      const isClear = (attenuation: number): boolean =>
        base.sigma < MOST_NOISE * cx.abs(cx.mul(difference, nominalOf(board, { phase: 0, attenuation })));
      const codes = wanted('attenuation', channel).filter(
        (code) => code > 0 && code !== off && isClear(code),
      );
      return off === undefined ? codes : [off, ...codes];
    }),
  };
}

export function roundsOf({ phase, attenuation }: StatePlan): number {
  return longest(phase) + longest(attenuation);
}

/** Before any reading: for so many beams, if all their states stand clear of the noise. */
export function mostRounds(board: Resolution, beams: number): number {
  const near = (part: keyof ChannelCodes): number => beams * (2 * NEIGHBOURS[part] + 1);
  const phases = Math.min(2 ** board.phase.bits, offCodeOf(board) === undefined ? Infinity : near('phase'));
  return phases + Math.min(2 ** (board.attenuation?.bits ?? 0) - 1, near('attenuation') + 1);
}

function longest(lists: readonly (readonly number[])[]): number {
  return highest(lists.map(({ length }) => length));
}

/** By sweep point and then by channel, each state's error beyond its channel's. */
export function* readStates(probe: Probe, base: ChannelsRead, plan: StatePlan): Plan<States[][]> {
  const { board } = probe;
  const off = offCodeOf(board);
  const levelRounds = togglesOf(plan.attenuation, (code) => reversal(probe, code));
  const phaseRounds = togglesOf(plan.phase, (phase) => [
    { phase, attenuation: 0 },
    off === undefined ? { phase: 0, attenuation: 0 } : { phase, attenuation: off },
  ]);
  const rounds = yield* readRounds(probe, [...levelRounds, ...phaseRounds]);
  const levels = byCode(probe, plan.attenuation, rounds);
  const phases = byCode(probe, plan.phase, rounds.slice(levelRounds.length));

  return base.sent.map((channels, point) =>
    channels.map((sent, channel) => {
      const reference = base.differences[point][channel];
      const passed = mapValues(levels[point][channel], (difference) => cx.div(difference, reference)).set(
        0,
        cx.of(1),
      );
      const leak = off === undefined ? undefined : passed.get(off);
      const differences = phases[point][channel];
      const zero = leak ? cx.of(0) : sentAtZero(board, differences);
      const turned = mapValues(differences, (difference) =>
        cx.div(leak ? cx.div(difference, cx.sub(cx.of(1), leak)) : cx.add(difference, zero), sent),
      );
      return {
        phaseStates: errorsOf(board, 'phase', turned, base.sigma / cx.abs(sent)),
        attenuationStates:
          board.attenuation && errorsOf(board, 'attenuation', passed, base.sigma / cx.abs(reference)),
      };
    }),
  );
}

/** A channel whose list has ended keeps toggling at code 0, and is not recorded. */
function togglesOf(codes: StatePlan['phase'], toggleOf: (code: number) => Toggle): Toggle[][] {
  return Array.from({ length: longest(codes) }, (_, round) =>
    codes.map((list) => toggleOf(list.at(round) ?? 0)),
  );
}

function byCode({ expected }: Probe, codes: StatePlan['phase'], rounds: readonly Round[]): Differences {
  return expected.map((_, point) =>
    codes.map(
      (list, channel) =>
        new Map(list.map((code, round) => [code, rounds[round].differences[point][channel]])),
    ),
  );
}

/** Differences from code 0 hide what that code sends. It is minus the intercept of their line against the nominal states. */
function sentAtZero(board: Resolution, differences: ReadonlyMap<number, Complex>): Complex {
  const mean = (values: readonly Complex[]): Complex => cx.scale(values.reduce(cx.add), 1 / values.length);
  const xs = [...differences.keys()].map((phase) => nominalOf(board, { phase, attenuation: 0 }));
  const ys = [...differences.values()];
  const [meanX, meanY] = [mean(xs), mean(ys)];
  const along = (values: readonly Complex[]): Complex =>
    mean(values.map((value, i) => cx.mul(value, cx.conj(cx.sub(xs[i], meanX)))));
  return cx.sub(cx.mul(cx.div(along(ys), along(xs)), meanX), meanY);
}

/** `sigma` is the noise on each response. */
function errorsOf(
  board: Resolution,
  part: keyof ChannelCodes,
  responses: ReadonlyMap<number, Complex>,
  sigma: number,
): StateErrors {
  return Array.from({ length: 2 ** (board[part]?.bits ?? 0) }, (_, code) => {
    const response = responses.get(code);
    if (!response || !(sigma < MOST_NOISE * cx.abs(response))) return null;
    const error = cx.div(response, nominalOf(board, { phase: 0, attenuation: 0, [part]: code }));
    return [amplitudeToDb(cx.abs(error)), degrees(cx.arg(error))];
  });
}

function mapValues(
  map: ReadonlyMap<number, Complex>,
  change: (value: Complex) => Complex,
): Map<number, Complex> {
  return new Map(Array.from(map, ([code, value]) => [code, change(value)]));
}
