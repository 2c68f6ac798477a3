import {
  type ArrayDesign,
  beamField,
  buildArray,
  channelFields,
  type Complex,
  type ComplexArray,
  cx,
  highest,
  lowest,
  type PhasedArray,
  complexArray,
  dbToAmplitude,
  elementCurrents,
  elementField,
  fromPolar,
  magnitudes,
  plainArrayFactor,
  radians,
  seededRandom,
  SPEED_OF_LIGHT_M_PER_S,
  sum,
  wrapDeg,
} from '@beambench/kernel';
import type { BoardFaults, ChannelState, StateSpread } from './board.js';
import type { Response } from './ena.js';

/** S21 with the array tapered and facing the range antenna. */
const BROADSIDE_DB = -35;
const DEAD_DB = -60;

/** What the virtual bench hides from those who measure it. */
export interface Imperfections extends StateSpread, BoardFaults {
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
  /** From the array's centre to the range antenna. By default, the far field. */
  readonly distanceM?: number;
}

/** An array on a turntable, on port 1, and a range antenna on port 2. Both are matched. Fields are plain sums. */
export function virtualChamber(scene: Scene): { response: Response; channelErrors: ChannelError[] } {
  const { design, imperfections, distanceM } = scene;
  const random = seededRandom(scene.seed);
  const nominal = buildArray(design);
  const { delayErrorNs, leakDb = -Infinity, dead = [], reversed = [] } = imperfections;
  const channelErrors = Array.from(nominal.amplitudes, (_, channel) => ({
    gainDb: imperfections.gainErrorDb * random.normal() + (dead.includes(channel) ? DEAD_DB : 0),
    phaseDeg: imperfections.phaseErrorDeg * random.normal() + (reversed.includes(channel) ? 180 : 0),
    delayNs: delayErrorNs ? delayErrorNs * random.normal() : 0,
  }));
  const pathGain = (dbToAmplitude(BROADSIDE_DB) * highest(nominal.amplitudes)) / fullField(nominal);
  const arrays = new Map<number, PhasedArray>();
  const noise = dbToAmplitude(BROADSIDE_DB + imperfections.noiseDb) / Math.SQRT2;

  function transmission(frequencyHz: number): [re: number, im: number] {
    const thetaDeg = wrapDeg(scene.azimuthDeg() - imperfections.mountErrorDeg);
    const scale = frequencyHz / design.frequencyHz;
    const isBehind = design.element.kind === 'cos' && Math.abs(thetaDeg) > 90;
    if (isBehind || scale < 0.1 || scale > 10) return [0, 0];

    const array = arrays.get(frequencyHz) ?? buildArray(design, frequencyHz);
    arrays.set(frequencyHz, array);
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
    const { re, im } =
      distanceM === undefined ? fieldAt(array, weights, u) : nearFieldAt(array, weights, u, distanceM);
    return [pathGain * re + dbToAmplitude(BROADSIDE_DB + leakDb), pathGain * im];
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

function fieldAt(array: PhasedArray, weights: ComplexArray, u: number): Complex {
  const direction = { u: Float64Array.of(u), v: Float64Array.of(0) };
  if (array.element.kind === 'measured')
    return cx.at(beamField({ array, weights }, direction, { precision: 'double' }), 0);
  const factor = plainArrayFactor(array.elements, elementCurrents(array.feed, weights), direction);
  return cx.scale(cx.at(factor, 0), elementField(array.element, u, 0));
}

/** A spherical wave from each element to the range antenna, over that from the array's centre. */
function nearFieldAt(array: PhasedArray, weights: ComplexArray, u: number, distanceM: number): Complex {
  const { x, y } = array.elements;
  const range = (distanceM * array.frequencyHz) / SPEED_OF_LIGHT_M_PER_S;
  const [middleX, middleY] = [x, y].map((places) => (highest(places) + lowest(places)) / 2);
  const probe = [middleX + range * u, middleY, range * Math.sqrt(1 - u * u)];
  const currents = elementCurrents(array.feed, weights);
  const waves = Array.from(x, (_, n) => {
    const [dx, dy] = [probe[0] - x[n], probe[1] - y[n]];
    const path = Math.hypot(dx, dy, probe[2]);
    const wave = cx.polar(range / path, -2 * Math.PI * (path - range - middleX * u));
    return cx.mul(cx.mul(cx.at(currents, n), ownField(array, n, dx / path, dy / path)), wave);
  });
  return waves.reduce(cx.add);
}

/** One element's far field, with its phase counted from where it stands. */
function ownField(array: PhasedArray, element: number, u: number, v: number): Complex {
  if (array.element.kind !== 'measured') return cx.of(elementField(array.element, u, v));
  const feed = { ...array.feed, channels: 1, entries: [{ element, channel: 0, re: 1, im: 0 }] };
  const alone = { array: { ...array, feed }, weights: cx.toArray([cx.of(1)]) };
  const field = beamField(alone, { u: Float64Array.of(u), v: Float64Array.of(v) }, { precision: 'double' });
  const { x, y } = array.elements;
  return cx.mul(cx.at(field, 0), cx.polar(1, -2 * Math.PI * (x[element] * u + y[element] * v)));
}

/** At broadside, with the channels tapered and all in phase. */
function fullField(array: PhasedArray): number {
  const fields = channelFields(array, { u: Float64Array.of(0), v: Float64Array.of(0) });
  return sum(fields.map((field, channel) => array.amplitudes[channel] * magnitudes(field)[0]));
}
