import { type ArrayDesign, designOf, searchOrders, THESIS_DEFAULTS } from '@beambench/kernel';
import { THESIS_GROUPS } from '../../bench/open-bench.js';
import { figure } from '../../report/blocks.js';
import { counted, fixed, orderText } from '../../report/words.js';
import type { DemoStep } from './step.js';

export async function designStep(): Promise<
  DemoStep<{ order: readonly number[]; maxScanDeg: number | null }> & { design: ArrayDesign }
> {
  const { best, orders, histogram = [] } = await searchOrders({ ...THESIS_GROUPS, histogram: true });
  const [{ order, maxScanDeg }] = best;
  return {
    design: designOf(THESIS_GROUPS, order),
    result: { order, maxScanDeg },
    heading: 'Design an array',
    idea:
      'Six phase shifters drive two elements each, and six drive three. An irregular order of those groups spreads out ' +
      'the grating lobes that equal groups would have (Avser 2015, chapter 3).',
    found:
      `An array of 30 elements behind 12 phase shifters was designed. Of ${counted(orders, 'order')},\n${orderText(order)} scans farthest: ` +
      `${fixed(maxScanDeg, 1, '°')} with side lobes under ${THESIS_DEFAULTS.sllLimitDb} dB.`,
    blocks: [
      figure('orders', ({ histogramFigure }) => histogramFigure(histogram, 'All orders by maximum scan')),
    ],
  };
}
