import type { Bench } from '@beambench/formats';
import type { Link, LinkOptions, Prompt } from '@beambench/instruments';
import type { Outlook } from './dry-run.js';
import type { BenchEvent } from './watch.js';

/** How a job reaches a bench, and the person at it. */
export interface BenchAccess {
  readonly prompt?: Prompt;
  readonly warn?: (message: string) => void;
  /** Told what happens on the bench, as it happens. What it throws is ignored. */
  readonly watch?: (event: BenchEvent) => void;
  /** Once it is aborted, only the bias source and the bridge are waited for, so that silence cannot delay getting safe. */
  readonly signal?: AbortSignal;
  /** In place of `openLink`. No other process could use it, so the job then has no watchdog. */
  readonly openLink?: (address: string, options: LinkOptions) => Promise<Link>;
  /** The links reach stand-ins only. No lock is taken, and the job ends in `DryRunEnded`, with no result. */
  readonly isDryRun?: boolean;
  /** Told what a plan would take, before it starts. */
  readonly foresee?: (outlook: Outlook) => void;
}

/** Access travels with the bench, so that no procedure can forget to pass on a dry run. */
export interface AccessedBench extends Bench {
  readonly access?: BenchAccess;
}

export interface JobOptions {
  readonly signal?: AbortSignal;
  /** Shows the traffic on stderr. */
  readonly verbose?: boolean;
}
