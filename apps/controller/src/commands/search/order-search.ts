// `search` over orders alone: exact, or by the heuristic.
import {
  annealOrders,
  confirmAndPrice,
  designOf,
  type HistogramBin,
  type OrderSearch,
  type Price,
  type RankedOrder,
  type SearchResult,
  sum,
} from '@beambench/kernel';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { EXIT, type Session } from '../../session.js';
import { fixed, orderText, paragraphs, table } from '../../terminal/text.js';
import { type ExactOptions, searchExactly } from './exact.js';
import { ARRAY_WRITERS, type ArrayOptions, budgetOf, type BudgetOptions } from './shared-options.js';
import { bestFound, duration, orderCount, priceText } from './wording.js';

export interface OrderOptions extends ArrayOptions, BudgetOptions, ExactOptions {
  readonly best?: number;
  readonly histogram?: string | true;
  readonly out?: string;
}

interface PricedOrder extends RankedOrder {
  readonly price: Price;
}

/** `moves` marks the heuristic's. */
type Found = Omit<SearchResult, 'ordersDone'> & { searchMs: number } & (
    { ordersDone: number } | { moves: number; seed: number }
  );

export async function runOrderSearch(
  groups: OrderSearch,
  isExact: boolean,
  options: OrderOptions,
  session: Session,
): Promise<void> {
  const search = { ...groups, keep: options.best, histogram: options.histogram !== undefined };
  const saveArray = await prepareOutput(options.out, ARRAY_WRITERS);
  const histogramFile = options.histogram === true ? undefined : options.histogram;
  const saveHistogram = await prepareOutput<readonly HistogramBin[]>(histogramFile, {
    csv: histogramCsv,
    ...figureWriters(({ histogramFigure }, bins) =>
      histogramFigure(bins, `Orders of ${groupsText(search)} by maximum scan at ${options.sll} dB`),
    ),
  });

  const found: Found = await (isExact ? searchExactly : anneal)(search, options, session);
  const best = found.best.map((ranked): PricedOrder => {
    const claim = { scanDeg: ranked.maxScanDeg ?? 0, sllDb: ranked.sllDb };
    return { ...ranked, price: confirmAndPrice(designOf(search, ranked.order, options.frequency), claim) };
  });
  const [winner] = best;
  await saveArray(designOf(search, winner.order, options.frequency));
  await saveHistogram(found.histogram ?? []);
  const wasStopped = session.signal.aborted && !found.exact;
  session.answer({
    json: { ...winner, ...found, best },
    text: paragraphs(
      rankingTable(best),
      options.histogram === true && histogramTable(found.histogram ?? []),
      priceText(winner.price, winner.maxScanDeg ?? 0),
      verdict(found, options),
      wrote(options.out, histogramFile),
    ),
    exitCode: wasStopped ? EXIT.interrupted : winner.maxScanDeg === null ? EXIT.unmet : EXIT.done,
  });
}

async function anneal(search: OrderSearch, options: OrderOptions, session: Session): Promise<Found> {
  const startMs = performance.now();
  const found = await annealOrders(search, {
    ...budgetOf(options, session),
    onProgress: ({ maxScanDeg }, spent) => {
      session.progress.show('Searching', spent, 1, `best ${fixed(maxScanDeg, 1, '°')}`);
    },
  });
  return { ...found, exact: false, seed: options.seed, searchMs: performance.now() - startMs };
}

function groupsText({ groups }: OrderSearch): string {
  if ('sizes' in groups) return `${groups.elements} elements in ${groups.shifters} groups`;
  return groups.map(({ size, count }) => `${size}:${count}`).join(', ');
}

/** A design on its own needs no prices here, since they follow in full. */
function rankingTable(best: readonly PricedOrder[]): string {
  const columns = best.length > 1 ? undefined : 3;
  return table({
    heading: ['Order', 'Max scan', 'SLL there', 'Directivity', 'Beamwidth', 'Scan loss'].slice(0, columns),
    rows: best.map(({ order, maxScanDeg, sllDb, price }) =>
      [
        orderText(order),
        fixed(maxScanDeg, 1, '°'),
        fixed(sllDb, 2, ' dB'),
        fixed(price.directivityDbi, 2, ' dBi'),
        fixed(price.hpbwDeg, 2, '°'),
        fixed(price.scanLossDb, 2, ' dB'),
      ].slice(0, columns),
    ),
  });
}

function verdict(found: Found, { sll, checkpoint }: OrderOptions): string {
  const { best, orders, exact, searchMs } = found;
  const resume = checkpoint === undefined ? '' : ' The same command resumes it.';
  const covered =
    'moves' in found
      ? `${bestFound(found.moves, found.seed, searchMs)} There are ${orderCount(orders)}.`
      : exact
        ? `Exact over ${orderCount(orders)}, in ${duration(searchMs)}: proven best.`
        : `Stopped after ${fixed((100 * found.ordersDone) / orders, 1)} % of ${orderCount(orders)}: this is the best so far.${resume}`;
  if (best[0].maxScanDeg !== null) return covered;
  const lowest = fixed(best[0].sllDb, 2, ' dB');
  return `No order ${exact ? 'meets' : 'so far meets'} ${sll} dB, even at broadside. The best level found is ${lowest}.\n${covered}`;
}

function histogramTable(histogram: readonly HistogramBin[]): string {
  const ordersDone = sum(histogram.map(({ orders }) => orders));
  let reaching = ordersDone;
  const rows = histogram.map(({ maxScanDeg, orders }) => {
    const share = maxScanDeg === null ? null : (100 * reaching) / ordersDone;
    reaching -= orders;
    return [fixed(maxScanDeg, 1, '°'), String(orders), fixed(share, 1, ' %')];
  });
  return table({ heading: ['Max scan', 'Orders', 'Reach it'], rows });
}

function histogramCsv(bins: readonly HistogramBin[]): string {
  const rows = bins.map(({ maxScanDeg, orders, designs }) => `${maxScanDeg ?? ''},${orders},${designs}\n`);
  return `max_scan_deg,orders,designs\n${rows.join('')}`;
}
