import { join } from 'node:path';
import {
  type Correction,
  formatFrequency,
  readStandards,
  type RunRecord,
  writeCorrection,
} from '@beambench/formats';
import { amplitudeToDb, type ComplexArray, highest, InputError, lowest, magnitudes } from '@beambench/kernel';
import { measureStandards } from '@beambench/procedures';
import { benchInput, inRun, runInput } from '../../bench/on-bench.js';
import { runBlocks, runFacts } from '../../bench/run-report.js';
import { option } from '../../engine/fields.js';
import { type Context, defineJob, type Input } from '../../engine/job.js';
import { benchChoice } from '../../inputs/bench.js';
import { sweepFolder } from '../../inputs/files.js';
import { flag, output } from '../../inputs/values.js';
import { counted, fixed } from '../../report/words.js';

const vnaCalInput = {
  bench: option(benchChoice.optional(), "measure the standards on this bench's VNA, one prompt at a time"),
  onePort: option(flag, 'correct S11 alone, with no thru'),
  isolation: option(flag, 'also measure the leakage between the ports', { conflicts: ['onePort'] }),
  standards: option(sweepFolder.optional(), 'or take raw files named short, open, load and perhaps thru', {
    value: 'DIR',
    conflicts: ['bench', 'onePort', 'isolation', 'dryRun', 'resume', 'acceptDrift'],
  }),
  models: option(
    sweepFolder.optional(),
    'the true response of each standard, under the name of its raw file',
    {
      value: 'DIR',
      needs: ['standards'],
    },
  ),
  out: option(output.optional(), "the correction (default: correction.json in a bench run's folder)"),
  dryRun: benchInput.dryRun,
  resume: runInput.resume,
  acceptDrift: runInput.acceptDrift,
};

interface Solved {
  readonly correction: Correction;
  /** The files that counted. */
  readonly used: readonly string[];
  readonly run?: {
    readonly folder: string;
    readonly record: RunRecord;
    readonly page: string;
    readonly file: string;
  };
}

export default defineJob({
  input: vnaCalInput,

  async run(input, context) {
    const { correction, used, run } = input.standards
      ? fromFiles(input.standards, input)
      : await fromBench(input, context);
    const { frequenciesHz, transmission } = correction;
    const [file, text] = [input.out ?? run?.file, writeCorrection(correction)];
    return {
      result: {
        file,
        corrects: transmission ? ['S11', 'S21'] : ['S11'],
        points: frequenciesHz.length,
        firstHz: frequenciesHz[0],
        lastHz: frequenciesHz[frequenciesHz.length - 1],
        used,
        terms: rangesOf(correction),
        /** Its path, or its file's contents if none was written. */
        correction: file ?? (JSON.parse(text) as Readonly<Record<string, unknown>>),
        ...(run && { run: run.folder, report: run.page, ...runFacts(run.record) }),
      },
      page: run?.page,
      record: run?.record,
      text,
    };
  },

  report: ({ result: { file, corrects, points, firstHz, lastHz, used, terms }, record }) => ({
    title: 'VNA correction',
    blocks: [
      used.length > 0 && `From ${used.join('\n     ')}`,
      `Corrects ${corrects.join(' and ')} at ${counted(points, 'point')} from ${formatFrequency(firstHz)} to ${formatFrequency(lastHz)}.`,
      {
        heading: ['Error term', 'Lowest', 'Highest'],
        rows: terms.map(({ name, lowestDb, highestDb }) => [
          name,
          fixed(lowestDb, 1, ' dB'),
          fixed(highestDb, 1, ' dB'),
        ]),
      },
      file === undefined
        ? 'The correction was not saved; --out does that.'
        : `To apply it to sweeps, name ${file} as the VNA's "correction" in the BENCH file.`,
      ...(record ? runBlocks(record) : []),
    ],
  }),

  outputs: { out: { json: ({ text }) => text } },

  recorded: ({ onePort, isolation }) => ({ onePort, isolation }),
});

type VnaCalInput = Input<typeof vnaCalInput>;

function fromFiles(standards: NonNullable<VnaCalInput['standards']>, { models }: VnaCalInput): Solved {
  const { terms, used } = readStandards(standards.value, models?.value);
  return { correction: { ...terms, madeAt: new Date().toISOString() }, used };
}

async function fromBench({ bench, out: _, ...input }: VnaCalInput, context: Context): Promise<Solved> {
  if (!bench) throw new InputError('give --bench to measure the standards, or --standards to read them');
  if (typeof bench.value === 'string')
    throw new InputError('a virtual bench has no port to fit standards to; give a BENCH file');
  const { onePort, isolation } = input;
  const { value: correction, ...run } = await inRun({ ...input, bench }, context, {}, (accessed, options) =>
    measureStandards(accessed, { ...options, onePort, isolation }),
  );
  const file = join(run.folder, 'correction.json');
  await context.save(file, writeCorrection(correction));
  return { correction, used: [], run: { ...run, file } };
}

function rangesOf(correction: Correction): { name: string; lowestDb: number; highestDb: number }[] {
  const terms: [string, ComplexArray | undefined][] = [
    ['directivity', correction.directivity],
    ['source match', correction.sourceMatch],
    ['reflection tracking', correction.reflectionTracking],
    ['load match', correction.transmission?.loadMatch],
    ['transmission tracking', correction.transmission?.tracking],
  ];
  return terms.flatMap(([name, term]) => {
    const levelsDb = term && magnitudes(term).map(amplitudeToDb);
    return levelsDb ? [{ name, lowestDb: lowest(levelsDb), highestDb: highest(levelsDb) }] : [];
  });
}
