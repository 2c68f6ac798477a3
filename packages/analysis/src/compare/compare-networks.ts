import {
  amplitudeToDb,
  type Complex,
  cx,
  degrees,
  highest,
  InputError,
  magnitudes,
  sum,
} from '@beambench/kernel';
import { measuredTerms, type Network, renormalise, scatteringAt, type Term, traceOf } from '@beambench/rf';
import { difference } from './comparison.js';
import { floorOf } from './level-fit.js';
import { type LevelTrace, type Resonance, resonanceOf } from './resonance.js';

export interface NetworkOptions {
  /** Such as `S21`. By default the first that both hold. */
  readonly parameter?: string;
  readonly bandHz?: readonly [from: number, to: number];
  /** The level of a reflection at the edges of its band. Default −10 dB. */
  readonly thresholdDb?: number;
  /** Relative to the simulated trace's highest level. Levels below it count as equal. Default −30 dB. */
  readonly floorDb?: number;
}

/** Over the frequencies that both cover, with no offset taken out. */
export interface TermErrors {
  readonly parameter: string;
  /** The mean of measured minus simulated. */
  readonly levelOffsetDb: number;
  readonly rmsErrorDb: number;
  readonly worstErrorDb: number;
  /** These two are null without phase. The second is 20·log₁₀ RMS|S measured − S simulated|. */
  readonly rmsPhaseErrorDeg: number | null;
  readonly vectorErrorDb: number | null;
}

export interface NetworkComparison extends TermErrors {
  readonly resonanceShiftHz: number | null;
  readonly bandwidthDifferenceHz: number | null;
  readonly measured: Resonance;
  readonly simulated: Resonance;
  readonly floorDb: number;
  readonly samples: number;
  /** Every term that both hold. */
  readonly terms: readonly TermErrors[];
  /** The two as they were compared: within the band, and on one reference. */
  readonly overlay: Readonly<Record<'measured' | 'simulated', Network>>;
}

/** Where both have phase, the simulation is first brought to the measurement's reference impedances. */
export function compareNetworks(
  measured: Network,
  simulated: Network,
  options: NetworkOptions = {},
): NetworkComparison {
  const floorDb = floorOf(options);
  const [range, model] = onOneReference(measured, simulated);
  const bandHz = sharedBand([range, model], options.bandHz);
  const modelled = new Set(measuredTerms(model).map(placeOf));
  const shared = measuredTerms(range).filter((one) => modelled.has(placeOf(one)));
  const term = shared.find(({ name }) => name === (options.parameter?.toUpperCase() ?? name));
  if (!term) {
    const held =
      shared.length > 0
        ? `they share ${shared
            .slice(0, 16)
            .map(({ name }) => name)
            .join(', ')}`
        : 'they share none';
    throw new InputError(`the networks do not both hold ${options.parameter ?? 'one parameter'}; ${held}`);
  }

  const overlay = { measured: within(range, bandHz), simulated: within(model, bandHz) };
  const [coarser] = [overlay.measured.frequenciesHz, overlay.simulated.frequenciesHz].sort(
    (a, b) => a.length - b.length,
  );
  if (coarser.length === 0)
    throw new InputError('one of the networks has no point in the band that they share');
  const matrices = [range, model].map((network) => Array.from(coarser, (hz) => scatteringAt(network, hz)));
  const terms = shared.map((one) => {
    const [m, s] = [range, model].map(({ ports }, i) =>
      matrices[i].map((matrix) => matrix[(one.toPort - 1) * ports + one.fromPort - 1]),
    );
    return {
      parameter: one.name,
      ...errorsOf(m, s, floorDb, !range.isMagnitudeOnly && !model.isMagnitudeOnly),
    };
  });

  const expected = resonanceOf(term, levelTrace(overlay.simulated, term), options.thresholdDb);
  const found = resonanceOf(
    term,
    levelTrace(overlay.measured, term),
    options.thresholdDb,
    expected.resonanceHz ?? undefined,
  );
  return {
    ...terms[shared.indexOf(term)],
    resonanceShiftHz: difference(found.resonanceHz, expected.resonanceHz),
    bandwidthDifferenceHz: difference(found.bandwidthHz, expected.bandwidthHz),
    measured: found,
    simulated: expected,
    floorDb,
    samples: coarser.length,
    terms,
    overlay,
  };
}

