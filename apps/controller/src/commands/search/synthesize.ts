import { beamTableOf, parseAngleDeg, parseNumber, readArray } from '@beambench/formats';
import {
  type ArrayDesign,
  type BoardStates,
  buildArray,
  confirmAndPrice,
  dbToAmplitude,
  InputError,
  type BeamMask,
  maximumScanDeg,
  type BeamNull,
  simulateCut,
  steerBeam,
  synthesize,
  type SynthesisResult,
  type SynthesizedBeam,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type { Command } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { angles, decibels, optionReader, repeated } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, fixed, paragraphs, table } from '../../terminal/text.js';
import { addWeightOptions, TABLE_WRITERS, weightLimits, type WeightOptions } from './shared-options.js';
import { priceText } from './wording.js';

const NULL_DB = -40;
const MOST_ROWS_SHOWN = 15;

interface Options extends WeightOptions {
  readonly scan?: number[];
  readonly sll: number;
  readonly null?: BeamNull[];
  readonly mask?: BeamMask[];
  readonly bench?: string;
  readonly calibration?: string;
  readonly out?: string;
  readonly plot?: string;
}

const beamNull = optionReader((text): BeamNull => {
  const fields = text.split(':');
  if (fields.length > 2) throw new InputError('Give DEG or DEG:DB, such as 30:-50');
  return { atDeg: parseAngleDeg(fields[0]), levelDb: parseNumber(fields.at(1) ?? NULL_DB, 'dB') };
});

const beamMask = optionReader((text): BeamMask => {
  const fields = text.split(':');
  if (fields.length !== 3) throw new InputError('Give FROM:TO:DB, such as 20:40:-25');
  return {
    fromDeg: parseAngleDeg(fields[0]),
    toDeg: parseAngleDeg(fields[1]),
    levelDb: parseNumber(fields[2], 'dB'),
  };
});

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file, of a line')
    .option(
      '--scan <DEG,...>',
      'such as 0,6,12 or -12:12:0.5 (default: every 0.1° that can be reached)',
      angles,
    )
    .option('--sll <DB>', 'the side-lobe limit', decibels, THESIS_DEFAULTS.sllLimitDb)
    .option('--null <DEG[:DB]>', `a null, by default of ${NULL_DB} dB; may be repeated`, repeated(beamNull))
    .option('--mask <FROM:TO:DB>', 'a lower limit between two angles; may be repeated', repeated(beamMask));
  addWeightOptions(command)
    .option('--bench <BENCH>', "choose among the states of this bench's board; nothing is connected")
    .option('--calibration <FILE>', 'with --bench, use the states as calibrate measured them')
    .option('--out <TABLE>', 'save the beam table; .json for steer, or .csv')
    .option('--plot <FILE>', 'draw the widest beam against plain steering; .svg or .png')
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const design = readArray(await readSource(path));
  const array = buildArray(design);
  const board = await boardFrom(options, design);
  const benchFile = options.bench?.startsWith('virtual:') ? undefined : options.bench;
  const inputs = [path, benchFile, options.calibration].filter((input) => input !== undefined);
  const saveTable = await prepareOutput(options.out, TABLE_WRITERS, inputs);
  const savePlot = await prepareOutput<SynthesizedBeam>(
    options.plot,
    figureWriters(({ cutFigure }, { scanDeg, weights, directivityDbi }) => {
      const plain = steerBeam(array, { scanDeg });
      const traces = Object.entries({ Synthesised: { ...plain, weights }, 'Plain steering': plain }).map(
        ([name, beam]) => {
          const { thetaDeg, levelDb } = simulateCut(beam);
          return { name, anglesDeg: thetaDeg, levelsDb: levelDb };
        },
      );
      const limit = { name: `${options.sll} dB`, levelDb: directivityDbi + options.sll };
      return cutFigure(traces, { title: `The beam at ${scanDeg}°`, levelLabel: 'Directivity (dBi)', limit });
    }),
    inputs,
  );

  const limits = {
    ...weightLimits(options),
    sllLimitDb: options.sll,
    masks: options.mask,
    nulls: options.null,
  };
  let done = 0;
  const result = await synthesize(
    array,
    { ...limits, scansDeg: options.scan, board },
    {
      signal: session.signal,
      onBeam: ({ scanDeg, sllDb }) => {
        // The side lobes' field grows about in step with the scan, until it meets the limit.
        const used = Math.min(1, dbToAmplitude((sllDb ?? -Infinity) - options.sll));
        const [count, total] = options.scan ? [++done, options.scan.length] : [used, 1];
        session.progress.show('Synthesising', count, total, `at ${fixed(scanDeg, 1, '°')}`);
      },
    },
  );
  const { beams, maxScanDeg, limitedBy } = result;
  const widest = beams.reduce((a, b) => (Math.abs(b.scanDeg) >= Math.abs(a.scanDeg) ? b : a));
  const broadside =
    beams.find(({ scanDeg }) => scanDeg === 0) ??
    (await synthesize(array, { ...limits, scansDeg: [0], board })).beams[0];
  const weights = { scanned: widest.weights, broadside: broadside.weights };
  const price = confirmAndPrice(design, { scanDeg: widest.scanDeg, sllDb: widest.sllDb, weights });
  await saveTable(beamTableOf(design, beams, board));
  await savePlot(widest);

  const plainMaxScanDeg = maximumScanDeg(array, options.sll);
  const isMet = beams.every(({ misses }) => misses.length === 0);
  const figures = beams.map(({ weights: _weights, codes: _codes, ...rest }) => rest);
  session.answer({
    json: { maxScanDeg, limitedBy, plainMaxScanDeg, exact: false, price, beams: figures },
    text: paragraphs(
      beamsTable(beams),
      priceText(price, widest.scanDeg),
      verdict(result, options.scan !== undefined, plainMaxScanDeg),
      'The weights are the best found, and not proven best.',
      wrote(options.out, options.plot),
    ),
    exitCode: session.signal.aborted ? EXIT.interrupted : isMet ? EXIT.done : EXIT.unmet,
  });
}

