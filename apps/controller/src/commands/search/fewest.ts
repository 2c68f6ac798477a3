import { join } from 'node:path';
import { formatFrequency, parseNumber, toArrayFile } from '@beambench/formats';
import { type FamilyDesign, fewestShifters, InputError, type Specification, steps } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import { angle, band, decibels, optionReader } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { fixed, orderText, paragraphs, table } from '../../terminal/text.js';
import {
  addArrayOptions,
  addBudgetOptions,
  ARRAY_WRITERS,
  type ArrayOptions,
  budgetOf,
  type BudgetOptions,
  groupSizes,
  spacingRange,
  wavelengthsOf,
} from './shared-options.js';
import { bestFound, shortfall } from './wording.js';

const FAMILIES = ['uniform', 'random', 'interwoven'] as const;
const SPACING_STEP = 0.05;

interface Options extends ArrayOptions, BudgetOptions {
  readonly beamwidth: number;
  readonly scan: number;
  readonly loss?: number;
  readonly band?: [number, number];
  readonly steering: Specification['steering'];
  readonly yield?: number;
  readonly gainError?: number;
  readonly phaseError?: number;
  readonly spacings?: [string, string];
  readonly sizes?: number[];
  readonly out?: string;
  readonly outDir?: string;
}

const percentage = optionReader((text) => {
  const value = parseNumber(text, '%');
  return value < 1 && !text.includes('%') ? value : value / 100;
});

export function define(command: Command, session: Session): void {
  command
    .requiredOption('--beamwidth <DEG>', 'the widest half-power beam, at broadside', angle)
    .requiredOption('--scan <DEG>', 'to either side', angle);
  addArrayOptions(command, 'the best of seven')
    .option('--spacings <FROM-TO>', `try spacings in this range, ${SPACING_STEP} λ apart`, spacingRange)
    .option('--sizes <SIZES>', 'the group sizes allowed, such as 1,2,4 (default: any)', groupSizes)
    .option(
      '--loss <DB>',
      "the most that the feed's loss and the scan loss may come to (default: 4)",
      decibels,
    )
    .option('--band <FROM-TO>', 'hold the limits across it, such as 7.7-8.1GHz', band)
    .addOption(
      new Option('--steering <KIND>', 'what sets the phases')
        .choices(['phase', 'time-delay'])
        .default('phase'),
    )
    .option('--yield <PERCENT>', 'the share of built arrays that must meet the side-lobe limit', percentage)
    .option('--gain-error <DB>', "with --yield: each channel's standard deviation", decibels)
    .option('--phase-error <DEG>', 'likewise', angle);
  addBudgetOptions(command)
    .option('--out <ARRAY>', 'save the design with the fewest shifters; .yaml or .json')
    .option('--out-dir <DIR>', 'save every design there, as uniform.yaml, random.yaml and interwoven.yaml')
    .action((options: Options) => run(options, session));
}

function specificationOf(options: Options): Specification {
  const { band: bandHz, gainError, phaseError, yield: share, edge } = options;
  if ((share === undefined) !== ((gainError ?? phaseError) === undefined)) {
    throw new InputError('--yield goes with --gain-error, --phase-error or both');
  }
  const frequencyHz = options.frequency ?? (bandHz && (bandHz[0] + bandHz[1]) / 2);
  const [least, most] = (options.spacings ?? [options.spacing, options.spacing]).map((end) =>
    wavelengthsOf(end, frequencyHz),
  );
  if (least > most) throw new InputError('--spacings must run from the least to the most, such as 0.5-0.7');
  return {
    beamwidthDeg: options.beamwidth,
    scanDeg: options.scan,
    sllLimitDb: options.sll,
    lossLimitDb: options.loss,
    frequencyHz,
    bandHz,
    steering: options.steering,
    yield: share === undefined ? undefined : { share, gainDb: gainError ?? 0, phaseDeg: phaseError ?? 0 },
    spacingsWavelengths: [...steps(least, most, SPACING_STEP)],
    edges: edge === undefined ? undefined : [edge],
    sizes: options.sizes,
    element: options.cos,
    excitation: options.excitation,
  };
}

