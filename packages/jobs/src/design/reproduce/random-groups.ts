import {
  type ArrayDesign,
  buildArray,
  countOrders,
  maximumScanDeg,
  scanAgainstSize,
  searchOrders,
  type SearchResult,
  sideLobeLevelDb,
  type SizeStudy,
  steps,
  sum,
} from '@beambench/kernel';
import type { Figure } from '@beambench/plots';
import { THESIS_GROUPS } from '../../bench/open-bench.js';
import { orderText } from '../../report/words.js';
import { type SizeCurve, sizeFigure } from '../size-curves.js';
import { beamOf, curve, cutsFigure, DESIGN_HZ, equalGroups, grouped, LIMIT_DB } from './arrays.js';
import { claim, type Row, type Section } from './section.js';
import type { Plots } from '../../report/blocks.js';

const scanOf = (design: ArrayDesign): number | null => maximumScanDeg(buildArray(design), LIMIT_DB);

export async function randomGroups(): Promise<Section> {
  const all = await searchOrders({ ...THESIS_GROUPS, histogram: true });
  const { order, maxScanDeg } = all.best[0];
  const rows = [
    claim('Twelve groups of 3 scan to (§3.2.1)', {
      thesis: 6,
      computed: scanOf(equalGroups(12, 3)),
      within: 0.5,
      unit: '°',
    }),
    claim('Twelve groups of 2 at 0.625 λ scan to (§3.4)', {
      thesis: 6.5,
      computed: scanOf(equalGroups(12, 2, { spacingWavelengths: 0.625 })),
      within: 0.1,
      unit: '°',
    }),
    claim('The best order of 2:6,3:6 scans to (§3.2.2)', {
      thesis: 12.3,
      computed: maxScanDeg,
      within: 0.1,
      unit: '°',
    }),
    ...shareRows(all),
    ...countRows(),
  ];
  const rivals = [
    [`Random, ${order.length} shifters`, grouped(order)],
    ['Equal, 15 shifters', equalGroups(15, 2)],
    ['Equal, 10 shifters', equalGroups(10, 3)],
  ] as const;
  const mixed = await searchOrders({ groups: [1, 2, 3].map((size) => ({ size, count: 4 })) });
  const tapered = (edge: number): ArrayDesign =>
    grouped(mixed.best[0].order, { taper: { kind: 'raised-cosine', edge } });
  return {
    heading: 'Random groups (§3.2)',
    rows,
    blocks: (plots) => [
      `The best order is ${orderText(order)}; the thesis's printed one has lost an entry. The thesis quotes the first ` +
        '0.1° step that fails, and we the last that passes.',
      cutsFigure(
        plots,
        'Fig. 3.1: twelve groups of 3',
        [0, 6].map((scan) => [`${scan}°`, beamOf(equalGroups(12, 3), scan)]),
      ),
      cutsFigure(
        plots,
        'Fig. 3.3: tapers on groups of 1, 2 and 3 (here, the best order of four each), at 10°',
        [1, 0.5, 0.25].map((edge) => [`t = ${edge}`, beamOf(tapered(edge), 10)]),
      ),
      plots.histogramFigure(all.histogram ?? [], 'Fig. 3.5: every order of 2:6,3:6'),
      ...sideLobeFigures(plots, rivals),
      cutsFigure(
        plots,
        'Fig. 3.10: 30 elements at 12°',
        rivals.map(([name, design]) => [name, beamOf(design, 12)]),
      ),
    ],
  };
}

function shareRows({ histogram = [] }: SearchResult): Row[] {
  const designsFrom = (leastDeg: number): number =>
    sum(histogram.map(({ maxScanDeg, designs }) => ((maxScanDeg ?? -1) >= leastDeg ? designs : 0)));
  return [
    [11.3, 5],
    [10.8, 12],
  ].map(([scanDeg, thesis]) =>
    claim(`Orders that reach ${scanDeg}° (Fig. 3.5)`, {
      thesis,
      computed: (100 * designsFrom(scanDeg)) / designsFrom(-1),
      within: 1,
      unit: '%',
      decimals: 1,
    }),
  );
}

function countRows(): Row[] {
  const cases = [
    { sizes: [2, 3], count: 6, thesis: 924 },
    { sizes: [2, 3], count: 8, thesis: 12_870 },
    { sizes: [2, 3, 4], count: 4, thesis: 34_650 },
    { sizes: [2, 3, 4], count: 5, thesis: 756_756 },
  ];
  return cases.map(({ sizes, count, thesis }) =>
    claim(`Orders of ${sizes.map((size) => `${size}:${count}`).join(',')} (§3.2.2)`, {
      thesis,
      computed: countOrders(sizes.map((size) => ({ size, count }))),
      within: 0,
    }),
  );
}