function placeOf({ toPort, fromPort }: Term): string {
  return `${toPort},${fromPort}`;
}

function onOneReference(measured: Network, simulated: Network): [Network, Network] {
  if (measured.modes?.join() !== simulated.modes?.join())
    throw new InputError('the networks do not have the same modes, so their terms are not alike');
  // Levels alone cannot be renormalised, so then the other network gives way.
  const fixed = simulated.isMagnitudeOnly ? simulated : measured;
  const moved = (network: Network): Network =>
    renormalise(
      network,
      network.z0Ohm.map((ohms, port) => fixed.z0Ohm.at(port) ?? ohms),
    );
  return [moved(measured), moved(simulated)];
}

function sharedBand(
  networks: readonly Network[],
  wanted: NetworkOptions['bandHz'] = [0, Infinity],
): [number, number] {
  const from = Math.max(wanted[0], ...networks.map(({ frequenciesHz }) => frequenciesHz[0]));
  const to = Math.min(
    wanted[1],
    ...networks.map(({ frequenciesHz }) => frequenciesHz[frequenciesHz.length - 1]),
  );
  if (from > to)
    throw new InputError(`the networks share no frequency${wanted[1] < Infinity ? ' in that band' : ''}`);
  return [from, to];
}

/** Of a network whose references do not vary. */
function within(network: Network, [fromHz, toHz]: readonly [number, number]): Network {
  const { ports, frequenciesHz, s } = network;
  const first = frequenciesHz.findIndex((hz) => hz >= fromHz);
  const end = frequenciesHz.findLastIndex((hz) => hz <= toHz) + 1;
  const part = (values: Float64Array, each: number): Float64Array =>
    values.subarray(first * each, end * each);
  return {
    ...network,
    frequenciesHz: part(frequenciesHz, 1),
    s: { re: part(s.re, ports ** 2), im: part(s.im, ports ** 2) },
  };
}

export function levelTrace(network: Network, { toPort, fromPort }: Term): LevelTrace {
  const levelsDb = magnitudes(traceOf(network, toPort, fromPort)).map(amplitudeToDb);
  return { frequenciesHz: network.frequenciesHz, levelsDb };
}

function errorsOf(
  measured: readonly Complex[],
  simulated: readonly Complex[],
  floorDb: number,
  hasPhase: boolean,
): Omit<TermErrors, 'parameter'> {
  const [m, s] = [measured, simulated].map((values) => values.map((value) => amplitudeToDb(cx.abs(value))));
  const leastDb = highest(s) + floorDb;
  const above = [...m.keys()].filter((i) => Math.max(m[i], s[i]) > leastDb);
  const errorsDb = above.map((i) => Math.max(m[i], leastDb) - Math.max(s[i], leastDb));
  const rms = (values: readonly number[]): number =>
    Math.sqrt(sum(values.map((value) => value * value)) / values.length);
  return {
    levelOffsetDb: sum(errorsDb) / errorsDb.length,
    rmsErrorDb: rms(errorsDb),
    worstErrorDb: highest(errorsDb.map(Math.abs)),
    rmsPhaseErrorDeg: hasPhase
      ? degrees(rms(above.map((i) => cx.arg(cx.mul(measured[i], cx.conj(simulated[i]))))))
      : null,
    vectorErrorDb: hasPhase
      ? amplitudeToDb(rms(measured.map((value, i) => cx.abs(cx.sub(value, simulated[i])))))
      : null,
  };
}
