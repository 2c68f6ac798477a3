import { join, resolve } from 'node:path';
import { adviceOn, planCarriers, type Tuning, worstLevelDb } from '@beambench/analysis';
import { type Bench, readBiasTable } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import { tune, type TuneResult, tuningChannels } from '@beambench/procedures';
import { type Carriers, harmonicsOf, type TuningChannel } from '@beambench/rf';
import { type Command, Option } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { frequency, repeated, seconds, whole } from '../../options.js';
import { EXIT, type Session, VERSION } from '../../session.js';
import { counted, fixed, paragraphs, table } from '../../terminal/text.js';
import { pageWriter } from '../design/writers.js';
import { runFolder } from '../instruments/access.js';
import * as inputs from './inputs.js';
import { harmonicText } from './table-text.js';

const { mhz } = inputs;
/** Between the sweeps of tracking. */
const PAUSE_MS = 20;
const RESULT_VERSION = 1;

interface Options extends inputs.AntennaBenchOptions, inputs.CarrierOptions {
  readonly target?: number[];
  readonly carriers?: Carriers;
  readonly channel?: string;
  readonly table?: string;
  readonly tolerance: number;
  readonly maxSweeps: number;
  readonly track?: number | true;
  readonly release?: boolean;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  inputs
    .addAntennaBenchOptions(command, true)
    .option('--target <F>', "once for each channel, in the BENCH file's order", repeated(frequency))
    .addOption(
      new Option('--carriers <BAND[+BAND]>', 'an LTE band or pair, in place of targets')
        .argParser(inputs.carriers)
        .conflicts('target'),
    )
    .option('--channel <NAME>', 'tune only this channel')
    .option('--table <FILE>', 'start from a table.json')
    .addOption(
      new Option('--tolerance <F>', 'how near is near enough').argParser(frequency).default(2e6, '2MHz'),
    )
    .option('--max-sweeps <N>', 'then settle for the nearest', whole(1, 200), 20)
    .option('--track [SECONDS]', 'go on correcting drift, for this long or until Ctrl-C', seconds)
    .option('--release', 'ramp the bias down at the end, instead of leaving it on')
    .option('--out <DIR>', 'keep the sweeps, the result and a report in this run folder');
  inputs
    .addCarrierOptions(command)
    .action((options: Options) =>
      inputs.withAntennaBench(options, session, (bench, seeds) => run(bench, seeds, options, session)),
    );
}

async function run(
  bench: Bench,
  seeds: Record<string, number>,
  options: Options,
  session: Session,
): Promise<void> {
  const channels = tuningChannels(bench, options.channel);
  const plan = options.carriers && planCarriers(channels, options.carriers, options.width);
  const targetsHz = plan?.targetsHz ?? options.target;
  if (!targetsHz) throw new InputError('give a --target for each channel, or --carriers');
  if (targetsHz.length === 1 && channels.length > 1) {
    const names = channels.map(({ name }) => name).join(', ');
    throw new InputError(`give a --target for each channel (${names}), or name one with --channel`);
  }
  if (plan && plan.strays.length > 0) {
    const problem = `no channel of ${bench.source} tunes near band ${plan.strays.join(' or ')}`;
    session.answer({ json: { problem, covered: false }, text: problem, exitCode: EXIT.unmet });
    return;
  }
  const folder = options.out === undefined ? undefined : runFolder(options, options.out);
  const result = await tune(bench, {
    folder,
    tool: `beambench ${VERSION}`,
    seeds,
    targetsHz,
    channel: options.channel,
    toleranceHz: options.tolerance,
    mostSweeps: options.maxSweeps,
    table: options.table === undefined ? undefined : readBiasTable(await readSource(options.table)),
    trackSeconds: options.track === true ? Infinity : options.track,
    pauseMs: PAUSE_MS,
    onTrack: trackReporter(session),
    release: options.release,
    verbose: session.verbose,
    signal: session.signal,
  });

  const matchDb =
    plan &&
    Math.max(
      ...channels.map(({ parameter }, k) =>
        plan.spansHz[k].length > 0 ? worstLevelDb(result.sweep, parameter, plan.spansHz[k]) : -Infinity,
      ),
    );
  // With a resonance unseen the bias has been taken off, so whatever match there was is gone.
  const covered =
    matchDb === undefined ? undefined : matchDb <= options.match && !result.statuses.includes('unseen');
  const harmonics = options.carriers && harmonicsOf(options.carriers);
  for (const harmonic of harmonics ?? []) session.warn(harmonicText(harmonic));
  if (covered !== true) for (const problem of problemsOf(result, targetsHz)) session.warn(problem);
  if (isSwapped(channels, targetsHz))
    session.warn(`the targets seem swapped; their order is ${channels.map(({ name }) => name).join(', ')}`);
  const json = { ...tuningJson(result, targetsHz), matchDb, covered, harmonics };
  const files = folder === undefined ? undefined : await saveResult(folder, json, result, targetsHz);
  session.answer({
    json: { ...json, report: files && resolve(files.report) },
    text: paragraphs(
      table(tuningTable(result, targetsHz)),
      matchDb !== undefined &&
        `${covered ? 'Covered' : 'Not covered'}: the worst match in the carriers' channels is ${fixed(matchDb, 1, ' dB')}.`,
      `${counted(result.sweeps, 'sweep')}. The bias is ${result.held ? 'still on' : 'back at its safe values'}.`,
      wrote(files?.result, files?.report),
    ),
    exitCode: (covered ?? result.statuses.every((status) => status === 'tuned')) ? EXIT.done : EXIT.unmet,
  });
}