function sideLobeFigures(
  { lineFigure }: Plots,
  rivals: readonly (readonly [string, ArrayDesign])[],
): Figure[] {
  const yLabel = 'Side-lobe level (dB)';
  return [
    lineFigure(
      rivals.map(([name, design]) =>
        curve(name, steps(0, 20, 0.5), (scan) => sideLobeLevelDb(beamOf(design, scan))),
      ),
      { title: 'Fig. 3.9a: side lobes against scan', xLabel: 'Scan (°)', yLabel },
    ),
    lineFigure(
      rivals.map(([name, design]) =>
        curve(name, steps(0.8, 1.2, 0.01), (scale) => sideLobeLevelDb(beamOf(design, 12, scale * DESIGN_HZ))),
      ),
      {
        title: 'Fig. 3.9b: side lobes against frequency, at 12°',
        xLabel: 'Frequency over the design frequency',
        yLabel,
      },
    ),
  ];
}

export async function subArraySize(signal: AbortSignal): Promise<Section> {
  const study = async (
    name: string,
    sizes: number[],
    changes: Partial<SizeStudy> = {},
  ): Promise<SizeCurve> => {
    const { shifters = 12 } = changes;
    return { name, shifters, points: await scanAgainstSize({ sizes, shifters, ...changes }, { signal }) };
  };
  const pairs = async (
    sizes: number[],
  ): Promise<Record<'current' | 'power' | 'fewer' | 'more', SizeCurve>> => {
    const name = sizes.join(' and ');
    return {
      current: await study(name, sizes),
      power: await study(`${name}, equal power`, sizes, { excitation: 'equal-power' }),
      fewer: await study('8 shifters', sizes, { shifters: 8 }),
      more: await study('16 shifters', sizes, { shifters: 16 }),
    };
  };
  const [small, large] = [await pairs([2, 3]), await pairs([3, 4])];
  const triples = [await study('1 to 3', [1, 2, 3]), await study('2 to 4', [2, 3, 4])];

  const [current, power] = [small.current, small.power].map(
    ({ points }) => points.find(({ elements }) => elements === 30)?.maxScanDeg ?? NaN,
  );
  const saving = Math.max(
    ...triples[1].points.map(
      ({ elements, maxScanDeg }) => 1 - 12 / equalShiftersFor(elements / 2, maxScanDeg ?? 0),
    ),
  );
  return {
    heading: 'Scan against sub-array size (§3.2.3)',
    rows: [
      claim('Equal power adds, at 30 elements (“similar”, Fig. 3.6)', {
        thesis: 0,
        computed: power - current,
        within: 1,
        unit: '°',
      }),
      savingRow('Groups of 2 to 4 save shifters in a line, at most (Fig. 3.7)', 40, saving),
      savingRow('And in a grid built from that line (§3.5)', 60, 1 - (1 - saving) ** 2),
    ],
    blocks: (plots) => [
      sizeFigure(
        plots,
        [small.current, small.power, large.current, large.power],
        'Fig. 3.6: two sizes of group, 12 shifters',
      ),
      sizeFigure(
        plots,
        triples.map((curve) => ({ ...curve, points: curve.points.filter(({ elements }) => elements >= 18) })),
        'Fig. 3.7: three sizes of group, 12 shifters',
      ),
      ...[small, large].map(({ current, fewer, more }, i) =>
        sizeFigure(
          plots,
          [{ ...current, name: '12 shifters' }, fewer, more],
          `Fig. 3.8${'ab'[i]}: groups of ${current.name}, by number of shifters`,
        ),
      ),
    ],
  };
}

function savingRow(text: string, thesis: number, saving: number): Row {
  return claim(text, {
    thesis,
    computed: 100 * saving,
    within: 5,
    unit: '%',
    decimals: 1,
    why: 'The thesis reads its figure off two curves. Ours counts the whole shifters that equal groups need for the same aperture and scan.',
  });
}

/** The fewest equal groups of 2 or more that fill an aperture and reach a scan. */
export function equalShiftersFor(apertureWavelengths: number, scanDeg: number): number {
  for (let count = 2; ; count++) {
    const size = Math.max(2, Math.ceil((2 * apertureWavelengths) / count - 0.5));
    const design = equalGroups(count, size, { spacingWavelengths: apertureWavelengths / (count * size) });
    if ((sideLobeLevelDb(beamOf(design, scanDeg)) ?? LIMIT_DB) <= LIMIT_DB) return count;
  }
}
