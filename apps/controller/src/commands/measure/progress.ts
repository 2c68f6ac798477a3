import type { MeasureOptions } from '@beambench/procedures';
import { type Session, VERSION } from '../../session.js';
import { counted } from '../../terminal/text.js';

type Following = Pick<MeasureOptions, 'tool' | 'verbose' | 'signal' | 'onProgress'>;

/** Shows how far `job` has come and, if it fails or is stopped, how to go on. */
export async function withProgress<Result>(
  run: Pick<MeasureOptions, 'folder' | 'arguments'>,
  session: Session,
  job: (following: Following) => Promise<Result>,
): Promise<Result> {
  let taken = 0;
  try {
    return await job({
      tool: `beambench ${VERSION}`,
      verbose: session.verbose,
      signal: session.signal,
      onProgress: (done, total, earlier) => {
        taken = done;
        // The time left is judged from this sitting's pace alone.
        session.progress.show('Measuring', done - earlier, total - earlier, `${done} of ${total} readings`);
      },
    });
  } catch (error) {
    const kept = `${counted(taken, 'reading')} taken so far ${taken === 1 ? 'is' : 'are'} kept in ${run.folder}`;
    const remedy = run.arguments ? `; to go on: beambench measure --resume ${shellWord(run.folder)}` : '';
    if (taken > 0) session.warn(kept + remedy);
    throw error;
  }
}

function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
