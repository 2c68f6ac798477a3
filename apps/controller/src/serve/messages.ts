// What the server and a job's process say to each other.
import type { Job, LiveCut } from '@beambench/console/api';
import type { BenchEvent } from '@beambench/procedures';
import type { Outcome } from '../session.js';
import type { BenchSource } from './console-bench.js';

/** A command line, or one of the two jobs that only the console has. */
export type Work =
  | {
      readonly kind: 'command';
      readonly args: readonly string[];
      /** A run folder, whose newest cut is reported as it grows. */
      readonly cutsIn?: string;
    }
  | { readonly kind: 'trace'; readonly bench: BenchSource; readonly parameter: string }
  | { readonly kind: 'safe'; readonly bench: BenchSource };

export type ToJob = 'stop' | 'continue';

export type FromJob =
  | { readonly kind: 'progress'; readonly progress: Job['progress'] }
  | { readonly kind: 'prompt'; readonly prompt: string | undefined }
  | { readonly kind: 'warning'; readonly warning: string }
  | { readonly kind: 'answer'; readonly outcome: Outcome }
  | { readonly kind: 'cut'; readonly cut: LiveCut }
  | { readonly kind: 'bench'; readonly event: BenchEvent };
