import {
  type ArrayDesign,
  type Beam,
  buildArray,
  channelBeam,
  interwovenCurrents,
  type InterwovenFeed,
  interwovenLossDb,
  sllBandwidth,
} from '@beambench/kernel';
import type { Figure } from '@beambench/plots';
import { cutsFigure, DESIGN_HZ, interwoven, LIMIT_DB } from './arrays.js';
import { claim, type Row, type Section } from './section.js';
import type { Plots } from '../../report/blocks.js';

const ONE_TO_TWO: InterwovenFeed = {
  kind: 'interwoven',
  inputs: 14,
  tau: 0.79,
  alpha: 0.78,
  antennasPerOutput: 1,
};
const ONE_TO_FOUR: InterwovenFeed = { ...ONE_TO_TWO, inputs: 7, alpha: 0.72, antennasPerOutput: 2 };

const NETWORKS = [
  { name: '1:2', feed: ONE_TO_TWO, scanDeg: 18 },
  { name: '1:4', feed: ONE_TO_FOUR, scanDeg: 9 },
];

const BANDS = [
  { lineDeg: 0, percent: 10, figure: '4.4' },
  { lineDeg: 720, percent: 2.5, figure: '4.5' },
];

/** The middle input, driven alone. */
export function subArrayBeam(design: ArrayDesign, frequencyHz?: number): Beam {
  const array = buildArray(design, frequencyHz);
  return channelBeam(array, Math.floor(array.feed.channels / 2));
}

export function interwovenNetworks(): Section {
  const loss = (text: string, thesis: number, computed: number, why?: string): Row =>
    claim(`${text} (§4.2.1)`, { thesis, computed, within: 0.05, unit: 'dB', why });
  const bands = BANDS.map(({ lineDeg }) => bandPercents(lineDeg));
  return {
    heading: 'Interwoven networks (§4.2)',
    rows: [
      loss('Loss at broadside', 0.25, interwovenLossDb(ONE_TO_TWO, 0.5, 0)),
      loss('Loss at 22°, with outputs 0.5 λ apart', 1.5, interwovenLossDb(ONE_TO_TWO, 0.5, 22)),
      loss(
        'Loss at 10°, with outputs 1 λ apart',
        1.5,
        interwovenLossDb(ONE_TO_TWO, 1, 10),
        `This is eq. 4.8 at the stated α of 0.78. At the 0.72 of §4.2.2 it gives ${interwovenLossDb(ONE_TO_FOUR, 1, 10).toFixed(2)} dB.`,
      ),
      ...BANDS.map(({ lineDeg, percent }, i) =>
        claim(`Band to each side, with ${lineDeg}° of extra line (§4.2.2)`, {
          thesis: percent,
          computed: Math.min(...bands[i]),
          within: percent / 5,
          unit: '%',
        }),
      ),
    ],
    blocks: (plots) => [
      'The thesis judges the band by eye, from the shape of the sub-array pattern. Ours is the band over which both ' +
        `networks keep ${LIMIT_DB} dB, at the scans that the thesis quotes across a band. Each network’s own is:`,
      {
        heading: ['Network', ...BANDS.map(({ lineDeg }) => `${lineDeg}° of extra line`)],
        rows: NETWORKS.map(({ name, scanDeg }, i) => [
          `${name}, at ${scanDeg}°`,
          ...bands.map((percents) => `±${percents[i].toFixed(1)} %`),
        ]),
      },
      currentsFigure(plots),
      cutsFigure(plots, 'Fig. 4.3b: sub-array patterns', [
        ['d = 0.5 λ', subArrayBeam(interwoven(ONE_TO_TWO))],
        ['d = 0.75 λ', subArrayBeam(interwoven(ONE_TO_TWO, { spacingWavelengths: 0.75 }))],
        ['d = 1 λ, two antennas', subArrayBeam(interwoven({ ...ONE_TO_TWO, antennasPerOutput: 2 }))],
      ]),
      ...BANDS.flatMap(({ lineDeg, figure }) =>
        NETWORKS.map(({ name, feed }, i) =>
          cutsFigure(
            plots,
            `Fig. ${figure}${'ab'[i]}: the ${name} sub-array pattern over frequency, with ${lineDeg}° of extra line`,
            [0.9, 0.975, 1, 1.025, 1.1].map((scale) => [
              `${scale} f₀`,
              subArrayBeam(interwoven({ ...feed, lineDeg }), scale * DESIGN_HZ),
            ]),
          ),
        ),
      ),
    ],
  };
}

function bandPercents(lineDeg: number): number[] {
  return NETWORKS.map(
    ({ feed, scanDeg }) => 100 * (sllBandwidth(interwoven({ ...feed, lineDeg }), { scanDeg }, LIMIT_DB) ?? 0),
  );
}

function currentsFigure({ lineFigure }: Plots): Figure {
  const outward = interwovenCurrents(ONE_TO_TWO, 12).map(({ re }) => re);
  const y = [...outward.toReversed(), ...outward];
  const x = y.map((_, i) => i + 0.5 - outward.length);
  return lineFigure([{ name: 'Current', x, y, style: 'line-and-marks' }], {
    title: 'Fig. 4.3a: the currents from one input',
    xLabel: 'Position, in output spacings',
    yLabel: 'Cₖ',
  });
}
