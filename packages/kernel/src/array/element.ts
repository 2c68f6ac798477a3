import { InputError, requireWithin } from '../errors.js';
import type { MeasuredElement } from './measured-element.js';

/** `cos` has the field cos^exponent θ in front of the array and none behind it. */
export type Element = { readonly kind: 'cos'; readonly exponent: number } | { readonly kind: 'isotropic' };

export type AnalyticElement = Element;

export function checkElement(element: Element): void {
  if (element.kind === 'cos') requireWithin("the element's cos exponent", element.exponent, 0, 50);
}

export function cosExponentOf(element: Element): number {
  return element.kind === 'cos' ? element.exponent : 0;
}

/** In the front half-space, where cos²θ = 1 − u² − v². A measured element has no such formula: use `beamField`. */
export function elementField(element: Element | MeasuredElement, u: number, v: number): number {
  if (element.kind === 'measured')
    throw new InputError('this needs a cos or isotropic element, not one from a file');
  return cosField(cosExponentOf(element), u, v);
}

export function cosField(exponent: number, u: number, v: number): number {
  const cos2 = Math.max(0, 1 - u * u - v * v);
  return exponent === 1 ? Math.sqrt(cos2) : cos2 ** (exponent / 2);
}

/** Of one element alone, as a power ratio. */
export function elementDirectivity(element: Element): number {
  return element.kind === 'cos' ? 2 * (2 * element.exponent + 1) : 1;
}
