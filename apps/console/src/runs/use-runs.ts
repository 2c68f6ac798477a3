import { useEffect, useState } from 'preact/hooks';
import type { RunSummary } from '../api.js';
import { call } from '../client.js';
import type { Jobs } from '../parts/jobs.js';

/** Newest first, fetched again whenever a job starts or ends. */
export function useRuns({ job, refuse }: Jobs): readonly RunSummary[] | undefined {
  const [runs, setRuns] = useState<readonly RunSummary[]>();
  useEffect(() => {
    call<{ runs: RunSummary[] }>('runs').then(
      (reply) => {
        setRuns(reply.runs);
      },
      (error: unknown) => {
        refuse((error as Error).message);
      },
    );
  }, [job?.id, job?.status]);
  return runs;
}
