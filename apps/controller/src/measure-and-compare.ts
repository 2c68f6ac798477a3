import { writeFile } from 'node:fs/promises';
import { compareCuts, type Comparison } from '@beambench/analysis';
import { writePatternCsv } from '@beambench/formats';
import { type ArrayDesign, beamMetrics, InputError, type Pattern, simulateCut } from '@beambench/kernel';
import { measure, type MeasuredCut, type MeasureOptions, phaseSignRemedy } from '@beambench/procedures';
import { type BenchOptions, warnOfSaturation, withBench } from './benches.js';
import { withProgress } from './commands/measure/progress.js';
import type { Session } from './session.js';
import { counted } from './terminal/text.js';

export interface MeasureJob extends BenchOptions, Omit<MeasureOptions, 'onProgress'> {
  readonly command: string;
}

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

/** Measures each cut into a run folder, and sets it beside the simulation of the same codes. */
export async function measureAndCompare(
  design: ArrayDesign,
  job: MeasureJob,
  session: Session,
): Promise<ComparedCut[]> {
  const { cuts, signRemedy } = await withProgress(job, session, (following) =>
    withBench(
      job,
      design,
      async (bench, seeds) => ({
        cuts: await measure(design, bench, { ...job, ...following, seeds }),
        signRemedy: phaseSignRemedy(bench),
      }),
      session,
    ),
  );
  warnOfSaturation(session, worstOf(cuts));
  const problems = new Set<string>();
  const results = await Promise.all(cuts.map((cut) => compared(cut, problems)));
  const skipped = counted(results.filter(({ comparison }) => !comparison).length, 'cut');
  if (problems.size > 0) session.warn(`${skipped} saved, but not compared: ${[...problems].join('; ')}`);
  return results.map((cut) =>
    cut.comparison?.looksReversed && cut.scanDeg !== 0 ? { ...cut, signRemedy } : cut,
  );
}

async function compared({ beam, pattern, file }: MeasuredCut, problems: Set<string>): Promise<ComparedCut> {
  const { scanDeg, distanceM } = beam;
  const cut = { scanDeg, frequencyHz: beam.array.frequencyHz, distanceM, pattern, file };
  const simulated = simulateCut(beam);
  await writeFile(file.replace(/\.csv$/, '_simulated.csv'), writePatternCsv([simulated]));
  try {
    return {
      ...cut,
      comparison: compareCuts(pattern, simulated, { aimDeg: beamMetrics(beam).peakDeg }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.add(error.message);
    return cut;
  }
}

/** With every channel that is in trouble at any scan. */
function worstOf(cuts: readonly MeasuredCut[]): MeasuredCut {
  const any = (key: 'saturated' | 'outOfReach'): number[] =>
    [...new Set(cuts.flatMap((cut) => cut[key]))].sort((a, b) => a - b);
  return { ...cuts[0], saturated: any('saturated'), outOfReach: any('outOfReach') };
}
