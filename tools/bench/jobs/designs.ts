// The searches that go past the thesis. Each runs the command that docs/designing.md gives for its figure.
import { strict as assert } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { annealOrders, type OrderSearch, searchOrders } from '@beambench/kernel';
import { runCommand } from '../run-command.js';
import type { Result } from '../timing.js';

const THESIS_ARRAY = fileURLToPath(new URL('../../../examples/random-30.yaml', import.meta.url));
const THIRTY = 'search --elements 30 --shifters 12'.split(' ');
const SEEDS = [1, 2, 3, 4, 5];

/** The scan that each freedom reaches with the thesis's 30 elements and 12 shifters. */
export function freedoms(): Promise<Result> {
  const commands = {
    mixes: THIRTY,
    spacings: [...THIRTY, '--spacings', '0.45-0.7'],
    synthesis: ['synthesize', THESIS_ARRAY],
    phaseOnly: ['synthesize', THESIS_ARRAY, '--phase-only'],
    weights: [...THIRTY, '--weights'],
    together: [...THIRTY, '--weights', '--spacings', '0.45-0.7'],
  };
  const figures: Record<string, number> = {};
  for (const [name, args] of Object.entries(commands)) {
    const { json, seconds } = runCommand(args);
    figures[`${name}Deg`] = Number(json.maxScanDeg);
    figures[`${name}Seconds`] = seconds;
  }
  return Promise.resolve({ ratios: {}, figures });
}

/** The 9.5 × 10⁹ orders of 2:8,3:8,4:8, on two threads and on one. */
export function largeSearch(): Promise<Result> {
  const search = 'search --groups 2:8,3:8,4:8 --threads'.split(' ');
  const { json, seconds, megabytes } = runCommand([...search, '2']);
  assert.equal(json.exact, true);
  return Promise.resolve({
    ratios: {
      largeSearchThreads: Number(runCommand([...search, '1']).json.searchMs) / Number(json.searchMs),
    },
    figures: { largeSearchSeconds: seconds, largeSearchMegabytes: megabytes },
  });
}

/** The thesis's 30 × 30 cone, given 45 s. */
export function tiling(): Promise<Result> {
  const { json, seconds } = runCommand('tile --size 30x30 --scan 12.2 --sll -15 --seconds 45'.split(' '));
  const figures = {
    tilingShifters: Number(json.shifters),
    tilingSllDb: Number(json.sllDb),
    tilingScanLossDb: Number(json.scanLossDb),
    tilingSeconds: seconds,
  };
  return Promise.resolve({ ratios: {}, figures });
}

/** How often the heuristic's usual budget ends on the exact answer, and how far it takes 256 elements. */
export async function heuristic(): Promise<Result> {
  const searches: OrderSearch[] = [
    { groups: { elements: 30, shifters: 12, sizes: [1, 2, 3, 4] } },
    ...[5, 6, 7].map((count) => ({ groups: [2, 3, 4].map((size) => ({ size, count })) })),
  ];
  let matches = 0;
  for (const search of searches) {
    const [exact] = (await searchOrders(search)).best;
    for (const seed of SEEDS) {
      const [found] = (await annealOrders(search, { seed })).best;
      if (found.order.join() === exact.order.join()) matches++;
    }
  }
  const { json, seconds } = runCommand('search --elements 256 --shifters 80 --sizes 1-5'.split(' '));
  const figures = {
    heuristicRuns: searches.length * SEEDS.length,
    heuristicMatches: matches,
    heuristic256Deg: Number(json.maxScanDeg),
    heuristic256Seconds: seconds,
  };
  return { ratios: {}, figures };
}
