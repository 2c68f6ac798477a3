import type { VNode } from 'preact';
import { isActive, type Job, type JobStatus, type State } from '../api.js';
import { urlOf } from '../client.js';

const NAMES: Record<Job['command'], string> = {
  search: 'Search',
  steer: 'Steering',
  calibrate: 'Calibration',
  measure: 'Measurement',
  tune: 'Tuning',
  trace: 'Live trace',
  resume: 'Resumed run',
  compare: 'Comparison',
  diagnose: 'Diagnosis',
  safe: 'Return to the safe state',
};
const STATUSES: Record<JobStatus, string> = {
  running: 'running',
  stopping: 'stopping',
  done: 'done',
  unmet: 'target not met',
  failed: 'failed',
  stopped: 'stopped',
};

export function JobStrip({ state: { bench, job, safe } }: { state: State }): VNode {
  const hasHazard = bench.instruments.some(
    ({ role, driver }) => role === 'bias' || (role === 'positioner' && driver !== 'manual'),
  );
  // With its time, since another program or a knob may have changed things.
  const time = safe?.status === 'done' && new Date(safe.endedAt ?? '').toLocaleTimeString();
  const progress = isActive(job) ? job?.progress : undefined;
  return (
    <div class="job">
      <span role="status">{job ? `${NAMES[job.command]}: ${STATUSES[job.status]}` : 'No job yet'}</span>
      {progress && <progress aria-label={progress.label} value={progress.done} max={progress.total} />}
      {progress?.detail}
      <strong role="status">
        {isActive(safe) && 'Making the bench safe'}
        {time && (hasHazard ? `Bench made safe at ${time}` : 'No bias or motor to make safe')}
      </strong>
    </div>
  );
}

/** What the last job printed, if it was one of `commands`. */
export function JobOutput({
  job,
  commands,
  outdatedBy,
}: {
  job: Job | null;
  commands: readonly Job['command'][];
  /** What has happened since, if that makes it untrue. */
  outdatedBy?: string;
}): VNode | null {
  if (!job || !commands.includes(job.command) || (!job.text && job.warnings.length === 0)) return null;
  return (
    <section aria-label="Result" class={outdatedBy && 'outdated'}>
      <h2>
        {NAMES[job.command]}
        {outdatedBy && `, from before ${outdatedBy}`}
      </h2>
      {job.hasFigure && (
        <img src={`${urlOf('job', 'figure.svg')}&job=${job.id}`} alt={`${NAMES[job.command]} figure`} />
      )}
      {job.warnings.map((warning) => (
        <p class="warning">{warning}</p>
      ))}
      {job.text && <pre tabIndex={0}>{job.text}</pre>}
    </section>
  );
}
