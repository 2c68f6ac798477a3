import { basename, resolve } from 'node:path';
import { parseFrequencyHz, readArray } from '@beambench/formats';
import { describeTaper, InputError, steps } from '@beambench/kernel';
import { readRecord } from '@beambench/procedures';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import {
  addBenchOptions,
  addCalibrationOption,
  addTableOption,
  type BenchOptions,
  calibrationFrom,
  type CalibrationOption,
  newRunFolder,
  tableFrom,
  type TableOption,
} from '../../benches.js';
import { readSource } from '../../files.js';
import { measureAndCompare } from '../../measure-and-compare.js';
import { angles, optionReader } from '../../options.js';
import { assumedLines, cutsJson, cutsTable, reversalLines, writeRunReport } from '../../reports/run.js';
import type { Session } from '../../session.js';
import { paragraphs, table } from '../../terminal/text.js';
import { type AccessOptions, runFolder } from '../instruments/access.js';
import { measureAsItIs } from './antenna.js';
import { caveats } from './caveats.js';

const MOST_FREQUENCIES = 50;

/** What a run keeps of its command line. */
const kept = z.object({
  array: z.string().optional(),
  bench: z.string(),
  seed: z.number(),
  calibration: z.string().optional(),
  table: z.string().optional(),
  scan: z.array(z.number()),
  angles: z.array(z.number()),
  frequency: z.array(z.number()).optional(),
});
type Arguments = z.output<typeof kept>;

interface Options extends Partial<BenchOptions>, CalibrationOption, TableOption, AccessOptions {
  readonly scan?: number[];
  readonly angles?: number[];
  readonly frequency?: number[];
  readonly out?: string;
  readonly resume?: string;
  readonly acceptDrift?: boolean;
}

const frequencies = optionReader((text) => {
  const values = text.split(',').map(parseFrequencyHz);
  if (values.length > MOST_FREQUENCIES) throw new InputError(`Give at most ${MOST_FREQUENCIES}`);
  return values;
});

export function define(command: Command, session: Session): void {
  addTableOption(addCalibrationOption(addBenchOptions(command)))
    .argument('[ARRAY]', 'an ARRAY file; without one, the antenna is measured as it is, at each --frequency')
    .option('--scan <DEG,...>', 'one cut for each (default: 0)', angles)
    .option('--angles <FROM:TO:STEP>', "the positioner's angles (default: -90:90:1)", angles)
    .option(
      '--frequency <F,...>',
      "one cut for each, from the same sweeps (default: the array's)",
      frequencies,
    )
    .option('--out <DIR>', 'the run folder (default: a new one under runs/)')
    .addOption(
      new Option('--resume <DIR>', 'finish the run in this folder; it needs no other argument').conflicts(
        'out',
      ),
    )
    .option('--accept-drift', 'resume even if the bench no longer repeats an earlier reading')
    .action((array: string | undefined, { seed, ...options }: Options) =>
      run(
        array,
        command.getOptionValueSource('seed') === 'default' && options.resume ? options : { ...options, seed },
        session,
      ),
    );
  // A run that is resumed knows its bench.
  command.options.find(({ long }) => long === '--bench')?.makeOptionMandatory(false);
}

async function run(array: string | undefined, options: Options, session: Session): Promise<void> {
  const { resume } = options;
  const given = await argumentsOf(array, options);
  const folder = resume ?? runFolder(options, options.out ?? newRunFolder('measure'));
  const job = {
    ...options,
    ...given,
    command: 'measure',
    folder,
    resume: resume !== undefined,
    arguments: fromAnywhere(given),
    anglesDeg: given.angles,
  };
  if (given.array === undefined) {
    session.answer(
      await measureAsItIs({ ...job, frequenciesHz: antennaFrequencies(given, options) }, session),
    );
    return;
  }
  const design = readArray(await readSource(given.array));
  const beams = {
    calibration: await calibrationFrom(given),
    table: await tableFrom(given),
    scansDeg: given.scan,
  };
  const cuts = await measureAndCompare(design, { ...job, ...beams, frequenciesHz: given.frequency }, session);
  const taper = beams.table ? "the beam table's" : describeTaper(design);
  const assumed = assumedLines(taper, cuts);
  const report = await writeRunReport(
    folder,
    { title: `Measurement of ${basename(given.array)}`, sections: [{ blocks: assumed }] },
    cuts,
  );
  session.answer({
    json: { run: folder, report, taper, cuts: cutsJson(cuts) },
    text: paragraphs(
      table(cutsTable(cuts)),
      reversalLines(cuts).join('\n'),
      assumed.join('\n'),
      caveats(given.angles, cuts),
      `Report: ${report}`,
    ),
  });
}

/** Those given now, or else those of the run to resume, or else the defaults. */
async function argumentsOf(array: string | undefined, options: Options): Promise<Arguments> {
  const record = options.resume === undefined ? undefined : await readRecord(options.resume);
  if (record && record.command !== 'measure') {
    throw new InputError(`${options.resume ?? ''} holds a run of ${record.command}, not of measure`);
  }
  const before = kept.safeParse(record?.arguments).data;
  const all = {
    seed: 1,
    scan: [0],
    angles: [...steps(-90, 90, 1)],
    ...before,
    ...options,
    array: array ?? before?.array,
  };
  if (all.array === undefined && all.frequency === undefined)
    throw new InputError(
      'give an ARRAY file, or --frequency for an antenna that is not steered, or --resume',
    );
  if (all.bench === undefined) throw new InputError("required option '--bench <BENCH>' not specified");
  return kept.parse(all);
}

function antennaFrequencies(
  { bench, frequency = [] }: Arguments,
  { scan, calibration, table: beams }: Options,
): number[] {
  if (scan ?? calibration ?? beams) throw new InputError('steering needs an ARRAY file');
  if (bench.startsWith('virtual:'))
    throw new InputError('a virtual bench is built around an ARRAY file; give one');
  return frequency;
}

/** With whole paths, so that the run resumes from any folder. */
function fromAnywhere({ array, bench, calibration, table: beams, ...rest }: Arguments): Arguments {
  return {
    array: array && resolve(array),
    bench: bench.startsWith('virtual:') ? bench : resolve(bench),
    calibration: calibration && resolve(calibration),
    table: beams && resolve(beams),
    ...rest,
  };
}
