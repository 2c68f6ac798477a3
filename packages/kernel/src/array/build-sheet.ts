import { requireCount, requireWithin } from '../errors.js';
import { highest } from '../numbers.js';
import { amplitudeToDb, dbToAmplitude, degrees, SPEED_OF_LIGHT_M_PER_S, wrapDeg } from '../units.js';
import type { Scan } from './beam.js';
import type { PhasedArray } from './phased-array.js';
import { steeringPhasesRad } from './steering.js';

/** An attenuator of less than this is left out. */
const LEAST_PAD_DB = 0.02;
const MOST_LINES = 300_000;

/** IEC 60063's preferred values, over one decade. */
const RESISTORS = {
  E24: [10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91, 100],
  E96: Array.from({ length: 97 }, (_, i) => Math.round(100 * 10 ** (i / 96)) / 10),
};

export interface BuildOptions {
  /** Of the delay lines. 1 is air. */
  readonly effectivePermittivity: number;
  /** Defaults: 50 Ω, and E96. */
  readonly z0Ohm?: number;
  readonly series?: keyof typeof RESISTORS;
}

/** Two equal resistors in the line, and one to ground between them. */
export interface TeePad {
  readonly seriesOhm: number;
  readonly shuntOhm: number;
}

export interface ChannelBuild {
  /** Below the strongest channel, behind an equal divider. Null for a channel that is not driven. */
  readonly attenuationDb: number | null;
  /** Left out where none is needed. `stock` has the nearest preferred values, and what they give. */
  readonly pad?: TeePad & {
    readonly stock: TeePad & { readonly attenuationDb: number; readonly returnLossDb: number };
  };
  /** For each scan: a shifter's phase, or else the length of line beyond the shortest channel's. */
  readonly steering: readonly {
    readonly phaseDeg: number;
    readonly delayPs: number;
    readonly lineMm: number;
  }[];
}

/** What to solder, channel by channel (Avser 2015, §3.4). */
export function buildSheet(
  array: PhasedArray,
  scans: readonly Scan[],
  options: BuildOptions,
): ChannelBuild[] {
  const { effectivePermittivity, z0Ohm = 50, series = 'E96' } = options;
  requireWithin('the effective permittivity', effectivePermittivity, 1, 1000);
  requireWithin('the impedance in ohms', z0Ohm, 1, 1000);
  requireCount('the channels times the scans', array.feed.channels * scans.length, 0, MOST_LINES);
  const speedMPerS = SPEED_OF_LIGHT_M_PER_S / Math.sqrt(effectivePermittivity);
  const lags = scans.map((scan) => {
    const phases = steeringPhasesRad(array, scan);
    const earliest = highest(phases);
    return phases.map((phase) => earliest - phase);
  });
  const strongest = highest(array.amplitudes);

  return Array.from(array.amplitudes, (amplitude, channel): ChannelBuild => {
    const attenuationDb = amplitude > 0 ? amplitudeToDb(strongest / amplitude) : null;
    const steering = lags.map(({ [channel]: lagRad }) => {
      const delayS = lagRad / (2 * Math.PI * array.frequencyHz);
      return {
        phaseDeg: wrapDeg(-degrees(lagRad)) + 0,
        delayPs: delayS * 1e12,
        lineMm: delayS * speedMPerS * 1e3,
      };
    });
    if (attenuationDb === null || attenuationDb < LEAST_PAD_DB) return { attenuationDb, steering };
    const pad = teePad(attenuationDb, z0Ohm);
    const stock = {
      seriesOhm: preferred(pad.seriesOhm, RESISTORS[series]),
      shuntOhm: preferred(pad.shuntOhm, RESISTORS[series]),
    };
    return { attenuationDb, pad: { ...pad, stock: { ...stock, ...response(stock, z0Ohm) } }, steering };
  });
}

/** Z₀(K − 1)/(K + 1) and 2Z₀K/(K² − 1), for a voltage ratio K. */
function teePad(attenuationDb: number, z0Ohm: number): TeePad {
  const k = dbToAmplitude(attenuationDb);
  return { seriesOhm: (z0Ohm * (k - 1)) / (k + 1), shuntOhm: (2 * z0Ohm * k) / (k * k - 1) };
}

/** From the pad's ABCD matrix, in which A = D. */
function response(
  { seriesOhm, shuntOhm }: TeePad,
  z0Ohm: number,
): Record<'attenuationDb' | 'returnLossDb', number> {
  const a = 1 + seriesOhm / shuntOhm;
  const [b, c] = [(seriesOhm * (1 + a)) / z0Ohm, z0Ohm / shuntOhm];
  const total = 2 * a + b + c;
  return { attenuationDb: amplitudeToDb(total / 2), returnLossDb: -amplitudeToDb(Math.abs(b - c) / total) };
}

function preferred(ohms: number, decade: readonly number[]): number {
  const scale = 10 ** (Math.floor(Math.log10(ohms)) - 1);
  const miss = (value: number): number => Math.abs(Math.log((value * scale) / ohms));
  return Number((scale * decade.reduce((a, b) => (miss(b) < miss(a) ? b : a))).toPrecision(3));
}
