import type { Job, JobRequest } from '../api.js';

/** What a view needs to start jobs and follow them. */
export interface Jobs {
  readonly job: Job | null;
  readonly isBusy: boolean;
  readonly start: (request: JobRequest) => void;
  /** Says why a form could not become a job. */
  readonly refuse: (message: string) => void;
}
