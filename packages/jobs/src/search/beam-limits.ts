// Each limit on synthesised beams, beside what was reached.
import type { BeamReached } from '@beambench/formats';
import type { BeamLimits } from '@beambench/kernel';
import type { Table } from '../report/blocks.js';
import { fixed } from '../report/words.js';
import { sideLobeText } from './blocks.js';

export type Limits = Required<Pick<BeamLimits, 'sllLimitDb' | 'pointingDeg' | 'directivityLossDb'>>;

/** A beam meets it with a figure of `most` or less, or with none. */
export interface Limit {
  readonly name: string;
  readonly most: number;
  readonly of: (beam: BeamReached) => number | null;
  readonly text: (figure: number | null) => string;
}

/** Any beam will do, since all have the same nulls and masks. */
export function limitsOf(
  limits: Limits,
  { directivityLostDb, nulls = [], masks = [] }: BeamReached,
): Limit[] {
  return [
    { name: 'SLL', most: limits.sllLimitDb, of: ({ sllDb }) => sllDb, text: sideLobeText },
    {
      name: 'Pointing error',
      most: limits.pointingDeg,
      of: ({ pointingErrorDeg }) => Math.abs(pointingErrorDeg),
      text: (errorDeg) => fixed(errorDeg, 3, '°'),
    },
    {
      name: directivityLostDb === null ? 'Peak level lost' : 'Directivity lost',
      most: limits.directivityLossDb,
      of: (beam) => beam.directivityLostDb ?? beam.peakLostDb ?? null,
      text: (lostDb) => fixed(lostDb, 2, ' dB'),
    },
    ...nulls.map(({ atDeg, levelDb }, i): Limit => ({
      name: `Null at ${atDeg}°`,
      most: levelDb,
      of: (beam) => beam.nulls?.[i].reachedDb ?? null,
      text: (reachedDb) => (reachedDb === null ? 'zero field' : fixed(reachedDb, 2, ' dB')),
    })),
    ...masks.map(({ fromDeg, toDeg, levelDb }, i): Limit => ({
      name: `Mask ${fromDeg}° to ${toDeg}°`,
      most: levelDb,
      of: (beam) => beam.masks?.[i].reachedDb ?? null,
      text: sideLobeText,
    })),
  ];
}

/** The worst of all the beams, for each limit. */
export function limitsTable(limits: Limits, beams: readonly BeamReached[]): Table {
  return {
    heading: ['Limit', 'Allowed', 'Worst reached', 'At scan', ''],
    rows: limitsOf(limits, beams[0]).map(({ name, most, of, text }) => {
      const figureOf = (beam: BeamReached): number => of(beam) ?? -Infinity;
      const worst = beams.reduce((a, b) => (figureOf(b) >= figureOf(a) ? b : a));
      return [
        name,
        text(most),
        text(of(worst)),
        `${worst.scanDeg}°`,
        figureOf(worst) > most ? 'missed' : 'met',
      ];
    }),
  };
}
