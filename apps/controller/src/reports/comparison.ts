import type { Comparison, PlaneComparison } from '@beambench/analysis';
import { formatFrequency } from '@beambench/formats';
import type * as Plots from '@beambench/plots';
import { fixed } from '../terminal/text.js';

/** What a script wants of a comparison: all but the curves. */
export function scoresOf(comparison: Comparison): Omit<Comparison, 'overlay'> {
  const { overlay: _, ...scores } = comparison;
  return scores;
}

/** To six figures, with its sign; a dash for one that does not exist. */
export function hertz(hz: number | null): string {
  if (hz === null) return '-';
  return `${hz <= -0.5 ? '-' : ''}${formatFrequency(Number(Math.round(Math.abs(hz)).toPrecision(6)))}`;
}

export function overlayTraces({ overlay }: Pick<Comparison, 'overlay'>): Plots.Trace[] {
  return [
    { name: 'Simulated', ...overlay.simulated },
    { name: 'Measured, aligned', ...overlay.measured, isSampled: true },
  ];
}

export function overlayFigure(
  { cutFigure }: typeof Plots,
  comparison: Pick<Comparison, 'overlay' | 'floorDb'>,
  title: string,
): Plots.Figure {
  const rangeDb = Math.max(50, 10 - comparison.floorDb);
  return cutFigure(overlayTraces(comparison), {
    title,
    levelLabel: 'Level from the simulated peak (dB)',
    rangeDb,
  });
}

export function scoreFacts(comparison: Comparison): [string, string][] {
  return [
    ['Level offset', fixed(comparison.levelOffsetDb, 2, ' dB')],
    ['Pointing offset', fixed(comparison.pointingOffsetDeg, 2, '°')],
    [`RMS error above ${comparison.floorDb} dB`, fixed(comparison.rmsErrorDb, 2, ' dB')],
    ['Equivalent stray signal', fixed(comparison.straySignalDb, 1, ' dB')],
  ];
}

export function metricsTable(
  { measured, simulated, differences }: PlaneComparison,
  plane = '',
): Plots.TextTable {
  return {
    heading: [plane, 'Peak', 'Peak level', 'Half-power width', 'SLL'],
    rows: Object.entries({ Measured: measured, Simulated: simulated, Difference: differences }).map(
      ([name, { peakDeg, peakDb, hpbwDeg, sllDb }]) => [
        name,
        fixed(peakDeg, 2, '°'),
        fixed(peakDb, 2, ' dB'),
        fixed(hpbwDeg, 2, '°'),
        fixed(sllDb, 2, ' dB'),
      ],
    ),
  };
}

export const HOW_TO_READ =
  'Level and pointing are fitted first, and each offset is measured minus simulated. The RMS error is of the ' +
  'levels in dB that remain, above the floor. The equivalent stray signal is the RMS difference in field, ' +
  'relative to the peak: a reflection that strong would explain the difference.';

export function comparisonBlocks(plots: typeof Plots, comparison: Comparison, title: string): Plots.Block[] {
  const scores = scoreFacts(comparison);
  return [
    overlayFigure(plots, comparison, title),
    metricsTable(comparison),
    { heading: scores.map(([name]) => name), rows: [scores.map(([, value]) => value)] },
  ];
}
