import { type ArrayDesign, THESIS_DEFAULTS } from '../array/design.js';
import { type AnalyticElement, checkElement } from '../array/element.js';
import type { Excitation } from '../array/grouped.js';
import { checkSpacing } from '../array/phased-array.js';
import { checkTaper, type RaisedCosineTaper } from '../array/taper.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { checkSllLimit } from '../metrics/beam-metrics.js';
import { type GroupCount, type GroupSizes, type Stock, toStock } from './groups.js';

const MOST_APERTURE_WAVELENGTHS = 256;
const MOST_KEPT = 1000;
export const MOST_EXACT_ORDERS = 1e15;
const MOST_ORDERS_IN_HISTOGRAM = 1e8;

/** Which order of these groups scans farthest within the side-lobe limit? Defaults are `THESIS_DEFAULTS`. */
export interface OrderSearch {
  readonly groups: readonly GroupCount[] | GroupSizes;
  readonly spacingWavelengths?: number;
  readonly element?: AnalyticElement;
  readonly taper?: RaisedCosineTaper;
  readonly excitation?: Excitation;
  readonly sllLimitDb?: number;
  /** How many of the best designs to return. Default 1. */
  readonly keep?: number;
  /** Also find every order's maximum scan. This rules out every short cut, and is far slower. */
  readonly histogram?: boolean;
}

/** A checked search. */
export interface Problem extends Required<OrderSearch>, Stock {
  readonly apertureWavelengths: number;
}

export function toProblem({
  groups,
  spacingWavelengths = THESIS_DEFAULTS.spacingWavelengths,
  element = THESIS_DEFAULTS.element,
  taper = THESIS_DEFAULTS.taper,
  excitation = THESIS_DEFAULTS.excitation,
  sllLimitDb = THESIS_DEFAULTS.sllLimitDb,
  keep = 1,
  histogram = false,
}: OrderSearch): Problem {
  const stock = toStock(groups);
  const apertureWavelengths = stock.elements * spacingWavelengths;
  checkSpacing(spacingWavelengths);
  requireWithin("a search's aperture in wavelengths", apertureWavelengths, 0, MOST_APERTURE_WAVELENGTHS);
  checkElement(element);
  checkTaper(taper);
  checkSllLimit(sllLimitDb);
  requireCount('the number of designs to keep', keep, 1, MOST_KEPT);
  const settings = { spacingWavelengths, element, taper, excitation, sllLimitDb, keep, histogram };
  return { groups, ...settings, ...stock, apertureWavelengths };
}

export function toExactProblem(search: OrderSearch): Problem {
  const problem = toProblem(search);
  const [job, most] = problem.histogram
    ? ['a histogram', MOST_ORDERS_IN_HISTOGRAM]
    : ['an exact search', MOST_EXACT_ORDERS];
  if (problem.orders > most) {
    throw new InputError(
      `these groups have ${problem.orders.toExponential(1)} orders, and ${job} takes at most ${most.toExponential(0)}`,
    );
  }
  return problem;
}

/** Mirror images included. */
export function countOrders(groups: OrderSearch['groups']): number {
  return toStock(groups).orders;
}

/** The array that a search had in mind for one of its orders. */
export function designOf(
  search: OrderSearch,
  order: readonly number[],
  frequencyHz: number = THESIS_DEFAULTS.frequencyHz,
): ArrayDesign {
  const { spacingWavelengths, element, taper, excitation } = toProblem(search);
  return { frequencyHz, spacingWavelengths, element, taper, feed: { kind: 'grouped', order, excitation } };
}
