import type { Carriers, Harmonic } from './lte.js';

/** One control, and the resonance that it moves. */
export interface TuningChannel {
  readonly name: string;
  /** The reflection that shows it, such as `S11`. */
  readonly parameter: string;
  readonly bandHz: readonly [number, number];
  /** The control's least and greatest setting: volts, on a bench. */
  readonly limits: readonly [number, number];
}

export interface Resonance {
  readonly frequencyHz: number;
  /** One standard deviation. */
  readonly sigmaHz: number;
  /** The same without any doubt about what the dip is, which is the same in every sweep. Default `sigmaHz`. */
  readonly fitSigmaHz?: number;
  readonly levelDb: number;
}

/** At one setting of each channel, each channel's resonance, if that could be seen. */
export interface TuningSample {
  readonly settings: readonly number[];
  readonly dips: readonly (Resonance | undefined)[];
}

/** Each list has a value for each channel. */
export interface TableEntry {
  readonly targetsHz: readonly number[];
  /** Those that come nearest, if the targets are not reachable. */
  readonly settings: readonly number[];
  readonly reachable: boolean;
  /** What the settings should give, and one standard deviation of that. */
  readonly expectedHz: readonly number[];
  readonly sigmasHz: readonly number[];
  /** What they gave in a verification pass. */
  readonly verifiedHz?: readonly (number | undefined)[];
}

/** How well the antenna can serve an LTE band or pair. */
export interface CarrierEntry {
  readonly carriers: Carriers;
  readonly covered: boolean;
  /** Why not. */
  readonly problem?: string;
  /** The best that can be done, and the worst match then in any of the carriers' channels. */
  readonly entry?: TableEntry;
  readonly matchDb?: number;
  /** Between two ports: the least in any of those channels. */
  readonly isolationDb?: number;
  /** The high resonance is near twice the low one, whose arm has its second mode there. */
  readonly isNearOctave: boolean;
  readonly harmonics: readonly Harmonic[];
}

/** Settings for a grid of wanted resonances, with the measurements that they came from. */
export interface BiasTable {
  /** It was made on a virtual bench, and describes no real antenna. */
  readonly virtual?: boolean;
  /** Of the settings, such as `V` or `pF`. */
  readonly unit: string;
  readonly channels: readonly TuningChannel[];
  readonly samples: readonly TuningSample[];
  readonly axesHz: readonly (readonly number[])[];
  /** The last channel's target changes fastest. */
  readonly entries: readonly TableEntry[];
  readonly carriers: readonly CarrierEntry[];
}
