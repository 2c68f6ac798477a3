import type { ArrayDesign } from '@beambench/kernel';
import { calibrate, type Calibrated, type CalibrateOptions } from '@beambench/procedures';
import { type BenchOptions, withBench } from '../../benches.js';
import { type Session, VERSION } from '../../session.js';
import { counted } from '../../terminal/text.js';

export type CalibrateJob = BenchOptions &
  Pick<
    CalibrateOptions,
    'folder' | 'resume' | 'isDurable' | 'command' | 'angleDeg' | 'isPowerOnly' | 'states'
  >;

export async function calibrateOnBench(
  design: ArrayDesign,
  job: CalibrateJob,
  session: Session,
): Promise<Calibrated> {
  const { verbose, signal } = session;
  let taken = 0;
  const onProgress = (done: number, total: number): void => {
    taken = done;
    session.progress.show('Calibrating', done, total);
  };
  try {
    return await withBench(
      job,
      design,
      (bench, seeds) =>
        calibrate(design, bench, {
          ...job,
          seeds,
          tool: `beambench ${VERSION}`,
          verbose,
          signal,
          onProgress,
        }),
      session,
    );
  } catch (error) {
    if (taken > 0 && job.command !== 'demo')
      session.warn(`${job.folder} keeps the ${counted(taken, 'sweep')} taken; --resume goes on from there`);
    throw error;
  }
}
