import { basename, resolve } from 'node:path';
import { FORMATS } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import { angle, decibels, frequency, optionReader } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { paragraphs } from '../../terminal/text.js';
import { addPatternOptions, PATTERN_CHOICES } from './choose.js';
import { compareNetworkFiles, type NetworkOptions } from './compare-networks.js';
import { comparePatternFiles, type PatternOptions } from './compare-patterns.js';
import { addLimitOptions, type Compared, judged, type LimitOptions } from './limits.js';
import { addOpenOptions, HOLDS, names, open, type Opened, type OpenOptions, refuseUnused } from './open.js';
import { readModel } from './simulation.js';
import { findingsText, findingsWriters } from './views.js';

interface Options extends OpenOptions, PatternOptions, NetworkOptions, LimitOptions {
  readonly simulatedFormat?: OpenOptions['format'];
  readonly simulatedColumns?: readonly string[];
  readonly plot?: string;
  readonly out?: string;
}

const FOR_PATTERNS = [
  ...PATTERN_CHOICES,
  'simulatedFrequency',
  'simulatedLabel',
  'scan',
  'scanPhi',
  'rotation',
  'reverseAngle',
  'maskAbsolute',
] as const;

function several(
  count: number,
  separator: string,
  read: (text: string) => number,
  like: string,
): (text: string) => number[] {
  return optionReader((text): number[] => {
    const parts = text.split(separator);
    if (parts.length !== count) throw new InputError(`Give it like ${like}`);
    return parts.map(read);
  });
}

export function define(command: Command, session: Session): void {
  command
    .argument('<MEASURED>', 'a pattern or network file, or a folder of Touchstone files')
    .argument('<SIMULATED>', 'another, or an ARRAY file with --scan')
    .option('--floor <DB>', 'levels this far below the peak do not count in the RMS error', decibels, -30)
    .option('--out <FILE>', 'one plot as .svg or .png, or the whole report as .html')
    .addOption(
      new Option('--plot <KIND>', 'which to draw').choices([
        'db',
        'polar',
        'cross',
        'map',
        'phase',
        'smith',
        'mask',
      ]),
    );
  addPatternOptions(addOpenOptions(command))
    .optionsGroup('Patterns:')
    .option('--scan <DEG>', 'where the ARRAY was steered', angle)
    .option('--scan-phi <DEG>', 'the plane of that scan; by default that of the cut', angle)
    .option(
      '--rotation <X,Y,Z>',
      'how the model sits on the mount: degrees about x, then y, then z',
      several(3, ',', angle, '0,90,0'),
    )
    .option('--reverse-angle', 'for a positioner that counts the other way')
    .optionsGroup('Networks:')
    .option('--band <FROM:TO>', 'compare these frequencies only', several(2, ':', frequency, '2GHz:3GHz'))
    .option('--threshold <DB>', "a reflection's level at the edges of its band (default: -10)", decibels)
    .optionsGroup('Where SIMULATED differs:')
    .addOption(new Option('--simulated-format <NAME>', 'as --format, which is for MEASURED').choices(FORMATS))
    .option('--simulated-columns <NAMES>', 'as --columns, which is for MEASURED', names)
    .option('--simulated-frequency <F>', "in place of the measurement's", frequency)
    .option('--simulated-label <TEXT>', 'in place of --label');
  addLimitOptions(command).action((measured: string, simulated: string, options: Options) =>
    run(measured, simulated, options, session),
  );
}

async function run(measured: string, simulated: string, options: Options, session: Session): Promise<void> {
  const title = [measured, simulated].map((path) => basename(resolve(path))).join(' against ');
  const inputs = [measured, simulated, ...(options.mask === undefined ? [] : [options.mask])];
  const save = await prepareOutput(options.out, findingsWriters(title, options.plot), inputs);
  const findings = await judged(
    await compare(await open(measured, options), simulated, title, options),
    options,
  );
  await save(findings);
  session.answer({
    json: { ...findings.json, notes: findings.notes },
    text: paragraphs(findingsText(findings), wrote(options.out)),
    exitCode: findings.passed ? EXIT.done : EXIT.unmet,
  });
}

async function compare(measured: Opened, path: string, title: string, options: Options): Promise<Compared> {
  const simulated = /\.(ya?ml|json)$/i.test(path)
    ? await readModel(path, options)
    : await open(path, { ...options, format: options.simulatedFormat, columns: options.simulatedColumns });
  if (measured.kind === 'network' && simulated.kind === 'network') {
    refuseUnused(options, FOR_PATTERNS, 'networks');
    return compareNetworkFiles(measured, simulated, title, options);
  }
  if (measured.kind === 'pattern' && (simulated.kind === 'pattern' || simulated.kind === 'array')) {
    refuseUnused(options, ['band', 'threshold'], 'patterns');
    return comparePatternFiles(measured, simulated, title, options);
  }
  for (const file of [measured, simulated]) {
    if (file.kind === 'sweep')
      throw new InputError(`${file.path} is a sweep; choose one network with --step`);
    if (file.kind === 'curves') throw new InputError(`${file.path}: ${file.notes.join('; ')}`);
  }
  const other = simulated.kind === 'array' ? 'an array' : HOLDS[simulated.kind];
  throw new InputError(
    `${measured.path} holds ${HOLDS[measured.kind]} and ${path} ${other}, which cannot be compared`,
  );
}
