import { basename, extname } from 'node:path';
import { writeNetworkCsv, writePatternCsv, writeTouchstone } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Network, renormalise } from '@beambench/rf';
import { type Command, Option } from 'commander';
import { prepareOutput, type Writers, wrote } from '../../files.js';
import { number } from '../../options.js';
import type { Session } from '../../session.js';
import { paragraphs } from '../../terminal/text.js';
import { about, addPatternOptions, chosen, PATTERN_CHOICES, type PatternChoice } from './choose.js';
import { addOpenOptions, HOLDS, open, type Opened, type OpenOptions, refuseUnused } from './open.js';
import { noteText } from './views.js';

const PAIRS = { ri: 'RI', ma: 'MA', db: 'DB' } as const;

interface Options extends OpenOptions, PatternChoice {
  readonly out: string;
  readonly pairs?: keyof typeof PAIRS;
  readonly z0?: number;
}

interface Conversion {
  readonly writers: Writers<void>;
  readonly notes: readonly string[];
}

export function define(command: Command, session: Session): void {
  command
    .argument('<FILE>', 'a network or pattern file, or a folder of Touchstone files')
    .requiredOption('--out <FILE>', '.csv; or for a network .s1p, .s2p and so on, or .ts for Touchstone 2')
    .addOption(
      new Option('--pairs <KIND>', "Touchstone's numbers; by default ri, which is exact").choices(
        Object.keys(PAIRS),
      ),
    )
    .option('--z0 <OHMS>', 'renormalise every port to this impedance', number);
  addPatternOptions(addOpenOptions(command)).action((path: string, options: Options) =>
    run(path, options, session),
  );
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const file = await open(path, options);
  const { writers, notes } = conversionOf(file, options);
  const save = await prepareOutput(options.out, writers, [path]);
  await save();
  session.answer({
    json: { kind: file.kind, format: file.format, out: options.out, notes },
    text: paragraphs(notes.map(noteText).join('\n'), wrote(options.out)),
  });
}

function conversionOf(file: Opened, options: Options): Conversion {
  const isCsv = extname(options.out).toLowerCase() === '.csv';
  if (file.kind === 'curves') throw new InputError(`${file.path}: ${file.notes.join('; ')}`);
  if (isCsv) refuseUnused(options, ['pairs'], 'CSV');
  if (file.kind === 'pattern') {
    refuseUnused(options, ['z0'], HOLDS.pattern);
    const { patterns, notes } = chosen(file, options);
    return { writers: { csv: () => writePatternCsv(patterns, { withQuantity: true }) }, notes };
  }

  refuseUnused(options, [...PATTERN_CHOICES, 'parameter'], `${HOLDS[file.kind]}, which is converted whole`);
  const { z0: ohms } = options;
  const moved = (network: Network): Network =>
    ohms === undefined
      ? network
      : about(file.path, () =>
          renormalise(
            network,
            network.z0Ohm.map(() => ohms),
          ),
        );
  if (file.kind === 'sweep') {
    if (!isCsv)
      throw new InputError(`${file.path} is a sweep; write .csv, or choose one network with --step`);
    const steps = file.sweep.steps.map((step) => ({ ...step, network: moved(step.network) }));
    return { writers: { csv: () => writeNetworkCsv({ ...file.sweep, steps }) }, notes: file.notes };
  }

  const network = moved(file.network);
  const touchstone = (version?: 2) => (): string =>
    writeTouchstone(network, {
      version,
      format: options.pairs && PAIRS[options.pairs],
      comments: [`Converted by beambench from ${basename(file.path)}`],
    });
  const lost = [network.noise && 'noise data', network.modes && 'names of modes'].filter(Boolean);
  return {
    writers: { [`s${network.ports}p`]: touchstone(), ts: touchstone(2), csv: () => writeNetworkCsv(network) },
    notes: [
      ...file.notes,
      ...(isCsv && lost.length > 0 ? [`CSV has no place for its ${lost.join(' or ')}`] : []),
    ],
  };
}
