import { useEffect, useState } from 'preact/hooks';
import type { RunSummary } from '../api.js';
import { call } from '../client.js';
import type { Jobs } from '../parts/jobs.js';

/** The command line makes runs too, and tells no one. */
const POLL_MS = 5000;

/** Newest first. */
export function useRuns({ job }: Jobs): readonly RunSummary[] | undefined {
  const [runs, setRuns] = useState<readonly RunSummary[]>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isWanted = true;
    // One request at a time, which leaves the browser's few connections free for Stop.
    async function poll(): Promise<void> {
      // The page says elsewhere that the server does not answer.
      const reply = await call<{ runs: RunSummary[] }>('runs').catch(() => undefined);
      if (!isWanted) return;
      if (reply) setRuns(reply.runs);
      timer = setTimeout(() => void poll(), POLL_MS);
    }
    void poll();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [job?.id, job?.status]);
  return runs;
}
