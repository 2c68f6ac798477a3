import { InputError } from '@beambench/kernel';
import type { MeasureOptions } from '@beambench/procedures';
import { steeringInput, taperOf } from '../../beams/steering.js';
import { benchInput, inRun, type Ran, runInput } from '../../bench/on-bench.js';
import { runBlocks, runFacts } from '../../bench/run-report.js';
import { argument, option } from '../../engine/fields.js';
import { type Context, defineJob, type Input } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angles, frequency, list } from '../../inputs/values.js';
import type { Report } from '../../report/blocks.js';
import { antennaBlocks, measureAsItIs } from './antenna.js';
import { type CutResult, cutResults, measureAndCompare } from './cuts.js';
import { measurementBlocks } from './report.js';

const MOST_FREQUENCIES = 50;

const frequencies = list(frequency).refine(
  ({ length }) => length <= MOST_FREQUENCIES,
  `give at most ${MOST_FREQUENCIES}`,
);

const measureInput = {
  array: argument(
    'ARRAY',
    arrayFile.optional(),
    'an ARRAY file; without one, the antenna is measured as it is, at each --frequency',
  ),
  scansDeg: option(angles.default([0]), 'one cut for each', { flag: 'scan', needs: ['array'] }),
  anglesDeg: option(angles.prefault('-90:90:1'), "the positioner's angles", { value: 'FROM:TO:STEP' }),
  frequenciesHz: option(
    frequencies.optional(),
    "one cut for each, from the same sweeps (default: the array's)",
    { flag: 'frequency' },
  ),
  ...steeringInput,
  ...benchInput,
  ...runInput,
};

type MeasureInput = Input<typeof measureInput>;

interface Measured extends Report {
  readonly cuts: readonly CutResult[];
  readonly taper?: string;
}

export default defineJob({
  input: measureInput,

  async run(input, context) {
    const { value, folder, record, page } = await (input.array
      ? ofArray(input.array, input, context)
      : ofAntenna(input, context));
    const { cuts, taper, title, blocks } = value;
    // With `file`, the result of one cut is an input to the jobs that read data.
    const file = cuts.length === 1 ? cuts[0].file : undefined;
    return {
      result: { run: folder, report: page, file, taper, cuts, ...runFacts(record) },
      page,
      report: { title, blocks: [...blocks, ...runBlocks(record), `The cuts are CSV files in ${folder}`] },
    };
  },

  report: ({ report }) => report,

  recorded: ({ array, scansDeg, anglesDeg }) => ({ array, scansDeg, anglesDeg }),
});

function ofArray(
  { value: design, shortName }: NonNullable<MeasureInput['array']>,
  input: MeasureInput,
  context: Context,
): Promise<Ran<Measured>> {
  const { scansDeg, anglesDeg, frequenciesHz } = input;
  const [calibration, table] = [input.calibration?.value, input.table?.value];
  const request = { scansDeg, anglesDeg, frequenciesHz, calibration, table };
  return inRun(input, context, { underTest: design }, async (bench, run) => {
    const onProgress = progressOf(context);
    const cuts = await measureAndCompare(design, bench, { ...run, ...request, onProgress }, context);
    const taper = taperOf(design, table);
    const calibrated = input.calibration?.name ?? (table?.calibrated ? "the beam table's" : undefined);
    const blocks = measurementBlocks(cuts, { anglesDeg, taper, calibration: calibrated });
    return { cuts: cutResults(cuts), taper, title: `Measurement of ${shortName}`, blocks };
  });
}

function ofAntenna(input: MeasureInput, context: Context): Promise<Ran<Measured>> {
  const { anglesDeg, frequenciesHz } = input;
  if (!frequenciesHz)
    throw new InputError('give an ARRAY file, or --frequency for an antenna that is not steered');
  if (typeof input.bench.value === 'string')
    throw new InputError('a virtual bench is built around an ARRAY file; give one');
  return inRun(input, context, { frequencyHz: frequenciesHz[0] }, async (bench, run) => {
    const onProgress = progressOf(context);
    const cuts = await measureAsItIs(bench, { ...run, anglesDeg, frequenciesHz, onProgress });
    return {
      cuts: cuts.map(({ pattern: _, ...cut }) => cut),
      title: 'Measured cuts',
      blocks: antennaBlocks(cuts, bench.vna?.parameter),
    };
  });
}

/** The time left is judged from this sitting's pace alone. */
function progressOf({ progress }: Context): MeasureOptions['onProgress'] {
  return (done, total, earlier) => {
    progress('Measuring', done - earlier, total - earlier, `${done} of ${total} readings`);
  };
}
