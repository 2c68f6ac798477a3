import {
  beamMetrics,
  buildArray,
  simulateCut,
  simulateUvMap,
  steerBeam,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import { uvFigure } from '@beambench/plots';
import { fastestMs, type Result } from '../timing.js';

const RUNS = 50;
const ORDER = [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3];

/** What a page computes when a slider moves, for the thesis's line of 30 and its grid of 30 × 30. */
export async function redraw(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const kind of ['grouped', 'grid'] as const) {
    const array = buildArray({
      ...THESIS_DEFAULTS,
      feed: { kind, order: ORDER, excitation: 'uniform-current' },
    });
    const beam = steerBeam(array, { scanDeg: 12 });
    const map = simulateUvMap(beam);
    figures[`${kind}MetricsMs`] = await fastestMs(RUNS, () => beamMetrics(beam));
    figures[`${kind}CutMs`] = await fastestMs(RUNS, () => simulateCut(beam));
    figures[`${kind}MapMs`] = await fastestMs(RUNS, () => simulateUvMap(beam));
    figures[`${kind}MapFigureMs`] = await fastestMs(RUNS, () => uvFigure(map, ''));
  }
  return { ratios: {}, figures };
}