function verdict(
  { beams, maxScanDeg, limitedBy }: SynthesisResult,
  isListed: boolean,
  plainDeg: number | null,
): string {
  const missing = beams.filter(({ misses }) => misses.length > 0).length;
  if (isListed)
    return missing > 0
      ? `A limit is missed in ${missing} of ${counted(beams.length, 'beam')}.`
      : 'The limits are met.';
  if (maxScanDeg === null) return 'No weights were found that meet the limits, even at broadside.';
  const beyond = limitedBy.length > 0 ? `, and then missed in ${limitedBy.join(' and ')}` : '';
  const plain =
    plainDeg === null
      ? 'misses the side-lobe limit even at broadside'
      : `holds the side lobes to ${fixed(plainDeg, 1, '°')}`;
  return `The limits are met out to ±${fixed(maxScanDeg, 1, '°')}${beyond}. Plain steering ${plain}.`;
}

async function boardFrom(
  { bench, calibration }: Options,
  design: ArrayDesign,
): Promise<BoardStates | undefined> {
  if (bench === undefined) {
    if (calibration !== undefined)
      throw new InputError("--calibration needs --bench, for the board's bits and steps");
    return undefined;
  }
  const [{ calibrationFrom, withBench }, { boardFor, calibrationAt }] = await Promise.all([
    import('../../benches.js'),
    import('@beambench/procedures'),
  ]);
  const measured = await calibrationFrom({ calibration });
  const board = await withBench({ bench, seed: 1 }, design, (opened) =>
    Promise.resolve(boardFor(opened, buildArray(design))),
  );
  return { ...board, errors: measured && calibrationAt(measured, design.frequencyHz) };
}

/** A long table is thinned to evenly spaced rows, and any beam that misses a limit. */
function beamsTable(beams: readonly SynthesizedBeam[]): string {
  const stride = Math.max(1, (beams.length - 1) / (MOST_ROWS_SHOWN - 1));
  const evenly = new Set(Array.from({ length: MOST_ROWS_SHOWN }, (_, row) => Math.round(row * stride)));
  const shown = beams.filter(({ misses }, i) => evenly.has(i) || misses.length > 0);
  const hasMisses = shown.some(({ misses }) => misses.length > 0);
  return table({
    heading: ['Scan', 'Peak', 'SLL', 'Beamwidth', 'Directivity', 'Lost', ...(hasMisses ? ['Misses'] : [])],
    rows: shown.map((beam) => [
      `${beam.scanDeg}°`,
      fixed(beam.peakDeg, 2, '°'),
      fixed(beam.sllDb, 2, ' dB'),
      fixed(beam.hpbwDeg, 2, '°'),
      fixed(beam.directivityDbi, 2, ' dBi'),
      fixed(beam.directivityLostDb, 2, ' dB'),
      ...(hasMisses ? [beam.misses.join(', ')] : []),
    ]),
  });
}
