import {
  buildPhaseTable,
  densePhaseTable,
  phaseAtVolts,
  phaseSpanDeg,
  type PhaseTable,
  voltsForPhase,
} from '@beambench/analysis';
import { formatFrequency, parseNumber, readSweep } from '@beambench/formats';
import { highest, lowest } from '@beambench/kernel';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { sweepFolder } from '../../inputs/files.js';
import { angles, frequency, kind, output, whole } from '../../inputs/values.js';
import { facts, figure } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { asFigure } from '../../report/page.js';
import { counted, fixed } from '../../report/words.js';

/** Close enough for the driver's straight lines to follow the curve. */
const ROW_STEP_DEG = 3;

const volts = kind('V', (text) => parseNumber(text, 'V'));

export default defineJob({
  input: {
    folder: argument('FOLDER', sweepFolder, 'two-port Touchstone files with the voltage in their names'),
    frequencyHz: option(frequency, 'the frequency of the table'),
    minVolts: option(volts.optional(), 'leave out lower voltages'),
    maxVolts: option(volts.optional(), 'leave out higher voltages'),
    phasesDeg: option(angles.optional(), 'give the voltage for each, counted from the lowest voltage', {
      flag: 'phase',
    }),
    bits: option(whole(1, 16).default(8), 'how finely the BENCH entry divides the span'),
    out: option(output.optional(), "the BENCH file's `phase` entry, the rows or a plot"),
  },

  run({ folder, frequencyHz, minVolts = -Infinity, maxVolts = Infinity, phasesDeg = [] }, { warn }) {
    const sweep = readSweep(folder.value, { variable: 'voltage' });
    const steps = sweep.steps.filter(({ value }) => value >= minVolts && value <= maxVolts);
    const table = buildPhaseTable({ ...sweep, steps }, frequencyHz);
    const dropped = steps.length - table.points.length;
    if (dropped > 0) warn(`left out ${counted(dropped, 'voltage')} where the phase does not advance`);
    const settings = phasesDeg.map((phaseDeg) => ({ phaseDeg, ...voltsForPhase(table, phaseDeg) }));
    return {
      result: { ...table, spanDeg: phaseSpanDeg(table), leftOutDeg: worstLeftOutDeg(table), settings },
      isMet: settings.every(({ missDeg }) => missDeg === 0),
    };
  },

  report({ result }, { folder }) {
    const { points, spanDeg, leftOutDeg, settings } = result;
    const at = `at ${formatFrequency(result.frequencyHz)}`;
    const title = `${folder.shortName} ${at}`;
    const gainsDb = points.map(({ gainDb }) => gainDb);
    return {
      title,
      blocks: [
        facts(
          ['Voltages', `${points.length}, from ${points[0].volts} V to ${points[points.length - 1].volts} V`],
          ['Span', `${fixed(spanDeg, 1, '°')} ${at}`],
          ['Out of reach', outOfReach(spanDeg)],
          ['S21', `${fixed(lowest(gainsDb), 2)} to ${fixed(highest(gainsDb), 2, ' dB')}`],
          [
            'A voltage left out',
            leftOutDeg === null ? '-' : `is predicted within ${fixed(leftOutDeg, 2, '°')}`,
          ],
        ),
        settings.length > 0 && {
          heading: ['Phase', 'Voltage', 'Reached'],
          rows: settings.map(({ phaseDeg, volts, missDeg }) => [
            fixed(phaseDeg, 1, '°'),
            fixed(volts, 3, ' V'),
            missDeg === 0 ? 'yes' : `no: ${fixed(Math.abs(missDeg), 1, '°')} away`,
          ]),
        },
        figure('phase', ({ lineFigure }) =>
          lineFigure(
            [
              { name: 'Table', ...curveOf(densePhaseTable(result, 1)) },
              { name: 'Measured', ...curveOf(result), style: 'marks' },
            ],
            { title, xLabel: 'Control voltage (V)', yLabel: 'Phase of S21 (°)' },
          ),
        ),
      ],
    };
  },

  outputs: {
    out: {
      yaml: ({ result }, { input }) => benchEntry(result, input.bits),
      yml: ({ result }, { input }) => benchEntry(result, input.bits),
      csv: ({ result: { points } }) =>
        csvOf([
          ['volts', 'phase_deg', 'gain_db'],
          ...points.map(({ volts, phaseDeg, gainDb }) => [volts, phaseDeg, gainDb]),
        ]),
      ...asFigure(),
    },
  },
});

function outOfReach(spanDeg: number): string {
  return Math.abs(spanDeg) >= 360 ? 'nothing' : `${fixed(spanDeg, 1, '°')} to ${360 * Math.sign(spanDeg)}°`;
}

/** The largest miss when each inner point in turn is predicted from the others. Null if there is none. */
function worstLeftOutDeg(found: PhaseTable): number | null {
  const misses = found.points
    .slice(1, -1)
    .map(({ volts, phaseDeg }, i) =>
      Math.abs(phaseAtVolts({ ...found, points: found.points.toSpliced(i + 1, 1) }, volts) - phaseDeg),
    );
  return misses.length > 0 ? highest(misses) : null;
}

function curveOf({ points }: PhaseTable): { x: number[]; y: number[] } {
  return { x: points.map(({ volts }) => volts), y: points.map(({ phaseDeg }) => phaseDeg) };
}

function benchEntry(table: PhaseTable, bits: number): string {
  const { x, y } = curveOf(densePhaseTable(table, ROW_STEP_DEG));
  const list = (values: readonly number[]): string =>
    `[${values.map((value) => Number(value.toFixed(4))).join(', ')}]`;
  return [
    '# Goes under `beamformer`, with `driver: voltage-controlled`, in a version 1 BENCH file.',
    'phase:',
    `  frequency: ${formatFrequency(table.frequencyHz)}`,
    `  bits: ${bits}`,
    `  volts: ${list(x)}`,
    `  degrees: ${list(y)}\n`,
  ].join('\n');
}
