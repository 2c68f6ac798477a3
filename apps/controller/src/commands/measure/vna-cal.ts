import {
  type Correction,
  formatFrequency,
  readBench,
  readStandards,
  writeCorrection,
} from '@beambench/formats';
import { amplitudeToDb, type ComplexArray, highest, InputError, lowest, magnitudes } from '@beambench/kernel';
import { measureStandards } from '@beambench/procedures';
import { type Command, Option } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import type { Session } from '../../session.js';
import { counted, fixed, paragraphs, table } from '../../terminal/text.js';
import { readFolder } from '../data/folder.js';
import { type AccessOptions, addAccessOptions, withAccess } from '../instruments/access.js';

interface Options extends AccessOptions {
  readonly bench?: string;
  readonly onePort?: boolean;
  readonly isolation?: boolean;
  readonly standards?: string;
  readonly models?: string;
  readonly out: string;
}

export function define(command: Command, session: Session): void {
  const fromFiles = (flags: string, description: string): Option =>
    new Option(flags, description).conflicts(['bench', 'onePort', 'isolation', 'dryRun']);
  command
    .option('--bench <BENCH>', "measure the standards on this bench's VNA, one prompt at a time")
    .option('--one-port', 'correct S11 alone, with no thru')
    .addOption(new Option('--isolation', 'also measure the leakage between the ports').conflicts('onePort'))
    .addOption(fromFiles('--standards <DIR>', 'or take raw files named short, open, load and perhaps thru'))
    .addOption(
      fromFiles('--models <DIR>', 'the true response of each standard, under the name of its raw file'),
    )
    .requiredOption('--out <FILE>', 'the correction, as .json');
  addAccessOptions(command).action((options: Options) => run(options, session));
}

async function run(options: Options, session: Session): Promise<void> {
  const { bench, standards, models, out } = options;
  if (bench?.startsWith('virtual:'))
    throw new InputError('a virtual bench has no port to fit standards to; give a BENCH file');
  const write = await prepareOutput(out, { json: writeCorrection }, bench === undefined ? [] : [bench]);
  let correction: Correction;
  let used: string[] = [];
  if (bench !== undefined) {
    const { verbose, signal } = session;
    correction = await withAccess(readBench(await readSource(bench)), options, session, (accessed) =>
      measureStandards(accessed, { ...options, verbose, signal }),
    );
  } else if (standards !== undefined) {
    const solved = readStandards(
      await readFolder(standards),
      models === undefined ? [] : await readFolder(models),
    );
    [correction, used] = [{ ...solved.terms, madeAt: new Date().toISOString() }, solved.used];
  } else throw new InputError('give --bench to measure the standards, or --standards to read them');
  await write(correction);

  const { frequenciesHz, transmission } = correction;
  const [firstHz, lastHz] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  const corrects = transmission ? ['S11', 'S21'] : ['S11'];
  const terms = rangesOf(correction);
  session.answer({
    json: { file: out, corrects, points: frequenciesHz.length, firstHz, lastHz, used, terms },
    text: paragraphs(
      used.length > 0 && `From ${used.join('\n     ')}`,
      `Corrects ${corrects.join(' and ')} at ${counted(frequenciesHz.length, 'point')} from ${formatFrequency(firstHz)} to ${formatFrequency(lastHz)}.`,
      table({
        heading: ['Error term', 'Lowest', 'Highest'],
        rows: terms.map(({ name, lowestDb, highestDb }) => [
          name,
          fixed(lowestDb, 1, ' dB'),
          fixed(highestDb, 1, ' dB'),
        ]),
      }),
      `${wrote(out)}. To apply it to sweeps, name it as the VNA's "correction" in the BENCH file.`,
    ),
  });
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
