import { InputError, type Resolution } from '@beambench/kernel';
import { clamp } from '../../bias/limits.js';
import type { BiasSource } from '../../bias/role.js';
import type { Bank } from '../banks.js';
import { driverOfParts } from '../of-parts.js';
import type { Entry } from './keys.js';

/** A shifter's phase against its control voltage, with straight lines between the rows. */
export interface PhaseCurve {
  readonly volts: readonly number[];
  /** Unwrapped, and always rising or always falling. */
  readonly degrees: readonly number[];
  readonly bits: number;
}

/** Equal steps of phase from the first row, over one turn or as much of it as the curve reaches. */
export function curveStates({ volts, degrees, bits }: PhaseCurve): Resolution['phase'] {
  if (volts.length < 2 || volts.length !== degrees.length)
    throw new InputError('a phase curve needs at least two volts, and as many degrees');
  for (const [name, values] of Object.entries({ volts, degrees })) {
    const sign = Math.sign(values[1] - values[0]);
    const turn = values.findIndex((value, i) => i > 0 && !(sign * (value - values[i - 1]) > 0));
    if (turn >= 0)
      throw new InputError(
        `a phase curve's ${name} must keep rising or falling, which ${values[turn]} does not`,
      );
  }
  const spanDeg = degrees[degrees.length - 1] - degrees[0];
  return {
    bits,
    stepDeg: Math.sign(spanDeg) * Math.min(360 / 2 ** bits, Math.abs(spanDeg) / (2 ** bits - 1)),
  };
}

function voltsFor({ volts, degrees }: PhaseCurve, shiftDeg: number): number {
  const along = degrees.map((deg) => Math.abs(deg - degrees[0]));
  const i = Math.min(
    along.findLastIndex((deg) => deg <= Math.abs(shiftDeg)),
    along.length - 2,
  );
  const between =
    volts[i] + ((volts[i + 1] - volts[i]) * (Math.abs(shiftDeg) - along[i])) / (along[i + 1] - along[i]);
  // Only round-off can take it past a row.
  return clamp(between, Math.min(volts[i], volts[i + 1]), Math.max(volts[i], volts[i + 1]));
}

/** One shifter on each channel of `bias`, whose limits and slew apply as ever. */
export function voltageControlledBank(bias: BiasSource, curve: PhaseCurve): Bank {
  const { stepDeg } = curveStates(curve);
  return {
    identity: `voltage-controlled shifters on ${bias.identity}`,
    set: async (codes, signal) => {
      await bias.setVolts(
        codes.map((code) => voltsFor(curve, code * stepDeg)),
        signal,
      );
    },
    confirm: async () => bias.confirm?.(),
    hold: () => {
      bias.hold();
    },
  };
}

/** How far from its own frequency a measured phase curve is trusted. */
const CURVE_REACH = 0.01;

export const driver = driverOfParts<Entry>({
  connect: async ({ phase }, { bias }) => voltageControlledBank(await bias(), phase),
  describe({ phase }) {
    const [low, high] = [-1, 1].map((side) => Math.round(phase.frequency * (1 + side * CURVE_REACH)));
    return { states: curveStates(phase), rated: { label: 'phase curve', bandHz: [low, high] } };
  },
  signRemedy: 'negate beamformer.phase.degrees in the BENCH file',
});
