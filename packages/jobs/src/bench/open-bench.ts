// From `--bench` to a bench: a BENCH file as it is, or a virtual one that lasts until it is closed.
import { type Bench, readBench, writeBench } from '@beambench/formats';
import { type ArrayDesign, designOf, InputError, type OrderSearch, searchOrders } from '@beambench/kernel';
import type { VirtualBenchOptions } from '@beambench/virtual-bench';
import { ANTENNA, THESIS_ANTENNAS } from '../inputs/antenna.js';
import type { BenchChoice } from '../inputs/bench.js';
import { load } from '../inputs/loaded.js';

/** The groups of the thesis's 30-element, 12-shifter prototype (Avser 2015, §3.3). */
export const THESIS_GROUPS: OrderSearch = {
  groups: [
    { size: 2, count: 6 },
    { size: 3, count: 6 },
  ],
};

/** After an antenna's name, it makes a hand come and go with this period. */
const HAND = { suffix: '+hand', periodMs: 10_000 };

export interface ServedBench {
  /** The contents of a BENCH file that reaches it. */
  readonly benchFile: object;
  readonly close: () => Promise<void>;
}

export interface VirtualOptions extends Omit<VirtualBenchOptions, 'name'> {
  /** What is to be under test: this array, or an antenna. By default, the thesis's array or whatever is named. */
  readonly underTest?: ArrayDesign | 'antenna';
}

/** Whether what follows `virtual:` is a thesis antenna or an ANTENNA file. */
export function isVirtualAntenna(name: string): boolean {
  const design = name.replace(HAND.suffix, '');
  return THESIS_ANTENNAS.includes(design) || /\.(ya?ml|json)$/i.test(design);
}

export async function startNamedBench(
  name: string,
  { underTest, ...options }: VirtualOptions,
): Promise<ServedBench> {
  const { startVirtualAntenna, startVirtualBench } = await import('@beambench/virtual-bench');
  if (underTest !== 'antenna' && (underTest ?? !isVirtualAntenna(name))) {
    const design = underTest ?? designOf(THESIS_GROUPS, (await searchOrders(THESIS_GROUPS)).best[0].order);
    return startVirtualBench(design, { ...options, name });
  }
  if (!isVirtualAntenna(name)) {
    throw new InputError(
      `there is no virtual antenna "${name}"; there are ${THESIS_ANTENNAS.join(', ')}, or give an ANTENNA file`,
    );
  }
  const { antenna } = (await load(name.replace(HAND.suffix, ''), ANTENNA)).value;
  const startMs = performance.now();
  const hand = (): number => Math.sin((Math.PI * (performance.now() - startMs)) / HAND.periodMs) ** 2;
  const { seed = 1, firstPort } = options;
  return startVirtualAntenna(antenna, {
    seed,
    firstPort,
    hand: name.includes(HAND.suffix) ? hand : undefined,
  });
}

/** Gives `use` the bench, with no way to reach the person at it. A job that drives it calls `onBench`. */
export async function withChosenBench<Result>(
  { name, value }: BenchChoice,
  options: VirtualOptions,
  use: (bench: Bench) => Result | Promise<Result>,
): Promise<Result> {
  if (typeof value !== 'string') return use(value);
  const { benchFile, close } = await startNamedBench(value, options);
  try {
    return await use(readBench({ name, content: writeBench(benchFile) }));
  } finally {
    await close();
  }
}
