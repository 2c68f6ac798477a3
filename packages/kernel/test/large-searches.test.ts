import { annealOrders, searchOrders, sum } from '@beambench/kernel';
import { expect, it } from 'vitest';
import { plainLine } from './plain-line.js';

const mixed = (count) => ({ groups: [2, 3, 4].map((size) => ({ size, count })) });
const thirty = { groups: { elements: 30, shifters: 12, sizes: [1, 2, 3, 4] } };

it("reaches 13.7° with the thesis's 12 shifters, over every mix of sizes", async () => {
  const { best, exact, orders } = await searchOrders(thirty);
  // The coefficient of x³⁰ in (x + x² + x³ + x⁴)¹².
  expect({ exact, orders, maxScanDeg: best[0].maxScanDeg }).toEqual({
    exact: true,
    orders: 1_703_636,
    maxScanDeg: 13.7,
  });
  const model = plainLine(best[0].order);
  expect(model.beam(13.7).sllDb).toBeCloseTo(best[0].sllDb, 3);
  expect(model.beam(13.8).sllDb).toBeGreaterThan(-15);
});

it('gives over every mix the best of the mixes one by one', async () => {
  const mixes = [0, 1, 2, 3].map((ends) =>
    [ends, 6 - 2 * ends, ends].flatMap((count, i) => (count > 0 ? [{ size: i + 2, count }] : [])),
  );
  const each = await Promise.all(mixes.map((groups) => searchOrders({ groups, keep: 5, sllLimitDb: -12 })));
  const all = await searchOrders({
    groups: { elements: 18, shifters: 6, sizes: [2, 3, 4] },
    keep: 5,
    sllLimitDb: -12,
  });
  const ranked = each
    .flatMap(({ best }) => best)
    .sort((a, b) => b.maxScanDeg - a.maxScanDeg || a.sllDb - b.sllDb);
  expect(all.orders).toBe(sum(each.map(({ orders }) => orders)));
  expect(all.best.map(({ order }) => order)).toEqual(ranked.slice(0, 5).map(({ order }) => order));
});

it.each([
  ['2:4,3:4,4:4', mixed(4)],
  ['2:5,3:5,4:5', mixed(5)],
  ['30 elements in 12 groups', thirty],
])('finds the exact answer for %s by the heuristic', async (_, search) => {
  expect((await annealOrders(search, { moves: 100_000 })).best).toEqual((await searchOrders(search)).best);
});

it('anneals 256 elements', async () => {
  const search = { groups: { elements: 256, shifters: 80, sizes: [1, 2, 3, 4, 5] } };
  const found = await annealOrders(search, { moves: 5000, seed: 3 });
  const [{ order, maxScanDeg }] = found.best;
  expect([sum(order), order.length]).toEqual([256, 80]);
  expect(maxScanDeg).toBeGreaterThan(13);
  expect(plainLine(order).beam(maxScanDeg).sllDb).toBeLessThanOrEqual(-14.99);
});

it('repeats a run that the clock cut off, from its seed and moves', async () => {
  const search = { ...mixed(6), keep: 10 };
  const timed = await annealOrders(search, { seconds: 0.1, seed: 3 });
  expect(await annealOrders(search, { moves: timed.moves, seed: 3 })).toEqual(timed);
});

it('resumes from checkpoints, and ends as an unbroken search does', async () => {
  const search = { ...mixed(6), keep: 5 };
  let [result, resume, sittings] = [undefined, undefined, 0];
  for (; !result?.exact; sittings++) {
    const stop = new AbortController();
    let slices = 0;
    result = await searchOrders(search, {
      resume,
      signal: stop.signal,
      onProgress: (_, checkpoint) => {
        resume = JSON.parse(JSON.stringify(checkpoint()));
        if (++slices > 4 * sittings + 3) stop.abort();
      },
    });
  }
  expect(sittings).toBeGreaterThan(2);
  expect(result).toEqual(await searchOrders(search));
  await expect(searchOrders({ ...search, sllLimitDb: -16 }, { resume })).rejects.toThrow(/another search/);
});
