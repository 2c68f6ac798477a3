import type { VNode } from 'preact';
import { isActive, type Job, type JobStatus, type State } from '../api.js';
import { urlOf } from '../client.js';

const NAMES: Partial<Record<string, string>> = {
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

/** A script may run jobs that the page has no form for. */
function nameOf({ command }: Job): string {
  return NAMES[command] ?? command;
}

/** Whether the last Stop found anything to switch off. Passive shifters and a table turned by hand have no safe state. */
function hadSafeState({ result }: Job): boolean {
  return (result as { madeSafe?: readonly string[] } | undefined)?.madeSafe?.length !== 0;
}

export function JobStrip({ state: { job, safe } }: { state: State }): VNode {
  // With its time, since another program or a knob may have changed things.
  const time = safe?.status === 'done' && new Date(safe.endedAt ?? '').toLocaleTimeString();
  const progress = isActive(job) ? job?.progress : undefined;
  return (
    <div class="job">
      <span role="status">{job ? `${nameOf(job)}: ${STATUSES[job.status]}` : 'No job yet'}</span>
      {progress && <progress aria-label={progress.label} value={progress.done} max={progress.total} />}
      {progress?.detail}
      <strong role="status">
        {isActive(safe) && 'Making the bench safe'}
        {time && (hadSafeState(safe) ? `Bench made safe at ${time}` : 'Nothing here can be switched off')}
      </strong>
    </div>
  );
}

/** What the last Stop did to each instrument, and what it warned of. */
export function StopOutput({ safe }: { safe: Job | null }): VNode | null {
  if (!safe || (!safe.text && safe.warnings.length === 0)) return null;
  return (
    <section aria-label="Stop's result">
      <h2>{nameOf(safe)}</h2>
      {safe.warnings.map((warning) => (
        <p class="warning">{warning}</p>
      ))}
      {safe.text && <pre tabIndex={0}>{safe.text}</pre>}
    </section>
  );
}

/** What the last job printed, if it was one of `commands`. */
export function JobOutput({
  job,
  commands,
  outdatedBy,
}: {
  job: Job | null;
  commands: readonly string[];
  /** What has happened since, if that makes it untrue. */
  outdatedBy?: string;
}): VNode | null {
  if (!job || !commands.includes(job.command) || (!job.text && job.warnings.length === 0)) return null;
  return (
    <section aria-label="Result" class={outdatedBy && 'outdated'}>
      <h2>
        {nameOf(job)}
        {outdatedBy && `, from before ${outdatedBy}`}
      </h2>
      {job.hasFigure && (
        <img src={`${urlOf('job', 'figure.svg')}&job=${job.id}`} alt={`${nameOf(job)} figure`} />
      )}
      {job.warnings.map((warning) => (
        <p class="warning">{warning}</p>
      ))}
      {job.text && <pre tabIndex={0}>{job.text}</pre>}
    </section>
  );
}