async function saveResult(
  folder: string,
  json: object,
  result: TuneResult,
  targetsHz: readonly number[],
): Promise<Record<'result' | 'report', string>> {
  const files = { result: join(folder, 'tuning.json'), report: join(folder, 'report.html') };
  const { tuningFigures } = await import('./tune-figures.js');
  const writers = {
    json: () => `${JSON.stringify({ version: RESULT_VERSION, kind: 'tuning', ...json }, null, 2)}\n`,
    ...pageWriter(`Tuning to ${targetsHz.map((hz) => mhz(hz)).join(' and ')}`, () => [
      tuningTable(result, targetsHz),
      ...tuningFigures(result, targetsHz),
    ]),
  };
  for (const file of Object.values(files)) await (await prepareOutput(file, writers))(result);
  return files;
}

/** A line a second on stderr. */
function trackReporter(session: Session): (tuning: Tuning) => void {
  let shownMs = -Infinity;
  return ({ best: { settings, dips }, statuses }) => {
    if (performance.now() - shownMs < 1000) return;
    shownMs = performance.now();
    const parts = settings.map(
      (volts, k) =>
        `${dips[k] ? mhz(dips[k].frequencyHz) : 'no dip'} at ${fixed(volts, 3, ' V')} (${statuses[k]})`,
    );
    session.warn(`tracking: ${parts.join(', ')}`);
  };
}

function isSwapped(channels: readonly TuningChannel[], targetsHz: readonly number[]): boolean {
  const fit = (list: readonly number[]): boolean[] =>
    channels.map(({ bandHz: [low, high] }, k) => low <= list[k] && list[k] <= high);
  return !fit(targetsHz).some(Boolean) && fit(targetsHz.toReversed()).every(Boolean);
}

function problemsOf({ channels, statuses, best, sweep }: TuneResult, targetsHz: readonly number[]): string[] {
  return channels.flatMap(({ name, parameter, bandHz }, k) => {
    const dip = best.dips[k];
    const nearest = `${mhz(dip?.frequencyHz)}, at ${fixed(best.settings[k], 3, ' V')}`;
    return {
      tuned: [],
      uncertain: dip
        ? [`"${name}" reads ${nearest}, but ${adviceOn(sweep, parameter, dip, targetsHz[k])}`]
        : [],
      'out of reach': [`"${name}" cannot reach ${mhz(targetsHz[k])}; the nearest is ${nearest}`],
      unsettled: [`"${name}" did not settle on ${mhz(targetsHz[k])}; the nearest was ${nearest}`],
      unseen: [
        `${parameter} shows no dip of its own for "${name}" near ${bandHz.map((hz) => mhz(hz, 0)).join(' to ')}; check the cables and the band`,
      ],
    }[statuses[k]];
  });
}

export function tuningJson(
  { best, statuses, sweeps, held, samples }: TuneResult,
  targetsHz: readonly number[],
): object {
  const resonancesOf = ({ dips }: typeof best): (number | null)[] =>
    dips.map((dip) => (dip ? Math.round(dip.frequencyHz) : null));
  return {
    volts: best.settings,
    resonancesHz: resonancesOf(best),
    sigmasHz: best.dips.map((dip) => (dip ? Math.round(dip.sigmaHz) : null)),
    levelsDb: best.dips.map((dip) => dip?.levelDb ?? null),
    sweeps,
    targetsHz,
    statuses,
    held,
    steps: samples.map((sample) => ({ volts: sample.settings, resonancesHz: resonancesOf(sample) })),
  };
}

export function tuningTable(
  { channels, best, statuses }: TuneResult,
  targetsHz: readonly number[],
): TextTable {
  return {
    heading: ['Channel', 'Target', 'Resonance', 'Uncertainty', 'Match', 'Bias', 'Status'],
    rows: channels.map(({ name }, k) => [
      name,
      mhz(targetsHz[k]),
      mhz(best.dips[k]?.frequencyHz),
      mhz(best.dips[k]?.sigmaHz, 2),
      fixed(best.dips[k]?.levelDb, 1, ' dB'),
      fixed(best.settings[k], 3, ' V'),
      statuses[k],
    ]),
  };
}
