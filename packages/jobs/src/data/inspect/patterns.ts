import {
  asRealizedGain,
  cutMetrics,
  cutOf,
  patternSummary,
  type PatternSummary,
  planeName,
  planeOf,
  sphereMap,
} from '@beambench/analysis';
import { highest, type Pattern, type Quantity, radians, wrapDeg } from '@beambench/kernel';
import type { TextTable, Trace } from '@beambench/plots';
import { fixed } from '../../report/words.js';
import { frequenciesOf } from '../choose.js';
import { listed, type Opened } from '../open.js';
import { type Described, fewOf, figures, hertz, longTable, type Views } from '../views.js';

const MAP_RANGE_DB = 40;
/** As a sine. The φ of a peak this close to a pole says little. */
const NEAR_POLE = 0.05;

const LEVELS: Record<Quantity, readonly [name: string, unit: string]> = {
  directivity: ['Directivity', 'dBi'],
  gain: ['Gain', 'dBi'],
  'realized-gain': ['Realized gain', 'dBi'],
  field: ['Field r·E', 'dBV'],
  transmission: ['Transmission', 'dB'],
  level: ['Level', 'dB'],
};

export interface Summary extends PatternSummary {
  readonly frequencyHz: number | null;
  readonly label: string | null;
  readonly quantity: Quantity;
  readonly samples: number;
  readonly polarisations: readonly string[];
  /** Of a field whose file says what power drove it. */
  readonly realizedGainDbi: number | null;
  /** These two are of a single cut. */
  readonly hpbwDeg: number | null;
  readonly sllDb: number | null;
}

/** The headline figures are those of the pattern with the highest peak. */
export interface PatternResult extends Omit<Summary, 'frequencyHz' | 'label'> {
  readonly kind: 'pattern';
  readonly frequenciesHz: readonly number[];
  readonly patterns: readonly Summary[];
}

export function inspectPatterns(
  { patterns, statedPeakDb, notes }: Opened<'pattern'>,
  title: string,
): Described<PatternResult> {
  const summaries = patterns.map(summaryOf);
  const peaksDb = summaries.map(({ peakDb }) => peakDb);
  const strongest = peaksDb.indexOf(highest(peaksDb));
  const { frequencyHz: _hz, label: _label, ...top } = summaries[strongest];
  const frequenciesHz = frequenciesOf(patterns);
  const peakDb = statedPeakDb ?? top.peakDb;
  const [name, unit] = LEVELS[top.quantity];
  const optional: [string, string][] = [
    ['Strongest', patterns.length > 1 ? nameOf(patterns[strongest], patterns) : '-'],
    ['Polarisations', top.polarisations.join(', ') || '-'],
    ['Half-power width', fixed(top.hpbwDeg, 2, '°')],
    ['SLL', fixed(top.sllDb, 2, ' dB')],
    ['Directivity', fixed(top.directivityDbi, 2, ' dBi')],
    ['Realized gain', fixed(top.realizedGainDbi, 2, ' dBi')],
    ['Efficiency', percent(top.efficiency)],
    ['Radiated power', top.radiatedPowerW === null ? '-' : `${top.radiatedPowerW.toPrecision(4)} W`],
  ];
  const table = {
    heading: ['', 'Peak', 'At', 'Half-power width', 'SLL', 'Directivity', 'Efficiency'],
    rows: summaries.map((one, i) => [
      nameOf(patterns[i], patterns),
      fixed(one.peakDb, 2, ` ${LEVELS[one.quantity][1]}`),
      directionOf(one, patterns[i]),
      fixed(one.hpbwDeg, 2, '°'),
      fixed(one.sllDb, 2, ' dB'),
      fixed(one.directivityDbi, 2, ' dBi'),
      percent(one.efficiency),
    ]),
  };
  const partial =
    top.directivityDbi !== null && top.polarisations.length === 1
      ? [`directivity and efficiency count the ${top.polarisations[0]} polarisation alone, as if it were all`]
      : [];
  return {
    result: {
      kind: 'pattern',
      frequenciesHz,
      ...top,
      peakDb,
      patterns: summaries,
      notes: [...notes, ...partial],
    },
    facts: [
      ['Quantity', name.toLowerCase().replace('r·e', 'r·E')],
      ['Frequencies', listed(frequenciesHz.map(hertz)) || 'not stated'],
      ['Coverage', `${top.coverage}, ${top.samples.toLocaleString('en-US')} directions`],
      [
        'Peak',
        `${fixed(peakDb, 2)} ${unit} ${statedPeakDb === undefined ? `at ${directionOf(top, patterns[strongest])}` : 'as stated'}`,
      ],
      ...optional.filter(([, value]) => value !== '-'),
    ],
    blocks: [
      ...figures(viewsOf(patterns, strongest, summaries[strongest], title)),
      patterns.length > 1 && longTable(withoutEmptyColumns(table)),
    ],
  };
}

function summaryOf(pattern: Pattern): Summary {
  const plane = planeOf(pattern);
  const cut = plane && cutOf(pattern, plane);
  const isReadable = cut && new Set(cut.thetaDeg.map((angle) => Math.round(wrapDeg(angle) * 1e3))).size > 4;
  const { hpbwDeg = null, sllDb = null } = isReadable ? cutMetrics(cut) : {};
  const gain = asRealizedGain(pattern);
  return {
    frequencyHz: pattern.frequencyHz ?? null,
    label: pattern.label ?? null,
    quantity: pattern.quantity,
    samples: pattern.levelDb.length,
    polarisations: pattern.components?.map(({ polarisation }) => polarisation) ?? [],
    ...patternSummary(pattern),
    realizedGainDbi: gain ? highest(gain.levelDb) : null,
    hpbwDeg,
    sllDb,
  };
}

