import { writeFile } from 'node:fs/promises';
import { compareCuts, type Comparison } from '@beambench/analysis';
import { writePatternCsv } from '@beambench/formats';
import { type ArrayDesign, beamMetrics, InputError, simulateCut } from '@beambench/kernel';
import { measure, type MeasuredCut } from '@beambench/procedures';
import { type BenchOptions, warnOfSaturation, withBench } from './benches.js';
import { type Session, VERSION } from './session.js';
import { counted } from './terminal/text.js';

export interface MeasureJob extends BenchOptions {
  readonly command: string;
  readonly folder: string;
  readonly scansDeg: readonly number[];
  readonly anglesDeg: readonly number[];
}

export interface ComparedCut {
  readonly scanDeg: number;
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
  const cuts = await withBench(job, design, (bench, seeds) =>
    measure(design, bench, {
      ...job,
      seeds,
      tool: `beambench ${VERSION}`,
      verbose: session.verbose,
      signal: session.signal,
      onProgress: (done, total) => {
        taken = done;
        session.progress.show('Measuring', done, total);
      },
    }),
  ).catch((error: unknown) => {
    if (taken > 0)
      session.warn(
        `${counted(taken, 'reading')} taken so far ${taken === 1 ? 'is' : 'are'} kept in ${job.folder}`,
      );
    throw error;
  });
  warnOfSaturation(session, cuts[0]);
  return Promise.all(cuts.map((cut) => compared(cut, session)));
}

async function compared({ beam, pattern, file }: MeasuredCut, session: Session): Promise<ComparedCut> {
  const { scanDeg } = beam;
  const simulated = simulateCut(beam);
  await writeFile(file.replace(/\.csv$/, '_simulated.csv'), writePatternCsv([simulated]));
  try {
    return {
      scanDeg,
      file,
      comparison: compareCuts(pattern, simulated, { aimDeg: beamMetrics(beam).peakDeg }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    session.warn(`the cut at ${scanDeg}° is saved, but not compared: ${error.message}`);
    return { scanDeg, file };
  }
}
