import { once } from 'node:events';
import { readArray, writeBench } from '@beambench/formats';
import { type ArrayDesign, designOf, searchOrders } from '@beambench/kernel';
import { startVirtualBench } from '@beambench/virtual-bench';
import type { Command } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import { seed, whole } from '../../options.js';
import type { Session } from '../../session.js';
import { THESIS_GROUPS } from '../../thesis-array.js';

interface Options {
  readonly bench: string;
  readonly seed: number;
  readonly port?: number;
  readonly out?: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('[ARRAY]', "the array on the turntable (default: the demo's)")
    .option('--bench <NAME>', 'virtual:array has errors and noise; virtual:ideal has none', 'virtual:array')
    .option('--seed <N>', 'for the errors and noise', seed, 1)
    .option(
      '--port <N>',
      "the board's port; the VNA and positioner take the next two (default: any)",
      whole(1, 65533),
    )
    .option('--out <BENCH>', 'write the BENCH file that reaches them; .yaml')
    .action((path: string | undefined, options: Options) => run(path, options, session));
}

async function run(path: string | undefined, options: Options, session: Session): Promise<void> {
  const design = path === undefined ? await demoArray() : readArray(await readSource(path));
  const save = await prepareOutput(
    options.out,
    { yaml: writeBench, yml: writeBench },
    path === undefined ? [] : [path],
  );
  const name = options.bench.replace(/^virtual:/, '');
  const { benchFile, close } = await startVirtualBench(design, {
    name,
    seed: options.seed,
    firstPort: options.port,
  });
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

async function demoArray(): Promise<ArrayDesign> {
  const { best } = await searchOrders(THESIS_GROUPS);
  return designOf(THESIS_GROUPS, best[0].order);
}
