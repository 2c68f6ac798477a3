import { type ArrayDesign, THESIS_DEFAULTS } from '../array/design.js';
import { checkElement, type Element } from '../array/element.js';
import type { Excitation } from '../array/grouped.js';
import { checkSpacing } from '../array/phased-array.js';
import { checkTaper, type Taper } from '../array/taper.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { checkSllLimit } from '../metrics/beam-metrics.js';
import { sum } from '../numbers.js';
import { arrangements } from './multiset.js';

const MOST_ELEMENTS = 256;
const MOST_APERTURE_WAVELENGTHS = 256;
const MOST_KEPT = 1000;
const MOST_ORDERS = 1e15;
const MOST_ORDERS_IN_HISTOGRAM = 1e8;

export interface GroupCount {
  readonly size: number;
  readonly count: number;
}

/** Which order of these groups scans farthest within the side-lobe limit? Defaults are `THESIS_DEFAULTS`. */
export interface OrderSearch {
  readonly groups: readonly GroupCount[];
  readonly spacingWavelengths?: number;
  readonly element?: Element;
  readonly taper?: Taper;
  readonly excitation?: Excitation;
  readonly sllLimitDb?: number;
  /** How many of the best designs to return. Default 1. */
  readonly keep?: number;
  /** Also find every order's maximum scan. This rules out every short cut, and is far slower. */
  readonly histogram?: boolean;
}

/** A checked search, its groups in rising size. A "kind" is an index into them. */
export interface Problem extends Required<OrderSearch> {
  readonly orders: number;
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
  const sorted = groups.toSorted((a, b) => a.size - b.size);
  sorted.forEach(({ size, count }, kind) => {
    requireCount("a group's size", size, 1, MOST_ELEMENTS);
    requireCount(`the number of groups of ${size}`, count, 1, MOST_ELEMENTS);
    if (kind > 0 && size === sorted[kind - 1].size)
      throw new InputError(`groups of ${size} are listed twice`);
  });
  const elements = sum(sorted.map(({ size, count }) => size * count));
  const apertureWavelengths = elements * spacingWavelengths;
  requireCount('the number of elements in a search', elements, 1, MOST_ELEMENTS);
  checkSpacing(spacingWavelengths);
  requireWithin("a search's aperture in wavelengths", apertureWavelengths, 0, MOST_APERTURE_WAVELENGTHS);
  checkElement(element);
  checkTaper(taper);
  checkSllLimit(sllLimitDb);
  requireCount('the number of designs to keep', keep, 1, MOST_KEPT);

  const orders = arrangements(sorted.map(({ count }) => count));
  const [job, most] = histogram
    ? ['a histogram', MOST_ORDERS_IN_HISTOGRAM]
    : ['an exact search', MOST_ORDERS];
  if (orders > most) {
    throw new InputError(
      `these groups have ${orders.toExponential(1)} orders, and ${job} takes at most ${most.toExponential(0)}`,
    );
  }
  const settings = { spacingWavelengths, element, taper, excitation, sllLimitDb, keep, histogram };
  return { ...settings, groups: sorted, orders, apertureWavelengths };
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
