import type { ChannelCalibration, StateErrors } from '@beambench/formats';
import {
  type ChannelCodes,
  type Complex,
  type ComplexArray,
  cx,
  highest,
  InputError,
  quantise,
  type Quantised,
  type Resolution,
  sum,
} from '@beambench/kernel';
import { factorOf } from './probe.js';

/** One setting of a shifter or an attenuator. */
interface State {
  readonly response: Complex;
  /** The squared error to expect of it: 0 once it has been measured. */
  readonly doubt: number;
}

/** The codes that come nearest to `wanted` on a board with these errors, and the weights that they really give. */
export function chooseCodes(
  wanted: ComplexArray,
  board: Resolution,
  channels: readonly ChannelCalibration[],
): Quantised {
  const errors = channels.map(({ gainDb, phaseDeg }) => factorOf(gainDb, phaseDeg));
  const drives = errors.map((error, i) => {
    if (channels[i].dead) return cx.at(wanted, i);
    // With no attenuators, fixed pads set the levels and only the phase can be put right.
    return cx.div(cx.at(wanted, i), board.attenuation ? error : cx.polar(1, cx.arg(error)));
  });
  const nominal = quantise(cx.toArray(drives), board);
  const strongest = highest(drives.map(cx.abs));

  const chosen = channels.map((channel, i) => {
    const isMeasured = !channel.dead && (channel.phaseStates ?? channel.attenuationStates) !== undefined;
    if (!isMeasured || cx.abs(drives[i]) === 0)
      return { codes: nominal.codes[i], response: cx.at(nominal.weights, i) };
    const drive = cx.scale(drives[i], 1 / strongest);
    return nearestJointState(drive, phaseStatesOf(board, channel), levelStatesOf(board, channel, drive));
  });
  return {
    codes: chosen.map(({ codes }) => codes),
    weights: cx.toArray(chosen.map(({ response }, i) => cx.mul(response, errors[i]))),
    saturated: nominal.saturated,
  };
}

/** A shifter's loss can make up for an attenuator's error and the other way round, so every pair is tried. */
function nearestJointState(
  drive: Complex,
  phases: readonly State[],
  levels: readonly State[],
): { codes: ChannelCodes; response: Complex } {
  let best = { cost: Infinity, phase: 0, attenuation: 0 };
  levels.forEach((level, attenuation) => {
    const { re, im } = cx.div(level.response, drive);
    phases.forEach(({ response, doubt }, phase) => {
      const miss =
        (re * response.re - im * response.im - 1) ** 2 + (re * response.im + im * response.re) ** 2;
      const cost = miss + doubt + level.doubt;
      if (cost < best.cost) best = { cost, phase, attenuation };
    });
  });
  const { phase, attenuation } = best;
  return {
    codes: { phase, attenuation },
    response: cx.mul(phases[phase].response, levels[attenuation].response),
  };
}

function phaseStatesOf({ phase }: Resolution, { phaseStates }: ChannelCalibration): State[] {
  return statesOf('phase', phase.bits, phaseStates, (code) => factorOf(0, code * phase.stepDeg));
}

function levelStatesOf({ attenuation }: Resolution, channel: ChannelCalibration, drive: Complex): State[] {
  return statesOf('attenuation', attenuation?.bits ?? 0, channel.attenuationStates, (code) =>
    attenuation ? factorOf(-code * attenuation.stepDb, 0) : cx.of(cx.abs(drive)),
  );
}

/** A state that was not measured is taken to stray as far as those that were. */
function statesOf(
  part: string,
  bits: number,
  errors: StateErrors | undefined,
  nominal: (code: number) => Complex,
): State[] {
  const length = 2 ** bits;
  if (errors && errors.length !== length) {
    throw new InputError(
      `the calibration has ${errors.length} ${part} states, but the board has ${length}; it is for another board`,
    );
  }
  const factors = Array.from({ length }, (_, code) => errors?.[code] && factorOf(...errors[code]));
  const strays = factors.flatMap((factor) => (factor ? [cx.abs(cx.sub(factor, cx.of(1))) ** 2] : []));
  const doubt = sum(strays) / Math.max(1, strays.length);
  return factors.map((factor, code) =>
    factor ? { response: cx.mul(nominal(code), factor), doubt: 0 } : { response: nominal(code), doubt },
  );
}
