import { setImmediate } from 'node:timers/promises';
import { formatFrequency, parseFrequencyHz } from '@beambench/formats';
import {
  buildArray,
  InputError,
  type PhasedArray,
  realBeam,
  steps,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { angle, angles, decibels, optionReader, whole } from '../../options.js';
import type { Session } from '../../session.js';
import { paragraphs, table } from '../../terminal/text.js';
import {
  addHardwareOptions,
  type HardwareOptions,
  namesOf,
  readDesign,
  warnOfNoise,
} from './array-options.js';
import { type Curve, figureOf, sheetOf, tableOf } from './sweep-curves.js';
import { type Metric, METRICS } from './sweep-metrics.js';
import { type SizeOptions, sweepSizes } from './sweep-sizes.js';
import { pageWriter } from './writers.js';

const MOST_POINTS = 20_000;

interface Options extends HardwareOptions, Omit<SizeOptions, 'sizes'> {
  readonly metric?: Metric[];
  readonly scan?: number[];
  readonly frequency?: number[];
  readonly phi: number;
  readonly sizes?: SizeOptions['sizes'];
}

const metrics = optionReader((text) =>
  text.split(',').map((name) => {
    if (Object.hasOwn(METRICS, name)) return METRICS[name];
    throw new InputError(`Choose from ${Object.keys(METRICS).join(', ')}`);
  }),
);

const frequencies = optionReader((text) =>
  text.split(',').flatMap((part) => {
    const values = part.split(':').map(parseFrequencyHz);
    if (values.length !== 1 && values.length !== 3)
      throw new InputError('Give frequencies like 7GHz:9GHz:50MHz');
    return values.length === 1 ? values : Array.from(steps(values[0], values[1], values[2]), Math.round);
  }),
);

/** `2,3` or `1-3`. */
const counts = (text: string): number[] =>
  text.split(',').flatMap((part) => {
    const [first, last = first] = part.split(/-(.*)/, 2).map(whole(1, 256));
    return [...steps(Math.min(first, last), Math.max(first, last), 1)];
  });

export function define(command: Command, session: Session): void {
  const sizes = new Option(
    '--sizes <SIZES>',
    'instead, maximum scan against sub-array size, for groups of 2,3 or 1-3; repeat it for more curves',
  )
    .argParser((text, earlier?: number[][]) => [...(earlier ?? []), counts(text)])
    .conflicts(['metric', 'scan', 'frequency', 'phaseBits', 'attenuatorBits', 'failed']);
  command
    .argument('[ARRAY...]', 'the arrays to draw together')
    .option('--metric <NAMES>', `any of ${Object.keys(METRICS).join(', ')} (default: sll)`, metrics)
    .option('--scan <FROM:TO:STEP>', 'the scans (default: 0:30:1, or 0 when sweeping frequency)', angles)
    .option('--frequency <FROM:TO:STEP>', "the frequencies (default: each array's own)", frequencies)
    .option('--phi <DEG>', 'the plane of the scan', angle, 0)
    .option('--sll <DB>', 'the side-lobe limit, for max-scan and band', decibels, THESIS_DEFAULTS.sllLimitDb)
    .addOption(sizes)
    .option('--shifters <COUNTS>', 'with --sizes', counts, [12])
    .option('--out <FILE>', '.csv or .html; or .svg or .png, for one metric');
  addHardwareOptions(command).action((paths: string[], { sizes, ...options }: Options) =>
    sizes ? sweepSizes(paths, { ...options, sizes }, session) : run(paths, options, session),
  );
}

async function run(paths: readonly string[], options: Options, session: Session): Promise<void> {
  const { metric: chosen = [METRICS.sll], out } = options;
  if (paths.length === 0) throw new InputError('name at least one ARRAY, or give --sizes');
  if (chosen.length > 1 && /\.(svg|png)$/i.test(out ?? '')) {
    throw new InputError('a picture holds one metric; write .html for several');
  }
  const isAgainstFrequency = (options.frequency?.length ?? 1) > (options.scan?.length ?? 1);
  const curves = await planCurves(paths, options, isAgainstFrequency);
  for (const design of new Set(curves.map((curve) => curve.design))) warnOfNoise(design, session);
  const figure = (plots: typeof Plots, column: number): Plots.Figure =>
    figureOf(plots, curves, { metric: chosen[column], column, isAgainstFrequency, sllLimitDb: options.sll });
  const save = await prepareOutput<null>(
    out,
    {
      csv: () => sheetOf(curves, chosen),
      ...figureWriters((plots) => figure(plots, 0)),
      ...pageWriter('Sweep', (plots) => [...chosen.map((_, i) => figure(plots, i)), tableOf(curves, chosen)]),
    },
    paths,
  );

  for (const [index, { name, design, points, values }] of curves.entries()) {
    let array: PhasedArray | undefined;
    for (const { scanDeg, frequencyHz } of points) {
      if (array?.frequencyHz !== frequencyHz) array = buildArray(design, frequencyHz);
      const beam = realBeam(array, { scanDeg, phiDeg: options.phi });
      const row: (number | null)[] = [];
      for (const { of } of chosen)
        row.push(await of({ design, beam, sllLimitDb: options.sll, signal: session.signal }));
      values.push(row);
      session.progress.show('Sweep', index + values.length / points.length, curves.length, name);
      await setImmediate(undefined, { signal: session.signal });
    }
  }
  await save(null);
  const json = curves.map(({ name, points, values }) => ({
    name,
    points: points.map((point, i) => ({
      ...point,
      ...Object.fromEntries(chosen.map(({ key }, m) => [key, values[i][m]])),
    })),
  }));
  session.answer({
    json: { against: isAgainstFrequency ? 'frequency' : 'scan', curves: json },
    text: paragraphs(table(tableOf(curves, chosen)), wrote(out)),
  });
}

/** The longer of the two lists is swept, and each value of the other makes a curve. */
async function planCurves(
  paths: readonly string[],
  options: Options,
  isAgainstFrequency: boolean,
): Promise<Curve[]> {
  const scans = options.scan ?? (isAgainstFrequency ? [0] : [...steps(0, 30, 1)]);
  const count = paths.length * scans.length * (options.frequency?.length ?? 1);
  if (count > MOST_POINTS) throw new InputError(`a sweep takes up to ${MOST_POINTS} points, not ${count}`);
  const names = namesOf(paths);
  const designs = await Promise.all(paths.map((path) => readDesign(path, options)));
  return designs.flatMap((design, i) => {
    const frequenciesHz = options.frequency ?? [design.frequencyHz];
    const curve = (setting: string | undefined, points: Curve['points']): Curve => ({
      name: setting === undefined ? names[i] : `${names[i]} at ${setting}`,
      design,
      points,
      values: [],
    });
    return isAgainstFrequency
      ? scans.map((scanDeg) =>
          curve(
            options.scan && `${scanDeg}°`,
            frequenciesHz.map((frequencyHz) => ({ scanDeg, frequencyHz })),
          ),
        )
      : frequenciesHz.map((frequencyHz) =>
          curve(
            options.frequency && formatFrequency(frequencyHz),
            scans.map((scanDeg) => ({ scanDeg, frequencyHz })),
          ),
        );
  });
}
