import type { Positions } from '../array/layout.js';
import type { MeasuredElement } from '../array/measured-element.js';
import { type SampledField, sampledField } from '../array/sampled-field.js';
import { type ComplexArray, complexArray } from '../complex.js';
import * as cx from '../cx.js';
import { InputError } from '../errors.js';
import { degrees, wrapDeg } from '../units.js';
import { arrayFactor, type FieldOptions } from './array-factor.js';
import type { Directions } from './directions.js';

/** Patterns times directions: about a minute of interpolation. */
const MOST_LOOKUPS = 3e8;

/** One pattern for all multiplies the array factor. Patterns that differ have to be summed one by one. */
export function measuredField(
  element: MeasuredElement,
  [positions, currents]: readonly [Positions, ComplexArray],
  directions: Directions,
  options?: FieldOptions,
): ComplexArray {
  const { patterns, origin } = element;
  const { u, v, isBehind } = directions;
  if (patterns.length * u.length > MOST_LOOKUPS) {
    throw new InputError(
      `${patterns.length} element patterns in ${u.length} directions is past the limit of ${MOST_LOOKUPS.toExponential()} for their product`,
    );
  }
  const phiDeg = u.map((_, i) => phiOf(u[i], v[i]));
  const thetaDeg = u.map((_, i) => thetaOf(u[i], v[i], Boolean(isBehind?.[i])));

  const total = complexArray(u.length);
  patterns.forEach((_, n) => {
    const own = (values: Float64Array): Float64Array =>
      patterns.length === 1 ? values : values.subarray(n, n + 1);
    const [re, im] = [own(currents.re), own(currents.im)];
    if (re.every((real, i) => real === 0 && im[i] === 0)) return;
    const [x, y] = [positions.x, positions.y].map((places) =>
      origin === 'array' ? re.map(() => 0) : own(places),
    );
    const factor = arrayFactor({ x, y }, { re, im }, directions, options);
    const at = byAngles(element, n);
    for (let i = 0; i < u.length; i++) {
      const term = cx.mul(cx.at(factor, i), at(thetaDeg[i], phiDeg[i]));
      total.re[i] += term.re;
      total.im[i] += term.im;
    }
  });
  return total;
}

/** Element n's pattern, for a caller whose directions differ from element to element. */
export function ownPattern(
  element: MeasuredElement,
  n: number,
): (u: number, v: number, isBehind: boolean) => cx.Complex {
  const at = byAngles(element, element.patterns.length === 1 ? 0 : n);
  return (u, v, isBehind) => at(thetaOf(u, v, isBehind), phiOf(u, v));
}

function byAngles({ patterns, origin, smoothingDeg }: MeasuredElement, index: number): SampledField['at'] {
  const { at, planesDeg } = sampledField(patterns[index][0], smoothingDeg);
  // A lone cut that holds the positions is the plane of the scan, whatever φ its chamber calls that.
  const turnDeg = origin === 'array' && planesDeg.length === 1 ? planesDeg[0] : 0;
  return (thetaDeg, phiDeg) => at(thetaDeg, wrapDeg(phiDeg + turnDeg));
}

function thetaOf(u: number, v: number, isBehind: boolean): number {
  const inFrontDeg = degrees(Math.asin(Math.min(1, Math.hypot(u, v))));
  return isBehind ? 180 - inFrontDeg : inFrontDeg;
}

function phiOf(u: number, v: number): number {
  return degrees(Math.atan2(v, u));
}
