import { parseWavelengths } from '@beambench/formats';
import { InputError, SPEED_OF_LIGHT_M_PER_S } from '@beambench/kernel';
import { designPifa, type Pifa, pifaTuning, type PifaTuning } from '@beambench/rf';
import {
  type Curve,
  curvesOf,
  cutAt,
  figuresOf,
  POSITIONS,
  THESIS_PIFA_MM,
} from '../../design/reproduce/pifa-curves.js';
import { option } from '../../engine/fields.js';
import { defineJob, type Outcome } from '../../engine/job.js';
import { band, kind, number, output, positive, span } from '../../inputs/values.js';
import { type Block, facts, figure } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { asFigure, asPage } from '../../report/page.js';
import { fixed, percent } from '../../report/words.js';
import { mhz } from '../megahertz.js';

const millimetres = kind('MM', (given) => {
  // At the frequency whose wavelength is 1 mm, a count of wavelengths is a length in mm.
  if (!/λ|lambda|wavelength/i.test(given)) return parseWavelengths(given, 1000 * SPEED_OF_LIGHT_M_PER_S);
  throw new InputError('give a length, such as 128.9mm');
});
const position = number.refine(
  (share) => share > 0 && share <= 1,
  'give a share of the length, above 0 and at most 1',
);
const permittivity = number.refine((value) => value >= 1, 'give a relative permittivity, of at least 1');

/** With a `problem`, no line tunes over the band, and there is nothing else. */
export interface PifaAnswer extends Partial<Pifa & PifaTuning> {
  readonly problem?: string;
}

interface Found extends Outcome<PifaAnswer> {
  readonly blocks: readonly Block[];
  readonly curves?: () => Curve[];
}

const { svg, png } = asFigure();

export default defineJob({
  input: {
    lengthMm: option(
      millimetres.optional(),
      `from the short to the open end (default: ${fixed(THESIS_PIFA_MM, 1, 'mm')})`,
    ),
    position: option(position.default(0.65), "L1/L: the capacitor's distance from the open end", {
      value: 'SHARE',
    }),
    z0Ohm: option(positive('OHM', 'ohm', 'Ω').default(100), "the line's impedance"),
    permittivity: option(permittivity.default(1), 'effective', { value: 'ER' }),
    capacitancePf: option(span(positive('PF', 'pF'), '1pF:4pF').prefault('1:4'), 'in pF', {
      value: 'MIN:MAX',
    }),
    bandHz: option(band.optional(), 'find the lengths that tune over this', {
      conflicts: ['lengthMm', 'position'],
    }),
    out: option(output.optional(), 'range and centre against position'),
  },

  run({ lengthMm = THESIS_PIFA_MM, position, z0Ohm, permittivity, capacitancePf, bandHz }): Found {
    const line = { z0Ohm, permittivity };
    const pifa = bandHz ? designPifa(bandHz, capacitancePf, line) : cutAt(line, lengthMm, position);
    if (!pifa) {
      const problem = `${capacitancePf.join(' to ')} pF cannot tune a ${z0Ohm} Ω line over so wide a band`;
      return {
        result: { problem },
        isMet: false,
        blocks: [`${problem}; widen the capacitance or try another --z0.`],
      };
    }
    const tuning = pifaTuning(pifa, capacitancePf);
    const curves = (): Curve[] => curvesOf(line, pifa.innerMm + pifa.outerMm, capacitancePf);
    const figures = ['range', 'centre'].map((name, i) =>
      figure(name, (plots) => figuresOf(plots, curves())[i]),
    );
    return {
      result: { ...pifa, ...tuning },
      blocks: [pifaFacts(pifa, tuning, capacitancePf), ...figures],
      curves,
    };
  },

  report: ({ blocks }) => ({ title: 'PIFA with a series capacitor', blocks }),

  outputs: {
    out: {
      html: (found, about) => found.curves && asPage.html(found, about),
      csv: ({ curves }) => curves && curvesCsv(curves()),
      svg: (found, about) => found.curves && svg(found, about),
      png: (found, about) => found.curves && png(found, about),
    },
  },
});

function pifaFacts(
  { innerMm, outerMm }: Pifa,
  tuning: PifaTuning,
  [leastPf, mostPf]: readonly number[],
): Block {
  return facts(
    ['Short to capacitor (L2)', fixed(innerMm, 2, ' mm')],
    [
      'Capacitor to open end (L1)',
      `${fixed(outerMm, 2, ' mm')}, ${fixed(outerMm / (innerMm + outerMm), 3)} of the length`,
    ],
    ['Resonance', `${mhz(tuning.lowestHz)} at ${mostPf} pF to ${mhz(tuning.highestHz)} at ${leastPf} pF`],
    ['Centre', mhz(tuning.centreHz)],
    ['Tuning range', percent(tuning.range)],
  );
}

function curvesCsv(curves: readonly Curve[]): string {
  const rows = curves.flatMap(({ z0Ohm, tunings }) =>
    tunings.map(({ lowestHz, highestHz, centreHz, range }, i) => [
      z0Ohm,
      POSITIONS[i],
      lowestHz,
      highestHz,
      centreHz,
      range,
    ]),
  );
  return csvOf([['z0_ohm', 'position', 'lowest_hz', 'highest_hz', 'centre_hz', 'range'], ...rows]);
}
