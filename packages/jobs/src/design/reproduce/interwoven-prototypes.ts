import {
  type ArrayDesign,
  dbToAmplitude,
  feedLossDb,
  lossBudget,
  scanLossDb,
  sideLobeLevelDb,
  simulateCut,
  steps,
  buildArray,
  maximumScanDeg,
} from '@beambench/kernel';
import type { Figure } from '@beambench/plots';
import { beamOf, COLUMN, curve, cutsFigure, interwoven, LIMIT_DB } from './arrays.js';
import { subArrayBeam } from './interwoven-networks.js';
import { claim, type Row, type Section } from './section.js';
import type { Plots } from '../../report/blocks.js';

const BOARD_LOSS =
  'That was measured. The model has the loss of the couplers and of the lines between cells, but not of the dividers, crossings and other lines.';
const SHARED_LOSSES_DB = { 'Power divider board': 5.6, 'Patch columns': 2 };

const ONE_TO_TWO = interwoven(
  {
    kind: 'interwoven',
    inputs: 14,
    antennasPerOutput: 1,
    tau: 0.75,
    gamma: 0.59,
    alpha: dbToAmplitude(-2),
    lineDeg: 720,
  },
  { frequencyHz: 7.8e9, column: COLUMN, lossesDb: { taper: 4.1, feed: 2.3, ...SHARED_LOSSES_DB } },
);
const ONE_TO_FOUR = interwoven(
  {
    kind: 'interwoven',
    inputs: 7,
    antennasPerOutput: 2,
    tau: 0.72,
    gamma: 0.68,
    alpha: dbToAmplitude(-2.5),
    lineDeg: 720,
  },
  { column: COLUMN, lossesDb: { taper: 4.5, feed: 3.3, ...SHARED_LOSSES_DB } },
);

export function oneToTwoPrototype(): Section {
  const worstAtBandEdges = (at: (hz: number) => number): number => Math.max(at(7.7e9), at(7.9e9));
  return {
    heading: 'The 1:2 prototype (§4.3)',
    rows: [
      claim(`It scans, at ${LIMIT_DB} dB, to (§4.3.2)`, {
        thesis: 24,
        computed: maximumScanDeg(buildArray(ONE_TO_TWO), LIMIT_DB),
        within: 1,
        unit: '°',
      }),
      claim('The peak falls, at 24°, by (Fig. 4.18)', {
        thesis: 3,
        computed: scanLossDb(beamOf(ONE_TO_TWO, 24)),
        within: 0.5,
        unit: 'dB',
      }),
      claim('The sub-array pattern falls, at 20°, by (Fig. 4.12)', {
        thesis: 1.5,
        computed: droopDb(ONE_TO_TWO, 20),
        within: 0.5,
        unit: 'dB',
      }),
      claim('From 7.7 to 7.9 GHz, the peak falls at 18° by (§4.3.2)', {
        thesis: 1,
        computed: worstAtBandEdges((hz) => scanLossDb(beamOf(ONE_TO_TWO, 18, hz))),
        within: 0.5,
        unit: 'dB',
      }),
      claim('From 7.7 to 7.9 GHz, side lobes at 24° reach (§4.3.2)', {
        thesis: -10,
        computed: worstAtBandEdges((hz) => sideLobeLevelDb(beamOf(ONE_TO_TWO, 24, hz)) ?? NaN),
        within: 0.5,
        unit: 'dB',
        why: 'That was measured. The thesis does not give the length of the lines as built, and the model has the 720° of §4.2.2.',
      }),
      ...budgetRows(ONE_TO_TWO, 'Table 4.1', { lossDb: 14, gainDbi: 12.4 }),
    ],
    blocks: (plots) =>
      prototypeFigures(plots, ONE_TO_TWO, [0, 12, 24], ['Figs. 4.13 to 4.17', 'Figs. 4.7 and 4.18']),
  };
}

