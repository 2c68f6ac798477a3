import { basename } from 'node:path';
import { formatFrequency } from '@beambench/formats';
import { buildArray, channelBeam, InputError, isPlanar, realBeam, THESIS_DEFAULTS } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { angle, angles, decibels, frequency, whole } from '../../options.js';
import type { Session } from '../../session.js';
import { facts, paragraphs, table } from '../../terminal/text.js';
import { addHardwareOptions, type HardwareOptions, readDesign, warnOfNoise } from './array-options.js';
import { type Answer, beamAnswer, channelAnswer } from './pattern-answer.js';
import { type Scene, VIEWS } from './pattern-views.js';
import { pageWriter } from './writers.js';

interface Options extends HardwareOptions {
  readonly scan: number;
  readonly phi: number;
  readonly frequency?: number;
  readonly sll?: number;
  readonly channel?: number;
  readonly view?: keyof typeof VIEWS;
  readonly angles?: number[];
  readonly phis?: number[];
  readonly range: number;
  readonly precision: Scene['precision'];
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--scan <DEG>', 'the commanded angle from broadside', angle, 0)
    .option('--phi <DEG>', 'the plane of the scan and of the cut, from the x axis', angle, 0)
    .option('--frequency <F>', "default: the array's own", frequency)
    .option('--sll <DB>', 'the side-lobe limit for the maximum scan (default: -15)', decibels)
    .addOption(
      new Option('--channel <N>', 'drive this channel alone, for its sub-array pattern')
        .argParser(whole(1, 1e9))
        .conflicts('scan'),
    )
    .option('--out <FILE>', 'the view as .csv, .svg or .png; or a page of it all, .html')
    .addOption(new Option('--view <VIEW>', 'what to write (default: cut)').choices(Object.keys(VIEWS)))
    .option(
      '--angles <FROM:TO:STEP>',
      'θ, for a cut (default: -90 to 90, finely) or a grid (0:180:0.5)',
      angles,
    )
    .option('--phis <FROM:TO:STEP>', 'φ, for a grid (default: 0:360:1)', angles)
    .option('--range <DB>', 'how far below the peak to draw', whole(5, 300), 50)
    .addOption(
      new Option('--precision <KIND>', 'double, for nulls below -90 dB')
        .choices(['auto', 'double'])
        .default('auto'),
    );
  addHardwareOptions(command).action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const { scan, phi, channel, sll, out } = options;
  if (out === undefined && (options.view ?? options.phis))
    throw new InputError('--view and --phis need --out');
  const design = await readDesign(path, options);
  warnOfNoise(design, session);
  const array = buildArray(design, options.frequency);
  const beam =
    channel === undefined
      ? realBeam(array, { scanDeg: scan, phiDeg: phi })
      : { ...channelBeam(array, channel - 1), phiDeg: phi };

  const setting = channel === undefined ? ` steered to ${scan}°` : `, channel ${channel},`;
  const title = `${basename(path)}${setting}${phi === 0 ? '' : ` in φ = ${phi}°`} at ${formatFrequency(array.frequencyHz)}`;
  const limitDb = sll ?? THESIS_DEFAULTS.sllLimitDb;
  const sceneOf = ({ peakDb }: Answer): Scene => ({
    beam,
    title,
    thetaDeg: options.angles && Float64Array.from(options.angles),
    phiDeg: options.phis && Float64Array.from(options.phis),
    rangeDb: options.range,
    precision: options.precision,
    limit:
      channel === undefined ? { name: `${limitDb} dB from the peak`, levelDb: peakDb + limitDb } : undefined,
  });
  const view = VIEWS[options.view ?? (options.phis ? 'grid' : 'cut')];
  const pageViews = new Set([
    view,
    VIEWS.cut,
    ...(isPlanar(array) ? [VIEWS.uv, VIEWS.layout] : [VIEWS.currents, VIEWS.phases]),
  ]);
  const save = await prepareOutput<Answer>(
    out,
    {
      csv: (answer) => view.csv(sceneOf(answer)),
      ...figureWriters((plots, answer) => view.figure(plots, sceneOf(answer))),
      ...pageWriter(title, (plots, answer) => [
        { heading: ['Figure', 'Value'], rows: answer.facts },
        ...[...pageViews].map(({ figure }) => figure(plots, sceneOf(answer))),
        ...(answer.budget ? [answer.budget] : []),
      ]),
    },
    [path],
  );

  const answer = channel === undefined ? await beamAnswer(design, beam, sll, session) : channelAnswer(beam);
  await save(answer);
  session.answer({
    json: answer.json,
    text: paragraphs(facts(answer.facts), answer.budget && table(answer.budget), wrote(out)),
  });
}
