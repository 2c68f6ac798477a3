import {
  type ComplexArray,
  cx,
  degrees,
  radians,
  type Resolution,
  steps,
  sum,
  wrapDeg,
} from '@beambench/kernel';

type Shifter = Resolution['phase'];

/** How far each phase lies outside those that the shifter's states can be rounded to. 0 for all, given a full turn. */
function shortfallsDeg(phasesDeg: readonly number[], { bits, stepDeg }: Shifter): number[] {
  const middleDeg = ((2 ** bits - 1) * stepDeg) / 2;
  const reachDeg = 2 ** (bits - 1) * Math.abs(stepDeg) + 1e-9;
  return phasesDeg.map((phaseDeg) => Math.max(0, Math.abs(wrapDeg(phaseDeg - middleDeg)) - reachDeg));
}

/**
 * A phase common to all channels does not move the beam, so it is free to bring them within reach of a shifter
 * that lacks a full turn. `errorsDeg` is what each channel adds by itself.
 */
export function turnWithinReach(
  weights: ComplexArray,
  errorsDeg: readonly number[],
  shifter: Shifter,
): { weights: ComplexArray; outOfReach: number[] } {
  const values = errorsDeg.map((_, i) => cx.at(weights, i));
  const shortfalls = (turnDeg: number): number[] =>
    shortfallsDeg(
      values.map((value, i) => degrees(cx.arg(value)) - errorsDeg[i] + turnDeg),
      shifter,
    );
  if (sum(shortfalls(0)) === 0) return { weights, outOfReach: [] };

  const costs = Array.from(steps(0, 359, 1), (turnDeg) =>
    sum(shortfalls(turnDeg).map((shortDeg, i) => (cx.abs(values[i]) * shortDeg) ** 2)),
  );
  const turnDeg = costs.indexOf(Math.min(...costs));
  return {
    weights: cx.toArray(values.map((value) => cx.mul(value, cx.polar(1, radians(turnDeg))))),
    outOfReach: shortfalls(turnDeg).flatMap((shortDeg, channel) => (shortDeg > 0 ? [channel] : [])),
  };
}
