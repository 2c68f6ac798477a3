import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RunSummary } from '../api.js';
import { urlOf } from '../client.js';
import type { Jobs } from '../parts/jobs.js';
import { Table } from '../parts/table.js';
import { useRuns } from './use-runs.js';

export function RunsView({ jobs }: { jobs: Jobs }): VNode | null {
  const runs = useRuns(jobs);
  const [openName, setOpenName] = useState('');
  if (!runs) return null;
  if (runs.length === 0) {
    return (
      <p class="empty">
        No runs yet. Each measurement, calibration or tuning on the <a href="#bench">bench</a> is kept here.
      </p>
    );
  }
  const opened = runs.find(({ name }) => name === openName);
  return (
    <>
      <div class="scrolling">
        <Table
          label="Runs"
          heading={['Run', 'Job', 'Started', 'Status', '']}
          rows={runs.map(({ name, command, startedAt, status, isResumable, isVirtual }) => [
            name,
            isVirtual ? `${command} (virtual)` : command,
            startedAt && new Date(startedAt).toLocaleString(),
            status,
            <>
              <button
                aria-label={`Open ${name}`}
                aria-pressed={name === openName}
                onClick={() => {
                  setOpenName(name);
                }}
              >
                Open
              </button>
              <a class="button" aria-label={`Export ${name}`} href={urlOf('runs', name, 'archive')} download>
                Export
              </a>
              {isResumable && (
                <button
                  aria-label={`Resume ${name}`}
                  disabled={jobs.isBusy}
                  onClick={() => {
                    jobs.start({ command: 'resume', run: name });
                  }}
                >
                  Resume
                </button>
              )}
            </>,
          ])}
        />
      </div>
      {opened && <OpenedRun run={opened} />}
    </>
  );
}

function OpenedRun({ run: { name, files, error } }: { run: RunSummary }): VNode {
  return (
    <section aria-label="Opened run">
      <h2>{name}</h2>
      {error && <p class="warning">{error}</p>}
      <p class="row">
        {files.map((file) => (
          <a href={urlOf('runs', name, 'files', file)} download={file}>
            {file}
          </a>
        ))}
      </p>
      {files.includes('report.html') && (
        <iframe title="Report" sandbox="" src={urlOf('runs', name, 'files', 'report.html')} />
      )}
    </section>
  );
}
