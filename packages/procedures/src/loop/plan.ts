// A bench job is a plan: it says which state to read next, and does no I/O. `runPlan` does the rest.
import type { SParameter } from '@beambench/instruments';
import type { ChannelCodes, ComplexArray } from '@beambench/kernel';
import type { Role } from '../bench/roles.js';

/** What to set before a sweep. What it leaves out stays as it is. */
export interface State {
  readonly codes?: readonly ChannelCodes[];
  /** What the codes steer to. The log then has this in their place, and the run's record has them. */
  readonly scanDeg?: number;
  /** For each of the survey's bias channels. */
  readonly volts?: readonly number[];
  readonly thetaDeg?: number;
  /** Something for a person to do. */
  readonly ask?: string;
  /** Read after this pause, and not kept, as when following a load for hours. */
  readonly unloggedAfterMs?: number;
}

/** One trace for each of the survey's parameters. */
export type Sweep = readonly ComplexArray[];

export interface Reading {
  /** With the voltages as the source rounded them. */
  readonly state: State;
  /** As the positioner reported it. */
  readonly thetaDeg?: number;
  readonly traces: Sweep;
}

/** Each choice must depend only on the readings before it, for that is how a run resumes. */
export type Plan<Result = void> = Generator<State | 'check', Result, readonly Reading[]>;

/** With the drift that is known so far removed. That will do for choosing what to read next. */
export function* read(state: State): Plan<Reading> {
  const [reading] = yield state;
  return reading;
}

/** Has the bench checked, and gives every reading so far with its drift removed. Conclusions are drawn from these. */
export function* checkedReadings(): Plan<readonly Reading[]> {
  return yield 'check';
}

/** How to tell whether the bench is still as it was. */
export interface Reference {
  /** `on resuming` spares a person at the bench, or a job that is over in a few sweeps. */
  readonly when: 'throughout' | 'on resuming';
  /**
   * A strong state, and one in which the channels add otherwise, so that a change in one of them cannot pass for
   * drift. By default, two of the plan's own first readings.
   */
  readonly states?: readonly State[];
  /** The receiver's phase means nothing. */
  readonly isPowerOnly?: boolean;
}

/** A plan, and what it needs of the bench. */
export interface Survey<Result> {
  /** Other than the VNA. */
  readonly roles: readonly Exclude<Role, 'vna'>[];
  /** By default, the one in the BENCH file. */
  readonly parameters?: readonly SParameter[];
  /** The channels that a state's `volts` set. The others take their safe values, unless they are kept as found. */
  readonly bias?: { readonly names: readonly string[]; readonly keepsOthers?: boolean };
  /** It may refuse the sweep with an InputError. Nothing has been set by then. */
  readonly plan: (frequenciesHz: Float64Array) => Plan<Result>;
  /** The states that are known beforehand. They are held against the limits before anything moves. */
  readonly outline: readonly State[];
  /** How many readings a plan that adapts is likely to take. Left out if the outline is all of them. */
  readonly likelyReadings?: number;
  readonly reference?: Reference;
  /** A state to set at the end, and leave on. */
  readonly leave?: (result: Result) => State | undefined;
}
