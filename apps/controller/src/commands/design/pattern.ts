import { basename } from 'node:path';
import { formatFrequency, readArray, writePatternCsv } from '@beambench/formats';
import {
  beamMetrics,
  buildArray,
  maximumScanDeg,
  type Pattern,
  simulateCut,
  steerBeam,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type { Command } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { angle, angles, decibels, frequency } from '../../options.js';
import type { Session } from '../../session.js';
import { facts, fixed, paragraphs } from '../../terminal/text.js';

interface Options {
  readonly scan: number;
  readonly phi: number;
  readonly frequency?: number;
  readonly sll: number;
  readonly angles?: number[];
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--scan <DEG>', 'the commanded angle from broadside', angle, 0)
    .option('--phi <DEG>', "the plane of the scan and of the cut, from the array's axis", angle, 0)
    .option('--frequency <F>', "default: the array's own", frequency)
    .option('--sll <DB>', 'the side-lobe limit for the maximum scan', decibels, THESIS_DEFAULTS.sllLimitDb)
    .option('--angles <FROM:TO:STEP>', 'the angles to write (default: -90 to 90, finely)', angles)
    .option('--out <FILE>', 'the cut; .csv, .svg or .png')
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const array = buildArray(readArray(await readSource(path)), options.frequency);
  const beam = steerBeam(array, { scanDeg: options.scan, phiDeg: options.phi });
  const metrics = beamMetrics(beam);
  const maxScanDeg = maximumScanDeg(array, options.sll);

  const save = await prepareOutput<Pattern>(
    options.out,
    {
      csv: (cut) => writePatternCsv([cut]),
      ...figureWriters(({ cutFigure }, cut) =>
        cutFigure([{ name: 'Simulated', anglesDeg: cut.thetaDeg, levelsDb: cut.levelDb }], {
          title: `${basename(path)} steered to ${options.scan}° at ${formatFrequency(array.frequencyHz)}`,
          levelLabel: 'Directivity (dBi)',
          limit: { name: `${options.sll} dB from the peak`, levelDb: metrics.directivityDbi + options.sll },
        }),
      ),
    },
    [path],
  );
  await save(simulateCut(beam, options.angles && Float64Array.from(options.angles)));

  session.answer({
    json: { ...metrics, maxScanDeg },
    text: paragraphs(
      facts([
        ['Peak', fixed(metrics.peakDeg, 2, '°')],
        ['Side-lobe level', fixed(metrics.sllDb, 2, ' dB')],
        ['Half-power width', fixed(metrics.hpbwDeg, 2, '°')],
        ['Directivity', fixed(metrics.directivityDbi, 2, ' dBi')],
        [
          `Max scan at ${options.sll} dB`,
          maxScanDeg === null ? 'none: broadside misses the limit' : fixed(maxScanDeg, 1, '°'),
        ],
      ]),
      wrote(options.out),
    ),
  });
}