async function run(options: Options, session: Session): Promise<void> {
  const specification = specificationOf(options);
  const { outDir } = options;
  const pathOf = (family: string): string | undefined =>
    outDir === undefined ? undefined : join(outDir, `${family}.yaml`);
  const saveBest = await prepareOutput(options.out, ARRAY_WRITERS);
  const savers = await Promise.all(FAMILIES.map((family) => prepareOutput(pathOf(family), ARRAY_WRITERS)));

  const startMs = performance.now();
  const { designs, moves } = await fewestShifters(specification, {
    ...budgetOf(options, session),
    onProgress: (family, spent) => {
      session.progress.show(`Trying ${family} feeds`, spent, 1);
    },
  });
  const searchMs = performance.now() - startMs;
  const best = designs.at(0);
  if (best) await saveBest(best.design);
  for (const { family, design } of designs) await savers[FAMILIES.indexOf(family)](design);

  const lacking = FAMILIES.filter((family) => !designs.some((design) => design.family === family));
  const entries = designs.map(({ design, ...figures }) => ({ ...figures, array: toArrayFile(design) }));
  session.answer({
    json: {
      shifters: best?.shifters ?? null,
      family: best?.family ?? null,
      designs: entries,
      exact: false,
      moves,
      seed: options.seed,
      searchMs,
    },
    text: paragraphs(
      best && sideBySide(designs, options),
      ...designs.map(({ family, price }) => {
        const short = shortfall(price, options.scan);
        return short && `Beware of the ${family} feed: ${short}.`;
      }),
      lacking.length > 0 &&
        (session.signal.aborted
          ? `Stopped before any ${anyOf(lacking)} design was found.`
          : `No ${anyOf(lacking)} design was found that meets the limits.`),
      best && bestFound(Math.max(1, moves), options.seed, searchMs),
      wrote(best && options.out, ...designs.map(({ family }) => pathOf(family))),
    ),
    exitCode: session.signal.aborted ? EXIT.interrupted : best ? EXIT.done : EXIT.unmet,
  });
}

const anyOf = (names: readonly string[]): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(names);

function feedText({ design: { feed } }: FamilyDesign): string {
  if (feed.kind === 'interwoven') return `1:${2 * feed.antennasPerOutput}, τ ${feed.tau}, α ${feed.alpha}`;
  if (feed.kind !== 'grouped') return feed.kind;
  return new Set(feed.order).size === 1 ? `groups of ${feed.order[0]}` : orderText(feed.order);
}

function sideBySide(designs: readonly FamilyDesign[], { scan, band: bandHz }: Options): string {
  const row = (name: string, cell: (design: FamilyDesign) => string): string[] => [
    name,
    ...designs.map(cell),
  ];
  const percent = (share: number): string => fixed(100 * share, 1);
  const yields = row('Yield (95 % interval)', ({ yield: found }) =>
    found ? `${percent(found.share)} % (${found.interval.map(percent).join(' to ')})` : '',
  );
  return table({
    heading: [bandHz?.map(formatFrequency).join(' to ') ?? '', ...designs.map(({ family }) => family)],
    rows: [
      row('Shifters', ({ shifters }) => String(shifters)),
      row(
        'Antennas',
        ({ elements, design }) => `${elements} at ${Number(design.spacingWavelengths.toFixed(4))} λ`,
      ),
      row('Feed', feedText),
      row('Taper edge', ({ design: { taper } }) =>
        taper.kind === 'raised-cosine' ? String(taper.edge) : taper.kind,
      ),
      row('Worst SLL', ({ sllDb }) => fixed(sllDb, 2, ' dB')),
      row('Beamwidth at 0°', ({ beamwidthDeg }) => fixed(beamwidthDeg, 2, '°')),
      row(`Peak at ${scan}°`, ({ price }) => fixed(price.peakDeg, 2, '°')),
      row(`Beamwidth at ${scan}°`, ({ price }) => fixed(price.hpbwDeg, 2, '°')),
      row(`Directivity at ${scan}°`, ({ price }) => fixed(price.directivityDbi, 2, ' dBi')),
      row('Scan loss', ({ price }) => fixed(price.scanLossDb, 2, ' dB')),
      row('Feed loss at 0°', ({ feedLossDb }) => fixed(feedLossDb.broadside, 2, ' dB')),
      row(`Feed loss at ${scan}°`, ({ feedLossDb }) => fixed(feedLossDb.scanned, 2, ' dB')),
      ...(designs[0].yield ? [yields] : []),
    ],
  });
}