export function oneToFourPrototype(): Section {
  const zigzag = { ...ONE_TO_FOUR, column: { ...COLUMN, zigzagWavelengths: 0.5 } };
  const sllRow = (text: string, thesis: number, scanDeg: number, why: string): Row =>
    claim(text, {
      thesis,
      computed: sideLobeLevelDb(beamOf(ONE_TO_FOUR, scanDeg)),
      within: 0.5,
      unit: 'dB',
      why,
    });
  return {
    heading: 'The 1:4 prototype (§4.4)',
    rows: [
      sllRow(
        'Side lobes at 9° (§4.4.2)',
        -12,
        9,
        'That was measured. The model’s cells are all alike, and its lines exactly 720° long.',
      ),
      sllRow(
        'Side lobes at 11° (abstract)',
        -15,
        11,
        'The abstract also conflicts with §4.4.2, which reports −12 dB at 9°.',
      ),
      claim('The peak falls, at 11°, by (Fig. 4.31)', {
        thesis: 3,
        computed: scanLossDb(beamOf(ONE_TO_FOUR, 11)),
        within: 0.5,
        unit: 'dB',
        why: 'That was measured, and is given as approximate. The model’s cells are all alike.',
      }),
      claim('The sub-array pattern falls, at 10°, by (Fig. 4.25)', {
        thesis: 2.4,
        computed: droopDb(ONE_TO_FOUR, 10),
        within: 0.5,
        unit: 'dB',
        why: 'That was measured, on the steep edge of the pattern, where half a degree makes such a difference.',
      }),
      ...budgetRows(ONE_TO_FOUR, 'Table 4.2', { lossDb: 15.4, gainDbi: 10.5 }),
    ],
    blocks: (plots) => [
      ...prototypeFigures(plots, ONE_TO_FOUR, [0, 6, 11], ['Figs. 4.26 to 4.30', 'Figs. 4.22 and 4.31']),
      cutsFigure(plots, 'Fig. 4.34: zig-zag columns, at 9°', [
        ['Straight', beamOf(ONE_TO_FOUR, 9)],
        ['Zig-zag', beamOf(zigzag, 9)],
      ]),
    ],
  };
}

function droopDb(design: ArrayDesign, thetaDeg: number): number {
  const { levelDb } = simulateCut(subArrayBeam(design), Float64Array.of(0, thetaDeg));
  return levelDb[0] - levelDb[1];
}

function budgetRows(design: ArrayDesign, table: string, thesis: { lossDb: number; gainDbi: number }): Row[] {
  const beam = beamOf(design, 0);
  const { directivityDbi, lossDb, gainDbi } = lossBudget(design, beam);
  return [
    claim(`Loss in the network at broadside (${table})`, {
      thesis: design.lossesDb?.feed ?? NaN,
      computed: feedLossDb(beam),
      within: 0.5,
      unit: 'dB',
      why: BOARD_LOSS,
    }),
    claim(`Total of the measured losses (${table})`, {
      thesis: thesis.lossDb,
      computed: lossDb,
      within: 0.01,
      unit: 'dB',
    }),
    claim(`Directivity, with patches ${COLUMN.spacingWavelengths} λ apart`, {
      thesis: 26.5,
      computed: directivityDbi,
      within: 0.5,
      unit: 'dBi',
    }),
    claim('Gain at broadside, after the measured losses', {
      thesis: thesis.gainDbi,
      computed: gainDbi,
      within: 0.5,
      unit: 'dBi',
    }),
  ];
}

function prototypeFigures(
  plots: Plots,
  design: ArrayDesign,
  scansDeg: readonly number[],
  [patterns, losses]: readonly [string, string],
): Figure[] {
  const scans = steps(0, 1.25 * Math.max(...scansDeg), 0.25);
  return [
    cutsFigure(plots, `${patterns}: beams, as simulated`, [
      ...scansDeg.map((scan) => [`${scan}°`, beamOf(design, scan)] as const),
      ['Sub-array', subArrayBeam(design)],
    ]),
    plots.lineFigure(
      [
        curve('Absorbed in the network', scans, (scan) => feedLossDb(beamOf(design, scan))),
        curve('Fall of the peak', scans, (scan) => scanLossDb(beamOf(design, scan))),
      ],
      { title: `${losses}: loss against scan`, xLabel: 'Scan (°)', yLabel: 'Loss (dB)' },
    ),
  ];
}
