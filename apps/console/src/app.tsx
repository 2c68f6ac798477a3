import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isActive, type JobRequest } from './api.js';
import { BenchView } from './bench/bench-view.js';
import { call, useServerState } from './client.js';
import { CompareView } from './compare/compare-view.js';
import { DesignView } from './design/design-view.js';
import { FIRST_ARRAY } from './design/first-array.js';
import { JobStrip, StopOutput } from './parts/job.js';
import type { Jobs } from './parts/jobs.js';
import { Prompt } from './parts/prompt.js';
import { useStored } from './parts/use-stored.js';
import { RunsView } from './runs/runs-view.js';

const VIEWS = ['Design', 'Bench', 'Compare', 'Runs'];

function useView(): string {
  const named = (): string => VIEWS.find((view) => `#${view.toLowerCase()}` === location.hash) ?? VIEWS[0];
  const [view, setView] = useState(named);
  useEffect(() => {
    addEventListener('hashchange', () => {
      setView(named());
    });
  }, []);
  return view;
}

export function App(): VNode {
  const view = useView();
  const { state, isLost } = useServerState();
  const [array, setArray] = useStored('array', FIRST_ARRAY);
  const [refusal, setRefusal] = useState('');
  useEffect(() => {
    setRefusal('');
  }, [view]);

  function post(path: string, body: object = {}): void {
    setRefusal('');
    call(path, body).catch((error: unknown) => {
      setRefusal((error as Error).message);
    });
  }
  // Not an access key: each browser has its own modifiers for those.
  useEffect(() => {
    addEventListener('keydown', (event) => {
      if (!event.altKey || event.ctrlKey || (event.code !== 'KeyS' && event.key !== 's')) return;
      event.preventDefault();
      if (!event.repeat) post('stop');
    });
  }, []);
  const job = state?.job ?? null;
  const jobs: Jobs = {
    job,
    // A live trace makes way for any other job.
    isBusy: !state || isLost || isActive(state.safe) || (isActive(job) && job?.command !== 'trace'),
    start: (request: JobRequest) => {
      post('jobs', request);
    },
    refuse: setRefusal,
  };

  return (
    <>
      <header>
        <div class="bar">
          <strong>beambench</strong>
          <nav aria-label="Views">
            {VIEWS.map((name) => (
              <a href={`#${name.toLowerCase()}`} aria-current={name === view ? 'page' : undefined}>
                {name}
              </a>
            ))}
          </nav>
          {state && !isLost ? <JobStrip state={state} /> : <div class="job" />}
          <button
            class="stop"
            aria-keyshortcuts="Alt+S"
            title="Ends the job, ramps bias to its safe value, switches off the transmitter, its amplifiers and the VNA's source, and stops motion (Alt+S)"
            onClick={() => {
              post('stop');
            }}
          >
            Stop
          </button>
        </div>
        <Prompt
          key={job?.id}
          job={job}
          onContinue={() => {
            post('job/continue');
          }}
        />
        {isLost && (
          <p class="error" role="alert">
            No contact with the server, so this page may be out of date and Stop may not work. If beambench
            serve was started again, open the new address that it printed.
          </p>
        )}
        {state?.safe?.error && (
          <p class="error" role="alert">
            The bench may not be safe: {state.safe.error}
          </p>
        )}
        {refusal && (
          <p class="error" role="alert">
            {refusal}
          </p>
        )}
        {job?.status === 'failed' && !refusal && (
          <p class="error" role="alert">
            {job.error}
          </p>
        )}
      </header>
      <main>
        {state && !isLost && <StopOutput safe={state.safe} />}
        {view === 'Design' && <DesignView array={array} onArray={setArray} jobs={jobs} />}
        {view === 'Bench' && state && <BenchView state={state} isLost={isLost} array={array} jobs={jobs} />}
        {view === 'Compare' && <CompareView jobs={jobs} />}
        {view === 'Runs' && <RunsView jobs={jobs} />}
      </main>
    </>
  );
}
