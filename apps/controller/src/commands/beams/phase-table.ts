import { basename } from 'node:path';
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
import type { Command } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, type Writers, wrote } from '../../files.js';
import { angles, frequency, optionReader, whole } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, facts, fixed, paragraphs, table } from '../../terminal/text.js';
import { readFolder } from '../data/folder.js';
import { csvOf } from '../design/writers.js';

/** Close enough for the driver's straight lines to follow the curve. */
const ROW_STEP_DEG = 3;

const volts = optionReader((text) => parseNumber(text, 'V'));

interface Options {
  readonly frequency: number;
  readonly minVolts?: number;
  readonly maxVolts?: number;
  readonly phase?: number[];
  readonly bits: number;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<FOLDER>', 'two-port Touchstone files with the voltage in their names')
    .requiredOption('--frequency <F>', 'the frequency of the table', frequency)
    .option('--min-volts <V>', 'leave out lower voltages', volts)
    .option('--max-volts <V>', 'leave out higher voltages', volts)
    .option('--phase <DEG,...>', 'give the voltage for each, counted from the lowest voltage', angles)
    .option('--bits <N>', 'how finely the BENCH entry divides the span', whole(1, 16), 8)
    .option('--out <FILE>', "the BENCH file's `phase` entry (.yaml), the rows (.csv) or a plot (.svg, .png)")
    .action((folder: string, options: Options) => run(folder, options, session));
}

async function run(folder: string, options: Options, session: Session): Promise<void> {
  const { minVolts = -Infinity, maxVolts = Infinity } = options;
  const save = await prepareOutput(options.out, writersFor(basename(folder), options.bits));
  const sweep = readSweep(await readFolder(folder), { variable: 'voltage' });
  const steps = sweep.steps.filter(({ value }) => value >= minVolts && value <= maxVolts);
  const found = buildPhaseTable({ ...sweep, steps }, options.frequency);
  await save(found);

  const { points } = found;
  if (points.length < steps.length)
    session.warn(
      `left out ${counted(steps.length - points.length, 'voltage')} where the phase does not advance`,
    );
  const spanDeg = phaseSpanDeg(found);
  const leftOutDeg = worstLeftOutDeg(found);
  const gainsDb = points.map(({ gainDb }) => gainDb);
  const settings = (options.phase ?? []).map((phaseDeg) => ({ phaseDeg, ...voltsForPhase(found, phaseDeg) }));
  const rows = settings.map(({ phaseDeg, volts, missDeg }) => [
    fixed(phaseDeg, 1, '°'),
    fixed(volts, 3, ' V'),
    missDeg === 0 ? 'yes' : `no: ${fixed(Math.abs(missDeg), 1, '°')} away`,
  ]);
  session.answer({
    json: { ...found, spanDeg, leftOutDeg, settings },
    text: paragraphs(
      facts([
        ['Voltages', `${points.length}, from ${points[0].volts} V to ${points[points.length - 1].volts} V`],
        ['Span', `${fixed(spanDeg, 1, '°')} at ${formatFrequency(found.frequencyHz)}`],
        ['Out of reach', outOfReach(spanDeg)],
        ['S21', `${fixed(lowest(gainsDb), 2)} to ${fixed(highest(gainsDb), 2, ' dB')}`],
        [
          'A voltage left out',
          leftOutDeg === null ? '-' : `is predicted within ${fixed(leftOutDeg, 2, '°')}`,
        ],
      ]),
      rows.length > 0 && table({ heading: ['Phase', 'Voltage', 'Reached'], rows }),
      wrote(options.out),
    ),
    exitCode: settings.some(({ missDeg }) => missDeg !== 0) ? EXIT.unmet : EXIT.done,
  });
}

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

function writersFor(name: string, bits: number): Writers<PhaseTable> {
  const yaml = (found: PhaseTable): string => {
    const { points } = densePhaseTable(found, ROW_STEP_DEG);
    const list = (values: readonly number[]): string =>
      `[${values.map((value) => Number(value.toFixed(4))).join(', ')}]`;
    return [
      '# Goes under `beamformer`, with `driver: voltage-controlled`, in a version 1 BENCH file.',
      'phase:',
      `  frequency: ${formatFrequency(found.frequencyHz)}`,
      `  bits: ${bits}`,
      `  volts: ${list(points.map(({ volts }) => volts))}`,
      `  degrees: ${list(points.map(({ phaseDeg }) => phaseDeg))}\n`,
    ].join('\n');
  };
  return {
    yaml,
    yml: yaml,
    csv: ({ points }) =>
      csvOf([
        ['volts', 'phase_deg', 'gain_db'],
        ...points.map(({ volts, phaseDeg, gainDb }) => [volts, phaseDeg, gainDb]),
      ]),
    ...figureWriters<PhaseTable>(({ lineFigure }, found) => {
      const xy = ({ points }: PhaseTable): { x: number[]; y: number[] } => ({
        x: points.map(({ volts }) => volts),
        y: points.map(({ phaseDeg }) => phaseDeg),
      });
      return lineFigure(
        [
          { name: 'Table', ...xy(densePhaseTable(found, 1)) },
          { name: 'Measured', ...xy(found), style: 'marks' },
        ],
        {
          title: `${name} at ${formatFrequency(found.frequencyHz)}`,
          xLabel: 'Control voltage (V)',
          yLabel: 'Phase of S21 (°)',
        },
      );
    }),
  };
}
