import { parseNumber } from '@beambench/formats';
import {
  buildArray,
  confirmAndPrice,
  designOfTiles,
  InputError,
  searchTiles,
  simulateUvMap,
  steerBeam,
  type TileResult,
  type TileSearch,
} from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { angle, decibels, optionReader, whole } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, facts, fixed, paragraphs } from '../../terminal/text.js';
import {
  addArrayOptions,
  addBudgetOptions,
  ARRAY_WRITERS,
  type ArrayOptions,
  arraySettings,
  budgetOf,
  type BudgetOptions,
} from './shared-options.js';
import { besideTiling } from './tiling-figure.js';
import { bestFound, priceText } from './wording.js';

/** Of `--seconds`, this share is left for confirming the result. */
const CONFIRMING = 0.2;

interface Options extends ArrayOptions, BudgetOptions {
  readonly size: [columns: number, rows: number];
  readonly scan: number;
  readonly shapes: TileSearch['shapes'];
  readonly largest?: number;
  readonly scanLoss?: number;
  readonly out?: string;
  readonly plot?: string;
}

const size = optionReader((text) => {
  const sides = text.split(/[x×*]/i);
  if (sides.length > 2) throw new InputError('Give COLUMNSxROWS, such as 30x30');
  return [sides[0], sides[sides.length - 1]].map((side) => parseNumber(side));
});

export function define(command: Command, session: Session): void {
  command
    .requiredOption('--size <COLUMNSxROWS>', 'the antennas along x and y, such as 30x30', size)
    .requiredOption('--scan <DEG>', 'from broadside, in every plane', angle)
    .addOption(
      new Option('--shapes <KIND>', 'of the tiles')
        .choices(['rectangles', 'polyominoes'])
        .default('rectangles'),
    )
    .option('--largest <N>', 'the most antennas in a tile (default: 36)', whole(1, 4096))
    .option('--scan-loss <DB>', 'the most, anywhere on the cone (default: 3.2)', decibels);
  addBudgetOptions(addArrayOptions(command))
    .option('--out <ARRAY>', 'save the design; .yaml or .json')
    .option('--plot <FILE>', 'draw the tiling beside its worst u-v pattern; .svg or .png')
    .action((options: Options) => run(options, session));
}

async function run(options: Options, session: Session): Promise<void> {
  const {
    size: [columns, rows],
    scan: scanDeg,
    shapes,
    largest,
    scanLoss,
    seconds,
    seed,
  } = options;
  const search: TileSearch = {
    ...arraySettings(options),
    columns,
    rows,
    scanDeg,
    shapes,
    largestTile: largest,
    scanLossLimitDb: scanLoss,
  };
  const saveArray = await prepareOutput(options.out, ARRAY_WRITERS);
  const savePlot = await prepareOutput<TileResult>(
    options.plot,
    figureWriters(({ uvFigure }, { map, shifters, phiDeg, sllDb }) => {
      const beam = steerBeam(buildArray(designOfTiles(search, map)), { scanDeg, phiDeg });
      const title = `${counted(shifters, 'tile')}, scanned to ${scanDeg}° in the worst plane (φ = ${phiDeg}°): SLL ${fixed(sllDb, 1, ' dB')}`;
      return besideTiling(uvFigure(simulateUvMap(beam), title), map);
    }),
  );

  const startMs = performance.now();
  const result = await searchTiles(search, {
    ...budgetOf({ ...options, seconds: seconds && Math.max(0.001, seconds * (1 - CONFIRMING)) }, session),
    onProgress: (fewest, spent) => {
      session.progress.show('Tiling', spent, 1, counted(fewest, 'shifter'));
    },
  });
  const searchMs = performance.now() - startMs;
  const design = designOfTiles(search, result.map, options.frequency);
  const price = confirmAndPrice(design, { scanDeg, ...result });
  await saveArray(design);
  await savePlot(result);

  const { shifters, sllDb, phiDeg, scanLossDb, meetsLimits, moves } = result;
  session.answer({
    json: { ...result, exact: false, seed, searchMs, price },
    text: paragraphs(
      facts([
        ['Shifters', `${shifters}, for ${counted(columns * rows, 'antenna')}`],
        ['Worst SLL', `${fixed(sllDb, 2, ' dB')}, at φ = ${phiDeg}°`],
        ['Worst scan loss', fixed(scanLossDb, 2, ' dB')],
      ]),
      priceText(price, scanDeg),
      meetsLimits
        ? bestFound(moves, seed, searchMs)
        : 'Even a shifter for each antenna misses the limits; try a lower --edge or --spacing, or a higher --scan-loss.',
      wrote(options.out, options.plot),
    ),
    exitCode: session.signal.aborted ? EXIT.interrupted : meetsLimits ? EXIT.done : EXIT.unmet,
  });
}
