// The best beam that a board's own states can form. Rounding each channel by itself throws away what was gained.
import type { PhasedArray } from '../array/phased-array.js';
import type { ChannelCodes, Resolution } from '../array/quantise.js';
import { type ComplexArray, complexArray, magnitudes } from '../complex.js';
import * as cx from '../cx.js';
import { InputError, requireCount } from '../errors.js';
import { highest } from '../numbers.js';
import { dbToAmplitude, FLOOR_DB, radians } from '../units.js';
import { addScaled, beamCost, type BeamGoal, combine } from './beam-cost.js';

/** A phase and a level common to all channels leave the beam as it is, but round differently. */
const COMMON_TURNS = 16;
const COMMON_LEVELS = [0, 0.25, 0.5, 0.75];
const STARTS = 4;
const SHARPNESS = 8;
/** One step of a code moves the side lobes far more than a smooth step does, and would buy its way past soft limits. */
const FIRMNESS = 100;
const MOST_PASSES = 12;
const MOST_BITS = 12;
const FINE_BITS = 10;

type StateErrors = readonly (readonly [gainDb: number, phaseDeg: number] | null)[];

/** What a calibration found for one channel. A state's error, by code, adds to the channel's. */
export interface ChannelErrors {
  readonly gainDb: number;
  readonly phaseDeg: number;
  readonly dead?: boolean;
  readonly phaseStates?: StateErrors;
  readonly attenuationStates?: StateErrors;
}

export interface BoardStates extends Resolution {
  readonly errors?: readonly ChannelErrors[];
}

/** A channel's weight is one of its phases times one of its levels. */
export interface ChannelStates {
  readonly phases: readonly cx.Complex[];
  readonly levels: readonly cx.Complex[];
}

export interface Setting {
  readonly codes: readonly ChannelCodes[];
  readonly weights: ComplexArray;
}

const factorOf = (gainDb: number, phaseDeg: number): cx.Complex =>
  cx.polar(dbToAmplitude(gainDb), radians(phaseDeg));

/** Where the design gives the bits of one part only, the other is as good as perfect. */
export function boardOfHardware({ hardware }: PhasedArray): BoardStates | undefined {
  if (hardware?.phaseBits === undefined && !hardware?.attenuator) return undefined;
  const bits = Math.min(hardware.phaseBits ?? FINE_BITS, FINE_BITS);
  return {
    phase: { bits, stepDeg: 360 / 2 ** bits },
    attenuation: hardware.attenuator ?? { bits: FINE_BITS, stepDb: 0.05 },
  };
}

/** With no attenuators, fixed ones give the taper. */
export function statesOf({ phase, attenuation, errors }: BoardStates, array: PhasedArray): ChannelStates[] {
  const taper = array.amplitudes;
  for (const bits of [phase.bits, attenuation?.bits ?? 0])
    requireCount("a shifter's or attenuator's bits", bits, 0, MOST_BITS);
  if (errors && errors.length !== taper.length) {
    throw new InputError(`the calibration has ${errors.length} channels, but the array has ${taper.length}`);
  }
  return Array.from(taper, (amplitude, channel) => {
    const { gainDb = 0, phaseDeg = 0, phaseStates, attenuationStates } = errors?.[channel] ?? {};
    const fixedLevel = cx.of(amplitude / highest(taper));
    const passedDb = array.hardware?.failed?.includes(channel) ? FLOOR_DB : gainDb;
    return {
      phases: withErrors(phase.bits, phaseStates, (code) =>
        factorOf(passedDb, phaseDeg + code * phase.stepDeg),
      ),
      levels: withErrors(attenuation?.bits ?? 0, attenuationStates, (code) =>
        attenuation ? factorOf(-code * attenuation.stepDb, 0) : fixedLevel,
      ),
    };
  });
}

function withErrors(
  bits: number,
  errors: StateErrors | undefined,
  nominal: (code: number) => cx.Complex,
): cx.Complex[] {
  const length = 2 ** bits;
  if (errors && errors.length !== length) {
    throw new InputError(
      `the calibration has ${errors.length} states where the board has ${length}; it is for another board`,
    );
  }
  return Array.from({ length }, (_, code) => cx.mul(nominal(code), factorOf(...(errors?.[code] ?? [0, 0]))));
}

/** The code whose state has the least `miss`. */
function closest(states: readonly cx.Complex[], miss: (state: cx.Complex) => number): number {
  let [best, least] = [0, Infinity];
  for (let code = 0; code < states.length; code++) {
    const missed = miss(states[code]);
    if (missed < least) [best, least] = [code, missed];
  }
  return best;
}

