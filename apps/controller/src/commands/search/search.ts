import { availableParallelism } from 'node:os';
import { parseNumber, parseWavelengths, writeArray } from '@beambench/formats';
import {
  type ArrayDesign,
  designOf,
  type Element,
  type Excitation,
  type GroupCount,
  type HistogramBin,
  InputError,
  type OrderSearch,
  searchOrders,
  type SearchResult,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { decibels, frequency, number, optionReader, whole } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, fixed, orderText, paragraphs, table } from '../../terminal/text.js';
import { withThreads } from '../../threads.js';

interface Options {
  readonly groups: GroupCount[];
  readonly spacing: string;
  readonly frequency?: number;
  readonly edge: number;
  readonly sll: number;
  readonly cos?: Element;
  readonly excitation: Excitation;
  readonly best: number;
  readonly histogram?: string | true;
  readonly threads?: number;
  readonly out?: string;
}

const groups = optionReader((text) =>
  text.split(',').map((pair): GroupCount => {
    const match = /^\s*(\d+)\s*:\s*(\d+)\s*$/.exec(pair);
    if (!match) throw new InputError('Give SIZE:COUNT pairs, such as 2:6,3:6');
    return { size: Number(match[1]), count: Number(match[2]) };
  }),
);

const element = optionReader((text): Element =>
  text === 'isotropic' ? { kind: text } : { kind: 'cos', exponent: parseNumber(text) },
);

export function define(command: Command, session: Session): void {
  const { spacingWavelengths, taper, sllLimitDb, excitation } = THESIS_DEFAULTS;
  command
    .requiredOption(
      '--groups <SIZE:COUNT,...>',
      'such as 2:6,3:6 for six groups of two and six of three',
      groups,
    )
    .option('--spacing <D>', 'wavelengths, or a length such as 19mm', String(spacingWavelengths))
    .option('--frequency <F>', 'for a spacing given as a length, and for --out (default: 7.9GHz)', frequency)
    .option('--edge <T>', "the raised-cosine taper's amplitude at the ends", number, taper.edge)
    .option('--sll <DB>', 'the side-lobe limit', decibels, sllLimitDb)
    .option('--cos <Q>', 'the element\'s field is cos^Q θ; or "isotropic" (default: 1)', element)
    .addOption(
      new Option('--excitation <KIND>', 'what the taper sets')
        .choices(['uniform-current', 'equal-power'])
        .default(excitation),
    )
    .option('--best <N>', 'list the best N designs', whole(1, 1000), 1)
    .option('--histogram [FILE]', 'count the orders by maximum scan (slow); .csv, .svg or .png')
    .option('--threads <N>', 'default: one for each core', whole(1, 256))
    .option('--out <ARRAY>', 'save the best design; .yaml or .json')
    .action((options: Options) => run(options, session));
}

async function run(options: Options, session: Session): Promise<void> {
  const frequencyHz = options.frequency ?? THESIS_DEFAULTS.frequencyHz;
  const search: OrderSearch = {
    groups: options.groups,
    spacingWavelengths: parseWavelengths(options.spacing, frequencyHz),
    element: options.cos,
    taper: { kind: 'raised-cosine', edge: options.edge },
    excitation: options.excitation,
    sllLimitDb: options.sll,
    keep: options.best,
    histogram: options.histogram !== undefined,
  };
  if (options.frequency === undefined && search.spacingWavelengths !== parseWavelengths(options.spacing, 1)) {
    throw new InputError(`a spacing of ${options.spacing} needs --frequency`);
  }
  const saveArray = await prepareOutput<ArrayDesign>(options.out, {
    yaml: writeArray,
    yml: writeArray,
    json: (design) => writeArray(design, 'json'),
  });
  const histogramFile = options.histogram === true ? undefined : options.histogram;
  const saveHistogram = await prepareOutput<readonly HistogramBin[]>(histogramFile, {
    csv: histogramCsv,
    ...figureWriters(({ histogramFigure }, bins) => {
      const sizes = options.groups.map(({ size, count }) => `${size}:${count}`).join(', ');
      return histogramFigure(bins, `Orders of ${sizes} by maximum scan at ${options.sll} dB`);
    }),
  });

  const { result, searchMs } = await withThreads(options.threads ?? availableParallelism(), async (pool) => {
    const startMs = performance.now();
    const found = await searchOrders(search, {
      pool,
      signal: session.signal,
      onProgress: ({ ordersDone, orders, best }) => {
        session.progress.show('Searching', ordersDone, orders, `best ${fixed(best[0].maxScanDeg, 1, '°')}`);
      },
    });
    return { result: found, searchMs: performance.now() - startMs };
  });

  const [winner] = result.best;
  await saveArray(designOf(search, winner.order, frequencyHz));
  await saveHistogram(result.histogram ?? []);
  session.answer({
    json: { ...winner, ...result, searchMs },
    text: paragraphs(
      rankingTable(result),
      options.histogram === true && histogramTable(result),
      verdict(result, options.sll, searchMs),
      wrote(options.out, histogramFile),
    ),
    exitCode: !result.exact ? EXIT.interrupted : winner.maxScanDeg === null ? EXIT.unmet : EXIT.done,
  });
}

function rankingTable({ best }: SearchResult): string {
  return table({
    heading: ['Order', 'Max scan', 'SLL there'],
    rows: best.map(({ order, maxScanDeg, sllDb }) => [
      orderText(order),
      fixed(maxScanDeg, 1, '°'),
      fixed(sllDb, 2, ' dB'),
    ]),
  });
}

function verdict(
  { best, orders, ordersDone, exact }: SearchResult,
  limitDb: number,
  searchMs: number,
): string {
  const time = searchMs < 1000 ? fixed(searchMs, 0, ' ms') : fixed(searchMs / 1000, 1, ' s');
  const covered = exact
    ? `Exact over ${counted(orders, 'order')}, in ${time}.`
    : `Stopped after ${fixed((100 * ordersDone) / orders, 1)} % of ${counted(orders, 'order')}: this is the best so far.`;
  if (best[0].maxScanDeg !== null) return covered;
  const lowest = fixed(best[0].sllDb, 2, ' dB');
  return `No order ${exact ? 'meets' : 'so far meets'} ${limitDb} dB, even at broadside. The best level found is ${lowest}.\n${covered}`;
}

function histogramTable({ histogram = [], ordersDone }: SearchResult): string {
  let reaching = ordersDone;
  const rows = histogram.map(({ maxScanDeg, orders }) => {
    const share = maxScanDeg === null ? null : (100 * reaching) / ordersDone;
    reaching -= orders;
    return [fixed(maxScanDeg, 1, '°'), String(orders), fixed(share, 1, ' %')];
  });
  return table({ heading: ['Max scan', 'Orders', 'Reach it'], rows });
}

function histogramCsv(bins: readonly HistogramBin[]): string {
  const rows = bins.map(({ maxScanDeg, orders, designs }) => `${maxScanDeg ?? ''},${orders},${designs}\n`);
  return `max_scan_deg,orders,designs\n${rows.join('')}`;
}
