import { THESIS_DEFAULTS } from '../array/design.js';
import { buildArray } from '../array/phased-array.js';
import { InputError, requireCount } from '../errors.js';
import {
  countOrders,
  designOf,
  type OrderSearch,
  searchOrders,
  type SearchOptions,
} from '../search/index.js';
import { maximumScanDeg } from './beam-metrics.js';

const MOST_ORDERS = 1e11;

export interface SizeStudy extends Omit<OrderSearch, 'groups' | 'keep' | 'histogram'> {
  readonly shifters: number;
  /** The sizes that a group may have. */
  readonly sizes: readonly number[];
}

export interface SizePoint {
  readonly elements: number;
  /** The aperture for each shifter (Avser 2015, eq. 3.13). */
  readonly subArrayWavelengths: number;
  /** The best of every mix and order, and the scan that it reaches. */
  readonly order: readonly number[];
  readonly maxScanDeg: number | null;
  /** That of equal groups of the nearest size, spaced to fill the same aperture. */
  readonly uniformScanDeg: number | null;
}

/** Maximum scan against sub-array size for each shifter, at every number of elements (Avser 2015, Figs. 3.6 to 3.8). */
export async function scanAgainstSize(
  { shifters, sizes, ...settings }: SizeStudy,
  { signal }: Pick<SearchOptions, 'signal'> = {},
): Promise<SizePoint[]> {
  requireCount('the number of shifters', shifters, 1, 256);
  let totals = [0];
  for (let group = 0; group < shifters; group++) {
    totals = [...new Set(totals.flatMap((total) => sizes.map((size) => total + size)))];
    requireCount('the number of elements in a search', Math.max(...totals), 1, 256);
  }
  const searches = totals
    .sort((a, b) => a - b)
    .map((elements) => ({ ...settings, groups: { elements, shifters, sizes } }));
  if (searches.some(({ groups }) => countOrders(groups) > MOST_ORDERS)) {
    throw new InputError(
      `a sweep takes up to ${MOST_ORDERS.toExponential()} orders at each size; use fewer shifters or sizes`,
    );
  }

  const points: SizePoint[] = [];
  for (const search of searches) {
    const { best } = await searchOrders(search, { signal });
    signal?.throwIfAborted();
    const { elements } = search.groups;
    const design = designOf(search, best[0].order);
    const subArrayWavelengths = (elements * design.spacingWavelengths) / shifters;
    const size = Math.ceil(elements / shifters - 0.5);
    const equal = designOf(search, Array<number>(shifters).fill(size));
    const uniformScanDeg = maximumScanDeg(
      buildArray({ ...equal, spacingWavelengths: subArrayWavelengths / size }),
      settings.sllLimitDb ?? THESIS_DEFAULTS.sllLimitDb,
    );
    points.push({
      elements,
      subArrayWavelengths,
      order: best[0].order,
      maxScanDeg: best[0].maxScanDeg,
      uniformScanDeg,
    });
  }
  return points;
}
