import { type ComplexArray, InputError } from '@beambench/kernel';
import { InstrumentError } from '../errors.js';
import type { Link } from '../link/link.js';
import { queryNumber, sendAll } from '../scpi.js';
import type { SParameter } from './role.js';

/** What is left out stays as the analyser has it, and so does its calibration. */
export interface Stimulus {
  readonly startHz?: number;
  readonly stopHz?: number;
  readonly points?: number;
  readonly ifBandwidthHz?: number;
  readonly powerDbm?: number;
}

export interface VnaSettings extends Stimulus {
  /** Reads everything until two readings agree, for a line that can garble bytes unnoticed. Default false. */
  readonly readTwice?: boolean;
  readonly warn?: (message: string) => void;
}

/** For an analyser that has to be told its sweep. */
export type LinearSweep = Required<Pick<Stimulus, 'startHz' | 'stopHz' | 'points'>>;

export type StimulusHeaders = Readonly<Record<keyof Stimulus, string>>;

const TOLERANCES: readonly (readonly [keyof Stimulus, number])[] = [
  ['startHz', 1],
  ['stopHz', 1],
  ['points', 0],
  ['ifBandwidthHz', 0.5],
  ['powerDbm', 0.05],
];

/** The headers of those settings that `setStimulus` will change. */
export function headersSet(headers: StimulusHeaders, stimulus: Stimulus): string[] {
  return TOLERANCES.flatMap(([key]) => (stimulus[key] === undefined ? [] : headers[key]));
}

/** Each is read back, because an analyser takes the nearest value that it can without complaint. */
export async function setStimulus(link: Link, headers: StimulusHeaders, stimulus: Stimulus): Promise<void> {
  const wanted = TOLERANCES.flatMap(([key, tolerance]) => {
    const value = stimulus[key];
    return value === undefined ? [] : [{ header: headers[key], value, tolerance }];
  });
  await sendAll(
    link,
    wanted.map(({ header, value }) => `${header} ${value}`),
  );
  for (const { header, value, tolerance } of wanted) {
    const actual = await queryNumber(link, `${header}?`);
    if (Math.abs(actual - value) > tolerance) {
      throw new InstrumentError(
        link.name,
        `was sent "${header} ${value}" but took ${actual}. Put a value that it offers in the BENCH file.`,
      );
    }
  }
}

/** For an analyser that drives port 1 alone. Gives 0 for S11 and 1 for S21. */
export function onePathChannels(link: Link, parameters: readonly SParameter[]): number[] {
  return parameters.map((parameter) => {
    const channel = ['S11', 'S21'].indexOf(parameter);
    if (channel < 0) throw new InputError(`${link.name} measures only S11 and S21, not ${parameter}`);
    return channel;
  });
}

/** Every `stride`th value from `first`. */
export function column(values: Float64Array, first: number, stride: number): Float64Array {
  const picked = new Float64Array(values.length / stride);
  for (let i = 0; i < picked.length; i++) picked[i] = values[first + i * stride];
  return picked;
}

/** From rows of `stride` values, in which the real part is at `first` and the imaginary part follows it. */
export function traceIn(values: Float64Array, first = 0, stride = 2): ComplexArray {
  return { re: column(values, first, stride), im: column(values, first + 1, stride) };
}
