// Two patterns side by side, for any job that compares them.
import type { Comparison, PlaneComparison } from '@beambench/analysis';
import type { Figure, TextTable, Trace } from '@beambench/plots';
import type { Fact, Plots } from '../report/blocks.js';
import { fixed } from '../report/words.js';

export type Scores = Omit<Comparison, 'overlay'>;

/** How the measured curve is drawn. */
export interface Drawn {
  /** It states each shift, or a reader would take the curves to agree as they were measured. */
  readonly name: string;
  /** How far its level is left from the simulation's, which needs room on the axis. */
  readonly apartDb: number;
}

/** What a script wants of a comparison: all but the curves. */
export function scoresOf(comparison: Comparison): Scores {
  const { overlay: _, ...scores } = comparison;
  return scores;
}

export function signed(value: number, unit: string): string {
  return fixed(value, 2, unit).replace(/^(?=.*[1-9])\d/, '+$&');
}

/** The offsets are measured minus simulated, so the curve is moved the other way. */
export function shifted({ pointingOffsetDeg, levelOffsetDb }: Scores): Drawn {
  return {
    name: `Measured, shifted ${signed(-pointingOffsetDeg, '°')} and ${signed(-levelOffsetDb, ' dB')}`,
    apartDb: 0,
  };
}

export function overlayTraces({ overlay }: Pick<Comparison, 'overlay'>, { name }: Drawn): Trace[] {
  return [
    { name: 'Simulated', ...overlay.simulated },
    { name, ...overlay.measured, isSampled: true },
  ];
}

export function overlayFigure(
  { cutFigure }: Plots,
  comparison: Comparison,
  title: string,
  drawn: Drawn = shifted(comparison),
): Figure {
  return cutFigure(overlayTraces(comparison, drawn), {
    title,
    levelLabel: 'Level from the simulated peak (dB)',
    rangeDb: Math.max(50, 10 - comparison.floorDb) + drawn.apartDb,
  });
}

export function scoreFacts(comparison: Scores): Fact[] {
  return [
    ['Level offset', fixed(comparison.levelOffsetDb, 2, ' dB')],
    ['Pointing offset', fixed(comparison.pointingOffsetDeg, 2, '°')],
    [`RMS error above ${comparison.floorDb} dB`, fixed(comparison.rmsErrorDb, 2, ' dB')],
    ['Equivalent stray signal', fixed(comparison.straySignalDb, 1, ' dB')],
  ];
}

export function metricsTable({ measured, simulated, differences }: PlaneComparison, plane = ''): TextTable {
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

/** For a result that `looksReversed`. The pattern cannot tell which of the two causes it is. */
export function reversedClause(remedy = 'give compare --reverse-angle'): string {
  return (
    "the measurement's mirror image fits better; if the beam steers the wrong way, change the sign of the " +
    `board's stepDeg in the BENCH file, and if the turntable counts the other way, ${remedy}`
  );
}
