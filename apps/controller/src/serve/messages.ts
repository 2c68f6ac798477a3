// What the server and a job's process say to each other.
import type { Job, LiveCut } from '@beambench/console/api';
import type { Answer, Values } from '@beambench/jobs/engine';
import type { BenchEvent } from '@beambench/procedures';

export interface Work {
  readonly command: string;
  readonly input: Values;
  readonly runs: string;
  /** Its run folder, whose newest cut is reported as it grows. */
  readonly folder?: string;
  readonly usesBench: boolean;
}

/** The work comes first. It begins only when the process has said that its input is `checked`, and is told to. */
export type ToJob = Work | 'begin' | 'stop' | 'continue' | 'page';

export type Ending =
  | { readonly kind: 'answer'; readonly result: Answer['result']; readonly text: string }
  | { readonly kind: 'error'; readonly error: string; readonly cause: 'input' | 'stop' | 'other' };

export type FromJob =
  | Ending
  | { readonly kind: 'checked' }
  | { readonly kind: 'progress'; readonly progress: Job['progress'] }
  | { readonly kind: 'prompt'; readonly prompt: string | undefined }
  | { readonly kind: 'warning'; readonly warning: string }
  | { readonly kind: 'page'; readonly html?: string; readonly error?: string }
  | { readonly kind: 'cut'; readonly cut: LiveCut }
  | { readonly kind: 'bench'; readonly event: BenchEvent };
