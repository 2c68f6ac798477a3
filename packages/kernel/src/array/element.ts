import { requireWithin } from '../errors.js';

/** `cos` has the field cos^exponent θ in front of the array and none behind it. */
export type AnalyticElement =
  { readonly kind: 'cos'; readonly exponent: number } | { readonly kind: 'isotropic' };

export type Element = AnalyticElement;

export function checkElement(element: Element): void {
  if (element.kind === 'cos') requireWithin("the element's cos exponent", element.exponent, 0, 50);
}

export function cosExponentOf(element: Element): number {
  return element.kind === 'cos' ? element.exponent : 0;
}

/** In the front half-space, where cos²θ = 1 − u² − v². */
export function elementField(element: Element, u: number, v: number): number {
  return Math.max(0, 1 - u * u - v * v) ** (cosExponentOf(element) / 2);
}

/** Of one element alone, as a power ratio. */
export function elementDirectivity(element: Element): number {
  return element.kind === 'cos' ? 2 * (2 * element.exponent + 1) : 1;
}
