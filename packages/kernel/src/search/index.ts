export { designOf, type GroupCount, type OrderSearch } from './problem.js';
export {
  type HistogramBin,
  type RankedOrder,
  type SearchOptions,
  searchOrders,
  type SearchPool,
  type SearchProgress,
  type SearchResult,
} from './search-orders.js';
