// An array's cuts, each beside the simulation of the codes that steered it.
import { compareCuts, type Comparison } from '@beambench/analysis';
import { writePatternCsv } from '@beambench/formats';
import { type ArrayDesign, beamMetrics, InputError, type Pattern, simulateCut } from '@beambench/kernel';
import {
  type AccessedBench,
  measure,
  type MeasuredCut,
  type MeasureOptions,
  phaseSignRemedy,
} from '@beambench/procedures';
import { warnOfShortfalls, warnOfVirtual } from '../../beams/steering.js';
import { type Scores, scoresOf } from '../../data/comparison.js';
import { rangeNotes } from '../../data/short-range.js';
import { writeWhole } from '../../engine/disk.js';
import type { Context } from '../../engine/job.js';
import { counted } from '../../report/words.js';

export interface ComparedCut {
  readonly scanDeg: number;
  readonly frequencyHz: number;
  readonly pattern: Pattern;
  readonly file: string;
  /** Absent if the cut is too short to compare. */
  readonly comparison?: Comparison;
  /** The range that the simulation allows for. */
  readonly distanceM?: number;
  /** What to change if the board's phase sign is why a steered cut looks like its own mirror image. */
  readonly signRemedy?: string;
}

/** An antenna's cut has no scan, and of the scores only `measured`. One that is too short has none. */
export interface CutResult
  extends Partial<Scores>, Pick<ComparedCut, 'frequencyHz' | 'file' | 'distanceM' | 'signRemedy'> {
  readonly scanDeg?: number;
}

export function cutResults(cuts: readonly ComparedCut[]): CutResult[] {
  return cuts.map(({ comparison, pattern: _, ...cut }) => ({
    ...cut,
    ...(comparison && scoresOf(comparison)),
  }));
}

/** Measures each cut into the run's folder, and writes its simulation there too. */
export async function measureAndCompare(
  design: ArrayDesign,
  bench: AccessedBench,
  options: MeasureOptions,
  context: Context,
): Promise<ComparedCut[]> {
  warnOfVirtual(options.calibration, bench, context);
  const measured = await measure(design, bench, options);
  warnOfShortfalls(measured, context);
  for (const { beam } of measured)
    for (const clause of rangeNotes(beam)) context.warn(`for the scan of ${beam.scanDeg}°, ${clause}`);
  const problems = new Set<string>();
  const cuts = await Promise.all(measured.map((cut) => compared(cut, problems)));
  const skipped = counted(cuts.filter(({ comparison }) => !comparison).length, 'cut');
  if (problems.size > 0) context.warn(`${skipped} saved, but not compared: ${[...problems].join('; ')}`);
  return cuts.map((cut) =>
    cut.comparison?.looksReversed && cut.scanDeg !== 0 ? { ...cut, signRemedy: phaseSignRemedy(bench) } : cut,
  );
}

async function compared({ beam, pattern, file }: MeasuredCut, problems: Set<string>): Promise<ComparedCut> {
  const { scanDeg, distanceM } = beam;
  const cut = { scanDeg, frequencyHz: beam.array.frequencyHz, distanceM, pattern, file };
  const simulated = simulateCut(beam);
  await writeWhole(file.replace(/\.csv$/, '_simulated.csv'), writePatternCsv([simulated]));
  try {
    return { ...cut, comparison: compareCuts(pattern, simulated, { aimDeg: beamMetrics(beam).peakDeg }) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.add(error.message);
    return cut;
  }
}
