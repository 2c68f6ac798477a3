import type { ListedJob } from '@beambench/jobs/catalogue';

/** It opens a door to the other jobs, so it is the one job that is not in their package. */
export const SERVE: ListedJob = {
  name: 'serve',
  summary: 'open the bench console for a browser, and for scripts',
  group: 'Getting started',
  load: async () => (await import('./job.js')).default,
};