function nearest({ phases, levels }: ChannelStates, wanted: cx.Complex): ChannelCodes {
  const levelFor = (phase: number): number => {
    const size = cx.abs(wanted) / cx.abs(phases[phase]);
    return closest(levels, ({ re, im }) => Math.abs(Math.sqrt(re * re + im * im) - size));
  };
  const rest = cx.mul(wanted, cx.conj(levels[levelFor(0)]));
  const phase = closest(
    phases,
    ({ re, im }) => -(re * rest.re + im * rest.im) / Math.sqrt(re * re + im * im),
  );
  return { phase, attenuation: levelFor(phase) };
}

const weightOf = ({ phases, levels }: ChannelStates, codes: ChannelCodes): cx.Complex =>
  cx.mul(phases[codes.phase], levels[codes.attenuation]);

function neighboursOf(
  { phases, levels }: ChannelStates,
  codes: ChannelCodes,
  mayChangeLevel: boolean,
): ChannelCodes[] {
  const drops = mayChangeLevel ? [-1, 0, 1].filter((drop) => codes.attenuation + drop in levels) : [0];
  return drops.flatMap((drop) =>
    (drop === 0 ? [-1, 1] : [-1, 0, 1]).map((turn) => ({
      phase: (codes.phase + turn + phases.length) % phases.length,
      attenuation: codes.attenuation + drop,
    })),
  );
}

/** Rounds `wanted` in many ways, and then steps single codes of the best few for as long as that helps. */
export function bestSetting(
  rows: readonly ComplexArray[],
  goal: BeamGoal,
  states: readonly ChannelStates[],
  wanted: ComplexArray,
  mayChangeLevels: boolean,
): Setting {
  const [field, slopes] = [complexArray(goal.strictness.length), new Float64Array(goal.strictness.length)];
  const weightsOf = (codes: readonly ChannelCodes[]): ComplexArray =>
    cx.toArray(codes.map((own, k) => weightOf(states[k], own)));
  const firm = { ...goal, firmness: Math.max(FIRMNESS, goal.firmness ?? 1) };
  const costNow = (): number => beamCost(firm, field, SHARPNESS, slopes).value;
  const rated = (codes: ChannelCodes[]): { codes: ChannelCodes[]; cost: number } => {
    combine(rows, weightsOf(codes), field);
    return { codes, cost: costNow() };
  };

  function descend(start: readonly ChannelCodes[]): { codes: ChannelCodes[]; cost: number } {
    const best = rated([...start]);
    for (let pass = 0, before = Infinity; pass < MOST_PASSES && best.cost < before; pass++) {
      before = best.cost;
      best.codes.forEach((codes, k) => {
        let held = weightOf(states[k], codes);
        const hold = (next: ChannelCodes): void => {
          const weight = weightOf(states[k], next);
          addScaled(field, rows[k], weight.re - held.re, weight.im - held.im);
          held = weight;
        };
        for (const next of neighboursOf(states[k], codes, mayChangeLevels)) {
          hold(next);
          const cost = costNow();
          if (cost < best.cost - 1e-9) [best.codes[k], best.cost] = [next, cost];
        }
        hold(best.codes[k]);
      });
    }
    return best;
  }

  const byCost = (a: { cost: number }, b: { cost: number }): number => a.cost - b.cost;
  const starts = roundings(states, wanted, mayChangeLevels).map(rated).sort(byCost).slice(0, STARTS);
  const [{ codes }] = starts.map((start) => descend(start.codes)).sort(byCost);
  return { codes, weights: weightsOf(codes) };
}

function roundings(
  states: readonly ChannelStates[],
  wanted: ComplexArray,
  mayChangeLevels: boolean,
): ChannelCodes[][] {
  // As strong as the channel with the least to spare allows.
  const needs = magnitudes(wanted).map(
    (size, k) => size / cx.abs(weightOf(states[k], { phase: 0, attenuation: 0 })),
  );
  const [{ levels }] = states;
  const levelStep = levels.length > 1 ? cx.abs(levels[1]) / cx.abs(levels[0]) : 1;
  return (mayChangeLevels ? COMMON_LEVELS : [0]).flatMap((level) =>
    Array.from({ length: COMMON_TURNS }, (_, turn) => {
      // Multiples of the golden angle spread over the whole circle, and over any one step of it.
      const common = cx.polar(levelStep ** level / highest(needs), turn * Math.PI * (3 - Math.sqrt(5)));
      return states.map((own, k) => nearest(own, cx.mul(cx.at(wanted, k), common)));
    }),
  );
}
