// `search` over orders alone: exact, or by the heuristic.
import {
  annealOrders,
  confirmAndPrice,
  countOrders,
  designOf,
  InputError,
  MOST_EXACT_ORDERS,
  type OrderSearch,
} from '@beambench/kernel';
import type { Context } from '../../engine/job.js';
import { fixed } from '../../report/words.js';
import { searchExactly } from './exact.js';
import type { Found, RankedDesign } from './found.js';
import type { SearchInput } from './input.js';

/** Well below what one core covers, so that an exact search is chosen only if it will fit in `seconds`. */
const SAFE_ORDERS_PER_SECOND = 5e7;

export async function searchOrdersAlone(
  groups: OrderSearch,
  input: SearchInput,
  context: Context,
): Promise<Found> {
  const { frequencyHz, seconds, moves, seed } = input;
  const search = { ...groups, keep: input.best, histogram: input.histogram !== undefined };
  const startMs = performance.now();
  const found = isExact(search, input)
    ? await searchExactly(search, input, context)
    : {
        ...(await annealOrders(search, {
          seconds,
          moves,
          seed,
          signal: context.signal,
          onProgress: ({ maxScanDeg }, spent) => {
            context.progress('Searching', spent, 1, `best ${fixed(maxScanDeg, 1, '°')}`);
          },
        })),
        exact: false,
        seed,
        searchMs: performance.now() - startMs,
      };
  const best = found.best.map((ranked): RankedDesign => {
    const claim = { scanDeg: ranked.maxScanDeg ?? 0, sllDb: ranked.sllDb };
    return { ...ranked, price: confirmAndPrice(designOf(search, ranked.order, frequencyHz), claim) };
  });
  return {
    result: { ...best[0], ...found, best, limits: { sllLimitDb: input.sllDb } },
    design: designOf(search, best[0].order, frequencyHz),
  };
}

/** An input that the chosen method would pass over is an error. */
function isExact({ groups }: OrderSearch, input: SearchInput): boolean {
  const { method, moves, seconds = Infinity } = input;
  const exactOnly = (['histogram', 'checkpoint', 'queue'] as const).find((key) => input[key] !== undefined);
  if (method === 'heuristic') {
    if (exactOnly) throw new InputError(`--${exactOnly} is for an exact search only`);
    return false;
  }
  if (method === 'exact' || exactOnly) {
    if (moves !== undefined) throw new InputError('--moves is for a heuristic search only');
    return true;
  }
  return (
    moves === undefined &&
    countOrders(groups) <= Math.min(MOST_EXACT_ORDERS, SAFE_ORDERS_PER_SECOND * seconds)
  );
}
