// One channel is set to many codes, and the receiver reads S + a·state(codes), where S is all that does not change.
// A bit is stuck if the readings are clearly better explained with that bit doing nothing.
import {
  type ChannelCodes,
  type Complex,
  cx,
  dbToAmplitude,
  radians,
  type Resolution,
} from '@beambench/kernel';
import { leftOver, significance } from './regression.js';
import { dot } from './vectors.js';

/** In standard deviations. */
const CLEARLY = 4.5;
/** Of the readings' own power: costs below it differ by rounding alone. */
const ROUNDING = 1e-12;

/** Whether it is stuck high or low makes no difference that a channel's own error would not. */
export interface StuckBit {
  readonly part: keyof ChannelCodes;
  /** From 0, the least significant. */
  readonly bit: number;
}

export interface CodeReading {
  readonly codes: ChannelCodes;
  /** Complex, or an amplitude alone. */
  readonly value: Complex | number;
}

export interface BitVerdict {
  readonly stuckBits: readonly StuckBit[];
  /** Whether the phase moves against the sign of the board's step. Undefined if the readings cannot tell. */
  readonly isSignReversed?: boolean;
}

/** Such as "90° phase bit". */
export function bitName({ phase, attenuation }: Resolution, { part, bit }: StuckBit): string {
  const weight = (step = 0): number => Number((Math.abs(step) * 2 ** bit).toPrecision(4));
  return part === 'phase'
    ? `${weight(phase.stepDeg)}° phase bit`
    : `${weight(attenuation?.stepDb)} dB attenuator bit`;
}

/** The codes that a sound channel would need to do what this one does. A bit that is only weak keeps a `share`. */
export function effectiveCodes(
  codes: ChannelCodes,
  stuck: readonly StuckBit[] = [],
  share = 0,
): ChannelCodes {
  const left = { ...codes };
  for (const { part, bit } of stuck) left[part] -= (1 - share) * (codes[part] & (1 << bit));
  return left;
}

/** From one channel's readings, which must all be complex or all amplitudes. */
export function judgeBits(board: Resolution, readings: readonly CodeReading[]): BitVerdict {
  const [straight, reversed] = [1, -1].map((sign) =>
    bestAccount({ ...board, phase: { ...board.phase, stepDeg: sign * board.phase.stepDeg } }, readings),
  );
  const beats = (one: Misfit, other: Misfit): boolean =>
    significance(other.cost, one.cost, one.freedom) > CLEARLY;
  if (beats(reversed, straight)) return { stuckBits: reversed.stuckBits, isSignReversed: true };
  return { stuckBits: straight.stuckBits, ...(beats(straight, reversed) && { isSignReversed: false }) };
}

interface Misfit {
  readonly cost: number;
  readonly freedom: number;
}

/** Takes bits as stuck one at a time, the likeliest first, and keeps those that the fit cannot do without. */
function bestAccount(board: Resolution, readings: readonly CodeReading[]): Misfit & BitVerdict {
  const misfit = (stuck: readonly StuckBit[], weak: readonly StuckBit[] = []): Misfit =>
    misfitOf(board, readings, (codes) => effectiveCodes(effectiveCodes(codes, stuck), weak, 0.5));
  const bits = (['phase', 'attenuation'] as const).flatMap((part) =>
    Array.from({ length: board[part]?.bits ?? 0 }, (_, bit) => ({ part, bit })),
  );
  let best = { stuck: [] as StuckBit[], ...misfit([]) };
  for (;;) {
    const { stuck, cost } = best;
    const next = bits
      .filter((bit) => !stuck.includes(bit))
      .map((bit) => ({ stuck: [...stuck, bit], ...misfit([...stuck, bit]) }))
      .reduce((a, b) => (b.cost < a.cost ? b : a), best);
    if (!(next.cost < cost)) break;
    best = next;
  }
  const stuckBits = best.stuck.filter((bit) => {
    const others = best.stuck.filter((other) => other !== bit);
    const isNeeded = significance(misfit(others).cost, best.cost, best.freedom) > CLEARLY;
    // A bit that does half of what it should is inaccurate, and not stuck.
    return isNeeded && best.cost < misfit(others, [bit]).cost;
  });
  return { stuckBits, ...misfit(stuckBits) };
}

function misfitOf(
  { phase, attenuation }: Resolution,
  readings: readonly CodeReading[],
  effective: (codes: ChannelCodes) => ChannelCodes,
): Misfit {
  const states = readings.map(({ codes }) => {
    const { phase: turn, attenuation: loss } = effective(codes);
    return cx.polar(dbToAmplitude(-loss * (attenuation?.stepDb ?? 0)), radians(turn * phase.stepDeg));
  });
  const isComplex = typeof readings[0].value !== 'number';
  const values = readings.flatMap(({ value }) =>
    typeof value === 'number' ? [value ** 2] : [value.re, value.im],
  );
  // |S + a·state|² is linear in 1, the state's two parts and its power.
  const rows = states.flatMap(({ re, im }) =>
    isComplex
      ? [
          [1, 0, re, -im],
          [0, 1, im, re],
        ]
      : [[1, re, im, re * re + im * im]],
  );
  const read = Float64Array.from(values);
  const { rest, rank } = leftOver(
    read,
    rows[0].map((_, column) => Float64Array.from(rows, (row) => row[column])),
  );
  return { cost: dot(rest, rest) + ROUNDING * dot(read, read), freedom: values.length - rank };
}
