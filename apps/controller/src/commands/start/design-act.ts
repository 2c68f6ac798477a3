import { type ArrayDesign, designOf, searchOrders, THESIS_DEFAULTS } from '@beambench/kernel';
import { histogramFigure } from '@beambench/plots';
import { counted, fixed, orderText } from '../../terminal/text.js';
import { THESIS_GROUPS } from '../../thesis-array.js';
import type { Act } from './act.js';

const HEADING = '1. Design 30 antennas behind 12 phase shifters';

export async function designAct(): Promise<Act & { design: ArrayDesign }> {
  const { best, orders, histogram = [] } = await searchOrders({ ...THESIS_GROUPS, histogram: true });
  const [{ order, maxScanDeg }] = best;
  const found =
    `Of ${counted(orders, 'order')}, ${orderText(order)} scans farthest: ` +
    `${fixed(maxScanDeg, 1, '°')} with side lobes under ${THESIS_DEFAULTS.sllLimitDb} dB.`;
  const idea =
    'Six shifters drive two antennas each, and six drive three. An irregular order of those groups spreads out the ' +
    'grating lobes that equal groups would have (Avser 2015, chapter 3).';
  return {
    design: designOf(THESIS_GROUPS, order),
    json: { order, maxScanDeg },
    text: `${HEADING}\n${found}`,
    sections: [
      {
        heading: HEADING,
        blocks: [`${idea} ${found}`, histogramFigure(histogram, 'All orders by maximum scan')],
      },
    ],
  };
}
