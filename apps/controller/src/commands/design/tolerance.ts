import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { parseNumber } from '@beambench/formats';
import {
  buildArray,
  InputError,
  realBeam,
  sideLobeLevelDb,
  THESIS_DEFAULTS,
  toleranceTrials,
  type Yield,
  yieldOf,
} from '@beambench/kernel';
import type { Command } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { angle, angles, decibels, frequency, optionReader, seed, whole } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, facts, fixed, paragraphs } from '../../terminal/text.js';
import { addHardwareOptions, type HardwareOptions, readDesign, warnOfNoise } from './array-options.js';
import { csvOf } from './writers.js';

const POINTS_DRAWN = 500;

interface Options extends HardwareOptions {
  readonly scan: number[];
  readonly phi: number;
  readonly frequency?: number;
  readonly gainError: number;
  readonly phaseError: number;
  readonly failureRate: number;
  readonly sll: number;
  readonly yield?: number;
  readonly trials: number;
  readonly seed: number;
  readonly out?: string;
}

/** `95%` or `0.95`. */
const share = optionReader((text) => {
  const value = parseNumber(text, '%') / (text.includes('%') ? 100 : 1);
  if (value >= 0 && value <= 1) return value;
  throw new InputError('Give a share from 0 to 1, or a percentage such as 95%');
});

const percent = (value: number): string => fixed(100 * value, 1, ' %');

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--scan <DEG[,DEG...]>', 'each array must meet the limit at all of these', angles, [0])
    .option('--phi <DEG>', 'the plane of the scan', angle, 0)
    .option('--frequency <F>', "default: the array's own", frequency)
    .option('--gain-error <DB>', "the standard deviation of a channel's gain", decibels, 0.5)
    .option('--phase-error <DEG>', "the standard deviation of a channel's phase", angle, 5)
    .option('--failure-rate <SHARE>', 'the chance that a channel is dead', share, 0)
    .option('--sll <DB>', 'the side-lobe limit', decibels, THESIS_DEFAULTS.sllLimitDb)
    .option('--yield <SHARE>', 'exit with 1 below this yield, such as 95%', share)
    .option('--trials <N>', 'how many arrays to draw', whole(1, 1e6), 1000)
    .option('--seed <N>', 'the same seed gives the same arrays', seed, 1)
    .option('--out <FILE>', 'yield against the limit; .csv, .svg or .png');
  addHardwareOptions(command).action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const {
    gainError: gainDb,
    phaseError: phaseDeg,
    failureRate,
    sll: sllLimitDb,
    trials,
    seed,
    out,
  } = options;
  const design = await readDesign(path, options);
  warnOfNoise(design, session);
  const array = buildArray(design, options.frequency);
  const scans = options.scan.map((scanDeg) => ({ scanDeg, phiDeg: options.phi }));
  const errors = `${gainDb} dB and ${phaseDeg}° RMS${failureRate > 0 ? `, ${percent(failureRate)} dead` : ''}`;
  const save = await prepareOutput<Yield>(
    out,
    {
      csv: ({ sllDb }) =>
        csvOf([['sll_db', 'yield'], ...Array.from(sllDb, (level, i) => [level, (i + 1) / trials])]),
      ...figureWriters(({ lineFigure }, { sllDb }) => {
        const ranks = [...sllDb.keys()].filter(
          (i) => i % Math.ceil(trials / POINTS_DRAWN) === 0 || i === trials - 1,
        );
        return lineFigure(
          [
            { name: 'Yield', x: ranks.map((i) => sllDb[i]), y: ranks.map((i) => (100 * (i + 1)) / trials) },
            { name: `${sllLimitDb} dB`, x: [sllLimitDb, sllLimitDb], y: [0, 100], style: 'dashed' },
          ],
          {
            title: `${basename(path)} with errors of ${errors}`,
            xLabel: 'Side-lobe limit (dB)',
            yLabel: 'Yield (%)',
          },
        );
      }),
    },
    [path],
  );

  const levelsDb: number[] = [];
  for (const level of toleranceTrials(array, scans, {
    gainDb,
    phaseDeg,
    failureRate,
    sllLimitDb,
    trials,
    seed,
  })) {
    session.progress.show('Trials', levelsDb.push(level), trials);
    await setImmediate(undefined, { signal: session.signal });
  }
  const result = yieldOf(levelsDb, sllLimitDb);
  await save(result);

  const nominalSllDb = Math.max(...scans.map((scan) => sideLobeLevelDb(realBeam(array, scan)) ?? -Infinity));
  const [medianSllDb, sllDbAt95Percent] = [0.5, 0.95].map(
    (part) => result.sllDb[Math.ceil(part * trials) - 1],
  );
  const isMet = result.yield >= (options.yield ?? 0);
  session.answer({
    json: {
      yield: result.yield,
      yieldInterval: result.interval,
      nominalSllDb,
      medianSllDb,
      sllDbAt95Percent,
      trials,
      seed,
    },
    text: paragraphs(
      facts([
        ['Errors', `${errors}, in ${counted(trials, 'trial')}`],
        [
          `Yield at ${sllLimitDb} dB`,
          `${percent(result.yield)} (95 % sure: ${result.interval.map(percent).join(' to ')})`,
        ],
        ['Side lobes without errors', fixed(Number.isFinite(nominalSllDb) ? nominalSllDb : null, 2, ' dB')],
        ['Half of arrays meet', fixed(medianSllDb, 2, ' dB')],
        ['95 % of arrays meet', fixed(sllDbAt95Percent, 2, ' dB')],
      ]),
      !isMet && `The yield is below ${percent(options.yield ?? 0)}.`,
      wrote(out),
    ),
    exitCode: isMet ? EXIT.done : EXIT.unmet,
  });
}
