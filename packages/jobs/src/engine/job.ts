// What a job is. The command, the library function, the route and the reference page are all made from this.
import type { RunRecord } from '@beambench/formats';
import type { BenchEvent } from '@beambench/procedures';
import type { z } from 'zod';
import type { Report } from '../report/blocks.js';

/** A job's inputs by name, each made by `option` or `argument`. */
export type Shape = z.ZodRawShape;
/** As `run` gets them: checked, in their units, and with their files read. */
export type Input<S extends Shape> = z.output<z.ZodObject<S>>;
/** As a caller gives them. */
export type Given<S extends Shape> = z.input<z.ZodObject<S>>;

/** What a caller may lend a job. */
export interface Host {
  readonly signal?: AbortSignal;
  readonly progress?: (label: string, done: number, total: number, detail?: string) => void;
  /** Told of each warning at once. The result lists them too. */
  readonly warn?: (message: string) => void;
  /** Asks the person at the bench to do something, and resolves when it is done. */
  readonly ask?: (message: string, signal?: AbortSignal) => Promise<void>;
  /** Told what happens on the bench, as it happens. */
  readonly watch?: (event: BenchEvent) => void;
  /** Shows the traffic to instruments on stderr. */
  readonly verbose?: boolean;
  /** Where new run folders are made. Default `runs`. */
  readonly runs?: string;
}

export type Content = string | Uint8Array;

/** All that a job knows of the world. It never prints, reads a flag or exits. */
export interface Context extends Required<Omit<Host, 'ask' | 'watch'>>, Pick<Host, 'ask' | 'watch'> {
  /** Writes a file whole or not at all, and never over an input. `outputs` is simpler, where it fits. */
  readonly save: (path: string, content: Content) => Promise<void>;
  /** For a run's record: what was asked, so that it can resume without being told again. */
  readonly origin: Pick<RunRecord, 'tool' | 'command' | 'arguments'>;
}

/** What a run gives. A job adds whatever else its report and outputs need. */
export interface Outcome<Result extends object = object> {
  /** Plain data: what `--json` prints, the library returns and HTTP sends. */
  readonly result: Result;
  /** False if a limit or target was missed, which is exit code 1. */
  readonly isMet?: boolean;
  /** An InputError or InstrumentError that the job found and reports in full. It sets the exit code. */
  readonly failure?: Error;
  /** It comes from stand-ins, though no input says so. */
  readonly isVirtual?: boolean;
  /** Where to write the report as a page, such as into the run's folder. */
  readonly page?: string;
  /** For a job that goes on serving after its answer, until it is aborted. */
  readonly ended?: Promise<void>;
}

/** Gives a file's content, or nothing if there is a reason, which the report gives, not to write it. */
export type Writer<Found, Given> = (
  found: Found,
  about: { readonly input: Given; readonly report: Report; readonly path: string },
) => Content | undefined | Promise<Content | undefined>;

/** By extension, without its dot. `sNp` stands for `s1p`, `s2p` and so on. */
export type Writers<Found, Given> = Readonly<Partial<Record<string, Writer<Found, Given>>>>;

export interface Job<S extends Shape = Shape, Found extends Outcome = Outcome> {
  readonly input: S;
  readonly run: (input: Input<S>, context: Context) => Found | Promise<Found>;
  readonly report: (found: Found, input: Input<S>) => Report;
  /** For each input that names a file to write. The path is checked before the run, and written after it. */
  readonly outputs?: { readonly [Key in keyof S]?: Writers<Found, Input<S>> };
  /** The inputs of a run whose record has no `arguments`, such as one that a procedure made, from what it does have. */
  readonly recorded?: (inputs: RunRecord['inputs']) => Readonly<Record<string, unknown>>;
  /** It listens or connects where its caller says, so it has no route. */
  readonly isLocal?: boolean;
}

export function defineJob<S extends Shape, Found extends Outcome>(job: Job<S, Found>): Job<S, Found> {
  return job;
}

/** Thrown to end a job with an answer of another kind, as a dry run does. */
export class OtherAnswer extends Error {
  constructor(
    readonly result: object,
    readonly report: Report,
    /** Why the job itself would have been refused. */
    readonly failure?: Error,
  ) {
    super(report.title);
  }
}
