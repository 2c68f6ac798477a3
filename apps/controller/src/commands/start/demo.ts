import { rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { writeArray } from '@beambench/formats';
import { designOf, searchOrders, steps, THESIS_DEFAULTS } from '@beambench/kernel';
import { histogramFigure } from '@beambench/plots';
import { readRun } from '@beambench/procedures';
import type { Command } from 'commander';
import { newRunFolder } from '../../benches.js';
import { measureAndCompare } from '../../measure-and-compare.js';
import { seed } from '../../options.js';
import { cutsJson, cutsTable, writeRunReport } from '../../reports/run.js';
import type { Session } from '../../session.js';
import { counted, fixed, orderText, paragraphs, table } from '../../terminal/text.js';
import { THESIS_GROUPS } from '../../thesis-array.js';

const SCANS_DEG = [0, 6, 12];
const ANGLES_DEG = [...steps(-90, 90, 1)];

interface Options {
  readonly out?: string;
  readonly seed: number;
}

export function define(command: Command, session: Session): void {
  command
    .option('--out <DIR>', 'the run folder (default: a new one under runs/)')
    .option('--seed <N>', "for the virtual bench's errors and noise", seed, 1)
    .action((options: Options) => run(options, session));
}

async function run({ out: folder = newRunFolder('demo'), seed }: Options, session: Session): Promise<void> {
  const { best, orders, histogram = [] } = await searchOrders({ ...THESIS_GROUPS, histogram: true });
  const [{ order, maxScanDeg }] = best;
  const design = designOf(THESIS_GROUPS, order);
  const found =
    `Of ${counted(orders, 'order')} of six 2-element and six 3-element groups, ${orderText(order)} scans farthest: ` +
    `${fixed(maxScanDeg, 1, '°')} with side lobes under ${THESIS_DEFAULTS.sllLimitDb} dB.`;

  await releaseEarlierDemo(folder);
  const job = {
    command: 'demo',
    bench: 'virtual:array',
    seed,
    folder,
    scansDeg: SCANS_DEG,
    anglesDeg: ANGLES_DEG,
  };
  const cuts = await measureAndCompare(design, job, session);
  await writeFile(join(folder, 'array.yaml'), writeArray(design));

  const introduction =
    'A line of 30 antennas behind only 12 phase shifters, after Avser 2015. No hardware was used: the real ' +
    'drivers talked to a virtual board, VNA and turntable, which hide channel errors, noise and a crooked mount.';
  const sections = [
    { blocks: [introduction] },
    { heading: 'Design', blocks: [found, histogramFigure(histogram, 'All orders by maximum scan')] },
  ];
  const report = resolve(await writeRunReport(folder, { title: 'beambench demo', sections }, cuts));
  session.answer({
    json: { report, order, maxScanDeg, cuts: cutsJson(cuts) },
    text: paragraphs(
      found.replace(': ', ':\n'),
      `Steered and measured on the virtual bench:\n${table(cutsTable(cuts))}`,
      `Report: ${report}`,
    ),
  });
}

/** A demo holds nothing that cannot be made again, so it may replace another. Any other run is left alone. */
async function releaseEarlierDemo(folder: string): Promise<void> {
  const earlier = await readRun(folder).catch(() => undefined);
  if (earlier?.record.command === 'demo') await rm(join(folder, 'readings.jsonl'));
}
