import { levelTrace, networkSummary, type TermSummary } from '@beambench/analysis';
import { highest, InputError, lowest } from '@beambench/kernel';
import { measuredTerms, type Network, type Term } from '@beambench/rf';
import type { Fact } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import { networkViews } from '../network-views.js';
import { listed, type Opened, type OpenOptions } from '../open.js';
import { type Described, fewOf, figures, frequencyAxis, hertz, longTable, type Views } from '../views.js';

const UNITS: Partial<Record<string, string>> = { voltage: ' V', capacitance: ' pF', angle: '°' };
const TERM_HEADING = ['Least', 'Most', 'Dip or peak', 'Its bandwidth'];

interface Shape {
  readonly ports: number;
  readonly points: number;
  readonly firstHz: number;
  readonly lastHz: number;
  readonly z0Ohm: readonly number[];
  readonly hasPhase: boolean;
}

export interface NetworkResult extends Shape {
  readonly kind: 'network';
  /** The matrix at each end, row by row, as real and imaginary parts. */
  readonly firstS: readonly (readonly number[])[];
  readonly lastS: readonly (readonly number[])[];
  readonly noisePoints: number;
  readonly modes?: Network['modes'];
  readonly terms: readonly TermSummary[];
}

export interface SweepResult extends Shape {
  readonly kind: 'sweep';
  readonly variable: string;
  readonly values: readonly number[];
  readonly steps: readonly (TermSummary & { readonly value: number; readonly name: string })[];
}

export function inspectNetwork(
  { network, notes }: Opened<'network'>,
  title: string,
  { parameter }: OpenOptions,
): Described<NetworkResult> {
  const { ports, frequenciesHz, s, noise = [], modes } = network;
  const matrixAt = (point: number): number[][] =>
    Array.from({ length: ports ** 2 }, (_, term) =>
      [s.re, s.im].map((part) => part[point * ports ** 2 + term]),
    );
  const terms = termsOf(network, parameter);
  const summaries = networkSummary(network, terms);
  const viewsOf = (drawn: readonly Term[]): Views =>
    networkViews(
      fewOf(drawn).map((term) => ({ name: term.name, network, term })),
      title,
    );
  // Of many ports, what one of them drives is drawn, and on the Smith chart every reflection.
  const driven = terms.filter(({ fromPort }) => terms.length <= 4 || fromPort === terms[0].fromPort);
  const reflections = terms.filter(({ toPort, fromPort }) => toPort === fromPort);
  const smith = Object.entries(viewsOf(reflections)).filter(([name]) => name === 'smith');
  const shape = shapeOf(network);
  return {
    result: {
      kind: 'network',
      ...shape.result,
      firstS: matrixAt(0),
      lastS: matrixAt(frequenciesHz.length - 1),
      noisePoints: noise.length,
      modes,
      terms: summaries,
      notes: [...notes, ...shape.notes],
    },
    facts: [
      ...shape.facts,
      modes && ['Modes', modes.join(' ')],
      noise.length > 0 && ['Noise data', counted(noise.length, 'point')],
    ],
    blocks: [
      ...figures({ ...viewsOf(driven), ...Object.fromEntries(smith) }),
      longTable({
        heading: ['', ...TERM_HEADING],
        rows: summaries.map((one) => [one.parameter, ...termCells(one)]),
      }),
    ],
  };
}

export function inspectSweep(
  { sweep: { variable, steps }, notes }: Opened<'sweep'>,
  title: string,
  { parameter }: OpenOptions,
): Described<SweepResult> {
  const term = termsOf(steps[0].network, parameter).at(0);
  if (!term) throw new InputError(`${steps[0].name} holds only zeros`);
  const unit = UNITS[variable] ?? '';
  const summaries = steps.map(({ value, name, network }) => ({
    value,
    name,
    ...networkSummary(network, [term])[0],
  }));
  const stepName = ({ value, name }: (typeof steps)[number]): string =>
    variable === 'step' ? `${value}: ${name}` : `${value}${unit}`;
  const shape = shapeOf(steps[0].network);
  const { frequenciesHz } = steps[0].network;
  const isOneGrid = steps.every(
    ({ network }) =>
      network.frequenciesHz.every((hz, i) => hz === frequenciesHz[i]) &&
      network.frequenciesHz.length === frequenciesHz.length,
  );
  const map: Views[string] = ({ mapFigure }) => {
    const { xLabel, scaled } = frequencyAxis(highest(frequenciesHz));
    const values = steps.flatMap(({ network }) => [...levelTrace(network, term).levelsDb]);
    return mapFigure(
      { x: frequenciesHz.map(scaled), y: steps.map(({ value }) => value), values },
      {
        title: `${title}: ${term.name}`,
        xLabel,
        yLabel: unit ? `${variable} (${unit.trim()})` : variable,
        valueLabel: 'Level (dB)',
        range: [Math.max(lowest(values), highest(values) - 40) - 1e-6, highest(values)],
      },
    );
  };
  return {
    result: {
      kind: 'sweep',
      variable,
      values: steps.map(({ value }) => value),
      ...shape.result,
      steps: summaries,
      notes: [
        ...notes,
        ...shape.notes,
        ...(isOneGrid ? [] : ["its steps differ in their frequencies; these are the first's"]),
      ],
    },
    facts: [
      ['Sweep', `${counted(steps.length, 'step')} of ${variable}`],
      ...shape.facts,
      ['Shown', term.name],
    ],
    blocks: [
      ...figures({
        ...networkViews(
          fewOf(steps).map((step) => ({ name: stepName(step), network: step.network, term })),
          `${title}: ${term.name}`,
        ),
        ...(isOneGrid && { map }),
      }),
      longTable({
        heading: [variable, ...TERM_HEADING],
        rows: summaries.map((one, i) => [stepName(steps[i]), ...termCells(one)]),
      }),
    ],
  };
}

function termsOf(network: Network, parameter?: string): Term[] {
  const terms = measuredTerms(network);
  const wanted = terms.filter(({ name }) => name === (parameter?.toUpperCase() ?? name));
  if (wanted.length > 0 || parameter === undefined) return wanted;
  throw new InputError(
    `there is no data for ${parameter}; there is for ${listed(terms.map(({ name }) => name))}`,
  );
}

function termCells({ leastDb, mostDb, resonanceHz, bandwidthHz }: TermSummary): string[] {
  return [fixed(leastDb, 2, ' dB'), fixed(mostDb, 2, ' dB'), hertz(resonanceHz), hertz(bandwidthHz)];
}

function shapeOf(network: Network): { result: Shape; facts: Fact[]; notes: string[] } {
  const { ports, frequenciesHz, z0Ohm, z0ByPointOhm, isMagnitudeOnly = false } = network;
  const [points, firstHz, lastHz] = [frequenciesHz.length, frequenciesHz[0], highest(frequenciesHz)];
  const references = new Set(z0Ohm).size === 1 ? z0Ohm.slice(0, 1) : z0Ohm;
  return {
    result: { ports, points, firstHz, lastHz, z0Ohm, hasPhase: !isMagnitudeOnly },
    facts: [
      ['Ports', `${ports}`],
      ['Frequencies', `${counted(points, 'point')}, ${hertz(firstHz)} to ${hertz(lastHz)}`],
      ['Reference', `${listed(references.map((ohms) => Number(ohms.toPrecision(5))))} Ω`],
    ],
    notes: [
      ...(isMagnitudeOnly ? ['it has levels but no phase'] : []),
      ...(z0ByPointOhm
        ? ['its references are complex or vary with frequency; convert --z0 50 renormalises it']
        : []),
    ],
  };
}
