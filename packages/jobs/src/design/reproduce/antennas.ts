import type { Figure, Series } from '@beambench/plots';
import * as rf from '@beambench/rf';
import { ANTENNA } from '../../inputs/antenna.js';
import { load } from '../../inputs/loaded.js';
import { curvesOf, cutAt, figuresOf, THESIS_PIFA_MM } from './pifa-curves.js';
import { claim, type Row, type Section } from './section.js';
import type { Plots } from '../../report/blocks.js';

const CAPACITANCE_PF = [1, 4] as const;
/** The SMV1232 at its two ends, with the thesis's series resistance. */
const VARACTOR: rf.TunableCapacitor = { kind: 'bank', statesPf: [3.8, 0.8], seriesOhm: 2, packageNh: 0.45 };
const VARACTOR_QS = [
  { state: 0, ghz: 0.75, thesis: 28 },
  { state: 1, ghz: 1.1, thesis: 85, why: '1/ωCR gives 85 at 0.85 pF, not at the stated 0.8 pF.' },
  { state: 0, ghz: 1.7, thesis: 12 },
  { state: 1, ghz: 2.2, thesis: 45 },
  { state: 0, ghz: 1.2, thesis: 18 },
  { state: 1, ghz: 1.6, thesis: 62 },
  { state: 0, ghz: 1.6, thesis: 13 },
  { state: 1, ghz: 2.3, thesis: 43 },
];

function seriesCapacitorPifa(): Section {
  const { range } = rf.pifaTuning(cutAt({ z0Ohm: 100 }, THESIS_PIFA_MM, 0.65), CAPACITANCE_PF);
  return {
    heading: 'The PIFA with a series capacitor (§2.2)',
    rows: [
      claim('Tuning range at 100 Ω and L1/L = 0.65 (§2.2)', {
        thesis: 30,
        computed: 100 * range,
        within: 2,
        unit: '%',
        decimals: 1,
      }),
      ...VARACTOR_QS.map(({ state, ghz, thesis, why }) =>
        claim(`Varactor Q at ${rf.capacitancePf(VARACTOR, state)} pF and ${ghz} GHz`, {
          thesis,
          computed: rf.capacitorQ(VARACTOR, state, ghz * 1e9),
          within: 1,
          decimals: 1,
          why,
        }),
      ),
    ],
    blocks: (plots) => [
      'Fig. 2.3: a PIFA in air, 0.43 λ long at 1 GHz, tuned by 1 to 4 pF.',
      ...figuresOf(plots, curvesOf({ z0Ohm: 100 }, THESIS_PIFA_MM, CAPACITANCE_PF)),
    ],
  };
}

const FIGURES: Partial<Record<rf.Measurement['figure'], readonly [name: string, unit: string]>> = {
  resonanceMhz: ['resonance', 'MHz'],
  bandwidthMhz: ['−7 dB width', 'MHz'],
  q: ['Q', ''],
  efficiencyPercent: ['efficiency', '%'],
  worstIsolationDb: ['worst isolation', 'dB'],
  pullMhz: ['pull by the other band, ±', 'MHz'],
  peakVoltsAt20Dbm: ['peak RF voltage at 20 dBm', 'V'],
};

const RESIDUAL = 'This is a residual of the fit: the circuit cannot meet this figure and the others at once.';

/** The circuit is computed afresh from the example file, and set beside the figures that it was fitted to. */
function fitted(name: string, heading: string): () => Promise<Section> {
  return async () => {
    const { antenna, measured, free = [] } = (await load(name, ANTENNA)).value;
    const quoted = measured.filter(({ bound }) => bound === undefined);
    const rows = rf
      .residualsOf(antenna, quoted)
      .flatMap(({ arm, settings, figure, value, tolerance, model }): Row[] => {
        const [what, unit] = FIGURES[figure] ?? [];
        const volts = settings[antenna.arms.findIndex((one) => one.name === arm)];
        const text = `${name}, ${arm} band: ${what ?? ''}${figure === 'worstIsolationDb' ? '' : ` at ${volts} V`} (fitted)`;
        const figures = {
          thesis: value,
          computed: model,
          within: tolerance,
          unit,
          decimals: 1,
          why: RESIDUAL,
        };
        return what === undefined ? [] : [claim(text, figures)];
      });
    return {
      heading,
      rows,
      blocks: (plots) => [
        `The antenna's dimensions are not in the thesis's text, so ${free.length} parameters of its circuit are fitted ` +
          'to these very figures. Agreement shows that the circuit can behave so, and predicts nothing.',
        tuningFigure(plots, antenna, quoted),
      ],
    };
  };
}

function tuningFigure(
  { lineFigure }: Plots,
  antenna: rf.Antenna,
  measured: readonly rf.Measurement[],
): Figure {
  const quoted = measured.filter(({ figure }) => figure === 'resonanceMhz');
  const curves = antenna.arms.map(({ name }, arm) => {
    const [{ settings }] = quoted.filter((one) => one.arm === name);
    const x = rf.settingsOf(antenna, arm, 25);
    return {
      name: `${name}, fitted`,
      x,
      y: x.map((volts) => rf.armResonanceHz(antenna, settings.with(arm, volts), arm) / 1e6),
    };
  });
  const marks: Series = {
    name: 'thesis',
    x: quoted.map(({ arm, settings }) => settings[antenna.arms.findIndex(({ name }) => name === arm)]),
    y: quoted.map(({ value }) => value),
    style: 'marks',
  };
  return lineFigure([...curves, marks], {
    title: 'Resonance against bias',
    xLabel: 'Bias (V)',
    yLabel: 'Frequency (MHz)',
  });
}

export const ANTENNA_SECTIONS = [
  seriesCapacitorPifa,
  fitted('dual-feed', 'The dual-feed antenna (§2.3), fitted'),
  fitted('contiguous', 'The contiguous-band antenna (§2.4), fitted'),
  fitted('dual-band', 'The single-feed dual-band antenna (§2.5), fitted'),
];
