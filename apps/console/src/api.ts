// What the page and the server say to each other. docs/console.md describes the routes.

/** For all the files of one job. */
export const MOST_UPLOAD_BYTES = 48 * 2 ** 20;

/** An event stream is never silent for longer. */
export const HEARTBEAT_MS = 2000;

export interface Upload {
  readonly name: string;
  readonly base64: string;
}

/** Options of the command line by name, without their dashes. `true` is one that takes no value. */
export type FileOptions = Readonly<Record<string, string | number | true>>;

/** Those that the page makes. `array` is the text of an ARRAY file. `calibration` and `run` name runs. */
export type JobRequest =
  | { command: 'search'; groups: string; sllDb?: number; array?: string }
  | { command: 'steer'; array: string; scanDeg: number; calibration?: string }
  | { command: 'calibrate'; array: string }
  | { command: 'measure'; array: string; scansDeg: number[]; angles?: string; calibration?: string }
  | { command: 'tune'; targets: string[] }
  | { command: 'trace'; parameter: string }
  | { command: 'resume'; run: string }
  | { command: 'compare'; measured: Upload; simulated: Upload; scanDeg?: number; options?: FileOptions }
  | { command: 'diagnose'; array: Upload; cuts: Upload[]; scansDeg: number[]; options?: FileOptions };

export type JobStatus = 'running' | 'stopping' | 'done' | 'unmet' | 'failed' | 'stopped';

export interface Job {
  readonly id: number;
  /** As the request named it. The job that Stop starts is `safe`. */
  readonly command: string;
  readonly status: JobStatus;
  readonly endedAt?: string;
  readonly progress?: {
    readonly label: string;
    readonly done: number;
    readonly total: number;
    readonly detail: string;
  };
  /** What the person at the bench has to do before it goes on. */
  readonly prompt?: string;
  readonly warnings: readonly string[];
  readonly error?: string;
  /** What the command prints, without `--json` and with it. */
  readonly text?: string;
  readonly result?: object;
  readonly run?: string;
  /** The outputs that it wrote, which `/api/job/files` has. */
  readonly files?: readonly string[];
  /** The ARRAY file that a search found. */
  readonly array?: string;
  /** Whether `/api/job/figure.svg` has its figure. */
  readonly hasFigure?: boolean;
}

export interface InstrumentState {
  readonly role: 'beamformer' | 'bias' | 'vna' | 'positioner';
  readonly driver: string;
  readonly address?: string;
  /** Instruments are connected only while a job needs them. */
  readonly state: 'idle' | 'connected' | 'failed';
  readonly identity?: string;
}

export interface Trace {
  readonly parameter: string;
  readonly frequenciesHz: readonly number[];
  readonly re: readonly number[];
  readonly im: readonly number[];
}

/** The cut being measured, at the design frequency. */
export interface LiveCut {
  readonly run: string;
  readonly scanDeg: number;
  readonly thetaDeg: readonly number[];
  readonly levelDb: readonly number[];
  readonly simulated: { readonly thetaDeg: readonly number[]; readonly levelDb: readonly number[] };
}

/** As last set or read by this server. */
export interface BenchState {
  readonly name: string;
  /** Its instruments are stand-ins. */
  readonly isVirtual: boolean;
  readonly instruments: readonly InstrumentState[];
  readonly codes?: readonly { readonly phase: number; readonly attenuation: number }[];
  readonly bias: readonly {
    readonly name: string;
    readonly maxVolts: number;
    readonly bandHz?: readonly [number, number];
    readonly volts: number | 'off' | 'unknown';
  }[];
  readonly thetaDeg?: number;
  readonly traces: readonly Trace[];
  readonly cut?: LiveCut;
}

export interface State {
  readonly bench: BenchState;
  /** The one that is running, or else the last. */
  readonly job: Job | null;
  /** The last Stop's return to the safe state, until the bench is next used. One that failed stays until the next Stop. */
  readonly safe: Job | null;
}

export interface RunSummary {
  readonly name: string;
  readonly command: string;
  readonly status: 'running' | 'done' | 'interrupted' | 'failed' | 'unreadable';
  readonly startedAt?: string;
  readonly error?: string;
  readonly files: readonly string[];
  readonly isResumable: boolean;
  readonly hasCalibration: boolean;
  /** Whether it was made on a virtual bench. */
  readonly isVirtual: boolean;
}

export function isActive(job: Job | null): boolean {
  return job?.status === 'running' || job?.status === 'stopping';
}
