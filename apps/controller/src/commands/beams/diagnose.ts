import { basename } from 'node:path';
import { diagnose, type Diagnosis } from '@beambench/analysis';
import { type Calibration, formatFrequency, readArray, writeCalibration } from '@beambench/formats';
import {
  type ArrayDesign,
  type Beam,
  buildArray,
  describeTaper,
  InputError,
  steerBeam,
} from '@beambench/kernel';
import { calibrationAt, calibrationOf, phaseSignRemedy, planBeam } from '@beambench/procedures';
import type { Command } from 'commander';
import { calibrationFrom, type CalibrationOption, withBench } from '../../benches.js';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, readSource, type Writers, wrote } from '../../files.js';
import { angle, angles, length, seed } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, facts, paragraphs, table } from '../../terminal/text.js';
import { channelsTable, DISTANCE_HELP, HOW_TO_READ, type Remedies } from './channel-report.js';
import { addCutOptions, type CutOptions, readCuts } from './cuts.js';
import { diagnosisReport, fitFacts, overlayFigure, verdictLines } from './diagnosis-report.js';

interface Options extends CutOptions, CalibrationOption {
  readonly scan: number[];
  readonly bench?: string;
  readonly distance?: number;
  readonly seed: number;
  readonly out?: string[];
  readonly force?: boolean;
}

interface Result {
  readonly diagnosis: Diagnosis & Remedies;
  readonly design: ArrayDesign;
  readonly correction: Calibration;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .argument('<CUT...>', 'measured patterns, with or without phase: files, or folders of Touchstone files')
    .requiredOption('--scan <DEG,...>', 'where each cut was steered to, in their order', angles)
    .option('--phi <DEG>', 'the plane of the scans, for a planar array', angle)
    .option('--bench <BENCH>', 'the board that steered them, so that its rounding is not taken for error')
    .option('--calibration <FILE>', 'the calibration that they were steered with; needs --bench')
    .option('--distance <LENGTH>', DISTANCE_HELP, length)
    .option('--seed <N>', 'for the starts of phase retrieval', seed, 1)
    .option(
      '--out <FILE>',
      'the correction (.json), a report (.html) or the first overlay (.svg, .png); may be repeated',
      (path: string, paths?: string[]) => [...(paths ?? []), path],
    )
    .option('--force', 'write the correction even if the result is not reliable');
  addCutOptions(command).action((array: string, cuts: string[], options: Options) =>
    run(array, cuts, options, session),
  );
}

async function run(
  arrayPath: string,
  paths: readonly string[],
  options: Options,
  session: Session,
): Promise<void> {
  const scansDeg = scansOf(paths, options.scan);
  const { out = [], bench, calibration: earlierPath } = options;
  const inputs = [arrayPath, ...paths, bench, earlierPath].flatMap((path) =>
    path === undefined || path.startsWith('virtual:') ? [] : [path],
  );
  const titles = paths.map((path, i) => `${basename(path)}, steered to ${scansDeg[i]}°`);
  const writers = writersFor(`Diagnosis of ${basename(arrayPath)}`, titles);
  const outputs = await Promise.all(
    out.map(async (path) => ({ path, save: await prepareOutput(path, writers, inputs) })),
  );

  const design = readArray(await readSource(arrayPath));
  const earlier = await calibrationFrom(options);
  const { patterns, frequencyHz, notes } = await readCuts(paths, design, options);
  for (const note of notes) session.warn(note);
  const { beams, signRemedy } = await beamsOf(design, frequencyHz, scansDeg, options, earlier);
  const diagnosis = await diagnose(
    patterns.map((pattern, i) => ({ pattern, beam: beams[i], name: paths[i] })),
    {
      seed: options.seed,
      signal: session.signal,
      onProgress: (starts, most) => {
        session.progress.show('Retrieving phase', starts, most);
      },
    },
  );

  const { cuts: _, ...findings } = diagnosis;
  const { channels, doubts } = diagnosis;
  const isReliable = doubts.length === 0;
  const correction = calibrationOf(
    channels,
    frequencyHz,
    earlier && calibrationAt(earlier, design.frequencyHz),
  );
  const written = outputs.filter(
    ({ path }) => isReliable || options.force === true || !/\.json$/i.test(path),
  );
  for (const { save } of written) await save({ diagnosis: { ...diagnosis, signRemedy }, design, correction });
  if (written.length < outputs.length)
    session.warn('the correction is not reliable, and was not written; --force writes it');
  session.answer({
    json: { ...findings, reliable: isReliable, frequencyHz, taper: describeTaper(design) },
    text: paragraphs(
      table(channelsTable(channels)),
      HOW_TO_READ,
      facts([['Frequency', formatFrequency(frequencyHz)], ...fitFacts(diagnosis, design)]),
      verdictLines({ ...diagnosis, signRemedy }).join('\n'),
      wrote(...written.map(({ path }) => path)),
    ),
    exitCode: isReliable ? EXIT.done : EXIT.unmet,
  });
}

/** One scan may stand for all the cuts. */
function scansOf(paths: readonly string[], given: readonly number[]): number[] {
  if (given.length !== 1 && given.length !== paths.length)
    throw new InputError(
      `--scan lists ${counted(given.length, 'angle')} for ${counted(paths.length, 'cut')}; give one for each`,
    );
  return paths.map((path, i) => {
    const scanDeg = given.at(i) ?? given[0];
    // A shell lists measure's scan_12.csv before its scan_6.csv.
    const named = /^scan_(-?\d+(?:\.\d+)?)\.csv$/.exec(basename(path))?.[1];
    if (named !== undefined && Number(named) !== scanDeg)
      throw new InputError(`--scan gives ${scanDeg}° for ${path}; list the scans in the order of the files`);
    return scanDeg;
  });
}

/** The board was set for the design frequency, whichever was measured. */
async function beamsOf(
  design: ArrayDesign,
  frequencyHz: number,
  scansDeg: readonly number[],
  { bench, seed, phi: phiDeg, distance }: Options,
  calibration?: Calibration,
): Promise<Remedies & { beams: Beam[] }> {
  const array = buildArray(design, frequencyHz);
  if (bench === undefined) {
    if (calibration) throw new InputError('--calibration needs --bench, to work out the codes that were set');
    return {
      beams: scansDeg.map((scanDeg) => ({ ...steerBeam(array, { scanDeg, phiDeg }), distanceM: distance })),
    };
  }
  return withBench({ bench, seed }, design, (read) =>
    Promise.resolve({
      signRemedy: phaseSignRemedy(read),
      beams: scansDeg.map((scanDeg) => ({
        ...planBeam(design, read, { scanDeg, phiDeg, calibration }).beam,
        array,
        distanceM: distance ?? read.distanceM,
      })),
    }),
  );
}

function writersFor(title: string, titles: readonly string[]): Writers<Result> {
  return {
    json: ({ correction }) => writeCalibration(correction),
    html: async ({ diagnosis, design }) =>
      diagnosisReport(await import('@beambench/plots'), diagnosis, design, title, titles),
    ...figureWriters<Result>((plots, { diagnosis }) => overlayFigure(plots, diagnosis.cuts[0], titles[0])),
  };
}
