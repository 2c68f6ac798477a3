import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { coverCarriers, fitSurface, verificationOf } from '@beambench/analysis';
import { MOST_TABLE_SAMPLES, writeBiasTable, writeBiasTableCsv } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type MeasuredTable, measureTable } from '@beambench/procedures';
import { type BiasTable, type Carriers, COMMON_CARRIERS } from '@beambench/rf';
import { type Command, Option } from 'commander';
import { newRunFolder } from '../../benches.js';
import { prepareOutput, wrote } from '../../files.js';
import { band, frequency, repeated, whole } from '../../options.js';
import { EXIT, type Session, VERSION } from '../../session.js';
import { paragraphs, table as textTable } from '../../terminal/text.js';
import { runFolder } from '../instruments/access.js';
import * as inputs from './inputs.js';
import { type OfflineOptions, type OfflineTable, tableFromFolder } from './table-offline.js';
import { carriersTable, channelsTable, summaryOf } from './table-text.js';

/** A verification passes when this share of the entries is within the tolerance. */
const PASS = 0.95;

interface Options extends Omit<inputs.AntennaBenchOptions, 'bench'>, inputs.CarrierOptions, OfflineOptions {
  readonly bench?: string;
  readonly sweeps?: number;
  readonly exhaustive?: boolean;
  readonly verify?: number | true;
  readonly tolerance: number;
  readonly carriers?: Carriers[];
  readonly out?: string;
  readonly resume?: string;
}

export function define(command: Command, session: Session): void {
  const list = (text: string, before: Carriers[] = []): Carriers[] => [
    ...before,
    ...text.split(',').map(inputs.carriers),
  ];
  command.argument('[SWEEPS]', 'a folder of Touchstone files, in place of a bench');
  inputs
    .addAntennaBenchOptions(command, false)
    .option('--size <N>', 'targets for each channel', whole(2, 128), 16)
    .option('--sweeps <N>', 'how many to measure (default: 40, or 12 for one channel)', whole(4, 150))
    .addOption(new Option('--exhaustive', 'measure every combination of --size voltages').conflicts('sweeps'))
    .option('--verify [N]', 'then measure all the reachable entries, or this many', whole(1, 128 ** 2))
    .addOption(new Option('--tolerance <F>', 'for --verify').argParser(frequency).default(3e6, '3MHz'))
    .addOption(
      new Option('--band <LOW:HIGH>', "for SWEEPS: where each setting's resonance is")
        .argParser(repeated(band))
        .conflicts('bench'),
    )
    .addOption(
      new Option('--parameter <S11>', 'for SWEEPS: the reflection that shows it')
        .argParser(repeated(String))
        .conflicts('bench'),
    )
    .option(
      '--carriers <BAND[+BAND],...>',
      'that must be covered (default: report on the common pairs)',
      list,
    );
  inputs
    .addCarrierOptions(command)
    .option('--out <DIR>', 'the run folder (default: a new one under runs/)')
    .addOption(new Option('--resume <DIR>', 'go on with this run, given the same options').conflicts('out'))
    .action((path: string | undefined, options: Options) => run(path, options, session));
}

async function run(path: string | undefined, options: Options, session: Session): Promise<void> {
  const folder = runFolder(options, options.resume ?? options.out ?? newRunFolder('table'));
  const { findings, ...measured }: OfflineTable = await (path === undefined
    ? onBench(folder, options, session)
    : offline(path, options, session));
  const table = withCarriers(measured, options);
  const summary = summaryOf(table, options.tolerance);

  const { tableReport } = await import('./table-report.js');
  const title = `Bias table for ${basename(path ?? options.bench ?? '')}`;
  const files = {
    table: join(folder, 'table.json'),
    csv: join(folder, 'table.csv'),
    report: join(folder, 'report.html'),
  };
  const report = (): string =>
    tableReport(title, [...(findings?.blocks ?? []), summary], table, measured.sweeps);
  for (const file of Object.values(files))
    await (
      await prepareOutput(file, { json: writeBiasTable, csv: writeBiasTableCsv, html: report })
    )(table);

  const verification = verificationOf(table, options.tolerance);
  const isMet =
    (!verification || verification.within >= PASS * verification.entries) &&
    (!options.carriers || table.carriers.every(({ covered }) => covered));
  session.answer({
    json: {
      ...files,
      report: resolve(files.report),
      sweeps: table.samples.length,
      entries: table.entries.length,
      reachable: table.entries.filter(({ reachable }) => reachable).length,
      axesHz: table.axesHz,
      verification,
      carriers: table.carriers,
      ...findings?.json,
    },
    text: paragraphs(
      ...(findings?.blocks ?? []).map((block) => (typeof block === 'string' ? block : textTable(block))),
      summary,
      textTable(channelsTable(table)),
      table.carriers.length > 0 && textTable(carriersTable(table, table.carriers)),
      wrote(...Object.values(files)),
    ),
    exitCode: isMet ? EXIT.done : EXIT.unmet,
  });
}

function offline(path: string, options: Options, session: Session): Promise<OfflineTable> {
  const live = (['bench', 'sweeps', 'exhaustive', 'verify', 'resume', 'dryRun'] as const).find(
    (key) => options[key],
  );
  if (live)
    throw new InputError(
      `--${live.replace('dryRun', 'dry-run')} is for a live bench, not for a folder of sweeps`,
    );
  if (options.out !== undefined && existsSync(join(options.out, 'run.json')))
    throw new InputError(
      `${options.out} holds a measured run, whose table would be lost; choose another folder`,
    );
  return tableFromFolder(path, options, session.warn);
}

function onBench(folder: string, options: Options, session: Session): Promise<MeasuredTable> {
  const { bench: name, size, sweeps, exhaustive, verify } = options;
  if (name === undefined) throw new InputError('give --bench, or a folder of sweeps');
  if (exhaustive && size ** 2 > MOST_TABLE_SAMPLES)
    throw new InputError(`--exhaustive takes a --size of at most ${Math.sqrt(MOST_TABLE_SAMPLES)}`);
  return inputs.withAntennaBench({ ...options, bench: name }, session, async (bench, seeds) => {
    const progress = { isUnderWay: false };
    try {
      return await measureTable(bench, {
        folder,
        resume: options.resume !== undefined,
        tool: `beambench ${VERSION}`,
        seeds,
        size,
        sweeps,
        exhaustive,
        verify: verify === true ? Infinity : verify,
        onProgress: (stage, done, total) => {
          progress.isUnderWay ||= done > 0;
          session.progress.show(stage, done, total);
        },
        verbose: session.verbose,
        signal: session.signal,
      });
    } catch (error) {
      if (progress.isUnderWay)
        session.warn(`the sweeps so far are kept; the same options with --resume ${folder} go on`);
      throw error;
    }
  });
}

/** The common pairs need two resonances, and are left out if the antenna is near none of them. */
function withCarriers({ table, sweeps }: MeasuredTable, { carriers, width, match }: Options): BiasTable {
  const survey = { surface: fitSurface(table.channels, table.samples), sweeps };
  const wanted = carriers ?? (table.channels.length > 1 ? COMMON_CARRIERS : []);
  const entries = wanted.map((one) => coverCarriers(survey, one, { widthHz: width, matchDb: match }));
  return { ...table, carriers: carriers || entries.some(({ entry }) => entry) ? entries : [] };
}
