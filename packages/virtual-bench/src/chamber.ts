import {
  type ArrayDesign,
  buildArray,
  complexArray,
  dbToAmplitude,
  elementCurrents,
  elementField,
  fromPolar,
  magnitudes,
  plainArrayFactor,
  radians,
  seededRandom,
  steerBeam,
  sum,
  wrapDeg,
} from '@beambench/kernel';
import type { ChannelState, StateSpread } from './board.js';
import type { Response } from './ena.js';

/** S21 with the array tapered and facing the range antenna. */
const BROADSIDE_DB = -35;
const DEAD_DB = -60;

/** What the virtual bench hides from those who measure it. */
export interface Imperfections extends StateSpread {
  /** Standard deviations over the channels. */
  readonly gainErrorDb: number;
  readonly phaseErrorDeg: number;
  /** RMS, relative to the beam at broadside. */
  readonly noiseDb: number;
  /** The positioner's reading when the array really faces the range antenna. */
  readonly mountErrorDeg: number;
  /** How much longer each channel's line is, as a standard deviation. It turns the phase away from the design frequency. */
  readonly delayErrorNs?: number;
  /** What reaches the range antenna round the array, relative to the beam at broadside. */
  readonly leakDb?: number;
  /** Channels, from 0, that pass nothing, and that are wired the wrong way round. */
  readonly dead?: readonly number[];
  readonly reversed?: readonly number[];
}

export interface ChannelError {
  readonly gainDb: number;
  /** At the design frequency. */
  readonly phaseDeg: number;
  readonly delayNs: number;
}

interface Scene {
  readonly design: ArrayDesign;
  readonly imperfections: Imperfections;
  readonly seed: number;
  readonly states: () => readonly ChannelState[];
  readonly azimuthDeg: () => number;
}

/** An array on a turntable, on port 1, and a range antenna on port 2. Both are matched. Fields are plain sums. */
export function virtualChamber(scene: Scene): { response: Response; channelErrors: ChannelError[] } {
  const { design, imperfections } = scene;
  const random = seededRandom(scene.seed);
  const nominal = buildArray(design);
  const { delayErrorNs, leakDb = -Infinity, dead = [], reversed = [] } = imperfections;
  const channelErrors = Array.from(nominal.amplitudes, (_, channel) => ({
    gainDb: imperfections.gainErrorDb * random.normal() + (dead.includes(channel) ? DEAD_DB : 0),
    phaseDeg: imperfections.phaseErrorDeg * random.normal() + (reversed.includes(channel) ? 180 : 0),
    delayNs: delayErrorNs ? delayErrorNs * random.normal() : 0,
  }));
  const tapered = elementCurrents(nominal.feed, steerBeam(nominal, { scanDeg: 0 }).weights);
  const pathGain = (dbToAmplitude(BROADSIDE_DB) * Math.max(...nominal.amplitudes)) / sum(magnitudes(tapered));
  const noise = dbToAmplitude(BROADSIDE_DB + imperfections.noiseDb) / Math.SQRT2;

  function transmission(frequencyHz: number): [re: number, im: number] {
    const thetaDeg = wrapDeg(scene.azimuthDeg() - imperfections.mountErrorDeg);
    const scale = frequencyHz / design.frequencyHz;
    const isBehind = design.element.kind === 'cos' && Math.abs(thetaDeg) > 90;
    if (isBehind || scale < 0.1 || scale > 10) return [0, 0];

    const array = buildArray(design, frequencyHz);
    const states = scene.states();
    const errorDeg = ({ phaseDeg, delayNs }: ChannelError): number =>
      phaseDeg - 360e-9 * delayNs * (frequencyHz - design.frequencyHz);
    const weights = fromPolar(
      Float64Array.from(states, ({ attenuationDb }, i) =>
        dbToAmplitude(channelErrors[i].gainDb - attenuationDb),
      ),
      Float64Array.from(states, ({ phaseDeg }, i) => radians(phaseDeg + errorDeg(channelErrors[i]))),
    );
    const u = Math.sin(radians(thetaDeg));
    const direction = { u: Float64Array.of(u), v: Float64Array.of(0) };
    const { re, im } = plainArrayFactor(array.elements, elementCurrents(array.feed, weights), direction);
    const gain = pathGain * elementField(array.element, u, 0);
    return [gain * re[0] + dbToAmplitude(BROADSIDE_DB + leakDb), gain * im[0]];
  }

  const response: Response = (parameter, frequenciesHz) => {
    const trace = complexArray(frequenciesHz.length);
    frequenciesHz.forEach((frequencyHz, i) => {
      const [re, im] = parameter[1] === parameter[2] ? [0, 0] : transmission(frequencyHz);
      trace.re[i] = re + noise * random.normal();
      trace.im[i] = im + noise * random.normal();
    });
    return trace;
  };
  return { response, channelErrors };
}
