import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatFrequency } from '@beambench/formats';
import * as plots from '@beambench/plots';
import { readRun } from '@beambench/procedures';
import type { ComparedCut } from '../measure-and-compare.js';
import { counted, fixed } from '../terminal/text.js';
import { comparisonBlocks, HOW_TO_READ, scoresOf } from './comparison.js';

export function cutsJson(cuts: readonly ComparedCut[]): object[] {
  return cuts.map(({ comparison, pattern: _, ...cut }) => ({
    ...cut,
    ...(comparison && scoresOf(comparison)),
  }));
}

/** Its scan, and its frequency too if the cuts have several. */
function labelOf({ scanDeg, frequencyHz }: ComparedCut, cuts: readonly ComparedCut[]): string {
  const isAlone = cuts.every((other) => other.frequencyHz === frequencyHz);
  return isAlone ? `${scanDeg}°` : `${scanDeg}°, ${formatFrequency(Math.round(frequencyHz))}`;
}

export function cutsTable(cuts: readonly ComparedCut[]): plots.TextTable {
  return {
    heading: ['Scan', 'Peak', 'Width', 'SLL measured', 'SLL simulated', 'RMS error', 'Stray signal'],
    rows: cuts.map(({ comparison }, i) => [
      labelOf(cuts[i], cuts),
      fixed(comparison?.measured.peakDeg, 2, '°'),
      fixed(comparison?.measured.hpbwDeg, 2, '°'),
      fixed(comparison?.measured.sllDb, 1, ' dB'),
      fixed(comparison?.simulated.sllDb, 1, ' dB'),
      fixed(comparison?.rmsErrorDb, 2, ' dB'),
      fixed(comparison?.straySignalDb, 1, ' dB'),
    ]),
  };
}

/** What the simulated cuts rest on. */
export function assumedLines(taper: string, [{ distanceM }]: readonly ComparedCut[]): string[] {
  const range =
    distanceM === undefined
      ? 'in the far field, as the BENCH file gives no distance'
      : `at the BENCH file's distance, ${Number(distanceM.toPrecision(6))} m`;
  return [`Taper assumed: ${taper}.`, `Simulated ${range}.`];
}

/** Empty unless some cut looks like the mirror image of its simulation. Levels alone cannot tell which cause it is. */
export function reversalLines(cuts: readonly ComparedCut[]): string[] {
  const reversed = cuts.filter(({ comparison }) => comparison?.looksReversed);
  if (reversed.length === 0) return [];
  const remedy = reversed.find(({ signRemedy }) => signRemedy)?.signRemedy;
  return [
    `The cut at a scan of ${reversed.map((cut) => labelOf(cut, cuts)).join('; ')} looks like the mirror image of its simulation.`,
    ...(remedy ? [`The board's phase sign is probably reversed: ${remedy}.`] : []),
    'A positioner that counts the other way, or channels numbered from the wrong end, can also do this.',
  ];
}

/** Writes `report.html` into a finished run: `opening`, then the cuts, then the bench. Gives its path. */
export async function writeRunReport(
  folder: string,
  opening: plots.Report,
  cuts: readonly ComparedCut[],
): Promise<string> {
  const { record, readings } = await readRun(folder);
  const sections = [
    ...opening.sections,
    {
      heading: 'Measured against simulated',
      blocks: [
        cutsTable(cuts),
        ...reversalLines(cuts),
        `The simulation uses the weights that the board's codes give. ${HOW_TO_READ}`,
      ],
    },
    ...cuts.flatMap((cut) => {
      if (!cut.comparison) return [];
      const label = labelOf(cut, cuts);
      return {
        heading: `Steered to ${label}`,
        blocks: comparisonBlocks(plots, cut.comparison, `Cut at a scan of ${label}`),
      };
    }),
    {
      heading: 'Bench',
      blocks: [
        { heading: ['Role', 'Instrument'], rows: Object.entries(record.instruments) },
        `${counted(readings.length, 'reading')} by ${record.tool}, from ${record.startedAt}${(record.resumedAt ?? []).map((time) => `, resumed at ${time}`).join('')}.`,
      ],
    },
  ];
  const path = join(folder, 'report.html');
  await writeFile(path, plots.renderReport({ title: opening.title, sections }));
  return path;
}
