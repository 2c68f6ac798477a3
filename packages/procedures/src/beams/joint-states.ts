import { effectiveCodes } from '@beambench/analysis';
import type { ChannelCalibration } from '@beambench/formats';
import {
  type ChannelCodes,
  type Complex,
  cx,
  InputError,
  lowest,
  type Resolution,
  sum,
} from '@beambench/kernel';
import { factorOf } from './probe.js';

/** Enough to surround every common factor that is tried. */
const SHORTLIST = 40;
/** An attenuator's state this much farther from the level than the nearest one, in nepers (3 dB), is of no use. */
const LEVEL_REACH = 0.35;

/** One setting of a shifter or an attenuator. */
interface State {
  readonly response: Complex;
  /** The squared error to expect of it: 0 once it has been measured. */
  readonly doubt: number;
}

/** One setting of both. */
export interface JointState extends State {
  readonly codes: ChannelCodes;
}

/** A shifter's loss can make up for an attenuator's error and the other way round, so they are judged in pairs. */
export function nearestJointStates(
  drive: Complex,
  board: Resolution,
  channel: ChannelCalibration,
): JointState[] {
  const [phases, levels] = [phaseStatesOf(board, channel), levelStatesOf(board, channel, drive)];
  const offsets = levels.map(({ response }) => Math.abs(Math.log(cx.abs(response) / cx.abs(drive))));
  const mostOffset = lowest(offsets) + LEVEL_REACH;
  const pairs = levels.flatMap((level, attenuation) =>
    (offsets[attenuation] > mostOffset ? [] : phases).map((turn, phase) => {
      const state = {
        codes: { phase, attenuation },
        response: cx.mul(turn.response, level.response),
        doubt: turn.doubt + level.doubt,
      };
      return { state, miss: missOf(state, drive) };
    }),
  );
  return pairs
    .sort((a, b) => a.miss - b.miss)
    .slice(0, SHORTLIST)
    .map(({ state }) => state);
}

/** The squared error to expect, as a share of what is wanted. */
export function missOf({ response, doubt }: State, { re, im }: Complex): number {
  return ((response.re - re) ** 2 + (response.im - im) ** 2) / (re ** 2 + im ** 2) + doubt;
}

function phaseStatesOf({ phase }: Resolution, channel: ChannelCalibration): State[] {
  return statesOf('phase', phase.bits, channel, (code) => factorOf(0, code * phase.stepDeg));
}

function levelStatesOf({ attenuation }: Resolution, channel: ChannelCalibration, drive: Complex): State[] {
  return statesOf('attenuation', attenuation?.bits ?? 0, channel, (code) =>
    attenuation ? factorOf(-code * attenuation.stepDb, 0) : cx.of(cx.abs(drive)),
  );
}

/** A state that was not measured is taken to stray as far as those that were. */
function statesOf(
  part: keyof ChannelCodes,
  bits: number,
  channel: ChannelCalibration,
  nominal: (code: number) => Complex,
): State[] {
  const [length, errors] = [2 ** bits, channel[`${part}States`]];
  if (errors && errors.length !== length) {
    throw new InputError(
      `the calibration has ${errors.length} ${part} states, but the board has ${length}; it is for another board`,
    );
  }
  const expected = (code: number): Complex =>
    nominal(effectiveCodes({ phase: code, attenuation: code }, channel.stuckBits)[part]);
  const measured = Array.from(
    { length },
    (_, code) => errors?.[code] && cx.mul(nominal(code), factorOf(...errors[code])),
  );
  const strays = measured.flatMap((response, code) =>
    response ? [cx.abs(cx.sub(cx.div(response, expected(code)), cx.of(1))) ** 2] : [],
  );
  const doubt = sum(strays) / Math.max(1, strays.length);
  return measured.map((response, code) =>
    response ? { response, doubt: 0 } : { response: expected(code), doubt },
  );
}
