import { basename } from 'node:path';
import { compareCuts, type Comparison } from '@beambench/analysis';
import { formatFrequency, readArray, readPatterns, type TableUnits } from '@beambench/formats';
import { beamMetrics, buildArray, InputError, type Pattern, simulateCut, steerBeam } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { angle, decibels, frequency } from '../../options.js';
import {
  comparisonBlocks,
  HOW_TO_READ,
  metricsTable,
  overlayFigure,
  scoreFacts,
  scoresOf,
} from '../../reports/comparison.js';
import type { Session } from '../../session.js';
import { facts, paragraphs, table } from '../../terminal/text.js';

interface Options extends TableUnits {
  readonly scan?: number;
  readonly frequency?: number;
  readonly floor: number;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<MEASURED>', 'a table of angle and level')
    .argument('<SIMULATED>', 'another, or an ARRAY file with --scan')
    .option('--scan <DEG>', 'the scan to simulate the ARRAY at, with ideal weights', angle)
    .option('--frequency <F>', 'which to take from a file that has several', frequency)
    .option('--floor <DB>', 'levels this far below the peak do not count in the RMS error', decibels, -30)
    .addOption(new Option('--angle-unit <UNIT>', 'for a table that does not say').choices(['deg', 'rad']))
    .addOption(
      new Option('--level-unit <UNIT>', 'for a table that does not say').choices(['db', 'field', 'power']),
    )
    .option('--out <FILE>', 'the overlay; .svg, .png or .html')
    .action((measured: string, simulated: string, options: Options) =>
      run(measured, simulated, options, session),
    );
}

async function run(
  measuredPath: string,
  simulatedPath: string,
  options: Options,
  session: Session,
): Promise<void> {
  const title = `${basename(measuredPath)} against ${basename(simulatedPath)}`;
  const save = await prepareOutput<Comparison>(
    options.out,
    {
      ...figureWriters((plots, comparison) => overlayFigure(plots, comparison, title)),
      html: async (comparison) => {
        const plots = await import('@beambench/plots');
        return plots.renderReport({
          title,
          sections: [{ blocks: [...comparisonBlocks(plots, comparison, 'Overlay'), HOW_TO_READ] }],
        });
      },
    },
    [measuredPath, simulatedPath],
  );

  const measured = await readCut(measuredPath, options, options.frequency);
  const { pattern, aimDeg } = await readSimulation(
    simulatedPath,
    options,
    measured.frequencyHz ?? options.frequency,
  );
  const comparison = compareCuts(measured, pattern, { floorDb: options.floor, aimDeg });
  await save(comparison);
  session.answer({
    json: scoresOf(comparison),
    text: paragraphs(facts(scoreFacts(comparison)), table(metricsTable(comparison)), wrote(options.out)),
  });
}

async function readCut(path: string, units: TableUnits, wantedHz?: number): Promise<Pattern> {
  const patterns = readPatterns(await readSource(path), units);
  const fitting = patterns.filter(
    ({ frequencyHz }) => !frequencyHz || !wantedHz || Math.abs(frequencyHz / wantedHz - 1) < 1e-6,
  );
  if (fitting.length === 1) return fitting[0];
  const held = patterns
    .slice(0, 8)
    .map(({ frequencyHz = 0 }) => formatFrequency(frequencyHz))
    .join(', ');
  const remedy = wantedHz ? `but not ${formatFrequency(wantedHz)}` : 'so choose one with --frequency';
  throw new InputError(`${path} holds ${held}${patterns.length > 8 ? ' and more' : ''}, ${remedy}`);
}

async function readSimulation(
  path: string,
  options: Options,
  frequencyHz?: number,
): Promise<{ pattern: Pattern; aimDeg?: number }> {
  const { scan: scanDeg } = options;
  if (!/\.(ya?ml|json)$/i.test(path))
    return { pattern: await readCut(path, options, frequencyHz), aimDeg: scanDeg };
  if (scanDeg === undefined)
    throw new InputError(`${path} is an ARRAY file, so say with --scan where it was steered`);
  const beam = steerBeam(buildArray(readArray(await readSource(path)), frequencyHz), { scanDeg });
  return { pattern: simulateCut(beam), aimDeg: beamMetrics(beam).peakDeg };
}
