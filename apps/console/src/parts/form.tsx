import type { ComponentChildren, VNode } from 'preact';
import type { JobRequest } from '../api.js';
import type { Jobs } from './jobs.js';
import { useStored } from './use-stored.js';

interface FormProps {
  readonly action: string;
  readonly jobs: Jobs;
  /** From the form's fields, by name. What it throws is shown to the user. */
  readonly request: (field: (name: string) => string) => JobRequest | Promise<JobRequest>;
  readonly children?: ComponentChildren;
}

/** Fields, and the button that makes a job of them. */
export function JobForm({ action, jobs, request, children }: FormProps): VNode {
  async function submit(form: HTMLFormElement): Promise<void> {
    const data = new FormData(form);
    try {
      jobs.start(await request((name) => ((data.get(name) as string | null) ?? '').trim()));
    } catch (error) {
      jobs.refuse((error as Error).message);
    }
  }
  return (
    <form
      aria-label={action}
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {children}
      <button disabled={jobs.isBusy}>{action}</button>
    </form>
  );
}

/** It keeps its text for as long as the tab is open, so that a visit to another view changes no job. */
export function Field({
  label,
  name,
  initial = '',
}: {
  label: string;
  name: string;
  initial?: string;
}): VNode {
  const [text, setText] = useStored(`${name} ${label}`, initial, sessionStorage);
  return (
    <label>
      {label}
      <input
        name={name}
        value={text}
        spellcheck={false}
        onInput={(event) => {
          setText(event.currentTarget.value);
        }}
      />
    </label>
  );
}
