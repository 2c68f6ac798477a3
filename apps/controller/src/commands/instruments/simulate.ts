import { once } from 'node:events';
import { readArray, readBench, writeBench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { Command } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { length, seed, whole, virtualName } from '../../options.js';
import type { Session } from '../../session.js';
import { antennaPath, isVirtualAntenna } from '../tuning/inputs.js';
import { startTwin } from './twin.js';
import { type ServedBench, startNamedBench } from './virtual-benches.js';

interface Options {
  readonly bench: string;
  readonly seed: number;
  readonly distance?: number;
  readonly port?: number;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('[DESIGN]', 'the ARRAY or ANTENNA under test')
    .option(
      '--bench <BENCH>',
      'a virtual bench such as virtual:dual-feed, or a BENCH file whose instruments to stand in for',
      'virtual:array',
    )
    .option('--seed <N>', 'for the errors and noise', seed, 1)
    .option(
      '--distance <LENGTH>',
      "from a virtual array's centre to the probe, such as 7.5m (default: the far field)",
      length,
    )
    .option('--port <N>', 'of the first instrument; the others take the next (default: any)', whole(1, 65500))
    .option('--out <BENCH>', 'write the BENCH file that reaches them; .yaml')
    .action((path: string | undefined, options: Options) => run(path, options, session));
}

async function run(path: string | undefined, options: Options, session: Session): Promise<void> {
  const name = virtualName(options.bench);
  const inputs = [path && antennaPath(path), name === undefined && options.bench].filter(
    (input) => typeof input === 'string',
  );
  const save = await prepareOutput(options.out, { yaml: writeBench, yml: writeBench }, inputs);
  const { benchFile, close } = await start(name, path, options, session);
  try {
    await save(benchFile);
    session.answer({
      json: { bench: benchFile, file: options.out },
      text: wrote(options.out) || writeBench(benchFile).trimEnd(),
    });
    session.warn('the virtual bench is listening on 127.0.0.1; Ctrl-C stops it');
    if (!session.signal.aborted) await once(session.signal, 'abort');
  } finally {
    await close();
  }
}

async function start(
  name: string | undefined,
  path: string | undefined,
  { bench, seed, port: firstPort, distance: distanceM }: Options,
  session: Session,
): Promise<ServedBench> {
  if (distanceM !== undefined && (name === undefined || isVirtualAntenna(name)))
    throw new InputError('--distance is for a virtual array bench, such as virtual:array');
  if (name === undefined) {
    const twin = await startTwin(readBench(await readSource(bench)), path, { seed, firstPort });
    if (path === undefined) session.warn('with no DESIGN under test, a VNA reads -20 dB whatever is set');
    return twin;
  }
  if (path === undefined) return startNamedBench(name, { seed, firstPort, distanceM });
  if (isVirtualAntenna(name)) throw new InputError(`${bench} has its own antenna; leave out ${path}`);
  return startNamedBench(name, { seed, firstPort, distanceM }, readArray(await readSource(path)));
}
