import { type HistogramBin, sum } from '@beambench/kernel';
import { type Block, facts, figure, type Report, type Table } from '../../report/blocks.js';
import { counted, fixed, orderText, percent } from '../../report/words.js';
import { limitsTable } from '../beam-limits.js';
import { assumptions, bestFound, duration, penaltyBlocks, sideLobeText } from '../blocks.js';
import type { Found, RankedDesign, SearchFindings } from './found.js';
import type { SearchInput } from './input.js';

export function searchReport({ result, design }: Found, input: SearchInput): Report {
  const { best = [], histogram, table, maxScanDeg } = result;
  const groups =
    input.groups?.map(({ size, count }) => `${size}:${count}`).join(', ') ??
    `${sum(result.order)} elements in ${result.order.length} groups`;
  const title = `Orders of ${groups} by maximum scan at ${input.sllDb} dB`;
  return {
    title,
    blocks: [
      best.length > 1 && rankingTable(best),
      winnerFacts(result),
      table?.reached && limitsTable({ ...input, ...result.limits }, table.reached),
      histogram && input.histogram === true && histogramTable(histogram),
      histogram && figure('histogram', ({ histogramFigure }) => histogramFigure(histogram, title)),
      ...penaltyBlocks(result.price, maxScanDeg ?? 0),
      assumptions(design),
      maxScanDeg === null && nothingMeets(result),
      coverage(result, input),
      table &&
        maxScanDeg !== null &&
        input.table === undefined &&
        'This scan needs its beam table: save it with --table, or run synthesize on the ARRAY file.',
    ],
  };
}

function winnerFacts({ order, spacingsWavelengths, maxScanDeg, sllDb, limits }: SearchFindings): Block {
  return facts(
    ['Order', orderText(order)],
    spacingsWavelengths && ['Spacings', `${spacingsWavelengths.map((one) => fixed(one, 3)).join(' ')} λ`],
    ['Max scan', maxScanDeg === null ? 'none' : fixed(maxScanDeg, 1, '°')],
    [
      maxScanDeg === null ? 'SLL at 0°' : 'SLL there',
      `${sideLobeText(sllDb)} (the limit is ${limits.sllLimitDb} dB)`,
    ],
  );
}

function rankingTable(best: readonly RankedDesign[]): Table {
  return {
    heading: ['Order', 'Max scan', 'SLL there', 'Directivity', 'Beamwidth', 'Scan loss'],
    rows: best.map(({ order, maxScanDeg, sllDb, price }) => [
      orderText(order),
      fixed(maxScanDeg, 1, '°'),
      sideLobeText(sllDb),
      fixed(price.directivityDbi, 2, ' dBi'),
      fixed(price.hpbwDeg, 2, '°'),
      fixed(price.scanLossDb, 2, ' dB'),
    ]),
  };
}

function histogramTable(histogram: readonly HistogramBin[]): Table {
  const ordersDone = sum(histogram.map(({ orders }) => orders));
  let reaching = ordersDone;
  const rows = histogram.map(({ maxScanDeg, orders }) => {
    const share = maxScanDeg === null ? '-' : percent(reaching / ordersDone);
    reaching -= orders;
    return [fixed(maxScanDeg, 1, '°'), String(orders), share];
  });
  return { heading: ['Max scan', 'Orders', 'Reach it'], rows };
}

function nothingMeets({ exact, sllDb, limits, table }: SearchFindings): string {
  const start = `No order ${exact ? 'meets' : 'so far meets'}`;
  if (table) return `${start} the limits, even at broadside.`;
  return `${start} ${limits.sllLimitDb} dB, even at broadside. The best level found is ${sideLobeText(sllDb)}.`;
}

function coverage(result: SearchFindings, { seed, checkpoint }: SearchInput): string {
  const { orders, ordersDone = 0, moves, searchMs } = result;
  const all = orders < 2 ** 53 ? counted(orders, 'order') : `${orders.toExponential(1)} orders`;
  if (moves !== undefined) return `${bestFound(moves, seed, searchMs)} There are ${all}.`;
  if (result.exact) return `Exact over ${all}, in ${duration(searchMs)}: proven best.`;
  const resume = checkpoint ? ' The same command resumes it.' : '';
  return `Stopped after ${percent(ordersDone / orders)} of ${all}: this is the best so far.${resume}`;
}
