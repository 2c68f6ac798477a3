import { parseNumber, parseWavelengths } from '@beambench/formats';
import { InputError, SPEED_OF_LIGHT_M_PER_S, steps } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { designPifa, type Pifa, pifaTuning, type PifaTuning } from '@beambench/rf';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { band, optionReader, positive, span } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { facts, fixed, paragraphs } from '../../terminal/text.js';
import { csvOf, pageWriter } from '../design/writers.js';
import { mhz } from './inputs.js';

/** 0.43 λ at 1 GHz, as in the thesis's Fig. 2.3. */
export const THESIS_PIFA_MM = (0.43 * SPEED_OF_LIGHT_M_PER_S) / 1e6;

interface Options {
  readonly length: number;
  readonly position: number;
  readonly z0: number;
  readonly permittivity: number;
  readonly capacitance: [number, number];
  readonly band?: [number, number];
  readonly out?: string;
}

const millimetres = optionReader((text) => {
  // At the frequency whose wavelength is 1 mm, a count of wavelengths is a length in mm.
  if (!/λ|lambda|wavelength/i.test(text)) return parseWavelengths(text, 1000 * SPEED_OF_LIGHT_M_PER_S);
  throw new InputError('Give a length, such as 128.9mm');
});

const permittivity = optionReader((text) => {
  const value = parseNumber(text);
  if (value >= 1) return value;
  throw new InputError('Give a relative permittivity, of at least 1');
});

const share = optionReader((text) => {
  const value = parseNumber(text);
  if (value > 0 && value <= 1) return value;
  throw new InputError('Give a share of the length, above 0 and at most 1');
});

export function define(command: Command, session: Session): void {
  command
    .addOption(
      new Option('--length <MM>', 'from the short to the open end')
        .argParser(millimetres)
        .default(THESIS_PIFA_MM, '128.9mm'),
    )
    .option('--position <SHARE>', "L1/L: the capacitor's distance from the open end", share, 0.65)
    .option('--z0 <OHM>', "the line's impedance", positive('ohm', 'Ω'), 100)
    .option('--permittivity <ER>', 'effective', permittivity, 1)
    .addOption(
      new Option('--capacitance <MIN:MAX>', 'in pF')
        .argParser(span(positive('pF'), '1pF:4pF'))
        .default([1, 4], '1:4'),
    )
    .addOption(
      new Option('--band <LOW:HIGH>', 'find the lengths that tune over this')
        .argParser(band)
        .conflicts(['length', 'position']),
    )
    .option('--out <FILE>', 'range and centre against position; .html, .csv, .svg or .png')
    .action((options: Options) => run(options, session));
}

async function run(options: Options, session: Session): Promise<void> {
  const { length, position, capacitance } = options;
  const save = await prepareOutput<Curve[]>(options.out, {
    ...figureWriters((plots, curves: Curve[]) => figuresOf(plots, curves)[0]),
    ...pageWriter('PIFA with a series capacitor', figuresOf),
    csv: curvesCsv,
  });
  const line = { z0Ohm: options.z0, permittivity: options.permittivity };
  const pifa = options.band ? designPifa(options.band, capacitance, line) : cutAt(line, length, position);
  if (!pifa) {
    const problem = `${capacitance.join(' to ')} pF cannot tune a ${options.z0} Ω line over so wide a band`;
    session.answer({
      json: { problem },
      text: `${problem}; widen the capacitance or try another --z0.`,
      exitCode: EXIT.unmet,
    });
    return;
  }
  const [tuning, lengthMm] = [pifaTuning(pifa, capacitance), pifa.innerMm + pifa.outerMm];
  await save(curvesOf(line, lengthMm, capacitance));
  session.answer({
    json: { ...pifa, ...tuning },
    text: paragraphs(
      facts([
        ['Short to capacitor (L2)', fixed(pifa.innerMm, 2, ' mm')],
        [
          'Capacitor to open end (L1)',
          `${fixed(pifa.outerMm, 2, ' mm')}, ${fixed(pifa.outerMm / lengthMm, 3)} of the length`,
        ],
        [
          'Resonance',
          `${mhz(tuning.lowestHz)} at ${capacitance[1]} pF to ${mhz(tuning.highestHz)} at ${capacitance[0]} pF`,
        ],
        ['Centre', mhz(tuning.centreHz)],
        ['Tuning range', fixed(100 * tuning.range, 1, ' %')],
      ]),
      wrote(options.out),
    ),
  });
}

type Line = Pick<Pifa, 'z0Ohm' | 'permittivity'>;

export function cutAt(line: Line, lengthMm: number, position: number): Pifa {
  return { ...line, outerMm: position * lengthMm, innerMm: (1 - position) * lengthMm };
}

const POSITIONS = [...steps(0.3, 0.95, 0.01)];

interface Curve {
  readonly z0Ohm: number;
  readonly tunings: readonly PifaTuning[];
}

/** Against the capacitor's position, for this line and for half and one and a half times its impedance. */
export function curvesOf(line: Line, lengthMm: number, capacitancePf: readonly [number, number]): Curve[] {
  return [0.5, 1, 1.5].map((scale) => {
    const z0Ohm = scale * line.z0Ohm;
    const tunings = POSITIONS.map((position) =>
      pifaTuning(cutAt({ ...line, z0Ohm }, lengthMm, position), capacitancePf),
    );
    return { z0Ohm, tunings };
  });
}

export function figuresOf(plots: typeof Plots, curves: readonly Curve[]): Plots.Figure[] {
  const figure = (title: string, yLabel: string, value: (tuning: PifaTuning) => number): Plots.Figure =>
    plots.lineFigure(
      curves.map(({ z0Ohm, tunings }) => ({ name: `${z0Ohm} Ω`, x: POSITIONS, y: tunings.map(value) })),
      { title, xLabel: 'Position of the capacitor, L1/L', yLabel },
    );
  return [
    figure('Tuning range', 'Range (%)', ({ range }) => 100 * range),
    figure('Centre frequency', 'Frequency (MHz)', ({ centreHz }) => centreHz / 1e6),
  ];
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
