import { type Calibration, formatFrequency, readArray, writeCalibration } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { addBenchOptions, type BenchOptions, newRunFolder } from '../../benches.js';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { angle, angles } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, facts, paragraphs, table } from '../../terminal/text.js';
import { runFolder } from '../instruments/access.js';
import { calibrateOnBench } from './calibrate-on-bench.js';
import { channelsTable, faultLines, HOW_TO_READ } from './channel-report.js';

interface Options extends BenchOptions {
  readonly angle: number;
  readonly powerOnly?: boolean;
  readonly states?: boolean;
  readonly scan?: number[];
  readonly run?: string;
  readonly resume?: string;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  addBenchOptions(command)
    .argument('<ARRAY>', 'an ARRAY file')
    .option('--angle <DEG>', 'where the receiver is, from broadside; a positioner turns there', angle, 0)
    .addOption(new Option('--power-only', 'use no phase: four sweeps a channel').conflicts('states'))
    .option('--states', 'also measure each state of every shifter and attenuator')
    .option('--scan <DEG,...>', 'with --states, only the states that beams at these scans can use', angles)
    .option('--out <FILE>', 'a copy of the calibration; .json')
    .option('--run <DIR>', 'the run folder (default: a new one under runs/)')
    .addOption(new Option('--resume <DIR>', 'finish the run in DIR, given the same options').conflicts('run'))
    .action((path: string, options: Options) => run(path, options, session));
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const { scan: scansDeg, resume, bench } = options;
  if (scansDeg && !options.states)
    throw new InputError('--scan chooses which states to measure, so it needs --states');
  const design = readArray(await readSource(path));
  const inputs = bench.startsWith('virtual:') ? [path] : [path, bench];
  const save = await prepareOutput(options.out, { json: writeCalibration }, inputs);
  const folder = runFolder(options, resume ?? options.run ?? newRunFolder('calibrate'));
  const { calibration, channels, frequencyHz, sweeps, file } = await calibrateOnBench(
    design,
    {
      ...options,
      folder,
      resume: resume !== undefined,
      angleDeg: options.angle,
      isPowerOnly: options.powerOnly,
      states: options.states ? (scansDeg ? { scansDeg } : 'all') : undefined,
    },
    session,
  );
  await save(calibration);

  // On a board that was never calibrated, half a turn is a phase like any other, and is corrected.
  const dead = channels.filter(({ fault }) => fault === 'dead');
  session.answer({
    json: {
      calibration: options.out ?? file,
      run: folder,
      method: calibration.method,
      sweeps,
      frequencyHz,
      channels,
    },
    text: paragraphs(
      table(channelsTable(channels)),
      [`At ${formatFrequency(frequencyHz)}. ${HOW_TO_READ}`, ...faultLines(channels)].join('\n'),
      facts([
        ['Method', `${calibration.method ?? ''}; ${counted(sweeps, 'sweep')}`],
        ...coverage(calibration),
      ]),
      `${wrote(file, options.out)}\nGive it to steer or measure with --calibration.`,
    ),
    exitCode: dead.length > 0 ? EXIT.unmet : EXIT.done,
  });
}

function coverage({ points }: Calibration): [string, string][] {
  const ends = new Set(
    [points[0], points[points.length - 1]].map(({ frequencyHz }) => formatFrequency(frequencyHz)),
  );
  const states = points[points.length >> 1].channels.flatMap(
    ({ phaseStates = [], attenuationStates = [] }) => [...phaseStates, ...attenuationStates],
  );
  const span: [string, string] = ['Table', `${[...ends].join(' to ')}, ${counted(points.length, 'point')}`];
  if (states.length === 0) return [span];
  return [span, ['States', `${states.filter(Boolean).length} of ${states.length} measured`]];
}
