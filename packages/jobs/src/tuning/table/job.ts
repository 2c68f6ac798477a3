import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { coverCarriers, fitSurface, verificationOf } from '@beambench/analysis';
import { MOST_TABLE_SAMPLES, type RunRecord, writeBiasTable, writeBiasTableCsv } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type MeasuredTable, measureTable } from '@beambench/procedures';
import { type BiasTable, COMMON_CARRIERS } from '@beambench/rf';
import { inRun, newRunFolder } from '../../bench/on-bench.js';
import { runBlocks, runFacts } from '../../bench/run-report.js';
import { type Context, defineJob } from '../../engine/job.js';
import { onPage, section } from '../../report/blocks.js';
import { carriersTable, channelsTable, summaryOf } from '../table-text.js';
import { reachFigures, sweepFigures } from './figures.js';
import { type FoundTable, tableFromFolder } from './from-folder.js';
import { type TableInput, tableInput } from './input.js';

/** A verification passes when this share of the entries is within the tolerance. */
const PASS = 0.95;

interface Made extends FoundTable {
  /** Where its files belong. */
  readonly out: string;
  readonly record?: RunRecord;
}

export default defineJob({
  input: tableInput,

  async run(input, context) {
    const made = input.folder ? fromFolder(input.folder, input, context) : await measured(input, context);
    const { out, record, findings } = made;
    const table = withCarriers(made, input);
    const [json, csv, page] = ['table.json', 'table.csv', 'report.html'].map((name) => join(out, name));
    await context.save(json, writeBiasTable(table));
    await context.save(csv, writeBiasTableCsv(table));

    const verification = verificationOf(table, input.toleranceHz);
    return {
      ...made,
      table,
      page,
      result: {
        table: json,
        csv,
        report: resolve(page),
        sweeps: table.samples.length,
        entries: table.entries.length,
        reachable: table.entries.filter(({ reachable }) => reachable).length,
        axesHz: table.axesHz,
        verification,
        carriers: table.carriers,
        ...findings?.result,
        ...(record && runFacts(record)),
      },
      isMet:
        (!verification || verification.within >= PASS * verification.entries) &&
        (!input.carriers || table.carriers.every(({ covered }) => covered)),
    };
  },

  report: ({ table, sweeps, findings, record }, { folder, bench, toleranceHz }) => ({
    title: `Bias table for ${(folder ?? bench)?.shortName}`,
    blocks: [
      ...(findings?.blocks ?? []),
      summaryOf(table, toleranceHz),
      channelsTable(table),
      onPage((plots) => reachFigures(plots, table, sweeps)),
      ...(table.carriers.length > 0 ? [section('LTE carriers'), carriersTable(table, table.carriers)] : []),
      section('Sweeps'),
      onPage((plots) => table.channels.flatMap((_, k) => sweepFigures(plots, table, sweeps, k))),
      ...(record ? runBlocks(record) : []),
    ],
  }),

  recorded: ({ size, sweeps, exhaustive }) => ({ size, sweeps, exhaustive }),
});

function fromFolder(folder: NonNullable<TableInput['folder']>, input: TableInput, context: Context): Made {
  const { out = newRunFolder(context) } = input;
  if (existsSync(join(out, 'run.json')))
    throw new InputError(`${out} holds a measured run, whose table would be lost; choose another folder`);
  return { ...tableFromFolder(folder, input, context.warn), out };
}

async function measured({ bench, ...input }: TableInput, context: Context): Promise<Made> {
  const { size, sweeps, exhaustive } = input;
  if (!bench) throw new InputError('give --bench, or a folder of sweeps');
  if (exhaustive && size ** 2 > MOST_TABLE_SAMPLES)
    throw new InputError(`--exhaustive takes a --size of at most ${Math.sqrt(MOST_TABLE_SAMPLES)}`);
  const verify = input.verify === true ? Infinity : input.verify;
  const { value, folder, record } = await inRun(
    { ...input, bench },
    context,
    { underTest: 'antenna' },
    (opened, run) =>
      measureTable(opened, { ...run, size, sweeps, exhaustive, verify, onProgress: context.progress }),
  );
  return { ...value, out: folder, record };
}

/** The common pairs need two resonances, and are left out if the antenna is near none of them. */
function withCarriers(
  { table, sweeps }: MeasuredTable,
  { carriers, widthHz, matchDb }: TableInput,
): BiasTable {
  const survey = { surface: fitSurface(table.channels, table.samples), sweeps };
  const wanted = carriers ?? (table.channels.length > 1 ? COMMON_CARRIERS : []);
  const entries = wanted.map((one) => coverCarriers(survey, one, { widthHz, matchDb }));
  return { ...table, carriers: carriers || entries.some(({ entry }) => entry) ? entries : [] };
}