function withoutEmptyColumns({ heading, rows }: TextTable): TextTable {
  const hasValues = heading.map((_, i) => rows.some((cells) => cells[i] !== '-'));
  const kept = (cells: readonly string[]): string[] => cells.filter((_, i) => hasValues[i]);
  return { heading: kept(heading), rows: rows.map(kept) };
}

function percent(share: number | null): string {
  return fixed(share === null ? null : 100 * share, 1, '%');
}

function directionOf({ peakThetaDeg, peakPhiDeg }: PatternSummary, { phiDeg }: Pattern): string {
  const theta = fixed(peakThetaDeg, 1, '°');
  return phiDeg.some((phi) => phi !== 0) ? `θ = ${theta}, φ = ${fixed(peakPhiDeg, 1, '°')}` : theta;
}

/** What tells it from the others. */
function nameOf({ frequencyHz, label }: Pattern, all: readonly Pattern[]): string {
  const differs = all.some((other) => other.frequencyHz !== frequencyHz);
  return [differs && hertz(frequencyHz ?? null), label].filter(Boolean).join(' ');
}

/** Several cuts are drawn together. Of anything wider, the planes of the strongest pattern are. */
function viewsOf(patterns: readonly Pattern[], strongest: number, top: Summary, file: string): Views {
  const pattern = patterns[strongest];
  const [quantity, unit] = LEVELS[pattern.quantity];
  const levelLabel = `${quantity} (${unit})`;
  const isCut = top.coverage === 'cut';
  const title = isCut || patterns.length === 1 ? file : `${file}: ${nameOf(pattern, patterns)}`;
  const cuts = (): { name: string; cut: Pattern }[] =>
    isCut
      ? fewOf(patterns.filter(({ quantity: own }) => own === pattern.quantity)).flatMap((one) => {
          const plane = planeOf(one);
          return plane ? [{ name: nameOf(one, patterns), cut: cutOf(one, plane) }] : [];
        })
      : planesOf(pattern, top).map((phiDeg) => ({
          name: planeName({ phiDeg }),
          cut: cutOf(pattern, { phiDeg }),
        }));
  /** A lone cut has room for its polarisations too. */
  const traces = (): Trace[] =>
    cuts().flatMap(({ name, cut: { thetaDeg: anglesDeg, levelDb, components = [] } }, _, { length }) => [
      { name: name || 'total', anglesDeg, levelsDb: levelDb },
      ...(length > 1 || components.length < 2 ? [] : components).map((one) => ({
        name: one.polarisation,
        anglesDeg,
        levelsDb: one.levelDb,
      })),
    ]);

  const phase: Views[string] = ({ lineFigure }) => {
    const series = cuts().flatMap(({ name, cut: { thetaDeg: x, phaseDeg, components = [] } }) =>
      (phaseDeg ? [{ polarisation: '', phaseDeg }] : components).flatMap((wave) =>
        wave.phaseDeg
          ? [{ name: `${name} ${wave.polarisation}`.trim(), x, y: wave.phaseDeg.map(wrapDeg) }]
          : [],
      ),
    );
    return lineFigure(fewOf(series), {
      title,
      xLabel: 'Angle θ (°)',
      yLabel: 'Phase (°)',
      yRange: [-180, 180],
    });
  };
  const map: Views[string] = ({ mapFigure }) => {
    const { thetasDeg, phisDeg, valuesDb } = sphereMap(pattern);
    return mapFigure(
      { x: phisDeg, y: thetasDeg, values: valuesDb },
      {
        title,
        xLabel: 'φ (°)',
        yLabel: 'θ (°)',
        valueLabel: levelLabel,
        range: [top.peakDb - MAP_RANGE_DB, top.peakDb],
      },
    );
  };
  return {
    db: ({ cutFigure }) => cutFigure(traces(), { title, levelLabel }),
    polar: ({ polarFigure }) => polarFigure(traces(), { title, unit }),
    ...([pattern, ...(pattern.components ?? [])].some(({ phaseDeg }) => phaseDeg) && { phase }),
    ...(top.coverage.includes('sphere') && { map }),
  };
}

/** The φ of each cut that there is, or else of the one through the peak and the one nearest to square with it. */
function planesOf({ phiDeg }: Pattern, { coverage, peakThetaDeg, peakPhiDeg }: Summary): readonly number[] {
  const within180 = (phi: number): number => Number((((phi % 180) + 180) % 180).toFixed(3)) % 180;
  const planes = [...new Set(phiDeg.map(within180))].sort((a, b) => a - b);
  if (coverage === 'cuts') return fewOf(planes);
  const first = Math.abs(Math.sin(radians(peakThetaDeg))) < NEAR_POLE ? planes[0] : within180(peakPhiDeg);
  const offSquare = (phi: number): number => Math.abs(Math.abs(phi - first) - 90);
  return [...new Set([first, planes.reduce((best, phi) => (offSquare(phi) < offSquare(best) ? phi : best))])];
}
