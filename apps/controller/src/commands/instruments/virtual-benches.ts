// `--bench virtual:NAME`, for commands that take any kind of bench.
import { type Bench, readBench, writeBench } from '@beambench/formats';
import { type ArrayDesign, designOf, searchOrders } from '@beambench/kernel';
import { startVirtualBench } from '@beambench/virtual-bench';
import { readSource } from '../../files.js';
import { virtualName } from '../../options.js';
import { THESIS_GROUPS } from '../../thesis-array.js';
import { isVirtualAntenna, startNamedAntenna } from '../tuning/inputs.js';

export const BENCH_HELP = 'a BENCH file, or a virtual bench such as virtual:array or virtual:dual-feed';

export interface ServedBench {
  /** The contents of a BENCH file that reaches it. */
  readonly benchFile: object;
  readonly close: () => Promise<void>;
}

/** An array bench is built around `design`, or else the demo's. */
export async function startNamedBench(
  name: string,
  options: { readonly seed: number; readonly firstPort?: number; readonly distanceM?: number },
  design?: ArrayDesign,
): Promise<ServedBench> {
  if (isVirtualAntenna(name)) return startNamedAntenna(name, options);
  design ??= designOf(THESIS_GROUPS, (await searchOrders(THESIS_GROUPS)).best[0].order);
  return startVirtualBench(design, { name, ...options });
}

/** Reads a BENCH file, or starts a virtual bench for as long as the job runs. */
export async function withAnyBench<Result>(
  path: string,
  job: (bench: Bench) => Promise<Result>,
): Promise<Result> {
  const name = virtualName(path);
  if (name === undefined) return job(readBench(await readSource(path)));
  const { benchFile, close } = await startNamedBench(name, { seed: 1 });
  try {
    return await job(readBench({ name: path, content: writeBench(benchFile) }));
  } finally {
    await close();
  }
}
