import { basename } from 'node:path';
import { diagnose } from '@beambench/analysis';
import { writeCalibration } from '@beambench/formats';
import { type Beam, buildArray, describeTaper, InputError, steerBeam } from '@beambench/kernel';
import { calibrationAt, calibrationOf, phaseSignRemedy, planBeam } from '@beambench/procedures';
import { withChosenBench } from '../../bench/open-bench.js';
import { argument, option } from '../../engine/fields.js';
import { defineJob, type Input } from '../../engine/job.js';
import { boardChoice } from '../../inputs/bench.js';
import { arrayFile, calibrationFile } from '../../inputs/files.js';
import { angles, flag, output, repeated, seed } from '../../inputs/values.js';
import { asFigure, asPage } from '../../report/page.js';
import { counted } from '../../report/words.js';
import { distanceOption, type Remedies } from '../channel-report.js';
import { cutFiles, cutInput, readCuts } from './cuts.js';
import { diagnosisBlocks } from './report.js';

const diagnoseInput = {
  array: argument('ARRAY', arrayFile, 'an ARRAY file'),
  cuts: argument(
    'CUT',
    cutFiles,
    'measured patterns, with or without phase: files, or folders of Touchstone files',
  ),
  scansDeg: option(angles, 'where each cut was steered to, in their order', { flag: 'scan' }),
  bench: option(
    boardChoice.optional(),
    'the board that steered them, so that its quantisation is not taken for error',
  ),
  calibration: option(
    calibrationFile.optional(),
    'with --bench, the calibration that they were steered with',
    {
      needs: ['bench'],
    },
  ),
  distanceM: distanceOption,
  seed: option(seed, 'for the starts of phase retrieval'),
  out: option(repeated(output).optional(), 'the calibration, the first cut with its fit, or a report'),
  force: option(flag, 'give the calibration even if the result is not reliable'),
  ...cutInput,
};

type DiagnoseInput = Input<typeof diagnoseInput>;

export default defineJob({
  input: diagnoseInput,

  async run(input, { signal, progress, warn }) {
    const { cuts: files, calibration: earlier, seed } = input;
    const design = input.array.value;
    const scansDeg = scansOf(input);
    const { patterns, frequencyHz, notes } = readCuts(files, design, input);
    for (const note of notes) warn(note);
    const { beams, signRemedy } = await beamsOf(input, frequencyHz, scansDeg);
    const diagnosis = await diagnose(
      patterns.map((pattern, i) => ({ pattern, beam: beams[i], name: files[i].name })),
      {
        seed,
        signal,
        onProgress: (starts, most) => {
          progress('Retrieving phase', starts, most);
        },
      },
    );

    const { cuts: _, ...findings } = diagnosis;
    const reliable = diagnosis.doubts.length === 0;
    const before = earlier && calibrationAt(earlier.value, design.frequencyHz);
    const virtual = [...files, earlier].some((file) => file?.isVirtual) || undefined;
    const text =
      reliable || input.force
        ? writeCalibration({ ...calibrationOf(diagnosis.channels, frequencyHz, before), virtual })
        : undefined;
    if (text === undefined && input.out?.some((path) => /\.json$/i.test(path)))
      warn('the calibration is not reliable, and was not written; --force writes it');
    return {
      result: {
        ...findings,
        reliable,
        frequencyHz,
        taper: describeTaper(design),
        /** The contents of a calibration file. An unreliable result has none, unless it was forced. */
        calibration: text === undefined ? undefined : (JSON.parse(text) as Readonly<Record<string, unknown>>),
      },
      isMet: reliable,
      diagnosis: { ...diagnosis, signRemedy, frequencyHz },
      titles: files.map(({ shortName }, i) => `${shortName}, steered to ${scansDeg[i]}°`),
      text,
    };
  },

  report: ({ diagnosis, titles }, { array }) => ({
    title: `Diagnosis of ${array.shortName}`,
    blocks: diagnosisBlocks(diagnosis, array.value, titles),
  }),

  outputs: { out: { json: ({ text }) => text, ...asFigure(), ...asPage } },
});

/** One scan may stand for all the cuts. */
function scansOf({ cuts, scansDeg: given }: DiagnoseInput): number[] {
  if (given.length !== 1 && given.length !== cuts.length)
    throw new InputError(
      `--scan lists ${counted(given.length, 'angle')} for ${counted(cuts.length, 'cut')}; give one for each`,
    );
  return cuts.map(({ name }, i) => {
    const scanDeg = given.at(i) ?? given[0];
    // A shell lists measure's scan_12.csv before its scan_6.csv.
    const named = /^scan_(-?\d+(?:\.\d+)?)\.csv$/.exec(basename(name))?.[1];
    if (named !== undefined && Number(named) !== scanDeg)
      throw new InputError(`--scan gives ${scanDeg}° for ${name}; list the scans in the order of the files`);
    return scanDeg;
  });
}

/** The board was set for the design frequency, whichever was measured. */
async function beamsOf(
  { array: { value: design }, bench, calibration, seed, phiDeg, distanceM }: DiagnoseInput,
  frequencyHz: number,
  scansDeg: readonly number[],
): Promise<Remedies & { beams: Beam[] }> {
  const array = buildArray(design, frequencyHz);
  if (!bench)
    return { beams: scansDeg.map((scanDeg) => ({ ...steerBeam(array, { scanDeg, phiDeg }), distanceM })) };
  return withChosenBench(bench, { seed, underTest: design }, (read) => ({
    signRemedy: phaseSignRemedy(read),
    beams: scansDeg.map((scanDeg) => ({
      ...planBeam(design, read, { scanDeg, phiDeg, calibration: calibration?.value }).beam,
      array,
      distanceM: distanceM ?? read.distanceM,
    })),
  }));
}
