import { levelTrace, networkSummary, type TermSummary } from '@beambench/analysis';
import { highest, InputError, lowest } from '@beambench/kernel';
import { measuredTerms, type Network, type Term } from '@beambench/rf';
import { hertz } from '../../reports/comparison.js';
import { counted, fixed } from '../../terminal/text.js';
import { networkViews } from './network-views.js';
import { listed, type Opened, type OpenOptions } from './open.js';
import { fewOf, type Findings, frequencyAxis, type Views } from './views.js';

const UNITS: Partial<Record<string, string>> = { voltage: ' V', capacitance: ' pF', angle: '°' };
const TERM_HEADING = ['Least', 'Most', 'Dip or peak', 'Its bandwidth'];

export function inspectNetwork(
  { network, notes }: Opened<'network'>,
  title: string,
  { parameter }: OpenOptions,
): Findings {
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
    json: {
      ...shape.json,
      firstS: matrixAt(0),
      lastS: matrixAt(frequenciesHz.length - 1),
      noisePoints: noise.length,
      modes,
      terms: summaries,
    },
    facts: [
      ...shape.facts,
      ...(modes ? [['Modes', modes.join(' ')] as const] : []),
      ...(noise.length > 0 ? [['Noise data', counted(noise.length, 'point')] as const] : []),
    ],
    tables: [
      { heading: ['', ...TERM_HEADING], rows: summaries.map((one) => [one.parameter, ...termCells(one)]) },
    ],
    views: { ...viewsOf(driven), ...Object.fromEntries(smith) },
    notes: [...notes, ...shape.notes],
  };
}

export function inspectSweep(
  { sweep: { variable, steps }, notes }: Opened<'sweep'>,
  title: string,
  { parameter }: OpenOptions,
): Findings {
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
    json: { variable, values: steps.map(({ value }) => value), ...shape.json, steps: summaries },
    facts: [
      ['Sweep', `${counted(steps.length, 'step')} of ${variable}`],
      ...shape.facts,
      ['Shown', term.name],
    ],
    tables: [
      {
        heading: [variable, ...TERM_HEADING],
        rows: summaries.map((one, i) => [stepName(steps[i]), ...termCells(one)]),
      },
    ],
    views: {
      ...networkViews(
        fewOf(steps).map((step) => ({ name: stepName(step), network: step.network, term })),
        `${title}: ${term.name}`,
      ),
      ...(isOneGrid && { map }),
    },
    notes: [
      ...notes,
      ...shape.notes,
      ...(isOneGrid ? [] : ["its steps differ in their frequencies; these are the first's"]),
    ],
  };
}

/** Columns that are neither a network nor a pattern. */
export function inspectCurves({ axis, curves, notes }: Opened<'curves'>, title: string): Findings {
  const isFrequency = axis.unit === 'Hz';
  const ends = [axis.values[0], axis.values[axis.values.length - 1]];
  const finite = curves.map((curve) => ({ ...curve, values: curve.values.filter(Number.isFinite) }));
  const summaries = finite.flatMap(({ values, ...about }) =>
    values.length === 0
      ? []
      : [
          {
            ...about,
            first: values[0],
            last: values[values.length - 1],
            least: lowest(values),
            most: highest(values),
          },
        ],
  );
  const { xLabel, scaled } = isFrequency
    ? frequencyAxis(highest(axis.values))
    : { xLabel: 'Angle (°)', scaled: (angleDeg: number) => angleDeg };
  return {
    json: {
      points: axis.values.length,
      ...(isFrequency ? { firstHz: ends[0], lastHz: ends[1] } : { firstDeg: ends[0], lastDeg: ends[1] }),
      curves: summaries,
    },
    facts: [
      [
        isFrequency ? 'Frequencies' : 'Angles',
        `${counted(axis.values.length, 'point')}, ${ends.map((end) => (isFrequency ? hertz(end) : `${end}°`)).join(' to ')}`,
      ],
    ],
    tables: [
      {
        heading: ['', 'Least', 'Most'],
        rows: summaries.map(({ name, least, most }) => [name, least.toPrecision(6), most.toPrecision(6)]),
      },
    ],
    views: {
      curves: ({ lineFigure }) =>
        lineFigure(
          fewOf(curves).map(({ name, values }) => ({ name, x: axis.values.map(scaled), y: values })),
          { title, xLabel, yLabel: curves.length === 1 ? curves[0].name : 'Value' },
        ),
    },
    notes,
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

function shapeOf(network: Network): Pick<Findings, 'json' | 'facts' | 'notes'> {
  const { ports, frequenciesHz, z0Ohm, z0ByPointOhm, isMagnitudeOnly = false } = network;
  const [points, firstHz, lastHz] = [frequenciesHz.length, frequenciesHz[0], highest(frequenciesHz)];
  const references = new Set(z0Ohm).size === 1 ? z0Ohm.slice(0, 1) : z0Ohm;
  return {
    json: { ports, points, firstHz, lastHz, z0Ohm, hasPhase: !isMagnitudeOnly },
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
