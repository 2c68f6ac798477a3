import { writeFile } from 'node:fs/promises';
import { compareCuts, type Comparison } from '@beambench/analysis';
import { writePatternCsv } from '@beambench/formats';
import { type ArrayDesign, beamMetrics, InputError, simulateCut } from '@beambench/kernel';
import { measure, type MeasuredCut, type MeasureOptions } from '@beambench/procedures';
import { type BenchOptions, warnOfSaturation, withBench } from './benches.js';
import { type Session, VERSION } from './session.js';
import { counted } from './terminal/text.js';

export interface MeasureJob extends BenchOptions, Omit<MeasureOptions, 'onProgress'> {
  readonly command: string;
}

export interface ComparedCut {
  readonly scanDeg: number;
  readonly frequencyHz: number;
  readonly file: string;
  /** Absent if the cut is too short to compare. */
  readonly comparison?: Comparison;
}

/** Measures each cut into a run folder, and sets it beside the simulation of the same codes. */
export async function measureAndCompare(
  design: ArrayDesign,
  job: MeasureJob,
  session: Session,
): Promise<ComparedCut[]> {
  let taken = 0;
  const cuts = await withBench(
    job,
    design,
    (bench, seeds) =>
      measure(design, bench, {
        ...job,
        seeds,
        tool: `beambench ${VERSION}`,
        verbose: session.verbose,
        signal: session.signal,
        onProgress: (done, total, earlier) => {
          taken = done;
          // The time left is judged from this sitting's pace alone.
          session.progress.show('Measuring', done - earlier, total - earlier, `${done} of ${total} readings`);
        },
      }),
    session,
  ).catch((error: unknown) => {
    if (taken > 0) {
      const kept = `${counted(taken, 'reading')} taken so far ${taken === 1 ? 'is' : 'are'} kept in ${job.folder}`;
      session.warn(
        job.arguments ? `${kept}; to go on: beambench measure --resume ${shellWord(job.folder)}` : kept,
      );
    }
    throw error;
  });
  warnOfSaturation(session, worstOf(cuts));
  return Promise.all(cuts.map((cut) => compared(cut, session)));
}

async function compared({ beam, pattern, file }: MeasuredCut, session: Session): Promise<ComparedCut> {
  const { scanDeg } = beam;
  const cut = { scanDeg, frequencyHz: beam.array.frequencyHz, file };
  const simulated = simulateCut(beam);
  await writeFile(file.replace(/\.csv$/, '_simulated.csv'), writePatternCsv([simulated]));
  try {
    return {
      ...cut,
      comparison: compareCuts(pattern, simulated, { aimDeg: beamMetrics(beam).peakDeg }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    session.warn(`the cut at ${scanDeg}° is saved, but not compared: ${error.message}`);
    return cut;
  }
}

/** With every channel that is in trouble at any scan. */
function worstOf(cuts: readonly MeasuredCut[]): MeasuredCut {
  const any = (key: 'saturated' | 'outOfReach'): number[] =>
    [...new Set(cuts.flatMap((cut) => cut[key]))].sort((a, b) => a - b);
  return { ...cuts[0], saturated: any('saturated'), outOfReach: any('outOfReach') };
}

function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
