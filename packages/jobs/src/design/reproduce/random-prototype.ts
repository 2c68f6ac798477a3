import {
  buildArray,
  coneMetrics,
  farFieldDistanceM,
  lossBudget,
  maximumScanDeg,
  scanLossDb,
  searchOrders,
  sideLobeLevelDb,
  simulateUvMap,
  steerBeam,
} from '@beambench/kernel';
import { THESIS_GROUPS } from '../../bench/open-bench.js';
import { beamOf, COLUMN, cutsFigure, grouped, LIMIT_DB } from './arrays.js';
import { equalShiftersFor } from './random-groups.js';
import { claim, type Section } from './section.js';

const UNKNOWN_PATCH =
  'That was measured. The model has a cos θ element, since the real patch’s pattern is not published.';

async function bestOrder(): Promise<readonly number[]> {
  return (await searchOrders(THESIS_GROUPS)).best[0].order;
}

export async function randomPrototype(): Promise<Section> {
  const lossesDb = { taper: 3.8, feed: 1.1, 'Power divider board': 5.55, 'Patch columns': 2 };
  const design = grouped(await bestOrder(), { column: COLUMN, lossesDb });
  const broadside = beamOf(design, 0);
  const budget = lossBudget(design, broadside);
  const rows = [
    claim('Side lobes at 14° (Fig. 3.13)', {
      thesis: -15,
      computed: sideLobeLevelDb(beamOf(design, 14)),
      within: 0.5,
      unit: 'dB',
      why: UNKNOWN_PATCH,
    }),
    claim('The peak falls, at 14°, by (Fig. 3.14)', {
      thesis: 2,
      computed: scanLossDb(beamOf(design, 14)),
      within: 0.5,
      unit: 'dB',
      why: UNKNOWN_PATCH,
    }),
    claim('Total loss at broadside (Table 3.1)', {
      thesis: 12.35,
      computed: budget.lossDb,
      within: 0.01,
      unit: 'dB',
      why: 'The table’s own rows add up to our figure.',
    }),
    claim('Directivity (§3.4)', {
      thesis: 22.63,
      computed: budget.directivityDbi,
      within: 0.5,
      unit: 'dBi',
      why: 'Chapter 4 gives 26.5 dBi for 28 of the same columns; both cannot be the directivity of the aperture.',
    }),
    claim('Gain at broadside (§3.4)', {
      thesis: 10,
      computed: budget.gainDbi,
      within: 0.5,
      unit: 'dBi',
      why: 'This follows from the difference in directivity.',
    }),
    claim('Far-field distance: twice the chamber’s 7.5 m (§3.4)', {
      thesis: 15,
      computed: farFieldDistanceM(broadside.array),
      within: 1,
      unit: 'm',
      decimals: 1,
      why: 'The thesis gives a round figure. Ours is 2D²/λ over the diagonal of 15 λ by 2.3 λ.',
    }),
  ];
  return {
    heading: 'The 30-column prototype (§3.3 and §3.4)',
    rows,
    blocks: (plots) => [
      `The order that was built is misprinted, so this is the best one. Columns are four patches, taken to be ${COLUMN.spacingWavelengths} λ apart.`,
      cutsFigure(
        plots,
        'Fig. 3.13: the prototype, as simulated',
        [0, 6, 14].map((scan) => [`${scan}°`, beamOf(design, scan)]),
      ),
      cutsFigure(
        plots,
        'Fig. 3.16: at 14°, across the band',
        [7.6, 7.9, 8.1].map((ghz) => [`${ghz} GHz`, beamOf(design, 14, ghz * 1e9)]),
      ),
    ],
  };
}

export async function randomGrid(): Promise<Section> {
  const order = await bestOrder();
  const line = grouped(order);
  const grid = buildArray({ ...line, feed: { kind: 'grid', order, excitation: 'uniform-current' } });
  const scanDeg = maximumScanDeg(buildArray(line), LIMIT_DB) ?? 0;
  const sllAt = (phiDeg: number): number => sideLobeLevelDb(steerBeam(grid, { scanDeg: 12, phiDeg })) ?? NaN;
  const rows = [
    claim('Shifters for 900 antennas (§3.5)', { thesis: 144, computed: grid.feed.channels, within: 0 }),
    claim('Worst side lobe round the cone, at the line’s maximum scan (§3.5)', {
      thesis: LIMIT_DB,
      computed: coneMetrics(grid, scanDeg).sllDb,
      within: 0.1,
      unit: 'dB',
    }),
    claim('Side lobes at 12° are higher in φ = 90° than in φ = 0° by (Fig. 3.18)', {
      thesis: 0.5,
      computed: sllAt(90) - sllAt(0),
      within: 0.1,
      unit: 'dB',
      why: 'The thesis’s patch differs between its two planes, and a cos θ element does not.',
    }),
    claim('Shifters saved against equal groups (§3.5)', {
      thesis: 45,
      computed: 100 * (1 - grid.feed.channels / equalShiftersFor(grid.apertureWavelengths, scanDeg) ** 2),
      within: 5,
      unit: '%',
      decimals: 1,
      why: 'Ours counts the whole shifters, along each side, that equal groups need for the same aperture and scan.',
    }),
  ];
  return {
    heading: 'The 30 × 30 array (§3.5)',
    rows,
    blocks: ({ layoutFigure, uvFigure }) => [
      layoutFigure(grid, 'Fig. 3.17: the groups'),
      ...[0, 45].map((phiDeg) =>
        uvFigure(
          simulateUvMap(steerBeam(grid, { scanDeg: 12, phiDeg })),
          `Fig. 3.18: steered to 12° in φ = ${phiDeg}°`,
        ),
      ),
    ],
  };
}
