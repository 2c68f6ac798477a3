import { basename } from 'node:path';
import { readArray } from '@beambench/formats';
import { steps } from '@beambench/kernel';
import type { Command } from 'commander';
import { addBenchOptions, type BenchOptions, newRunFolder } from '../../benches.js';
import { readSource } from '../../files.js';
import { measureAndCompare } from '../../measure-and-compare.js';
import { angles } from '../../options.js';
import { cutsJson, cutsTable, writeRunReport } from '../../reports/run.js';
import type { Session } from '../../session.js';
import { paragraphs, table } from '../../terminal/text.js';

interface Options extends BenchOptions {
  readonly scan?: number[];
  readonly angles?: number[];
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  addBenchOptions(command)
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--scan <DEG,...>', 'one cut for each (default: 0)', angles)
    .option('--angles <FROM:TO:STEP>', "the positioner's angles (default: -90:90:1)", angles)
    .option('--out <DIR>', 'the run folder (default: a new one under runs/)')
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const design = readArray(await readSource(path));
  const {
    scan: scansDeg = [0],
    angles: anglesDeg = [...steps(-90, 90, 1)],
    out: folder = newRunFolder('measure'),
  } = options;
  const cuts = await measureAndCompare(
    design,
    { ...options, command: 'measure', folder, scansDeg, anglesDeg },
    session,
  );
  const report = await writeRunReport(
    folder,
    { title: `Measurement of ${basename(path)}`, sections: [] },
    cuts,
  );
  session.answer({
    json: { run: folder, report, cuts: cutsJson(cuts) },
    text: paragraphs(table(cutsTable(cuts)), `Report: ${report}`),
  });
}
