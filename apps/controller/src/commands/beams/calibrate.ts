import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { readArray, writeCalibration } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { addBenchOptions, type BenchOptions, newRunFolder } from '../../benches.js';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { angle, angles, length } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { facts, paragraphs, table } from '../../terminal/text.js';
import { runFolder } from '../instruments/access.js';
import { calibrateOnBench } from './calibrate-on-bench.js';
import { calibrationFacts, calibrationReport, channelNotes } from './calibration-report.js';
import { channelsTable, DISTANCE_HELP, doubtLines } from './channel-report.js';

interface Options extends BenchOptions {
  readonly angle: number;
  readonly distance?: number;
  readonly powerOnly?: boolean;
  readonly states?: boolean;
  readonly scan?: number[];
  readonly resume?: string;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  addBenchOptions(command)
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--angle <DEG>', 'where the receiver is, from broadside; a positioner turns there', angle, 0)
    .option('--distance <LENGTH>', DISTANCE_HELP, length)
    .addOption(new Option('--power-only', 'use no phase: four sweeps a channel').conflicts('states'))
    .option('--states', 'also measure each state of every shifter and attenuator')
    .option('--scan <DEG,...>', 'with --states, only the states that beams at these scans can use', angles)
    .option(
      '--out <PATH>',
      'the run folder (default: a new one under runs/), or a .json file for a copy of the table',
    )
    .option('--resume <DIR>', 'finish the run in DIR, given the same options')
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const { scan: scansDeg, resume, bench, out } = options;
  if (scansDeg && !options.states)
    throw new InputError('--scan chooses which states to measure, so it needs --states');
  const [copy, named] = /\.json$/i.test(out ?? '') ? [out, undefined] : [undefined, out];
  if (resume !== undefined && named !== undefined)
    throw new InputError('a run is resumed in its own folder, so --out can only name a .json file');
  if (named !== undefined && /\.(ya?ml|csv|html|svg|png)$/i.test(named))
    throw new InputError(`cannot tell what to write to ${named}; name a folder, or a .json file`);
  const design = readArray(await readSource(path));
  const inputs = bench.startsWith('virtual:') ? [path] : [path, bench];
  const save = await prepareOutput(copy, { json: writeCalibration }, inputs);
  const folder = runFolder(options, resume ?? named ?? newRunFolder('calibrate'));
  const calibrated = await calibrateOnBench(
    design,
    {
      ...options,
      folder,
      resume: resume !== undefined,
      angleDeg: options.angle,
      distanceM: options.distance,
      isPowerOnly: options.powerOnly,
      states: options.states ? (scansDeg ? { scansDeg } : 'all') : undefined,
    },
    session,
  );
  const { calibration, channels, frequencyHz, sweeps, file, doubts } = calibrated;
  await save(calibration);
  const report = join(folder, 'report.html');
  await writeFile(report, calibrationReport(calibrated, design, `Calibration of ${basename(path)}`));

  session.answer({
    json: {
      calibration: copy ?? file,
      run: folder,
      report,
      method: calibration.method,
      sweeps,
      frequencyHz,
      channels,
      reliable: doubts.length === 0,
      doubts,
      distanceM: calibrated.distanceM,
      suggestedDistanceM: calibrated.suggestedDistanceM,
      edgeExcessDb: calibrated.edgeExcessDb,
      examinedChannels: calibrated.examined.map((channel) => channel + 1),
    },
    text: paragraphs(
      table(channelsTable(channels)),
      channelNotes(calibrated).join('\n'),
      facts(calibrationFacts(calibrated, design)),
      doubtLines(calibrated).join('\n'),
      wrote(report, file, copy) +
        (doubts.length > 0 ? '' : `\nGive steer or measure --calibration ${copy ?? file}`),
    ),
    // Half a turn is a phase like any other, and is corrected. A dead channel or a stuck bit cannot be.
    exitCode:
      doubts.length > 0 || channels.some(({ fault }) => fault && fault !== 'reversed')
        ? EXIT.unmet
        : EXIT.done,
  });
}
